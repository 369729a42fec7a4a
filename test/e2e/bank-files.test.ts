import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startBranchServer } from '../../src/cli/demo/branch-server.js';
import { agentTerminal, TestAgent } from '../support/agent.js';
import { firingsOf } from '../support/automation.js';
import * as bank from '../support/bank-records.js';
import { type TestHost, until } from '../support/host.js';
import { PASSWORD, useGateway } from '../unit/gateway/support.js';

const { ebcdic, END, jis, put, subfile, transfer } = bank;
const gateway = useGateway({ ZASHIKI_FTP_PLAIN: 'on' });
let host: TestHost;
let server: Awaited<ReturnType<typeof startBranchServer>>;

const TRANSFERS =
  'WAYS TWICE QUEUED FIRES PARTS REDATED ALTERED TWINS WHOLE NAMED JOINED VOLUMES APPENDED LIMITED ROWS'.split(' ');

beforeAll(async () => {
  ({ host } = gateway);
  mkdirSync(host.path('bank'));
  server = await startBranchServer({ folder: host.path('bank'), user: 'bank', password: PASSWORD });
  const connection = { protocol: 'sftp', host: '127.0.0.1', port: server.port, user: 'bank', password: PASSWORD };
  await host.api('POST', 'site', {
    subscribers: [{ code: 'BANK' }, { code: 'DESK' }],
    terminals: [
      { id: 'BANK', subscriber: 'BANK', type: 'UFS', connection: { ...connection, stableSeconds: 0.02 } },
      agentTerminal('DESK'),
    ],
    bankLayouts: [bank.SITE_LAYOUT],
    files: [
      ...TRANSFERS.map((id) => ({ id, zengin: { format: 'transfer' } })),
      { id: 'COPY', zengin: { format: '21', duplicateDays: 0 } },
      { id: 'AEON', zengin: { format: 'payroll', bank: 'aeon' } },
      { id: 'PAY', zengin: { format: 'payroll' } },
      { id: 'MEISAI', zengin: { format: 'statement' } },
      { id: 'DUES', zengin: { format: 'dues' } },
    ],
  });
});
afterAll(() => server.close());

let agent: TestAgent | undefined;
const connectAgent = async () =>
  (agent ??= await (await TestAgent.of(host, 'DESK')).connect({ passive: { root: 'files' } }));
afterAll(() => agent?.kill());

let client = 0;
/** Payments that no other test makes. */
const fresh = (amounts = [100, 20]) => transfer(amounts, { client: ++client });
const broken = () => jis(fresh().with(1, bank.row(101)));
const store = async (bytes: Buffer, fileId: string, more = {}): Promise<string> =>
  (await host.store(bytes, { fileId, destination: 'BANK', ...more })).entries[0];
const listed = (state: string) => host.api('GET', `bank-files?state=${state}`);
const stateOf = async (id: string) => (await host.api('GET', `entries/${id}`)).entry.state;
const fget = async (parameters: string) => (await host.run(`fget AKSCD=BANK OUTFILE=- ${parameters}`)).bytes;

describe('every way in', () => {
  const ways: Record<string, (bytes: Buffer, name: string) => Promise<unknown>> = {
    fset: (input) => host.run('fset INFILE=- FLID=WAYS AKSCD=BANK', { input }),
    async collection(bytes, name) {
      host.write(`bank/${name}`, bytes);
      await host.run(`recv FLID=WAYS HKSCD=BANK DSNM=${name} WAIT=Y`);
    },
    async upload(bytes, name) {
      const { token } = await host.api('POST', 'tokens', { name, terminal: 'TOKYO' });
      await host.run(`upload FLID=WAYS INFILE=${host.write(name, bytes)}`, { env: { ZASHIKI_TOKEN: token } });
    },
    async sftp(bytes, name) {
      const session = await gateway.sftp('tokyo');
      await session.put(`/send/WAYS/${name}`, bytes).catch(() => undefined);
      await session.end();
    },
    async ftp(bytes, name) {
      const session = await gateway.ftp('osaka');
      await session.put(`STOR /send/WAYS/${name}`, bytes).catch(() => undefined);
      session.socket.destroy();
    },
    async agent(bytes, name) {
      (await connectAgent()).put(`files/${name}`, bytes);
      await host.run(`recv FLID=WAYS HKSCD=DESK RTRMID=DESK DSNM=${name} WAIT=Y`);
    },
  };

  it.each(Object.keys(ways))('%s refuses a bad file, and takes a good one in EBCDIC', async (way) => {
    const [entries, refusals] = [await host.states('WAYS'), (await listed('refused')).length];
    await ways[way]!(broken(), `${way}-bad.txt`);
    const [refused] = await until(async () => {
      const all = await listed('refused');
      return all.length > refusals && all;
    });
    expect(await host.api('GET', `bank-files/${refused.id}`)).toMatchObject({
      fileId: 'WAYS',
      problems: [{ severity: 'error', record: 4, byte: 8, field: '合計金額' }],
    });
    await ways[way]!(ebcdic(fresh()), `${way}-good.txt`);
    expect(await gateway.states('WAYS')).toEqual([...entries, 'pending']);
  });

  it('tells the sender why, and lets no header record lead around the check', async () => {
    expect(await host.fails(1, 'fset INFILE=- FLID=WAYS AKSCD=BANK', { input: broken() })).toMatch(
      /not a valid bank file.*record 4, byte 8, 合計金額: It says 120, but the records give 121/,
    );
    const input = Buffer.concat([Buffer.from('AZ-HEADER FLID=WAYS\r\n'), broken()]);
    expect(await host.fails(1, 'fset INFILE=- AKSCD=BANK', { input })).toMatch(/WAYS is a 全銀 file/);
  });

  it("refuses another format, and checks a site's own", async () => {
    await expect(store(jis(fresh()), 'PAY')).rejects.toThrow(/種別コード/);
    await expect(store(jis(bank.dues(1)), 'DUES')).rejects.toThrow(/合計/);
    const id = await store(jis(bank.dues(3000)), 'DUES');
    expect((await host.api('GET', `bank-files/${id}/rows`)).rows).toMatchObject([{ values: { member: 'ﾐﾎﾝ' } }]);
    const files = [{ id: 'NEW', zengin: { format: 'nonesuch' } }];
    await expect(host.api('POST', 'site', { files })).rejects.toThrow(/files\[0\].zengin.format/);
  });
});

describe('the same payments a second time', () => {
  it('are held, in any code or order, until an operator decides', async () => {
    const records = fresh();
    const first = await store(jis(records), 'TWICE');
    await fget('FLID=TWICE');
    await host.api('POST', `entries/${first}/state`, { state: 'erased' });
    await host.api('POST', 'commands/purge', { entryId: first });

    const again = await host.store(ebcdic(records), { fileId: 'TWICE', destination: 'BANK' });
    expect(again.status).toBe('WARNING');
    const second = again.entries[0];
    const third = await store(jis([records[0]!, records[2]!, records[1]!, ...records.slice(3)], '\n'), 'TWICE');
    expect(await host.ok('zengin list --state held')).toMatchObject(
      [third, second].map((id) => ({ id, duplicateOf: first, count: 2, amount: 120 })),
    );
    expect(await fget('FLID=TWICE')).toHaveLength(0);
    expect(await fget(`FMCD=${second}`)).toHaveLength(0);
    await expect(host.api('POST', `entries/${second}/state`, { state: 'pending' })).rejects.toThrow(/is held/);
    await host.api('POST', 'commands/purge', { entryId: second, force: true });

    expect(await host.ok(`zengin reject ${third} --reason 二重送信`)).toMatchObject({
      state: 'rejected',
      reason: '二重送信',
    });
    await expect(host.api('POST', `entries/${third}/state`, { state: 'pending' })).rejects.toThrow(/was rejected/);
    await expect(host.api('POST', `bank-files/${third}/confirm`, {})).rejects.toThrow(/rejected, not held/);
    await host.ok(`zengin confirm ${second}`);
    expect(await fget('FLID=TWICE')).toEqual(ebcdic(records));
    expect(await host.states('TWICE')).toEqual(['done', 'erased']);
  });

  it('replace nothing and are not delivered until they are confirmed', async () => {
    const bytes = jis(fresh());
    const first = await store(bytes, 'QUEUED');
    const parameters = 'FLID=QUEUED AKSCD=BANK PMD=OUTPUT OUTREQ=Y ATRMID=BANK DSNM=queued.txt';
    const { entries, requests } = await host.ok(`fset INFILE=- ${parameters}`, { input: bytes });
    expect([requests, await host.states('QUEUED')]).toEqual([[], ['pending', 'held']]);
    await host.api('POST', `bank-files/${entries[0]}/confirm`, {});
    expect([await gateway.states('QUEUED'), await stateOf(first)]).toEqual([['erased', 'done'], 'erased']);
    expect(host.read('bank/queued.txt')).toEqual(bytes);
  });

  it('fire no trigger until they are confirmed, and a forwarded copy is no double', async () => {
    await host.api('POST', 'site', { triggers: [{ on: 'input', file: 'FIRES', forward: 'BANK' }] });
    const bytes = jis(fresh());
    await store(bytes, 'FIRES', { destination: 'AZSYSTEM' });
    const second = await store(bytes, 'FIRES', { destination: 'AZSYSTEM' });
    expect(await firingsOf(host, 'FIRES')).toMatchObject([{ state: 'done' }]);
    expect((await gateway.states('FIRES')).sort()).toEqual(['done', 'held', 'pending']);
    await host.api('POST', `bank-files/${second}/confirm`, {});
    expect(await firingsOf(host, 'FIRES', 2)).toMatchObject([{ state: 'done' }, { state: 'done' }]);
  });

  it('are found as one subfile of several, and when two arrive at once', async () => {
    const [a, b, c] = [1, 2, 3].map(() => subfile([5], { client: ++client })) as [string[], string[], string[]];
    await Promise.all([store(jis([...a, END]), 'PARTS'), store(jis([...a, END]), 'PARTS')]);
    expect((await host.states('PARTS')).sort()).toEqual(['held', 'pending']);
    const both = await store(jis([...b, ...a, END]), 'PARTS');
    expect(await stateOf(both)).toBe('held');
    await host.api('POST', `bank-files/${both}/reject`, {});
    expect(await stateOf(await store(jis([...b, END]), 'PARTS'))).toBe('pending');
    expect(await stateOf(await store(jis([...c, ...c, END]), 'PARTS'))).toBe('held');
    expect(await stateOf(await store(jis([...a, END]), 'COPY'))).toBe('pending');
  });

  it('with a row changed or added are held too, unless they replace a file that never left', async () => {
    const own = { client: ++client };
    const send = async (amounts: number[], more = {}) => {
      const id = await store(jis(transfer(amounts, own)), 'ALTERED', more);
      const { state, duplicateOf, problems } = await host.api('GET', `bank-files/${id}`);
      return { id, state, duplicateOf, warned: problems.some(({ message }) => /arrived before/.test(message)) };
    };
    const first = await send([1, 2, 3, 4]);
    const corrected = await send([1, 2, 3, 5], { creation: 'replace' });
    expect([first, corrected]).toMatchObject([{ warned: false }, { state: 'accepted', warned: true }]);
    expect(await send([1, 2, 3, 5, 6])).toMatchObject({ state: 'held', duplicateOf: corrected.id, warned: true });
    expect(await send([1])).toMatchObject({ state: 'accepted', warned: true });
    expect(await send([11, 12, 13, 14])).toMatchObject({ state: 'accepted', warned: false });
    await fget('FLID=ALTERED');
    expect(await send([11, 12, 13, 15], { creation: 'replace' })).toMatchObject({ state: 'held' });
  });

  it('under another date go on, with a warning', async () => {
    const own = ++client;
    const send = async (amounts: number[], date: string) => {
      const id = await store(jis(transfer(amounts, { client: own, date })), 'REDATED');
      const { state, problems } = await host.api('GET', `bank-files/${id}`);
      return [state, problems.some(({ message }) => /for another date/.test(message))];
    };
    expect(await send([1, 2], '0615')).toEqual(['accepted', false]);
    expect(await send([1, 2], '0616')).toEqual(['accepted', true]);
    expect(await send([1, 3], '0617')).toEqual(['accepted', false]);
    expect(await send([1, 2], '0616')).toEqual(['held', false]);
  });

  it('are remembered when one destination is rejected and another confirmed', async () => {
    const [a, b] = [1, 2].map(() => subfile([5], { client: ++client })) as [string[], string[]];
    await store(jis([...a, END]), 'TWINS');
    const input = jis([...a, ...b, END]);
    const { entries } = await host.store(input, { fileId: 'TWINS', destination: 'BANK,DESK' });
    await host.api('POST', `bank-files/${entries[0]}/reject`, {});
    await host.api('POST', `bank-files/${entries[1]}/confirm`, {});
    expect(await stateOf(await store(jis([...b, END]), 'TWINS'))).toBe('held');
  });
});

describe('records stay whole', () => {
  const deliver = async (fileId: string, more = {}) => {
    const statements = [{ fileId, destination: 'BANK', remoteName: 'out.txt', ...more }];
    const [request] = await host.settled(...(await host.api('POST', 'commands/deliver', { statements })).requests);
    return request!.error ?? host.read('bank/out.txt');
  };

  it('byte for byte, though the terminal takes UTF-8 and SCUT is asked for', async () => {
    const marked = Buffer.concat([jis(fresh()).subarray(0, -2), Buffer.of(0x1a)]);
    for (const bytes of [jis(fresh(), ''), jis(fresh()), ebcdic(fresh()), marked]) {
      await store(bytes, 'WHOLE', { cutSpaces: true });
      expect(await deliver('WHOLE', { cutSpaces: true })).toEqual(bytes);
    }
  });

  it('with their lost spaces back, and in the code and line end that a command names', async () => {
    const records = fresh();
    await store(Buffer.from(records.map((record) => record.trimEnd()).join('\n') + '\n'), 'NAMED');
    expect(await deliver('NAMED')).toEqual(jis(records, '\n'));
    expect(await deliver('NAMED', { range: 'all', newline: 'crlf' })).toEqual(jis(records));
    expect(await deliver('NAMED', { range: 'all', outputCode: 'ibm930', outputSize: 120 })).toEqual(ebcdic(records));
    expect(await deliver('NAMED', { range: 'all', outputCode: 'utf-8', cutSpaces: true })).toEqual(
      Buffer.from(`${records.join('\n')}\n`),
    );
  });

  it('joined into one file with one end record', async () => {
    const [a, b] = [fresh(), fresh()];
    await store(jis(a).subarray(0, -2), 'JOINED');
    await store(ebcdic(b), 'JOINED');
    expect(await fget('FLID=JOINED SCUT=Y')).toEqual(jis([...a.slice(0, -1), ...b]).subarray(0, -2));

    const [first, second] = [bank.statement(10), bank.statement(20)];
    for (const records of [first, second]) await store(jis(records), 'MEISAI');
    const end = put(second[4]!, 2, `${bank.n(9, 10)}00002`);
    expect(await deliver('MEISAI')).toEqual(jis([...first.slice(0, -1), ...second.slice(0, -1), end]));

    for (const type of ['11', '12']) await store(jis(transfer([1], { type, client: ++client })), 'PAY');
    expect(await deliver('PAY')).toMatch(/payroll 11.*payroll 12.*cannot be joined/);
    expect(await deliver('MEISAI', { range: 'all', maxRecords: 7 })).toMatch(/both joined and cut/);
    for (const amount of [1, 2])
      await store(
        jis([bank.header({ type: '11', bank: '0040' }), bank.row(amount, { tail: '' }), bank.trailer(1, amount), END]),
        'AEON',
      );
    expect(await deliver('AEON')).toMatch(/イオン銀行 takes one subfile/);
  });

  it("in an agent's volumes, out and in again", async () => {
    const desk = await connectAgent();
    // The first entry fills a volume to the byte.
    const [a, b] = [fresh(new Array<number>(274).fill(1)), fresh()];
    for (const records of [a, b]) await store(jis(records).subarray(0, -2), 'VOLUMES', { destination: 'DESK' });
    const waits = (id: number) => until(async () => (await host.request(id)).state === 'waiting');
    const statements = [
      { fileId: 'VOLUMES', destination: 'DESK', terminal: 'DESK', remoteName: 'V', volumeKilobytes: 33 },
    ];
    const [out] = (await host.api('POST', 'commands/deliver', { statements })).requests;
    await waits(out);
    const volumes = [readFileSync(desk.path('files/V'))];
    rmSync(desk.path('files/V'));
    await host.api('POST', `requests/${out}/confirm`, {});
    await host.settled(out);
    volumes.push(readFileSync(desk.path('files/V')));
    const whole = jis([...a.slice(0, -1), ...b]).subarray(0, -2);
    expect(volumes).toEqual([whole.subarray(0, 276 * 122), whole.subarray(276 * 122)]);

    desk.put('files/V', volumes[0]!);
    const [back] = (await host.ok('recv FLID=COPY HKSCD=DESK RTRMID=DESK DSNM=V MCCHG=Y WAIT=NO')).requests;
    await waits(back);
    desk.put('files/V', volumes[1]!);
    await host.api('POST', `requests/${back}/confirm`, {});
    await waits(back);
    await host.api('POST', `requests/${back}/confirm`, { last: true });
    await host.settled(back);
    expect((await host.run('fget FLID=COPY AKSCD=AZSYSTEM OUTFILE=-')).bytes).toEqual(whole);
  });

  it('are never appended after an end record', async () => {
    const bytes = jis(fresh());
    await store(bytes, 'APPENDED');
    const append = { writeMode: 'create-or-append' };
    rmSync(host.path('bank/out.txt'), { force: true });
    await deliver('APPENDED', { ...append, maxRecords: 2 });
    expect(await deliver('APPENDED', append)).toEqual(bytes);
    await store(jis(fresh()), 'APPENDED');
    expect(await deliver('APPENDED', append)).toMatch(/never appended/);
    expect([host.read('bank/out.txt'), await host.states('APPENDED')]).toEqual([bytes, ['done', 'pending']]);

    const catalog = [{ direction: 'deliver', file: 'APPENDED', params: 'DSNM=out.txt OPMD=E' }];
    await host.api('POST', 'site', { catalog });
    const env = { ZASHIKI_TOKEN: (await host.api('POST', 'tokens', { name: 'appender', terminal: 'BANK' })).token };
    expect(await host.fails(1, `download FLID=APPENDED --dir ${host.path('bank')}`, { env })).toMatch(/never appended/);
    expect([host.read('bank/out.txt'), await host.states('APPENDED')]).toEqual([bytes, ['done', 'pending']]);
  });

  it('under MHCNT', async () => {
    const bytes = jis(fresh([1, 2, 3]), '');
    await store(bytes, 'LIMITED');
    const parts = [await deliver('LIMITED', { maxRecords: 4 }), await deliver('LIMITED', { maxRecords: 4 })];
    expect(parts).toEqual([bytes.subarray(0, 480), bytes.subarray(480)]);
  });
});

it('shows the summary, and the rows page by page', async () => {
  const id = await store(ebcdic([...subfile([1, 2], { client: ++client }), ...fresh([3, 4])]), 'ROWS');
  expect(await host.api('GET', `bank-files/${id}`)).toMatchObject({
    ...{ state: 'accepted', name: '総合振込', count: 4, amount: 10, framing: { code: 'ebcdic' } },
    subfiles: [{ amount: 3, header: { clientName: 'ｶ)ｻﾝﾌﾟﾙｼﾖｳｼﾞ' } }, { amount: 7 }],
  });
  const page = async (after: number) => {
    const { rows, more } = await host.api('GET', `bank-files/${id}/rows?limit=3&after=${after}`);
    return [rows.map(({ record, subfile, values }) => `${record} ${subfile} ${values.amount}`), more];
  };
  expect(await page(0)).toEqual([['2 1 1', '3 1 2', '6 2 3'], true]);
  expect(await page(6)).toEqual([['7 2 4'], false]);
  await host.api('POST', 'site', { files: [{ id: 'ROWS', restricted: true, zengin: { format: 'transfer' } }] });
  const { token } = await host.api('POST', 'tokens', { name: 'clerk', role: 'operator' });
  const headers = { authorization: `Bearer ${token}` };
  expect((await fetch(`${host.url}/api/v1/bank-files/${id}/rows`, { headers })).status).toBe(403);
  expect((await host.run(`zengin show ${id}`)).stdout).toContain('subfile 2: 2 record(s), 7 yen');
});
