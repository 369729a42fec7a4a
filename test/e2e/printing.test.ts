import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { agentTerminal, TestAgent } from '../support/agent.js';
import { until } from '../support/host.js';
import { useOffice } from '../support/office.js';
import { pagesIn, pagesOfSsf, RawPrinter, upTo } from '../support/printer.js';
import { RawFtp, user } from '../unit/gateway/support.js';

const office = useOffice({ ZASHIKI_FTP_PORT: '0', ZASHIKI_FTP_PLAIN: 'on' });
const [first, second] = [new RawPrinter(), new RawPrinter()];

beforeAll(async () => {
  await Promise.all([first.start(), second.start()]);
  await office.host.api('POST', 'site', {
    subscribers: [{ code: 'OSAKA' }, { code: 'OSAKA2' }, { code: 'KOBE' }],
    terminals: [
      office.terminal('PC', 'OSAKA', { type: 'PFS', printers: ['LP2', 'LP1'] }),
      first.terminal('LP1', 'OSAKA'),
      second.terminal('LP2', 'OSAKA', { language: 'pr201', paperCheck: 'never' }),
    ],
    reports: [{ id: 'SHRUNK', name: '縮小', sequences: [{ id: 'SMALL', timing: 0 }], copies: 2 }],
    controlSequences: [
      { id: 'SMALL', text: '<any>' },
      { id: 'SMALL', language: 'pr201', hex: '3C 50 52 3E' },
      { id: 'BACK', language: 'escp', text: '<back>' },
    ],
  });
});
afterAll(() => Promise.all([first.stop(), second.stop()]));
beforeEach(() => void [first.printed(), second.printed()]);

const lset = async (content: string, fields: object) => {
  const { entries, requests } = await office.host.store(content, { kind: 'report', fileId: 'LIST', ...fields });
  return { entry: entries[0] as string, request: requests[0] as number };
};
const entryOf = async (id: string) => (await office.host.api('GET', `entries/${id}`)).entry;
const act = (id: number, action: string, body?: object) => office.host.api('POST', `requests/${id}/${action}`, body);
const ended = async (id: number) => (await office.host.settled(id))[0]!;
const statusOf = async (id: string) => (await office.host.api('GET', 'terminals')).find((row) => row.id === id).status;
const waiting = (id: number, attempts = 0) =>
  until(async () => {
    const request = await office.host.request(id);
    return request.state === 'waiting' && request.attempts >= attempts && request;
  });

describe('lset', () => {
  test('prints by the definition, the command and the control sequences of each printer', async () => {
    const { host } = office;
    host.write('two.ssf', pagesOfSsf(2));
    const result = await host.ok('INFILE=two.ssf LISTID=SHRUNK PRTID=LP1 TCT2=BACK/9 PCOPY=2 WAIT=YES', {
      bin: 'azlset',
    });
    expect(first.jobs[0]!.toString('latin1')).toMatch(/<any>.*PAGE-1;.*<back>/s);
    expect(first.printed()).toEqual([[1, 1, 2, 2, 1, 1, 2, 2]]);
    expect(await entryOf(result.entries[0])).toMatchObject({
      kind: 'report',
      destination: 'OSAKA',
      state: 'done',
      pages: 2,
    });

    const other = await host.run(
      'lset INFILE=two.ssf LISTID=SHRUNK AKSCD=OSAKA PRTID=AUTO02 TCT2=BACK/9 COPYNO=1 WAIT=YES',
    );
    expect(other.stderr).toContain('Control sequence BACK has no row for LP2');
    expect(second.jobs[0]!.toString('latin1')).toContain('<PR>');
    expect(second.printed()).toEqual([[1, 2]]);
    // The default creation mode of a report erases the printed one before it.
    expect(await host.states('SHRUNK')).toEqual(['erased', 'done']);
  });

  test('a deck stores the reports that headers mark, and a later step prints them', async () => {
    const { host } = office;
    const header = (text: string) => `      T AZ-HEADER ${text}\n`;
    host.write(
      'many',
      `${header('LISTID=H1,PRTID=LP1')}${pagesOfSsf(1)}${header('LISTID=H2 PRTID=LP2 COPYNO=2')}${pagesOfSsf(2)}`,
    );
    host.write(
      'deck',
      '¥AZLSET OUTREQ=N INFILE=many REQWRK=wrk;\n¥AZOUTREQ FUNC=PRINT REQWRK=wrk WAIT=YES;\n¥AZLIST TYPE=FM FLID=H* PRFILE=fm;',
    );
    expect((await host.ok('jcl deck')).status).toBe('DONE');
    expect([first.printed(), second.printed()]).toEqual([[[1]], [[1, 2, 1, 2]]]);
    expect(host.read('fm').toString()).toMatch(/ファイルID: H1\n.*出力済.*\f.*ファイルID: H2\n.*合計 2 件/s);
  });

  test('a bad record, or a wrong name, stores nothing', async () => {
    const { host } = office;
    const refusal = (code: number, more: string, input = pagesOfSsf(1)) =>
      host.fails(code, `lset INFILE=- LISTID=BAD ${more}`, { input });
    const broken = `${pagesOfSsf(1, 1)}      T AZ-HEADER LISTID=BAD\n${pagesOfSsf(1, 2)}      Q?lost\n`;
    expect(await refusal(1, 'PRTID=LP1', broken)).toMatch(/record 7/);
    expect(await refusal(2, 'PRTID=LP1 TCT1=SMAL/1')).toMatch(/SMAL is not defined.*SMALL/);
    expect(await refusal(2, 'PRTID=PC')).toMatch(/PC is not a printer.*OUTREQ=S/);
    expect(await host.entries('BAD')).toEqual([]);
  });

  test('a character that the printer lacks fails the request before anything is on paper', async () => {
    const { entry, request } = await lset(`${pagesOfSsf(2)}      R1😀\n`, { terminal: 'LP1' });
    expect(await ended(request)).toMatchObject({ state: 'failed', error: expect.stringMatching(/record 3.*U\+1F600/) });
    expect([first.jobs, (await entryOf(entry)).state]).toEqual([[], 'pending']);
  });
});

test('ANY gives reports only to printers, and files only to the other terminals', async () => {
  const { host } = office;
  await host.api('POST', 'terminals/LP1/hold');
  const { request } = await lset(pagesOfSsf(1), { destination: 'OSAKA', terminal: 'ANY' });
  expect(await ended(request)).toMatchObject({ state: 'done', terminal: 'LP2' });
  await host.api('POST', 'terminals/LP1/release');
  await host.api('POST', 'terminals/PC/hold');
  const file = await host.store('x\n', { fileId: 'DATA', destination: 'OSAKA', terminal: 'ANY', deliver: true });
  expect(file.status).toBe('UNUSED');
  await host.api('POST', 'terminals/PC/release');
  expect(await ended(file.requests[0])).toMatchObject({ state: 'done', terminal: 'PC' });
});

test('page ranges add up to a printed report, which can be printed again', async () => {
  const { entry } = await lset(pagesOfSsf(5), { terminal: 'LP1', print: false });
  await office.host.ok(`outreq FUNC=PRINT FMCD=${entry} PAGE=1-3 WAIT=YES`);
  expect(await entryOf(entry)).toMatchObject({ state: 'pending', printedPages: 3 });
  for (const range of [{ firstPage: 4 }, { firstPage: 2, lastPage: 2 }]) {
    await ended((await office.host.api('POST', `entries/${entry}/print`, range)).requests[0]);
    expect(await entryOf(entry)).toMatchObject({ state: 'done', printedPages: 5 });
  }
  expect(first.printed()).toEqual([[1, 2, 3], [4, 5], [2]]);
});

test('other paper waits for a check, which a test print does not end, and holds the printer', async () => {
  const special = await lset(pagesOfSsf(2), { terminal: 'LP1', paperType: 'A4' });
  expect(await waiting(special.request)).toMatchObject({ awaits: 'paper', error: expect.stringContaining('paper A4') });
  const plain = await lset(pagesOfSsf(1), { terminal: 'LP1' });
  expect(await statusOf('LP1')).toBe('awaiting-paper');
  await office.host.ok(`request test-print ${special.request}`);
  expect((await waiting(special.request, 1)).awaits).toBe('paper');
  expect(first.jobs.splice(0).map(String)).toEqual([expect.stringContaining('XXXX-9;')]);

  await act(special.request, 'confirm');
  expect((await waiting(plain.request)).error).toContain('paper C');
  expect(first.printed()).toEqual([[1, 2]]);
  await act(plain.request, 'confirm');
  expect((await ended(plain.request)).state).toBe('done');
});

describe('a failure in mid-report', () => {
  test.each([
    ['reset', 55],
    ['close', 0],
  ] as const)('a %s on page 40 of 100 is resumed without a missing page', async (how, filler) => {
    first.fault = { page: 40, how };
    const { entry, request } = await lset(pagesOfSsf(100, filler), { terminal: 'LP1', retryMinutes: 5 });
    const { awaits, print, error } = await waiting(request);
    expect([awaits, await statusOf('LP1')]).toEqual(['recovery', 'awaiting-recovery']);
    expect(print.resumePage).toBeLessThanOrEqual(40);
    expect(error).toContain(`resume ${request} --page N. Without --page it goes on from page ${print.resumePage},`);
    await act(request, 'resume');
    expect((await ended(request)).state).toBe('done');
    expect(first.printed()).toEqual([upTo(39), upTo(100, print.resumePage)]);
    expect(await entryOf(entry)).toMatchObject({ state: 'done', printedPages: 100 });
  });

  test("goes on from the operator's page, waits while the printer is off, and a cancel keeps the count", async () => {
    first.fault = { page: 40, how: 'reset' };
    const { entry, request } = await lset(pagesOfSsf(100), { terminal: 'LP1' });
    await waiting(request);
    await first.stop();
    await office.host.ok(`request resume ${request} --page 40`);
    expect(await waiting(request, 2)).toMatchObject({
      error: expect.stringContaining('ECONNREFUSED'),
      print: { resumePage: 40 },
    });
    await first.start();
    first.fault = { page: 70, how: 'reset' };
    await act(request, 'confirm');
    await waiting(request, 3);
    expect(first.printed()).toEqual([upTo(39), upTo(69, 40)]);
    await act(request, 'cancel');
    expect(await entryOf(entry)).toMatchObject({ state: 'pending', printedPages: 39 });
  });

  test('an operator can say that all of it is on paper', async () => {
    first.fault = { page: 2, how: 'reset' };
    const { entry, request } = await lset(pagesOfSsf(2), { terminal: 'LP1' });
    await waiting(request);
    expect((await act(request, 'resolve', { as: 'done' })).state).toBe('done');
    expect([(await entryOf(entry)).state, await statusOf('LP1'), first.jobs.length]).toEqual(['done', 'idle', 1]);
  });

  test('a cancel stops a print, and a crash of the host leaves the rest to an operator', async () => {
    const { host } = office;
    const stalledPrint = async () => {
      Object.assign(first, { fault: { page: 3, how: 'stall' }, stalled: false });
      const stored = await lset(pagesOfSsf(10), { terminal: 'LP1', sequence1: { id: 'BACK', timing: 9 } });
      await until(() => first.stalled);
      return stored;
    };
    const cancelled = await stalledPrint();
    expect(await statusOf('LP1')).toBe('printing');
    expect(await act(cancelled.request, 'cancel')).toMatchObject({ state: 'cancelled', notes: [] });
    expect(String(first.jobs.pop())).toMatch(/^\r.*\f<back>$/s);
    expect((await entryOf(cancelled.entry)).state).toBe('pending');

    const { request } = await stalledPrint();
    await host.crashAndRestart();
    expect(await waiting(request)).toMatchObject({ awaits: 'recovery', attempts: 1 });
    expect(first.printed()).toEqual([upTo(2), upTo(2)]);
    await act(request, 'resume', { page: 3 });
    expect((await ended(request)).state).toBe('done');
    expect(first.printed()).toEqual([upTo(10, 3)]);
  });
});

test('a printer that is off fails the request, or is tried again under RTMIN', async () => {
  await second.stop();
  expect((await ended((await lset(pagesOfSsf(1), { terminal: 'LP2' })).request)).state).toBe('failed');
  const { request } = await lset(pagesOfSsf(1), { terminal: 'LP2', retryMinutes: 5 });
  await until(async () => (await office.host.request(request)).error);
  expect((await office.host.api('POST', 'terminals/LP2/test')).ok).toBe(false);
  await second.start();
  expect((await ended(request)).state).toBe('done');
  expect(second.printed()).toEqual([[1]]);
});

test('a printer behind SFTP gets a file for each job', async () => {
  const printer = { language: 'npdl', remoteName: 'spool/????????.PRN' };
  await office.host.api('POST', 'site', { terminals: [office.terminal('LPF', 'KOBE', { printer })] });
  for (const pages of [1, 2]) await ended((await lset(pagesOfSsf(pages), { terminal: 'LPF' })).request);
  expect(
    office.files('LPF').map((name) => [/^spool\/\w{8}\.PRN$/.test(name), pagesIn(office.bytes(`LPF/${name}`))]),
  ).toEqual([
    [true, [1]],
    [true, [1, 2]],
  ]);
});

test("an agent hands each job to its print command, and that command's failure waits for an operator", async () => {
  const { host } = office;
  await host.api('POST', 'site', {
    subscribers: [{ code: 'LPA' }],
    terminals: [agentTerminal('LPA', {}, { printer: { language: 'escp' } })],
  });
  const script = `const fs = require('fs'); if (fs.existsSync('jam')) process.exit(3); fs.appendFileSync('paper', fs.readFileSync(0))`;
  const agent = await TestAgent.of(host, 'LPA');
  await agent.connect({
    passive: { root: 'files' },
    printer: { command: [process.execPath, '--input-type=commonjs', '-e', script] },
  });
  try {
    await ended((await lset(pagesOfSsf(2), { terminal: 'LPA' })).request);
    agent.put('jam', '');
    const { request } = await lset(pagesOfSsf(3), { terminal: 'LPA' });
    expect(await waiting(request)).toMatchObject({ awaits: 'recovery', error: expect.stringContaining('exit 3') });
    expect([pagesIn(readFileSync(agent.path('paper'))), agent.files()]).toEqual([[1, 2], []]);
    await act(request, 'move', { terminal: 'LP2' });
    expect((await ended(request)).state).toBe('done');
    expect(second.printed()).toEqual([[1, 2, 3]]);
  } finally {
    await agent.kill();
  }
});

describe('a report as a file', () => {
  const REPORT = '      T 請求書 <b>\n      R2PAGE-1;\n      T PAGE-2;\n';

  test("send WXKB=W joins reports as text in the terminal's code", async () => {
    for (const content of [REPORT, pagesOfSsf(1)]) await lset(content, { fileId: 'JOINED', destination: 'OSAKA' });
    await office.host.ok('send WXKB=W FLID=JOINED AKSCD=OSAKA WAIT=YES');
    const text = new TextDecoder('shift_jis').decode(office.bytes('PC/JOINED'));
    expect(text).toBe('請求書 <b>\r\n\r\nPAGE-1;\r\n\fPAGE-2;\r\n\fPAGE-1;\r\n');
  });

  test('several reports become one PDF, which is not appended to another', async () => {
    const { host } = office;
    for (const content of [REPORT, 'a\x1bb\n']) await lset(content, { fileId: 'BOUND', destination: 'OSAKA' });
    const command = { kind: 'report', fileId: 'BOUND', destination: 'OSAKA', reportForm: 'pdf' };
    const send = (more = {}) => host.api('POST', 'commands/deliver', { statements: [{ ...command, ...more }] });
    await expect(send({ writeMode: 'append' })).rejects.toThrow('appended');
    const { notes } = await ended((await send()).requests[0]);
    expect(notes).toEqual([expect.stringContaining('1 control character(s) were left out of the pdf')]);
    expect(office.text('PC/BOUND').match(/%PDF|\/Count \d+/g)).toEqual(['%PDF', '/Count 3']);
    expect(await host.states('BOUND')).toEqual(['done', 'done']);
  });

  test("XSM gives HTML and PDF, and BIN the bytes of the terminal's first printer", async () => {
    const { host } = office;
    await host.ok('lset INFILE=- LISTID=DOC LISTNM=四月分 OUTREQ=S ATRMID=PC DSNM=A.HTM OPT=(XSM=H) WAIT=YES', {
      input: REPORT,
    });
    expect(office.text('PC/A.HTM')).toMatch(/<title>四月分<\/title>.*請求書/s);
    for (const [remoteName, form] of Object.entries({ 'A.PDF': { reportForm: 'pdf' }, 'A.PRN': { mode: 'binary' } }))
      await ended((await lset(REPORT, { terminal: 'PC', deliver: true, remoteName, ...form })).request);
    expect(office.text('PC/A.PDF')).toMatch(/^%PDF-.*%%EOF\s*$/s);
    await ended((await lset(REPORT, { terminal: 'LP2' })).request);
    expect(office.bytes('PC/A.PRN')).toEqual(second.jobs[0]);
  });

  test("the built-in servers offer a report by its catalog row, and not another's or a restricted one", async () => {
    const { host } = office;
    await host.api('POST', 'site', {
      users: [user('osaka', 'PC')],
      reports: [{ id: 'PAYSLIP', restricted: true }],
      catalog: [{ direction: 'deliver', file: 'SERVED', params: 'OPT=(XSM=H)' }],
    });
    const { entry } = await lset(REPORT, { fileId: 'SERVED', destination: 'OSAKA' });
    const foreign = await lset(REPORT, { fileId: 'SERVED', destination: 'KOBE' });
    const restricted = await lset(REPORT, { fileId: 'PAYSLIP', destination: 'OSAKA' });
    const { port } = JSON.parse(host.log.split('\n').findLast((line) => line.includes('"ftp server started"'))!);
    const ftp = new RawFtp(connect({ host: '127.0.0.1', port }));
    await ftp.reply();
    await ftp.logIn('osaka');
    await ftp.send('TYPE I');
    expect(String(await ftp.get('NLST /receive/SERVED'))).toMatch(new RegExp(`^\\S*SERVED_${entry}\\.html\r\n$`));
    await expect(ftp.get(`RETR /receive/SERVED/SERVED_${entry}.pdf`)).rejects.toThrow('550');
    expect(String(await ftp.get(`RETR /receive/SERVED/SERVED_${entry}.html`))).toContain('<title>SERVED</title>');
    await expect(ftp.get(`RETR /receive/SERVED/SERVED_${foreign.entry}.html`)).rejects.toThrow('550');
    await expect(ftp.get(`RETR /receive/PAYSLIP/PAYSLIP_${restricted.entry}.txt`)).rejects.toThrow('550');
    ftp.socket.destroy();
    expect(await host.states('SERVED')).toEqual(['done', 'pending']);
  });

  test("fget and a terminal's download render it too", async () => {
    const { host } = office;
    await lset(REPORT, { fileId: 'FETCHED', destination: 'OSAKA' });
    const text = await host.run('fget WXKB=W FLID=FETCHED AKSCD=OSAKA UPDATE=N OUTFILE=-');
    expect(text.stdout, text.stderr).toBe('請求書 <b>\n\nPAGE-1;\n\fPAGE-2;\n');
    const env = {
      ZASHIKI_URL: host.url,
      ZASHIKI_TOKEN: (await host.api('POST', 'tokens', { name: 'pc', terminal: 'PC' })).token,
    };
    await host.ok('download FLID=FETCHED OUTFILE=got.htm OPT=XSM=H', { env });
    expect(host.read('got.htm').toString()).toContain('<title>FETCHED</title>');
    expect(await host.states('FETCHED')).toEqual(['done']);
  });
});

test('one store reaches a list or a pattern of subscribers, with one payload', async () => {
  const { host } = office;
  const before = host.storedFiles();
  const result = await host.run('fset INFILE=- FLID=FAN AKSCD=(OSAKA*,OSAKA) ATRMID=ANY OUTREQ=Y WAIT=YES', {
    input: 'x\n',
  });
  expect(result.stderr).toContain('OSAKA2 has no terminal');
  expect((await host.entries('FAN')).map(({ destination, state }) => [destination, state])).toEqual([
    ['OSAKA', 'done'],
    ['OSAKA2', 'pending'],
  ]);
  await host.api('POST', 'commands/purge', { kind: 'data', fileId: 'FAN' });
  expect(host.storedFiles().filter((name) => !before.includes(name))).toHaveLength(1);
  expect((await host.run('fget FLID=FAN AKSCD=OSAKA2 OUTFILE=-')).stdout).toBe('x\n');
  expect(await host.fails(2, 'fset INFILE=- FLID=FAN AKSCD=NARA*', { input: 'x\n' })).toContain('No subscriber fits');
});

test('list writes a report that lset takes, CSV and JSON', async () => {
  const { host } = office;
  const subscribers = await host.run('TYPE=KS KSCD=OSAKA*', { bin: 'azlist' });
  expect(subscribers.stdout).toMatch(/^加入者情報一覧表.*\nOSAKA +共有 +PC +LP1 LP2\nOSAKA2 .*合計 2 件\n$/s);
  await ended((await lset(subscribers.stdout, { terminal: 'LP1' })).request);
  expect(first.jobs[0]!.toString('latin1')).toContain('LP1 LP2');
  expect((await host.run('list TYPE=WS CPRT=Y --csv')).stdout).toMatch(/^\ufeff端末ID,.*\r\nPC,.*,LP2 LP1\r\n$/);

  await lset('', { fileId: 'A_B', destination: 'KOBE' });
  await lset('', { fileId: 'AXB', destination: 'KOBE' });
  expect((await host.ok('list TYPE=FM1 FLID=A_* GMODE=PART WXKB=W')).rows).toMatchObject([{ fileId: 'A_B', pages: 0 }]);
  const { rows } = await host.api('GET', 'listings/entries?by=destination');
  const rest = await host.api(
    'GET',
    `listings/entries?by=destination&after=${rows[1].destination} ${rows[1].fileId} ${rows[1].cursor}`,
  );
  expect(rest.rows).toEqual(rows.slice(2));
});

test('apply refuses printers and reports that could not print', async () => {
  const site = {
    terminals: [
      first.terminal('LP9', 'KOBE', { language: 'escq' }),
      { ...first.terminal('LP8', 'KOBE'), printer: undefined },
      { id: 'PC9', subscriber: 'KOBE', printers: ['PC'] },
    ],
    reports: [{ id: 'R', formSet: 'NONE' }],
  };
  const { code, stderr } = await office.host.run(`apply ${office.host.write('bad.json', JSON.stringify(site))}`);
  expect(code).toBe(2);
  for (const cause of [/escq/i, /raw is for printers/, /controls PC, which is not a printer/, /NONE is not defined/])
    expect(stderr).toMatch(cause);
});
