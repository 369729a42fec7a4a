import { appendFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { until } from '../support/host.js';
import { useOffice } from '../support/office.js';

const office = useOffice();

beforeAll(async () => {
  await office.host.apply({
    subscribers: [{ code: 'SUB' }, { code: 'HQ' }],
    terminals: [office.terminal('CAT', 'SUB')],
  });
});

/** Stores and delivers one entry, and returns the request. */
async function deliver(fields: object, text = 'x\n') {
  const { requests } = await office.host.store(text, { terminal: 'CAT', deliver: true, ...fields });
  return (await office.host.settled(...requests))[0];
}

describe('the catalog', () => {
  test('each of the five matches beats the ones after it, also for ANY; a row for the origin beats them all', async () => {
    const row = (match: string, name: string, origin?: string) => ({
      direction: 'deliver',
      file: 'FIVE',
      match,
      origin,
      params: `DSNM=${name}`,
    });
    await office.host.apply({
      catalog: [row('HQ', 'other-subscriber'), row('/PFS', 'other-type'), row('WS:CAT', 'other-origin', 'HQ')],
    });
    expect((await deliver({ fileId: 'FIVE' })).remotePath).toBe('FIVE');
    for (const [step, match] of ['', '/UFS', 'SUB', 'SUB/UFS', 'WS:CAT'].entries()) {
      await office.host.apply({ catalog: [row(match, `step${step}`)] });
      expect((await deliver({ fileId: 'FIVE', destination: 'SUB', terminal: 'ANY' })).remotePath).toBe(`step${step}`);
    }
    await office.host.apply({ catalog: [row('', 'by-origin', 'AZSYSTEM')] });
    expect((await deliver({ fileId: 'FIVE' })).remotePath).toBe('by-origin');
  });

  test('the command beats the entry, which beats the catalog; send ignores the entry', async () => {
    const { host } = office;
    await host.apply({
      catalog: [{ direction: 'deliver', file: 'PREC', params: 'DSNM=prec/catalog NEWLINE=CRLF PRTY=2 OUPD=N' }],
    });
    await host.fset('x\n', 'FLID=PREC AKSCD=SUB DSNM=prec/entry');
    const sent = [];
    for (const line of ['outreq DSNM=prec/command', 'outreq', 'send'])
      sent.push(...(await host.ok(`${line} FLID=PREC AKSCD=SUB WAIT=Y`)).requests);
    expect((await host.settled(...sent)).map(({ remotePath, priority }) => `${remotePath} ${priority}`)).toEqual([
      'prec/command 2',
      'prec/entry 2',
      'prec/catalog 2',
    ]);
    expect(office.text('CAT/prec/command')).toBe('x\r\n');
  });

  test('a collect row is keyed by destination, and says what an empty file means', async () => {
    const { host } = office;
    const row = { direction: 'collect', file: 'NIL', params: 'DSNM=nil/empty OPT=(INIT)' };
    await host.apply({
      catalog: [
        { ...row, whenEmpty: 'failure' },
        { ...row, destination: 'HQ' },
      ],
    });
    office.put('CAT/nil/empty', '');
    expect(await host.fails(1, 'recv FLID=NIL HKSCD=SUB WAIT=Y')).toContain('whenEmpty');
    await host.ok('recv FLID=NIL HKSCD=SUB AKSCD=HQ WAIT=Y');
    expect(await host.entries('NIL')).toMatchObject([
      { destination: 'HQ', origin: 'SUB', state: 'pending', records: 0 },
    ]);
    expect(office.files('CAT')).not.toContain('nil/empty');
  });
});

describe('remote names', () => {
  test('drive styles, and virtual drives by terminal, else by type', async () => {
    const { host } = office;
    await office.add('DVF', { type: 'UDV', driveStyle: 'folder' });
    await office.add('DVC', { type: 'UDV', driveStyle: 'colon' });
    await host.apply({
      virtualDrives: [
        { drive: '+', type: 'UDV', device: 'A', folder: '¥AZ¥IN' },
        { drive: '+', terminal: 'DVC', folder: 'own' },
      ],
    });
    const paths = [];
    for (const [terminal, device] of [
      ['CAT', 'C'],
      ['DVF', 'C'],
      ['DVC', 'C'],
      ['DVF', '+'],
      ['DVC', '+'],
    ]) {
      paths.push((await deliver({ fileId: 'DV', terminal, device, remoteName: '/d\\f.txt' })).remotePath);
    }
    expect(paths).toEqual(['d/f.txt', 'C/d/f.txt', 'C:/d/f.txt', 'A/AZ/IN/d/f.txt', 'own/d/f.txt']);
    expect(office.files('DVF')).toEqual(['A/AZ/IN/d/f.txt', 'C/d/f.txt']);
    expect(await host.fails(2, 'send FLID=DV AKSCD=SUB RTRMID=CAT DV=+')).toContain('Virtual drive +');
  });

  test('a run of ? never repeats, passes over a name that is taken, and says when it is used up', async () => {
    await office.add('UNIQ');
    office.put('UNIQ/N0.TXT', 'theirs');
    const names = [];
    for (let count = 0; count < 35; count++)
      names.push((await deliver({ fileId: 'U', terminal: 'UNIQ', remoteName: 'N?.TXT' })).remotePath);
    expect([new Set(names).size, office.text('UNIQ/N0.TXT')]).toEqual([35, 'theirs']);
    expect(await deliver({ fileId: 'U', terminal: 'UNIQ', remoteName: 'N?.TXT' })).toMatchObject({
      state: 'failed',
      error: expect.stringContaining('more ?'),
    });
    expect((await deliver({ fileId: 'U', terminal: 'UNIQ', remoteName: '????????.CSV' })).remotePath).toMatch(
      /^[0-9A-Z]{8}\.CSV$/,
    );
  });
});

test('ACPT and EMA put a one-record notice file after the data', async () => {
  const { host } = office;
  await office.add('NOTE', { noticeNames: { T: '{stem}.END' } });
  await host.apply({ virtualDrives: [{ drive: '-', terminal: 'NOTE', folder: 'flags' }] });
  for (const [name, option] of [
    ['a', 'ACPT=J'],
    ['b', 'ACPT=T-'],
    ['c', 'EMA'],
  ]) {
    await host.fset('1\n2\n', `FLID=NOTE ATRMID=NOTE OUTREQ=Y DSNM=in/${name}.csv OPT=(${option}) WAIT=Y`);
  }
  expect(office.files('NOTE')).toEqual([
    'flags/b.END',
    expect.stringMatching(/^in\/\w{8}\.INF$/),
    'in/a.csv',
    'in/a.csv.OK',
    'in/b.csv',
    'in/c.csv',
  ]);
  expect(office.text('NOTE/flags/b.END')).toBe('in/b.csv,NOTE,NOTE,AZSYSTEM,2,4\n');
});

test('MHCNT delivers at most n records, and the rest next time', async () => {
  const { host } = office;
  for (const text of ['1\n2\n', '3\n4\n5\n6\n7\n', '8\n']) await host.store(text, { fileId: 'MH', destination: 'SUB' });
  const rounds = [];
  for (let round = 0; round < 3; round++) {
    await host.ok('send FLID=MH AKSCD=SUB OPT=(MHCNT=3) WAIT=Y');
    rounds.push([office.text('CAT/MH'), ...(await host.states('MH'))]);
  }
  expect(rounds).toEqual([
    ['1\n2\n3\n', 'done', 'pending', 'pending'],
    ['4\n5\n6\n', 'done', 'pending', 'pending'],
    ['7\n8\n', 'done', 'done', 'done'],
  ]);
});

test('* in the AKSCD of send gives one request for each destination that has something', async () => {
  const { host } = office;
  for (const id of ['SHOP1', 'SHOP2', 'SHOP3']) await office.add(id);
  for (const destination of ['SHOP1', 'SHOP3', 'SHOP3', 'SUB', 'AZSYSTEM'])
    await host.store(`${destination}\n`, { fileId: 'STAR', destination });
  expect((await host.ok('send FLID=STAR AKSCD=shop* WAIT=Y')).requests).toHaveLength(2);
  expect([office.text('SHOP1/STAR'), office.files('SHOP2'), office.text('SHOP3/STAR')]).toEqual([
    'SHOP1\n',
    [],
    'SHOP3\nSHOP3\n',
  ]);
  await host.ok('send FLID=STAR AKSCD=* WAIT=Y');
  expect(await host.states('STAR')).toEqual(['done', 'done', 'done', 'done', 'pending']);
});

describe('collecting', () => {
  test('* in DSNM gives one entry for each file, and one bad file holds up no other', async () => {
    const { host } = office;
    await office.add('WILD');
    await host.store('earlier\n', { fileId: 'WILD', destination: 'AZSYSTEM', origin: 'WILD' });
    const files = {
      'b.csv': 'b\n',
      'A.CSV': 'a\n',
      'a0.csv': Buffer.from([0xff]),
      'c.txt': 'c\n',
      '.d.csv': 'd\n',
      'e.csv.part': 'e\n',
      'e.csv.partial': 'e\n',
      'sub.csv/f.csv': 'f\n',
    };
    for (const [name, content] of Object.entries(files)) office.put(`WILD/${name}`, content);
    expect(await host.fails(1, 'recv FLID=WILD HKSCD=WILD DSNM=*.csv* OPT=INIT,OUTPUT WAIT=Y')).toContain(
      '2 file(s) were collected, and 1 failed: a0.csv',
    );
    expect(await host.states('WILD')).toEqual(['erased', 'pending', 'pending']);
    expect((await host.run('fget FLID=WILD OUTFILE=-')).stdout).toBe('a\nb\n');
    expect(office.files('WILD')).toEqual(['.d.csv', 'a0.csv', 'c.txt', 'e.csv.part', 'e.csv.partial', 'sub.csv/f.csv']);
    expect(await host.ok('recv FLID=WILD HKSCD=WILD DSNM=*.none WAIT=Y')).toMatchObject({
      status: 'EMPTY',
      entries: [],
    });
    expect(await host.fails(1, 'recv FLID=WILD HKSCD=WILD DSNM=one.none WAIT=Y')).toContain('does not exist');
  });

  test('a file that is still being written is taken only when it holds still', async () => {
    const { host } = office;
    await office.add('GROW', {}, { stableSeconds: 0.3 });
    office.put('GROW/GROW', 'start\n');
    // The server runs in this process too, so it cannot answer twice without a write in between.
    const writer = setInterval(() => appendFileSync(host.path('branch/GROW/GROW'), 'more\n'), 20);
    const { requests } = await host.ok('recv FLID=GROW HKSCD=GROW');
    await until(async () => (await host.request(requests[0])).attempts > 0);
    const { length } = office.text('GROW/GROW');
    await until(() => office.text('GROW/GROW').length > length + 250).finally(() => clearInterval(writer));
    await host.settled(...requests);
    expect((await host.run('fget FLID=GROW OUTFILE=-')).stdout).toBe(office.text('GROW/GROW'));
  });

  test('with DONE, a file is taken when its done-file appears, and INIT removes both', async () => {
    const { host } = office;
    await office.add('FLAG');
    office.put('FLAG/F.DAT', 'whole\n');
    const [id] = (await host.ok('recv FLID=FLAG HKSCD=FLAG DSNM=F.DAT OPT=(DONE=.end,INIT,RTMIN=5)')).requests;
    await until(async () => (await host.request(id)).error?.includes('F.DAT.end'));
    expect(await host.entries('FLAG')).toEqual([]);
    office.put('FLAG/F.DAT.end', '');
    await host.settled(id);
    expect([await host.states('FLAG'), office.files('FLAG')]).toEqual([['pending'], []]);
  });
});
