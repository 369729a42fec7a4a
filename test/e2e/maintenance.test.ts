import { beforeAll, expect, test } from 'vitest';
import { useOffice } from '../support/office.js';
import { applySampleSite, sampleSite } from '../support/sample-site.js';

const office = useOffice();
beforeAll(() => applySampleSite(office));

async function call(method: string, path: string, body?: object) {
  const response = await fetch(`${office.host.url}/api/v1/site/${path}`, {
    method,
    headers: { authorization: `Bearer ${office.host.token}`, ...(body && { 'content-type': 'application/json' }) },
    body: JSON.stringify(body),
  });
  return { http: response.status, ...(await response.json()) };
}
const list = (section: string, query = '') => call('GET', `sections/${section}?${query}`);
const read = (section: string, key: string) =>
  call('GET', `sections/${section}/record?${new URLSearchParams({ key })}`);
const create = (section: string, record: object) => call('POST', `sections/${section}`, { record });
const change = (section: string, { key, version, record }: Record<string, object>, fields: object, more = {}) =>
  call('PUT', `sections/${section}/record`, { key, version, record: { ...record, ...fields }, ...more });
async function remove(section: string, key: string, version?: string) {
  version ??= (await read(section, key)).version as string;
  return call('DELETE', `sections/${section}/record?${new URLSearchParams({ key, version })}`);
}
const keysOf = ({ items }: { items: { key: string }[] }) => items.map(({ key }) => key);
const lastEvents = async (limit: number) =>
  (await office.host.api('GET', `audit?topic=site&newestFirst=true&limit=${limit}`)).map(
    ({ action, target }: Record<string, string>) => `${action} ${target}`,
  );

test('every record is read without its secrets, and saved again without a change', async () => {
  const sections = Object.keys((await call('GET', 'schema')).properties);
  expect(sections.sort()).toEqual(Object.keys(sampleSite(office)).sort());
  const before = await lastEvents(5);
  for (const section of sections) {
    const { items } = await list(section);
    expect(items.length, section).toBeGreaterThan(0);
    expect(JSON.stringify(items)).not.toMatch(/Pa55word|s3cret|scrypt|"v1\./);
    for (const item of items) expect(await change(section, item, {})).toEqual({ http: 200, ...item });
  }
  expect(await lastEvents(5)).toEqual(before);
});

test('lists are searched whatever the width and case, and paged', async () => {
  expect(keysOf(await list('terminals', 'search=ﾊﾟｿｺﾝ　ｏｓａｋａ'))).toEqual(['OSAKA1']);
  expect(keysOf(await list('terminals', 'printers=true'))).toEqual(['PRT01']);
  expect(await list('terminals', 'printers=false&offset=1&limit=5')).toMatchObject({
    total: 2,
    items: [{ key: 'OSAKA1' }],
  });
  expect((await list('constructor')).http).toBe(400);
});

test('of two editors who read the same version, one saves and the other is told', async () => {
  const opened = await read('subscribers', 'OSAKA');
  const names = ['一', '二', '三', '四'];
  const answers = await Promise.all(names.map((name) => change('subscribers', opened, { name })));
  expect(answers.map(({ http }) => http).sort()).toEqual([200, 409, 409, 409]);
  expect((await read('subscribers', 'OSAKA')).record.name).toBe(names[answers.findIndex(({ http }) => http === 200)]);
  expect(await remove('subscribers', 'OSAKA', opened.version)).toMatchObject({ http: 409, status: 'STALE' });
});

test('a new secret is a new version, and the audit log names the fields but not their values', async () => {
  const opened = await read('terminals', 'OSAKA1');
  await change('terminals', opened, { connection: { ...opened.record.connection, port: 2121, password: 'another' } });
  const [{ detail }] = await office.host.api('GET', 'audit?target=terminals OSAKA1&newestFirst=true');
  expect(detail).toBe('connection.port, secrets');
  expect(await change('terminals', opened, { name: 'x' })).toMatchObject({ http: 409, status: 'STALE' });
});

test.each([
  ['terminals', 'OSAKA1', 'connection', { host: 'other.invalid' }],
  ['terminals', 'OSAKA1', 'connection', { port: 2122 }],
  ['terminals', 'OSAKA1', 'connection', { user: 'other' }],
  ['terminals', 'TOKYO1', 'connection', { protocol: 'ftp', hostKey: undefined }],
  ['alerts', 'UNYO', 'mail', { host: 'other.invalid' }],
  ['alerts', 'UNYO', 'mail', { security: 'none' }],
])('the stored password of %s %s does not follow %s to %j', async (section, key, part, fields) => {
  const opened = await read(section, key);
  const refused = await change(section, opened, { [part]: { ...opened.record[part], ...fields } });
  expect(refused.message).toContain('password: must be entered again');
  expect(await read(section, key)).toEqual(opened);
});

test("a subscriber's terminals are reordered among their own places, by one editor at a time", async () => {
  await create('terminals', { id: 'TOKYO2', subscriber: 'TOKYO' });
  const order = async () => keysOf(await list('terminals', 'printers=false'));
  const move = (from: string[], to: string[]) => call('PUT', 'terminal-order?subscriber=tokyo', { from, to });
  const [one, two] = ['TOKYO1', 'TOKYO2'];
  expect((await move([one, two], [two, two])).http).toBe(400);
  expect((await move([one, two], [two, one])).http).toBe(200);
  expect(await order()).toEqual([two, 'OSAKA1', one]);
  expect(await move([one, two], [two, one])).toMatchObject({ http: 409, status: 'STALE' });
  await change('terminals', await read('terminals', two), { name: '予備' });
  expect(await office.host.api('GET', 'site/terminal-order?subscriber=TOKYO')).toMatchObject([
    { id: two, name: '予備' },
    { id: one },
  ]);
});

test('a prune leaves no menu without its terminal', async () => {
  await create('menus', { terminal: 'TOKYO2', items: [{ label: 'x', direction: 'collect', file: 'JYUCHUF' }] });
  const site = await office.host.api('GET', 'site');
  const terminals = site.terminals.filter(({ id }: { id: string }) => id !== 'TOKYO2');
  await expect(office.host.api('POST', 'site?prune=true', { terminals })).rejects.toThrow('while it has a menu');
  const menus = site.menus.filter(({ terminal }: { terminal?: string }) => !terminal);
  await office.host.api('POST', 'site?prune=true', { terminals, menus });
  expect((await read('terminals', 'TOKYO2')).http).toBe(404);
});

test.each([
  ['subscribers', { code: 'tokyo' }, [], 'TOKYO exists already'],
  ['files', { id: 'A', priority: 6 }, ['priority'], '<=5'],
  ['files', { id: 'A', onStore: { plugin: 'NOSUCH' } }, ['onStore'], 'NOSUCH'],
  ['terminals', { id: 'A', subscriber: 'TOKIO' }, ['subscriber'], 'Did you mean TOKYO?'],
  ['menus', { items: [{ label: 'x', direction: 'collect', file: 'NO' }] }, ['items', 0, 'file'], 'not defined'],
  ['schedules', { id: 'A', cron: '61 * * * *', run: ['fdel'] }, ['cron'], ''],
])('a wrong record of %s is refused with its place: %j', async (section, record, path, cause) => {
  const before = await list(section);
  expect(await create(section, record)).toMatchObject({
    http: 400,
    problems: [{ path, message: expect.stringContaining(cause) }],
  });
  expect(await list(section)).toEqual(before);
});

test('an edit of its key moves a row with its secret, but never onto another row', async () => {
  const [, hook] = (await list('triggers')).items;
  const moved = await change('triggers', hook, { file: 'KYUYO' });
  expect(moved.hasSecrets).toBe(true);
  expect((await read('triggers', hook.key)).http).toBe(404);
  expect(await lastEvents(2)).toEqual([`site.created triggers ${moved.key}`, `site.removed triggers ${hook.key}`]);
  expect((await change('triggers', moved, {}, { dropSecrets: true })).hasSecrets).toBe(false);

  const row = await read('catalog', 'deliver HACYUF * OSAKA/PFS');
  expect((await change('catalog', row, { match: undefined })).message).toContain('exists already');
  expect((await change('catalog', row, { match: 'NOBODY' })).http).toBe(400);
  expect(await read('catalog', row.key)).toEqual(row);
  expect((await change('users', await read('users', 'tokyo'), { name: 'edo' })).message).toContain('cannot be renamed');
});

test.each([
  ['subscribers', 'OSAKA', 'terminals OSAKA1, catalog deliver HACYUF * OSAKA/PFS, schedules NIGHTLY'],
  ['subscribers', 'UNKNOWN', 'built in'],
  ['terminals', 'TOKYO1', 'users tokyo, indexPages TOKYO1 /in'],
  ['files', 'KYUYO', 'subscribers KEIRI'],
  ['calendars', 'HONSYA', 'schedules NIGHTLY'],
  ['controlSequences', 'TRAY2 escp', 'SEIKYU'],
])('%s %s is in use, and stays', async (section, key, cause) => {
  expect((await remove(section, key)).message).toContain(cause);
  expect((await read(section, key)).http).toBe(200);
});

test('entries, open requests and tokens keep their records; an unused record goes', async () => {
  const { host } = office;
  for (const code of ['KOBE', 'NARA']) await create('subscribers', { code });
  await create('terminals', { id: 'KOBE1', subscriber: 'KOBE' });
  await host.api('POST', 'tokens', { name: 'kobe', terminal: 'KOBE1' });
  const { entries, requests } = await host.store('x\n', {
    fileId: 'MEMO',
    terminal: 'KOBE1',
    destination: 'KOBE',
    deliver: true,
  });
  expect((await remove('files', 'MEMO')).message).toContain(`entries ${entries[0]}, requests ${requests[0]}`);
  expect((await remove('subscribers', 'KOBE')).message).toContain(`entries ${entries[0]}`);
  expect((await remove('terminals', 'KOBE1')).message).toContain(`requests ${requests[0]}, tokens kobe`);
  expect((await remove('subscribers', 'NARA')).http).toBe(200);
  expect((await read('subscribers', 'NARA')).http).toBe(404);
  expect(await lastEvents(1)).toEqual(['site.removed subscribers NARA']);
});

test('the last admin cannot be deleted, disabled or demoted', async () => {
  const boss = await create('users', { name: 'boss', role: 'admin', password: 'a long pass-phrase' });
  for (const refused of [
    await remove('users', 'boss'),
    await change('users', boss, { disabled: true }),
    await change('users', boss, { role: 'operator' }),
  ])
    expect(refused.message).toContain('last admin');
  await create('users', { name: 'deputy', role: 'admin', password: 'a long pass-phrase' });
  expect((await remove('users', 'boss')).http).toBe(200);
});

test.each([
  ['direction=deliver&file=hacyuf&terminal=OSAKA1', 'deliver HACYUF * OSAKA/PFS'],
  ['direction=deliver&file=HACYUF&terminal=TOKYO1&party=KEIRI', 'deliver HACYUF *'],
  ['direction=collect&file=JYUCHUF&terminal=TOKYO1', 'collect JYUCHUF AZSYSTEM'],
  ['direction=collect&file=JYUCHUF&terminal=TOKYO1&party=KEIRI', undefined],
])('the catalog row for %s is %s', async (query, key) => {
  expect((await office.host.api('GET', `site/catalog-match?${query}`)).row?.key).toBe(key);
});

test('the audit log is searched for text, not for a pattern, and paged backwards', async () => {
  const find = (query: string) => office.host.api('GET', `audit?newestFirst=true&${query}`);
  const [removed, created] = await find('search=subscribers nara');
  expect([removed.action, created.action]).toEqual(['site.removed', 'site.created']);
  expect(await find(`search=nara&after=${removed.cursor}`)).toEqual([created]);
  expect(await find(`search=nara&until=${created.at}`)).toEqual([]);
  expect(await find('search=nara&until=2999-01-01T00:00:00Z')).toEqual([removed, created]);
  expect(await find('search=n_ra')).toEqual([]);
  expect(await find('topic=sit')).toEqual([]);
});
