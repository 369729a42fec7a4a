import { readFileSync, statSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { Workspace } from '../support/host.js';
import { PASSWORD, useOffice } from '../support/office.js';
import { seededBytes } from '../support/random.js';

const office = useOffice();
const TEXT = '漢字ｶﾅ〜①㈱髙\n二行目  \n';
const CP932 = Buffer.from('8abf8e9ab6c581608740878afbfc0d0a93f18d7396da20200d0a', 'hex');

beforeAll(async () => {
  await office.add('PC', { type: 'PFS' });
  await office.add('EUC', { code: 'euc-jp' });
});

test('a UTF-8 file arrives as CP932 with CRLF, and its entry is done', async () => {
  const { host } = office;
  const stored = await host.ok(`INFILE=${host.write('orders.csv', TEXT)} flid=hacyuf AKSCD=pc`, { bin: 'azfset' });
  expect(stored).toMatchObject({ status: 'DONE', entries: [expect.stringMatching(/^[0-9A-Z]{16}$/)], requests: [] });
  const sent = await host.ok('FLID=HACYUF AKSCD=PC DSNM=¥in¥today/注文.csv WAIT=yes', { bin: 'azsend' });
  expect(office.bytes('PC/in/today/注文.csv')).toEqual(CP932);
  expect(office.files('PC')).toEqual(['in/today/注文.csv']);
  expect(await host.ok('entries FLID=HACYUF')).toMatchObject([
    {
      id: stored.entries[0],
      kind: 'data',
      fileId: 'HACYUF',
      destination: 'PC',
      origin: 'AZSYSTEM',
      state: 'done',
      records: 2,
      bytes: Buffer.byteLength(TEXT),
    },
  ]);
  expect(await host.ok('requests')).toMatchObject([
    {
      id: sent.requests[0],
      direction: 'deliver',
      terminal: 'PC',
      fileId: 'HACYUF',
      priority: 5,
      state: 'done',
      attempts: 1,
      error: null,
    },
  ]);
});

test('a CP932 file from the terminal comes out of fget as UTF-8', async () => {
  const { host } = office;
  office.put('PC/JYUCHUFI', CP932);
  const collected = await host.ok('FLID=JYUCHUFILE HKSCD=PC WAIT=Y', { bin: 'azrecv' });
  const extracted = await host.ok('FLID=JYUCHUFILE OUTFILE=in.txt', { bin: 'azfget' });
  expect(extracted.entries).toEqual(collected.entries);
  expect(host.read('in.txt').toString()).toBe(TEXT.replace('〜', '～'));
  expect(await host.states('JYUCHUFILE')).toEqual(['done']);
  expect(office.bytes('PC/JYUCHUFI')).toEqual(CP932);
});

test("entries in different codes are joined, oldest first, in the terminal's code", async () => {
  const { host } = office;
  await host.fset(Buffer.from('8abf8e9a0d0a', 'hex'), 'FLID=MIXED AKSCD=EUC CODE=shift_jis');
  await host.fset('\ufeff請求', 'FLID=MIXED AKSCD=EUC');
  await host.ok('send FLID=MIXED AKSCD=EUC WAIT=Y');
  expect(office.bytes('EUC/MIXED').toString('hex')).toBe('b4c1bbfa0ac0c1b5e10a');
});

test('OPT=(BIN) is byte for byte through store, delivery, collection and extraction', async () => {
  const { host } = office;
  const bytes = Buffer.concat([Buffer.from('AZ-HEADER FLID=X\r\n'), seededBytes(700_001), Buffer.from([0x1a])]);
  await host.fset(bytes, 'FLID=BLOB ATRMID=PC OUTREQ=Y OPT=(BIN) WAIT=Y');
  expect(office.bytes('PC/BLOB').equals(bytes)).toBe(true);
  await host.ok('recv FLID=BLOB HKSCD=PC OPT=BIN WAIT=Y');
  expect((await host.run('fget FLID=BLOB OUTFILE=-')).bytes.equals(bytes)).toBe(true);
});

test('outreq makes one request for each entry, with what its fset said', async () => {
  const { host } = office;
  await host.fset('one\n', 'FLID=EACH ATRMID=EUC DSNM=each/1.txt');
  await host.fset('two\n', 'FLID=EACH AKSCD=EUC DSNM=each/2.txt PRTY=2');
  const { requests } = await host.ok('FUNC=SEND AKSCD=EUC FLID=EACH WAIT=YES', { bin: 'azoutreq' });
  expect((await host.settled(...requests)).map(({ priority }) => priority)).toEqual([5, 2]);
  expect([office.text('EUC/each/1.txt'), office.text('EUC/each/2.txt')]).toEqual(['one\n', 'two\n']);
});

test('the destination comes from AKSCD, ATRMID or HTRMID, else it is UNKNOWN with a warning', async () => {
  const { host } = office;
  for (const how of ['AKSCD=WS:euc ATRMID=PC', 'ATRMID=PC HTRMID=EUC', 'HTRMID=EUC ATRMID=ANY'])
    await host.fset('x\n', `FLID=WHERE ${how}`);
  const { code, stderr } = await host.run('fset INFILE=- FLID=WHERE --warn-exit 4', { input: 'x\n' });
  expect([code, stderr]).toEqual([4, expect.stringContaining('UNKNOWN')]);
  expect((await host.entries('WHERE')).map(({ destination }) => destination)).toEqual(['EUC', 'PC', 'EUC', 'UNKNOWN']);
});

test('ZEROOPT decides about nothing to store and nothing to extract', async () => {
  const { host } = office;
  expect(await host.ok('fset INFILE=- FLID=ZERO AKSCD=PC', { input: '' })).toMatchObject({
    status: 'EMPTY',
    entries: [],
  });
  await host.fset('', 'FLID=ZERO ATRMID=PC OUTREQ=Y ZEROOPT=CONT WAIT=Y');
  expect(office.text('PC/ZERO')).toBe('');

  host.write('zero.txt', 'yesterday');
  expect(await host.fails(1, 'fget FLID=ZERO OUTFILE=zero.txt ZEROOPT=A')).toContain('RECNFD');
  expect(host.read('zero.txt').toString()).toBe('yesterday');
  expect(await host.ok('fget FLID=ZERO OUTFILE=zero.txt')).toMatchObject({ status: 'EMPTY' });
  expect(host.read('zero.txt').toString()).toBe('');
});

test('console messages go to standard error, filtered by MSGLVL', async () => {
  const { host } = office;
  const said = async (line: string) => {
    const { code, stdout, stderr } = await host.run(line, { input: 'x\n' });
    return [code, stdout, stderr.slice(0, 6)];
  };
  expect(await said('fset INFILE=- FLID=MSG AKSCD=PC')).toEqual([0, '', 'AZXN01']);
  expect(await said('fset INFILE=- FLID=MSG AKSCD=PC MSGLVL=2')).toEqual([0, '', '']);
  expect(await said('send FLID=NONE AKSCD=PC MSGLVL=2')).toEqual([0, '', 'AZXW07']);
  expect(await said('send FLID=NONE AKSCD=PC MSGLVL=1 --warn-exit 4')).toEqual([4, '', '']);
});

test('the JCL form of a file, ACOS-only parameters, job variables and ENV work on the command line', async () => {
  const { host } = office;
  host.write('with space.txt', 'x\n');
  const env = {
    AZ_FLID: 'fromjob',
    AZ_HKSCD: 'PC',
    ZASHIKI_HOME: host.path('nowhere'),
    ZASHIKI_URL_2: host.url,
    ZASHIKI_TOKEN_2: host.token,
  };
  await host.ok(
    [
      'fset',
      "INFILE=('with space.txt' PUBLIC NORMAL=DELETE)",
      'FLID=%FLID',
      'AKSCD=VHKSCD',
      'COMN=月末 締め',
      'PFNID=L0',
      'ENV=2',
    ],
    { env },
  );
  expect(await host.entries('FROMJOB')).toMatchObject([{ destination: 'PC', comment: '月末 締め' }]);
  expect(() => host.read('with space.txt')).toThrow('ENOENT');
});

test('a listing as CSV keeps a comment from running as a formula', async () => {
  const { host } = office;
  await host.fset('x\n', 'FLID=CSV AKSCD=PC COMN==1+1');
  expect((await host.run('entries FLID=CSV --csv')).stdout).toMatch(
    /^\ufeffFMCD,FLID,.*\r\n\w{16},CSV,.*,"?'=1\+1"?\r\n$/,
  );
});

test('the home is private, and the password is in no file, log, export or reply', async () => {
  const { host } = office;
  expect(statSync(host.home).mode & 0o777).toBe(0o700);
  const seen = [host.log, (await host.run('export')).stdout, JSON.stringify(await host.api('GET', 'terminals'))];
  for (const text of [...seen, await host.databaseText()]) expect(text).not.toContain(PASSWORD);
  expect(host.log).not.toContain(host.token);
  for (const line of host.log.trim().split('\n')) expect(JSON.parse(line)).toHaveProperty('msg');
});

test('--help explains each macro with its parameters, without a host', async () => {
  const workspace = new Workspace();
  const parameters = {
    azfset: 'INFILE=',
    azfget: 'GMODE=',
    azsend: 'RTMIN=',
    azrecv: 'INIT',
    azoutreq: 'FUNC=',
    azfdel: 'DLNISSU=',
  };
  for (const [bin, parameter] of Object.entries(parameters)) {
    expect(await workspace.run('--help', { bin })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(parameter),
    });
  }
  expect((await workspace.run('--version')).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  await workspace.close();
});

test('the demo makes a whole exchange, and leaves the real home alone', async () => {
  const workspace = new Workspace();
  workspace.write('zashiki-demo-invoice.pdf', 'mine');
  const { code, stdout, stderr } = await workspace.run('demo', { env: { TMPDIR: workspace.path('.') } });
  expect(code, stderr).toBe(0);
  expect(stdout).toContain('受注しました');
  expect(readFileSync(/It is left at (.*)/.exec(stdout)![1]!, 'latin1')).toMatch(/^%PDF-/);
  expect(workspace.read('zashiki-demo-invoice.pdf').toString()).toBe('mine');
  expect(() => statSync(workspace.home)).toThrow('ENOENT');
  await workspace.close();
});
