import iconv from 'iconv-lite';
import { beforeAll, describe, expect, it } from 'vitest';
import { useOffice } from '../support/office.js';

const office = useOffice();
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const fget = (parameters: string) => office.host.run(`fget OUTFILE=- ${parameters}`);
const TO_HOST = 'AKSCD=AZSYSTEM';
const NOT_CONVERTED = /AZXW22 .*not converted as asked/;

/** The line `A字` in each code. */
const LINE = {
  'utf-8': hex('41 E5AD97 0A'),
  'utf-16': hex('FFFE 4100 575B 0A00'),
  shift_jis: hex('41 8E9A 0A'),
  'euc-jp': hex('41 BBFA 0A'),
  'iso-2022-jp': hex('41 1B2442 3B7A 1B2842 0A'),
  'jips-e': hex('C1 3F75 5EB0 3F76 15'),
  'jips-j': hex('41 1A70 3B7A 1A71 0A'),
  ibm930: hex('C1 0E 48F2 0F 25'),
  ibm939: hex('C1 0E 48F2 0F 25'),
};

let count = 0;
async function stored(content: Buffer | string, command: object) {
  const fileId = `F${++count}`;
  await office.host.store(content, { fileId, destination: 'AZSYSTEM', ...command });
  return `FLID=${fileId}`;
}

async function sent(content: Buffer | string, command: object, parameters: string) {
  const file = await stored(content, { ...command, destination: 'UNIX' });
  const outcome = await office.host.run(`send ${file} AKSCD=UNIX DSNM=out WAIT=YES ${parameters}`.trim());
  expect(outcome.code, outcome.stderr).toBe(0);
  return { stderr: outcome.stderr, bytes: office.bytes('UNIX/out') };
}

beforeAll(() => office.add('UNIX'));

describe('each code', () => {
  const cases = Object.entries({ ...LINE, ebcdik: hex('C1 81 15') });
  const utf8 = (code: string) => (code === 'ebcdik' ? 'Aｱ\n' : 'A字\n');

  it('is read by fset and written by fget', async () => {
    await Promise.all(
      cases.map(async ([code, bytes]) => {
        await office.host.fset(bytes, `FLID=IN${code} CODE=${code} ${TO_HOST}`);
        await office.host.store(utf8(code), { fileId: `IN${code}`, destination: 'AZSYSTEM', code: 'utf-8' });
        const other = code === 'utf-16' ? bytes.subarray(2) : bytes;
        expect((await fget(`FLID=IN${code} OUTCODE=${code}`)).bytes, code).toEqual(Buffer.concat([bytes, other]));
      }),
    );
  });

  it('is read by recv and written by send', async () => {
    const statements = (make: (code: string) => string) =>
      office.host.write('list', cases.map(([code]) => make(code)).join('\n'));
    for (const [code, bytes] of cases) office.put(`UNIX/${code}`, bytes);
    const collect = statements((code) => `//RECV FLID=R${code} DSNM=${code} CODE=${code}`);
    await office.host.ok(`recv HKSCD=UNIX AKSCD=UNIX WAIT=YES PARFILE=${collect}`);
    for (const [code] of cases)
      await office.host.store(utf8(code), { fileId: `S${code}`, destination: 'UNIX', code: 'utf-8' });
    const deliver = statements(
      (code) => `//SEND FLID=R${code} DSNM=${code}.text\n//SEND FLID=S${code} DSNM=${code}.own OUTCODE=${code}`,
    );
    await office.host.ok(`send AKSCD=UNIX WAIT=YES PARFILE=${deliver}`);
    for (const [code, bytes] of cases) {
      expect(office.text(`UNIX/${code}.text`), code).toBe(utf8(code));
      expect(office.bytes(`UNIX/${code}.own`), code).toEqual(bytes);
    }
  });
});

describe('KCNV and CCNV', () => {
  it.each([
    ['KCNV=S', 'shift_jis'],
    ['KCNV=O', 'iso-2022-jp'],
    ['CCNV=Y', 'jips-j'],
  ] as const)('fset %s stores %s', async (parameter, code) => {
    const id = await office.host.fset(LINE['jips-e'], `FLID=SET CODE=jips-e ${TO_HOST} ${parameter}`);
    expect((await fget(`FMCD=${id} OPT=BIN`)).bytes).toEqual(LINE[code]);
  });

  it.each([
    ['KCNV=A', LINE['jips-e']],
    ['CCNV=A', LINE['jips-e']],
    ['KCNV=A CCNV=N', LINE['jips-j']],
    ['KCNV=O', hex('C1 5EB0 15')],
    ['KCNV=N', LINE.shift_jis],
  ])('fget %s', async (parameters, bytes) => {
    expect((await fget(`${await stored(LINE.shift_jis, { code: 'shift_jis' })} ${parameters}`)).bytes).toEqual(bytes);
  });

  it.each(['OPT=BIN', 'KCNV=N'])('fget CCNV=A %s maps bytes', async (parameter) => {
    const file = await stored('A1', { code: 'binary' });
    expect((await fget(`${file} CCNV=A ${parameter}`)).bytes).toEqual(hex('C1F1'));
  });

  it.each([
    ['KCNV=O', LINE['iso-2022-jp']],
    ['OPT=(KCNV=N)', LINE['jips-e']],
    ['OPT=BIN', LINE['jips-j']],
    ['OPT=BIN,CCNV=N', LINE['jips-e']],
  ])('send %s', async (parameters, bytes) => {
    expect((await sent(LINE['jips-e'], { code: 'jips-e' }, parameters)).bytes).toEqual(bytes);
  });

  it.each([
    ['KCNV=Y', 'A字\n', LINE['jips-e']],
    ['KCNV=C', 'A字\n', hex('C1 5EB0 15')],
    ['OPT=BIN,CCNV=Y', 'A1', hex('C1F1')],
  ])('recv %s', async (parameters, content, bytes) => {
    office.put('UNIX/in', content);
    const { entries } = await office.host.ok(`recv FLID=GOT HKSCD=UNIX DSNM=in WAIT=YES ${parameters}`);
    expect((await fget(`FMCD=${entries[0]} OPT=BIN`)).bytes).toEqual(bytes);
  });

  it('fset passes KIKO=N on to the delivery when the input has no shifts to speak of', async () => {
    await office.host.fset('A字\n', 'FLID=BARE CODE=utf-8 ATRMID=UNIX OUTREQ=Y WAIT=Y OUTCODE=jips-e KIKO=N');
    expect(office.bytes('UNIX/BARE')).toEqual(hex('C1 5EB0 15'));
  });

  it.each(['fset KCNV=I', 'fget KCNV=I', 'send OPT=(KCNV=I)', 'recv CODE=NEC内部コード', 'convert KCNV=I'])(
    '%s is refused by name',
    async (line) => expect(await office.host.fails(2, line)).toMatch(/NEC内部コード.*site table/),
  );
});

describe('a conversion that binary data cannot have', () => {
  const data = hex('00 FF 82 A0');

  it('is a warning on fset, fget and send', async () => {
    const set = await office.host.run(`fset INFILE=- FLID=BLOB OPT=BIN KCNV=S ${TO_HOST}`, { input: data });
    expect(set.stderr).toMatch(NOT_CONVERTED);
    const warned = { bytes: data, stderr: expect.stringMatching(NOT_CONVERTED) };
    expect(await fget('FLID=BLOB OUTCODE=utf-8')).toMatchObject(warned);
    expect(await sent(data, { code: 'binary' }, 'OPT=TEXT')).toMatchObject(warned);
  });

  it('is a warning when OPT=BIN only maps the bytes of JIPS', async () => {
    expect((await sent(LINE['jips-e'], { code: 'jips-e' }, 'OPT=BIN OUTCODE=sjis')).stderr).toMatch(NOT_CONVERTED);
  });

  it('is not mentioned when nobody asked for one', async () => {
    expect(await sent(data, { code: 'binary' }, '')).toEqual({
      bytes: data,
      stderr: expect.not.stringMatching(/AZXW/),
    });
  });
});

describe('a character that the target lacks', () => {
  it('fails with its place, or is substituted and counted', async () => {
    const file = await stored('吉田\n𠮷田𠮷\n', {});
    expect(await office.host.fails(1, `fget ${file} OUTFILE=x OUTCODE=sjis`)).toMatch(/record 2, column 1.*𠮷/);
    expect(await fget(`${file} OUTCODE=sjis SUBST=〓`)).toMatchObject({
      bytes: iconv.encode('吉田\n〓田〓\n', 'cp932'),
      stderr: expect.stringContaining('2 character(s) were substituted'),
    });
    expect((await sent('𠮷\n', {}, 'OUTCODE=sjis SUBST=?')).stderr).toContain('1 character(s) were substituted');
  });

  it('comes from a site table, once the host has read it', async () => {
    const { host } = office;
    host.write('home/codes/shift_jis.txt', 'F040  𠮷\nF041 U+2123D # by number\nF042 髙 read\n88A0 啞 write\n5C ¥\n');
    await host.crashAndRestart();
    const file = await stored('𠮷𡈽啞髙¥\n', {});
    expect((await fget(`${file} OUTCODE=sjis`)).bytes).toEqual(hex('F040 F041 88A0 FBFC 5C 0A'));
    const back = await host.run('convert INFILE=- OUTFILE=- CODE=sjis', { input: hex('F040 F042 88A0 5C') });
    expect(back.stdout).toBe('𠮷髙唖¥\n');
  });
});
