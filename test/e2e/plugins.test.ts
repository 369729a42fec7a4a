import { existsSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { until } from '../support/host.js';
import { useOffice } from '../support/office.js';

const office = useOffice();
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const fset = (content: string | Buffer, parameters: string) =>
  office.host.fset(content, `AKSCD=AZSYSTEM ${parameters}`);
const fget = (parameters: string) => office.host.run(`fget OUTFILE=- ${parameters}`);
const install = (name: string, body: string) =>
  office.host.write(
    `home/plugins/${name}.mjs`,
    `import fs from 'node:fs';
     export default { apiVersion: 1, prepare: () => (input) => ({ lines: (async function* () {
       for await (const line of input.lines()) { ${body}; yield line; }
     })() }) };`,
  );

const RECORD = hex('F1F2F3F4F5F6F7 5EB0 01 2D');
const CSV = '1234567,字,-12\n';
const TO_FIXED = 'PLUGIN=AZTXCVPA PLUGPRM=layout OUTCODE=jips-e';

beforeAll(async () => {
  const { host } = office;
  host.write('home/plugins/mask.mjs', readFileSync('config/plugins/mask.mjs'));
  host.write('layout', "(X,1,7,N'口座')(N,8,1,N'名')(C3,10,3,N'額')");
  await office.add('KOBE');
  await host.apply({
    files: [
      { id: 'MASKED', onStore: { plugin: 'MASK', options: 'KEEP=2' } },
      { id: 'TABLE', code: 'utf-8', onExtract: { plugin: 'AZTXCVAP', options: 'HEAD', parametersFile: 'layout' } },
    ],
  });
});

describe('on a command', () => {
  it('runs a chain on store', async () => {
    await fset(RECORD, 'FLID=A1 CODE=jips-e PLUGIN=(AZTXCVAP,MASK) PLUGOPT=(MASK.KEEP=3) PLUGPRM=layout');
    expect((await fget('FLID=A1')).stdout).toBe('****567,字,-12\n');
  });

  it('pads and heads packed records in their own code', async () => {
    await fset(CSV, 'FLID=A2 CODE=utf-8');
    const { bytes, stderr } = await fget(`FLID=A2 ${TO_FIXED} HDR1=Y RECSIZE=73 UPDATE=N`);
    expect(stderr).not.toContain('AZXW');
    expect(bytes.subarray(1, 5)).toEqual(hex('E7 C1F2 40'));
    expect(bytes.subarray(60)).toEqual(Buffer.concat([RECORD, hex('4040')]));
  });

  it('does not count the line end of EOL in RECSIZE', async () => {
    await fset(CSV, 'FLID=A3 CODE=utf-8');
    const { bytes } = await fget('FLID=A3 PLUGIN=AZTXCVPA PLUGPRM=layout PLUGOPT=EOL=CRLF RECSIZE=12');
    expect(bytes).toEqual(hex('31323334353637 8E9A 012D 20 0D0A'));
  });

  it('delivers stored packed records untouched, and pads them in their own code', async () => {
    const line = `fset INFILE=- FLID=A4 CODE=utf-8 ${TO_FIXED} ATRMID=KOBE OUTREQ=Y WAIT=Y`;
    expect((await office.host.run(line, { input: CSV })).stderr).not.toMatch(/AZX[WE]/);
    expect(office.bytes('KOBE/A4')).toEqual(RECORD);
    await office.host.ok('send FLID=A4 AKSCD=KOBE OMODE=A OPT=BIN OLENG=12 WAIT=Y');
    expect(office.bytes('KOBE/A4')).toEqual(Buffer.concat([RECORD, hex('40')]));
  });

  it('does not let a plugin turn headers into data', async () => {
    const input = `${'AZ-HEADER AKSCD=KOBE'.padEnd(24)}${'data'.padEnd(24)}`;
    const layout = office.host.write('text-layout', "(X,1,4,N'A')(X,5,20,N'B')");
    const line = `fset INFILE=- FLID=A6 AKSCD=AZSYSTEM RECSIZE=24 PLUGIN=AZTXCVAP PLUGPRM=${layout}`;
    expect(await office.host.fails(1, line, { input })).toMatch(
      /starts with a header, but none is left after AZTXCVAP/,
    );
  });

  it.each([
    ['CODE=jips-e KIKO=N', hex('C1C2 5EB0 15'), /without shifts/],
    ['CODE=shift_jis', Buffer.from('山田様\n'.repeat(3)), /Japanese text in UTF-8/],
  ])('gives no plugin misread text: %s', async (parameters, input, message) => {
    expect(await office.host.fails(1, `fset INFILE=- FLID=A5 AKSCD=KOBE PLUGIN=MASK ${parameters}`, { input })).toMatch(
      message,
    );
  });
});

describe('on a file definition', () => {
  it('applies onStore to fset and recv, unless PLUGIN=NONE', async () => {
    office.put('KOBE/in', '2222222\n');
    await fset('1111111\n', 'FLID=MASKED');
    await office.host.ok('recv FLID=MASKED HKSCD=KOBE DSNM=in WAIT=Y');
    await fset('3333333\n', 'FLID=MASKED PLUGIN=NONE');
    expect((await fget('FLID=MASKED')).stdout).toBe('*****11\n*****22\n3333333\n');
  });

  it('lets no header get round onStore', async () => {
    const input = 'AZ-HEADER FLID=MASKED,AKSCD=KOBE\n4444444\n';
    expect(await office.host.fails(1, 'fset INFILE=-', { input })).toMatch(/record 1: File MASKED has other onStore/);
    const id = await office.host.fset(input, 'FLID=MASKED');
    expect((await fget(`FMCD=${id}`)).stdout).toBe('*****44\n');
  });

  it('applies onExtract to each entry, with one heading', async () => {
    for (let count = 0; count < 2; count++)
      await office.host.store(RECORD, { fileId: 'TABLE', destination: 'AZSYSTEM', code: 'jips-e', inputSize: 11 });
    expect((await fget('FLID=TABLE UPDATE=N')).stdout).toBe(`口座,名,額\n${CSV}${CSV}`);
    expect((await fget('FLID=TABLE PLUGIN=NONE OPT=BIN')).bytes).toEqual(Buffer.concat([RECORD, RECORD]));
  });
});

describe('a plugin in trouble', () => {
  it.each([
    ['THROWS', "throw new Error('no good')"],
    ['EXITS', 'process.exit(0)'],
  ])('%s and fails only its own command', async (name, trouble) => {
    const { host } = office;
    install(name, `if (line === 'b') ${trouble}`);
    const line = `fset INFILE=- FLID=${name} AKSCD=AZSYSTEM PLUGIN=${name}`;
    expect(await host.fails(1, line, { input: 'a\nb\n' })).toContain(name);
    expect(await host.entries(name)).toEqual([]);
    const id = await fset('a\nb\n', `FLID=${name}`);
    expect(await host.fails(1, `fget FLID=${name} OUTFILE=out PLUGIN=${name}`)).toContain(name);
    expect(existsSync(host.path('out'))).toBe(false);
    expect(await host.entries(name)).toMatchObject([{ id, state: 'pending' }]);
  });

  it('leaves the API answering while it keeps a core busy', async () => {
    const { host } = office;
    const [started, released] = [host.path('started'), host.path('released')].map((path) => JSON.stringify(path));
    install('BUSY', `fs.writeFileSync(${started}, ''); while (!fs.existsSync(${released}));`);
    const busy = fset('slow\n', 'FLID=BUSY PLUGIN=BUSY');
    await until(() => existsSync(host.path('started')));
    await fset('quick\n', 'FLID=BUSY');
    expect((await fget('FLID=BUSY')).stdout).toBe('quick\n');
    host.write('released', '');
    await busy;
    expect((await fget('FLID=BUSY')).stdout).toBe('slow\n');
  });
});
