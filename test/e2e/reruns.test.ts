import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { until } from '../support/host.js';
import { useOffice } from '../support/office.js';

const office = useOffice();

beforeAll(async () => {
  for (const id of ['A', 'B']) await office.add(id);
});

const requestsOf = async (fileId: string) =>
  (await office.host.requests(`fileId=${fileId}`)).map(({ terminal, state }) => `${terminal} ${state}`);
const exists = (name: string) => existsSync(office.host.path(name));
async function storeFor(fileId: string, ...destinations: string[]) {
  for (const destination of destinations)
    await office.host.store(`${fileId} ${destination}\n`, { fileId, destination });
}

describe.each([
  { macro: 'send', line: (id: string) => `send FLID=${id} AKSCD=A OMODE=A` },
  { macro: 'outreq', line: (id: string) => `outreq FUNC=SEND FLID=${id} AKSCD=A OMODE=A` },
  { macro: 'recv', line: (id: string) => `recv FLID=${id} HKSCD=A` },
])('$macro with REQWRK', ({ macro, line }) => {
  async function step(number: number) {
    const id = `${macro.toUpperCase()}${number}`;
    await storeFor(id, 'A');
    office.put(`A/${id}`, 'there\n');
    return { id, command: `${line(id)} REQWRK=${id}.wrk` };
  }

  test('one step issues and a later one waits; a job killed while waiting goes on waiting', async () => {
    const { host } = office;
    const { id, command } = await step(1);
    await host.api('POST', 'terminals/A/hold');
    const issued = await host.ok(command);
    const killed = host.start(`${command} WAIT=YES`);
    await host.ok('requests');
    killed.child.kill('SIGKILL');
    const waiting = host.ok([...line(id).split(' '), `REQWRK=(${id}.wrk PUBLIC NORMAL=DELETE)`, 'WAIT=YES']);
    await host.api('POST', 'terminals/A/release');
    expect((await waiting).requests).toEqual(issued.requests);
    expect([await requestsOf(id), exists(`${id}.wrk`)]).toEqual([['A done'], false]);
  });

  test('a finished step does nothing again, unless RRMD=FORCE', async () => {
    const { host } = office;
    const { id, command } = await step(2);
    await host.ok(`${command} WAIT=Y`);
    expect(await host.run(`${command} WAIT=Y`)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('not repeated'),
    });
    expect(await requestsOf(id)).toEqual(['A done']);
    await host.ok(`${command} WAIT=Y RRMD=FORCE`);
    expect(await requestsOf(id)).toEqual(['A done', 'A done']);
  });

  test('a failed step keeps its file, and the rerun issues again', async () => {
    const { host } = office;
    const { id } = await step(3);
    const command = [
      ...line(id).split(' '),
      `REQWRK=(${id}.wrk NORMAL=DELETE)`,
      'DSNM=later/F',
      'WAIT=Y',
      ...(macro === 'recv' ? [] : ['OPMD=O']),
    ];
    expect(await host.fails(1, command)).toMatch(/^AZXE09/);
    expect(exists(`${id}.wrk`)).toBe(true);
    office.put('A/later/F', 'now\n');
    await host.ok(command);
    expect(await requestsOf(id)).toEqual(['A failed', 'A done']);
    rmSync(host.path('branch/A/later'), { recursive: true });
  });
});

describe('PARFILE', () => {
  test('statements continue over lines and beat the command; a rerun issues only the failed one, even from an edited file', async () => {
    const { host } = office;
    await storeFor('PAR', 'A', 'B');
    const second = '//send AKSCD=B,\r\n       DSNM=own.txt OPMD=A WAIT=NO\r\n';
    host.write('par.txt', `\ufeff# nightly\r\n//SEND AKSCD=A\r\n\r\n${second}`);
    const command = 'send PARFILE=par.txt FLID=PAR DSNM=common.txt OMODE=A REQWRK=par.wrk WAIT=Y';
    expect(await host.fails(1, command)).toContain('own.txt does not exist');
    host.write('par.txt', `${second.replace('OPMD=A', '')}//SEND AKSCD=A PRTY=1\n`);
    await host.ok(command);
    expect(await requestsOf('PAR')).toEqual(['A done', 'B failed', 'B done']);
    expect([office.text('A/common.txt'), office.text('B/own.txt')]).toEqual(['PAR A\n', 'PAR B\n']);
  });

  test('REQERR: a statement that cannot be issued stops all of them, or with CONT only itself', async () => {
    const { host } = office;
    await storeFor('REQERR', 'A', 'B');
    host.write('req.txt', '//SEND AKSCD=A\n//SEND AKSCD=NOBODY\n//SEND AKSCD=B\n');
    expect(await host.fails(2, 'send PARFILE=req.txt FLID=REQERR')).toMatch(/line 2.*NOBODY/);
    expect(await requestsOf('REQERR')).toEqual([]);
    expect(await host.ok('send PARFILE=req.txt FLID=REQERR REQERR=CONT WAIT=Y')).toMatchObject({ status: 'WARNING' });
    expect(await requestsOf('REQERR')).toEqual(['A done', 'B done']);
  });

  test('TRNERR=CONT waits for all, reports the failure and ends normally', async () => {
    const { host } = office;
    office.put('B/TRNERR', 'b\n');
    host.write('trn.txt', '//RECV HKSCD=A\n//RECV HKSCD=B\n');
    const { code, stderr } = await host.run('recv PARFILE=trn.txt FLID=TRNERR WAIT=Y TRNERR=CONT');
    expect([code, stderr, await requestsOf('TRNERR')]).toEqual([
      0,
      expect.stringContaining('AZXE09'),
      ['A failed', 'B done'],
    ]);
  });
});

test('fget with the REQWRK of a recv extracts just what that step collected, over all of its runs', async () => {
  const { host } = office;
  await host.store('earlier\n', { fileId: 'HAND', destination: 'AZSYSTEM', origin: 'A' });
  office.put('A/HAND', 'a\n');
  host.write('hand.txt', '//RECV HKSCD=A\n//RECV HKSCD=B\n');
  await host.fails(1, 'recv PARFILE=hand.txt FLID=HAND REQWRK=hand.wrk WAIT=Y');
  office.put('B/HAND', 'b\n');
  await host.ok('recv PARFILE=hand.txt FLID=HAND REQWRK=hand.wrk WAIT=Y');
  expect((await host.run(['fget', 'REQWRK=(hand.wrk NORMAL=DELETE)', 'OUTFILE=-'])).stdout).toBe('a\nb\n');
  expect([await host.states('HAND'), exists('hand.wrk')]).toEqual([['pending', 'done', 'done'], false]);
});

test('outreq with the REQWRK of an fset delivers just what that step stored', async () => {
  const { host } = office;
  await storeFor('JUST', 'A');
  await host.fset('AZ-HEADER AKSCD=A\nfor a\nAZ-HEADER AKSCD=B\nfor b\n', 'FLID=JUST DSNM=just.txt REQWRK=just.wrk');
  await host.ok('outreq REQWRK=just.wrk WAIT=Y');
  expect([office.text('A/just.txt'), office.text('B/just.txt'), await host.states('JUST')]).toEqual([
    'for a\n',
    'for b\n',
    ['pending', 'done', 'done'],
  ]);
  await host.fset('', 'FLID=JUST AKSCD=A REQWRK=none.wrk');
  expect(await host.ok('outreq AKSCD=A FLID=JUST REQWRK=none.wrk')).toMatchObject({ status: 'EMPTY' });
});

test('when only the notice file failed, the rerun sends only the notice file', async () => {
  const { host } = office;
  await storeFor('NOTICE', 'A');
  mkdirSync(host.path('branch/A/NOTICE.OK/in-the-way'), { recursive: true });
  const command = 'send FLID=NOTICE AKSCD=A OMODE=A OPT=ACPT=J REQWRK=notice.wrk WAIT=Y';
  expect(await host.fails(1, command)).toContain('data was delivered');
  for (const name of ['NOTICE', 'NOTICE.OK']) rmSync(host.path(`branch/A/${name}`), { recursive: true });
  await host.ok(command);
  await until(
    () =>
      office
        .files('A')
        .filter((name) => /NOTICE|zashiki/.test(name))
        .join() === 'NOTICE.OK',
  );
});

test('a file that is not a work file is refused and left alone', async () => {
  const { host } = office;
  host.write('precious.csv', 'a,b\n');
  expect(await host.fails(2, 'send FLID=X AKSCD=A REQWRK=precious.csv')).toContain('not a work file');
  expect(host.read('precious.csv').toString()).toBe('a,b\n');
});

test('an fset that runs again in its step stores and delivers once, unless RRMD=FORCE', async () => {
  const { host } = office;
  const line = 'FLID=AGAIN ATRMID=A OUTREQ=Y OPMD=A WAIT=Y REQWRK=again.wrk';
  await host.fails(1, `fset INFILE=- ${line}`, { input: 'x\n' });
  office.put('A/AGAIN', '');
  for (let run = 0; run < 2; run++) await host.fset('x\n', line);
  expect([await host.states('AGAIN'), office.text('A/AGAIN')]).toEqual([['done'], 'x\n']);
  await host.fset('x\n', `${line} RRMD=FORCE`);
  expect(office.text('A/AGAIN')).toBe('x\nx\n');
});

test('commands that start together with a new work file share one step', async () => {
  const { host } = office;
  await Promise.all([1, 2, 3, 4, 5, 6].map((number) => host.fset(`${number}\n`, 'FLID=RACE AKSCD=A REQWRK=race.wrk')));
  expect((await host.ok('outreq REQWRK=race.wrk WAIT=Y')).entries).toHaveLength(6);
});

test('an outreq rerun issues what REQERR=CONT left out, but not what has arrived since', async () => {
  const { host } = office;
  await host.fset('AZ-HEADER DSNM=LEFT\n1\nAZ-HEADER DV=-\n2\n', 'FLID=LEFT ATRMID=B');
  const line = 'outreq AKSCD=B FLID=LEFT REQERR=CONT REQWRK=left.wrk WAIT=Y';
  expect(await host.ok(line)).toMatchObject({ status: 'WARNING' });
  await host.apply({ virtualDrives: [{ drive: '-', terminal: 'B', folder: 'minus' }] });
  await storeFor('LEFT', 'B');
  await host.ok(line);
  expect(await host.states('LEFT')).toEqual(['done', 'done', 'pending']);
});

test('an fget that runs again with its command ID leaves its output alone', async () => {
  const { host } = office;
  await storeFor('REGET', 'A');
  const line = 'fget FLID=REGET AKSCD=A OUTFILE=reget.txt UPDATE=D --command-id reget-1';
  const { entries } = await host.ok(line);
  expect([(await host.ok(line)).entries, host.read('reget.txt').toString()]).toEqual([entries, 'REGET A\n']);
});

test('fget refuses to join the files of a step that are written differently', async () => {
  const { host } = office;
  await host.apply({ files: [{ id: 'SJIS', code: 'shift_jis' }] });
  await host.fset('AZ-HEADER FLID=PLAIN\n1\nAZ-HEADER FLID=SJIS\n2\n', 'AKSCD=A REQWRK=two.wrk');
  expect(await host.fails(2, 'fget REQWRK=two.wrk OUTFILE=two.txt')).toContain('by its FLID');
});

test('an fset rerun delivers with its corrected parameters', async () => {
  const { host } = office;
  const line = 'FLID=MEND AKSCD=A OUTREQ=Y WAIT=Y REQWRK=mend.wrk';
  await host.fails(1, `fset INFILE=- ${line} ATRMID=B OPMD=O`, { input: 'x\n' });
  await host.fset('x\n', `${line} ATRMID=A DSNM=mended`);
  expect([await requestsOf('MEND'), office.text('A/mended'), await host.states('MEND')]).toEqual([
    ['B failed', 'A done'],
    'x\n',
    ['done'],
  ]);
});

test('fget leaves its output alone while the recv of its step is open, and after it has extracted it all', async () => {
  const { host } = office;
  office.put('B/EARLY', 'x\n');
  await host.api('POST', 'terminals/B/hold');
  const { requests } = await host.ok('recv FLID=EARLY HKSCD=B REQWRK=early.wrk');
  expect((await host.api('GET', 'terminals')).find(({ id }) => id === 'B').queued).toBe(1);
  const line = 'fget REQWRK=early.wrk OUTFILE=early.txt';
  expect(await host.fails(1, line)).toContain('still queued');
  await host.api('POST', 'terminals/B/release');
  await host.settled(...requests);
  await host.ok(line);
  expect([await host.fails(1, line), host.read('early.txt').toString()]).toEqual([
    expect.stringContaining('GMODE=ALL'),
    'x\n',
  ]);
});

test('a command that does less than was probably meant says why', async () => {
  const { host } = office;
  const said = async (line: string) => (await host.run(line, { input: 'x\n' })).stderr;
  await storeFor('TYPOS', 'B', 'B');
  await host.api('POST', 'terminals/B/hold');
  expect(await said('outreq FLID=TYPOS AKSCD=B')).toContain('each replaces the one before');
  expect(await said('send FLID=TYPOS AKSCD=B')).toMatch(/request \d+ still holds/);
  for (const line of ['send AKSCD=B', 'fget OUTFILE=-'])
    expect(await said(`${line} FLID=TYPOZ`)).toContain('Did you mean TYPOS?');
  expect(await said('fset INFILE=- FLID=TYPOS ATRMID=B WAIT=Y')).toContain('Add OUTREQ=Y');
  expect(await said('send FLID=TYPOS AKSCD=B RTMIN=3')).toContain('OPT=RTMIN=3');
});
