import { existsSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { useOffice } from '../support/office.js';

const office = useOffice();
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const fset = (content: string | Buffer, parameters: string) =>
  office.host.fset(content, `AKSCD=AZSYSTEM ${parameters}`);
const fget = (parameters: string) => office.host.run(`fget OUTFILE=- ${parameters}`);
const header = (file: string, to: string, terminal = '', flag = ' ') =>
  `\x1eX${file.padEnd(16)}${to.padEnd(16)}${'AZSYSTEM'.padEnd(16)}${terminal.padEnd(8)}${flag}\x1e`;

beforeAll(() => office.add('KOBE'));

describe('records', () => {
  it('turns fixed records into lines, after LENG and SCUT', async () => {
    const records = hex('C1 40 40 40 40 40 40 F1  3F75 5EB0 3F76 40 40');
    const line = 'fset INFILE=- FLID=A1 AKSCD=AZSYSTEM CODE=jips-e RECFORM=FB RECSIZE=8 LENG=7 SCUT=Y';
    expect((await office.host.run(line, { input: records })).stderr).toContain('1 record(s) lost data');
    expect((await fget('FLID=A1')).stdout).toBe('A\n字\n');
  });

  it('refuses a short last record', async () => {
    const line = 'fset INFILE=- FLID=A2 AKSCD=AZSYSTEM RECSIZE=4';
    expect(await office.host.fails(1, line, { input: 'abcdef' })).toMatch(/record 2/i);
    expect(await office.host.entries('A2')).toEqual([]);
  });

  it('fails on a long record, or cuts it between characters with LNCHK=N', async () => {
    await fset('字字\n', 'FLID=A3 CODE=utf-8');
    const parameters = 'FLID=A3 OUTCODE=jips-e RECFORM=FB RECSIZE=7';
    expect(await office.host.fails(1, `fget OUTFILE=A3 ${parameters}`)).toContain('LNERR');
    expect(existsSync(office.host.path('A3'))).toBe(false);
    expect(await fget(`${parameters} LNCHK=N`)).toMatchObject({
      bytes: hex('3F75 5EB0 3F76 40'),
      stderr: expect.stringContaining('1 record(s) lost data'),
    });
  });

  it('does not convert packed fields as text', async () => {
    const record = hex('C1 12 3C');
    await fset(record, 'FLID=A8 CODE=jips-e RECSIZE=3');
    expect(await office.host.fails(1, 'fget OUTFILE=A8 FLID=A8')).toMatch(/record 1.*column 2.*packed.*AZTXCVAP/);
    expect((await fget('FLID=A8 OUTCODE=jips-e RECSIZE=3')).bytes).toEqual(record);
  });

  it('never lets SCUT run fixed records together', async () => {
    await fset('a  b  ', 'FLID=A4 RECSIZE=3');
    expect(await office.host.fails(1, 'fget OUTFILE=A4 FLID=A4 OPT=BIN SCUT=Y')).toContain(
      'run its fixed records together',
    );
    expect((await fget('FLID=A4 OPT=LIBIN SCUT=Y')).bytes).toEqual(hex('0001 61 0001 62'));
  });

  it('cuts binary input by DLENG, and keeps the records of LIBIN', async () => {
    await fset(hex('00 01 02 0A 04'), 'FLID=A5 OPT=(BIN,DLENG=3)');
    await fset(hex('0000 0001 FF'), 'FLID=A5 OPT=LIBIN');
    expect((await fget('FLID=A5 OPT=LIBIN')).bytes).toEqual(hex('0003 000102 0002 0A04 0000 0001 FF'));
  });

  it('converts the records of LIBIN output when OUTCODE is given', async () => {
    await fset('A字\n', 'FLID=A6 CODE=utf-8');
    expect((await fget('FLID=A6 OPT=LIBIN OUTCODE=utf-16')).bytes).toEqual(hex('0004 4100 575B'));
  });

  it('collects by RECSIZE and DLENG, and delivers by OLENG', async () => {
    office.put('KOBE/fixed', 'ab cd ');
    await office.host.ok('recv FLID=A7 HKSCD=KOBE AKSCD=KOBE DSNM=fixed RECSIZE=3 WAIT=Y');
    await office.host.ok('recv FLID=A7 HKSCD=KOBE AKSCD=KOBE DSNM=fixed OPT=BIN,DLENG=4 WAIT=Y');
    await office.host.ok('send FLID=A7 AKSCD=KOBE OLENG=5 WAIT=Y');
    expect(office.text('KOBE/A7')).toBe('ab   cd   ab c d    ');
    expect(await office.host.fails(2, 'send FLID=A7 AKSCD=KOBE OPT=BIN,DLENG=4')).toMatch(/DLENG.*OLENG/);
  });
});

describe('headers', () => {
  it('lets a header record beat the command', async () => {
    const text = 'first\nAZ-HEADER FLID=B1X,AKSCD=KOBE,ATRMID=KOBE,OUTREQ=Y,LENG=3,OPT=TEXT,RTMIN=1\nsecond\n';
    await fset(text, 'FLID=B1 LENG=4 WAIT=Y');
    expect((await fget('FLID=B1')).stdout).toBe('firs\n');
    expect(office.text('KOBE/B1X')).toBe('sec\n');
  });

  it('starts an entry at each change of record header, which LENG does not count', async () => {
    const [own, other] = [header('B2', 'AZSYSTEM'), header('B2', 'KOBE', 'KOBE', 'Y')];
    await fset(`${own}a1x\n${own}a2x\n${other}b1x\n`, 'HDKB=R LENG=2 WAIT=Y');
    expect((await fget('FLID=B2')).stdout).toBe('a1\na2\n');
    expect(office.text('KOBE/B2')).toBe('b1\n');
  });

  it('drops headers with HDKB=C, and keeps them as data with N', async () => {
    const text = `AZ-HEADER FLID=NOT\n${header('NOT', 'KOBE')}a\n`;
    await fset(text, 'FLID=B3 HDKB=C');
    await fset(text, 'FLID=B3 HDKB=N');
    expect((await fget('FLID=B3')).stdout).toBe(`a\n${text}`);
  });

  it.each(['AKSCD=NOBODY', 'AKSD=KOBE'])('stores nothing when a later header says %s', async (wrong) => {
    const input = `AZ-HEADER FLID=B4,AKSCD=KOBE\na\nAZ-HEADER FLID=B4,${wrong}\nb\n`;
    expect(await office.host.fails(1, 'fset INFILE=-', { input })).toContain('record 3');
    expect(await office.host.entries('B4')).toEqual([]);
  });

  it('writes HDR1 and HDR2, and reads its own HDR1 back in EBCDIC', async () => {
    await fset('a\nb\n', 'FLID=B5');
    const lines = (await fget('FLID=B5 HDR1=Y HDR2=Y UPDATE=N')).stdout.split('\n');
    expect(lines[1]!.replace(/\d{16}/, 'TIME')).toBe(`${header('B5', 'AZSYSTEM')}\x1eTIME00000002    \x1eb`);
    const { bytes } = await fget('FLID=B5 HDR1=Y OUTCODE=jips-e RECSIZE=62');
    await office.host.fset(bytes, 'HDKB=R CODE=jips-e RECSIZE=62');
    expect((await fget('FLID=B5')).stdout).toBe('a \nb \n');
  });
});
