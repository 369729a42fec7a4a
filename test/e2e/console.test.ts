import { beforeAll, describe, expect, test } from 'vitest';
import { encodeText } from '../../src/formats/text/text.js';
import { type TestHost, until } from '../support/host.js';
import { useOffice } from '../support/office.js';

const office = useOffice();
let host: TestHost;
const tokens: Record<string, string> = {};
const ids: Record<string, string> = {};

async function call(who: string, method: string, path: string, body?: object) {
  const response = await fetch(`${host.url}/api/v1/${path}`, {
    method,
    headers: { authorization: `Bearer ${tokens[who]}`, ...(body && { 'content-type': 'application/json' }) },
    body: JSON.stringify(body),
  });
  return { status: response.status, body: JSON.parse(await response.text()) };
}
const get = async (who: string, path: string) => (await call(who, 'GET', path)).body;
const found = async (who: string, query: string) =>
  (await get(who, `search/entries?${query}`)).items.map(({ id }: { id: string }) =>
    Object.keys(ids).find((name) => ids[name] === id),
  );

beforeAll(async () => {
  host = office.host;
  const printer = (id: string, subscriber: string, sharedWith: string[] = []) =>
    office.terminal(id, subscriber, { sharedWith, printer: { language: 'escp', paperCheck: 'always' } });
  await host.api('POST', 'site', {
    subscribers: [
      { code: 'EAST', name: '東支店', kind: 'terminal' },
      { code: 'WEST', name: '西支店', kind: 'terminal' },
    ],
    terminals: [
      ...[office.terminal('EAST', 'EAST'), office.terminal('WEST', 'WEST', {}, { password: 'wrong' })],
      ...[printer('SHARED', 'EAST', ['WEST']), printer('WESTPR', 'WEST')],
    ],
    files: [
      { id: 'ORDERS', name: '発注' },
      { id: 'PAY', restricted: true },
      { id: 'SINGLE', unit: 'entry' },
    ],
    catalog: [{ direction: 'collect', file: 'ORDERS', match: 'EAST', params: 'CODE=euc-jp', locked: ['CODE'] }],
    menus: [{ items: ['ORDERS', 'PAY'].map((file) => ({ label: file, direction: 'deliver', file })) }],
  });
  for (const [name, how] of Object.entries({ east: { terminal: 'EAST' }, operator: { role: 'operator' } }))
    tokens[name] = (await host.api('POST', 'tokens', { name, ...how })).token;
  tokens.admin = host.token;

  const report = { kind: 'report', fileId: 'BILL', print: false };
  const stores: Record<string, [string | Buffer, object]> = {
    own: [encodeText('髙原 ｶﾅ\r\n', 'shift_jis'), { fileId: 'ORDERS', destination: 'EAST' }],
    other: ['secret\n', { fileId: 'ORDERS', destination: 'WEST' }],
    restricted: ['secret\n', { fileId: 'PAY', destination: 'EAST' }],
    sent: ['sent\n', { fileId: 'ORDERS', origin: 'EAST', destination: 'AZSYSTEM' }],
    single: ['one\n', { fileId: 'SINGLE', destination: 'EAST' }],
    ownReport: ['請求書\n\f二頁目\n', { ...report, destination: 'EAST' }],
    otherReport: ['secret\n', { ...report, destination: 'WEST' }],
  };
  for (const [name, [content, command]] of Object.entries(stores))
    ids[name] = (await host.store(content, command)).entries[0];
});

describe('a terminal user', () => {
  test('finds only its own entries, whatever it asks for', async () => {
    expect(await found('east', '')).toEqual(['ownReport', 'single', 'sent', 'own']);
    expect(await found('east', 'side=sent')).toEqual(['sent']);
    expect(await found('east', 'side=incoming&kind=data&fileId=orders')).toEqual(['own']);
    for (const query of ['destination=WEST', 'destination=WEST&fileId=ORDERS&state=all', 'fileId=PAY', 'origin=WEST'])
      expect(await found('east', query), query).toEqual([]);
    const { files, subscribers, terminals } = await get('east', 'choices');
    expect([...files, ...subscribers, ...terminals].map(({ id }) => id)).toEqual([
      'BILL',
      'ORDERS',
      'SINGLE',
      'EAST',
      'SHARED',
    ]);
    expect(terminals[0].subscribers).toEqual(['EAST']);
  });

  test.each(['other', 'restricted', 'otherReport'])(
    'is answered for the entry "%s" as for one that does not exist',
    async (name) => {
      const answers = async (id: string) => {
        const all = [
          await call('east', 'POST', `entries/${id}/dismiss`),
          await call('east', 'POST', 'me/print', { entryId: id }),
        ];
        for (const part of ['overview', 'records', 'pages'])
          all.push(await call('east', 'GET', `entries/${id}/${part}`));
        expect(all.map(({ status }) => status)).toEqual(Array(5).fill(400));
        return JSON.stringify(all).replaceAll(id, 'ID');
      };
      expect(await answers(ids[name]!)).toBe(await answers('NOSUCH'));
      expect((await host.api('GET', `entries/${ids[name]}`)).entry.state).toBe('pending');
    },
  );

  test('follows what it sent, and can neither read nor dismiss it', async () => {
    expect(await get('east', `entries/${ids.sent}/overview`)).toMatchObject({
      entry: { inputBy: '' },
      readable: false,
    });
    expect((await call('east', 'GET', `entries/${ids.sent}/records`)).status).toBe(403);
    expect((await call('east', 'POST', `entries/${ids.sent}/dismiss`)).status).toBe(403);
  });

  test('cannot open an entry that was erased, although its data is kept', async () => {
    const [id] = (await host.store('misaddressed\n', { fileId: 'ORDERS', destination: 'EAST' })).entries;
    expect((await call('east', 'GET', `entries/${id}/records`)).status).toBe(200);
    await host.api('POST', `entries/${id}/state`, { state: 'erased' });
    expect((await call('east', 'GET', `entries/${id}/records`)).status).toBe(403);
    expect((await get('operator', `entries/${id}/records`)).records[0].text).toBe('misaddressed');
  });

  test('is told what is pending, what is locked, and the menu that its rights allow', async () => {
    const { pending, uploads } = await get('east', 'me/desk');
    expect(pending).toMatchObject([
      { fileId: 'ORDERS', fileName: '発注', entries: 1, joinable: true },
      { fileId: 'SINGLE', joinable: false },
      { fileId: 'BILL', kind: 'report', joinable: false },
    ]);
    expect(uploads).toMatchObject([
      { id: 'ORDERS', inCatalog: true },
      { id: 'SINGLE', inCatalog: false },
    ]);
    expect(await get('east', 'me/upload-form?fileId=ORDERS')).toMatchObject({ code: 'euc-jp', locked: ['code'] });
    expect((await call('east', 'GET', 'me/upload-form?fileId=ORDERS&origin=WEST')).status).toBe(403);
    expect((await get('east', 'me/menu')).items).toMatchObject([{ file: 'ORDERS', subscriber: 'EAST' }]);
  });

  test("answers its own printers' waits, without learning whose report it is", async () => {
    const print = async (terminal: string) => {
      const [id] = (await host.api('POST', `entries/${ids.otherReport}/print`, { terminal })).requests;
      await until(async () => (await host.request(id)).awaits === 'paper');
      return id;
    };
    const elsewhere = await print('WESTPR');
    expect((await get('east', 'me/requests')).items).toEqual([]);
    for (const action of ['confirm', 'test-print', 'resume', 'cancel'])
      expect((await call('east', 'POST', `me/requests/${elsewhere}/${action}`, {})).body.message).toContain(
        'no request',
      );
    await host.api('POST', `requests/${elsewhere}/cancel`);
    expect((await call('east', 'POST', 'me/print', { entryId: ids.ownReport, terminal: 'WESTPR' })).status).toBe(403);

    const shared = await print('SHARED');
    const listed = await get('east', 'me/requests');
    expect(listed.items).toMatchObject([{ id: shared, awaits: 'paper' }]);
    expect(JSON.stringify(listed)).not.toMatch(new RegExp(`WEST|西|BILL|${ids.otherReport}`));
    expect((await call('east', 'POST', `me/requests/${shared}/cancel`)).status).toBe(409);
    expect((await call('east', 'POST', `me/requests/${shared}/resolve`, { as: 'done' })).body.message).toContain(
      'not a print of your own',
    );
    expect((await call('east', 'POST', `me/requests/${shared}/confirm`, {})).status).toBe(200);
    expect((await host.settled(shared))[0]!.state).toBe('done');
  });
});

describe('a preview', () => {
  const records = async (content: Buffer | string, command: object, query = '') => {
    const [id] = (await host.store(content, { fileId: 'LOOK', destination: 'AZSYSTEM', ...command })).entries;
    return (await get('operator', `entries/${id}/records${query}`)).records;
  };

  test.each(['utf-8', 'utf-16', 'shift_jis', 'euc-jp', 'iso-2022-jp', 'jips-e', 'jips-j', 'ibm930'] as const)(
    'reads %s',
    async (code) => {
      const content = encodeText('A 請求書 1', code);
      const fixed = /jips|ibm/.test(code) ? { inputSize: content.length } : {};
      expect(await records(content, { code, ...fixed })).toEqual([{ text: 'A 請求書 1', hex: false, cut: false }]);
    },
  );

  test('shows bytes as bytes, starts where it is told, and says what it cuts', async () => {
    expect(await records(Buffer.from([0, 0xff, 0x41]), { code: 'binary' })).toEqual([
      { text: '00 FF 41', hex: true, cut: false },
    ]);
    const lines = Array.from({ length: 30_000 }, (_, at) => `line ${at + 1}\n`).join('');
    const page = await records(lines, {}, '?from=20001');
    expect([page.length, page[0].text, page[99].text]).toEqual([100, 'line 20001', 'line 20100']);
    expect(await records(`${'あ'.repeat(2001)}\n`, { code: 'utf-8' })).toEqual([
      { text: 'あ'.repeat(2000), hex: false, cut: true },
    ]);
  });

  test('of a report is its page; it changes nothing, and is audited', async () => {
    expect((await get('east', `entries/${ids.ownReport}/pages?page=2`)).page).toMatchObject({
      number: 2,
      lines: [{ runs: [{ text: '二頁目' }] }],
    });
    expect((await get('east', `entries/${ids.ownReport}/pages?page=3`)).message).toContain('has 2 page(s)');
    expect((await get('east', `entries/${ids.own}/records`)).records[0].text).toBe('髙原 ｶﾅ');
    expect(await found('east', 'side=incoming&state=pending')).toEqual(['ownReport', 'single', 'own']);
    expect(await host.api('GET', `audit?action=entry.previewed&target=${ids.own}`)).toHaveLength(1);
  });

  test('of a restricted file is for an admin', async () => {
    expect((await call('operator', 'GET', `entries/${ids.restricted}/records`)).status).toBe(403);
    expect((await get('admin', `entries/${ids.restricted}/records`)).records[0].text).toBe('secret');
  });
});

test('the dashboard, the queues and the searches follow the transfers', async () => {
  const deliver = async (entryId: string, more = {}) =>
    (await host.api('POST', 'commands/deliver-each', { entryId, ...more })).requests[0];
  const failed = await deliver(ids.other!);
  await host.settled(await deliver(ids.own!), failed);
  await host.api('POST', 'terminals/EAST/hold');
  const line = [
    await deliver(ids.single!, { terminal: 'EAST' }),
    await deliver(ids.restricted!, { priority: 1 }),
  ].reverse();

  const { since, counts, night, hours } = await get('operator', 'dashboard');
  expect(counts).toEqual({ failed: 1, undelivered: 1, inDoubt: 0, waiting: 0, running: 0, queued: 2 });
  expect(night.subscribers).toMatchObject([
    { code: 'WEST', name: '西支店', failed: 1, open: 0 },
    { code: 'EAST', delivered: 1, failed: 0, open: 2, bytes: office.bytes('EAST/ORDERS').length },
  ]);
  const sum = (field: string) => hours.reduce((total: number, hour: Record<string, number>) => total + hour[field]!, 0);
  expect([hours.length, sum('inputs'), sum('failures')]).toEqual([24, (await found('admin', 'state=all')).length, 1]);

  const requests = async (path: string) => (await get('operator', path)).items.map(({ id }: { id: number }) => id);
  expect(await requests(`search/requests?state=failed&endedFrom=${since}&from=2020-01-01&subscriber=WEST`)).toEqual([
    failed,
  ]);
  expect(await found('operator', 'state=failed&from=2020-01-01&to=9999-12-31')).toEqual(['other']);
  expect(await requests('queues/requests?terminal=EAST')).toEqual(line);
  const { next } = await get('operator', 'queues/requests?terminal=EAST&limit=1');
  expect(await requests(`queues/requests?terminal=EAST&after=${next}`)).toEqual(line.slice(1));
  expect(await get('operator', 'queues')).toMatchObject({
    terminals: [{ id: 'EAST', queued: 2, held: true }, {}, {}, {}],
    subscribers: [{ code: 'EAST', queued: 1 }],
  });
  expect(await get('operator', `entries/${ids.single}/overview`)).toMatchObject({
    entry: { request: { state: 'queued' } },
    requests: [{ id: line[1] }],
  });

  expect((await call('operator', 'POST', `entries/${ids.single}/dismiss`)).status).toBe(409);
  expect((await call('operator', 'POST', `entries/${ids.other}/dismiss`)).body.entry).toMatchObject({
    state: 'done',
    dismissed: true,
  });
  expect((await get('east', `entries/${ids.own}/overview`)).entry).toMatchObject({ state: 'done', dismissed: false });
  expect((await get('operator', 'dashboard')).counts.undelivered).toBe(0);
});

test("an entry's changed attributes decide its next print and its purge, and are in its history", async () => {
  const [id] = (await host.store('頁\n', { kind: 'report', fileId: 'BILL', destination: 'WEST', print: false }))
    .entries;
  const change = (who: string, changes: object, entry = id) =>
    call(who, 'POST', `entries/${entry}/attributes`, changes);
  const purge = async () => (await host.api('POST', 'commands/purge', { entryId: id })).entries;
  expect((await change('operator', { keepDays: 0 })).status).toBe(403);
  expect((await change('operator', { copies: 2 }, ids.sent)).body.message).toContain('has no copies');
  expect((await change('operator', { paperType: 'ABC' })).status).toBe(400);
  await change('admin', { keepDays: 7 });
  const wanted = { comment: '再発行', reuse: true, copies: 2, pageCopies: 3 };
  const { body } = await change('operator', { ...wanted, paperType: 's2' });
  expect(body).toEqual({ ...wanted, paperType: 'S2', keepDays: 7, expiryDays: 0 });
  expect((await get('operator', `entries/${id}/overview`)).attributes).toEqual(body);
  expect((await get('operator', `entries/${id}`)).history[1]).toMatchObject({
    event: 'changed',
    detail: 'keepDays 0 → 7',
  });
  expect(await host.api('GET', `audit?action=entry.changed&target=${id}`)).toHaveLength(2);

  const [request] = (await host.api('POST', `entries/${id}/print`, { terminal: 'WESTPR' })).requests;
  await until(async () => (await host.request(request)).awaits === 'paper');
  expect((await host.request(request)).print).toMatchObject({ paperType: 'S2', copies: 2 });
  expect((await change('operator', { copies: 1 })).status).toBe(409);
  await host.api('POST', `requests/${request}/cancel`);
  await call('operator', 'POST', `entries/${id}/dismiss`);
  expect(await purge()).toEqual([]);
  await change('admin', { keepDays: 0 });
  expect(await purge()).toEqual([id]);
});
