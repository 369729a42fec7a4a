import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { connect } from 'node:net';
import Fastify from 'fastify';
import { beforeAll, describe, expect, test } from 'vitest';
import WebSocket from 'ws';
import { protectRoutes } from '../../src/auth/protect-routes.js';
import { ZashikiClient } from '../../dist/src/index.js';
import { TestHost, until } from '../support/host.js';
import { useOffice } from '../support/office.js';

const office = useOffice();
const PASSWORD = 'a long pass-phrase';
const tokens: Record<string, string> = {};
const as = (name: string, input?: string | Buffer) => ({ env: { ZASHIKI_TOKEN: tokens[name] }, input });
const clientOf = (name: string) => new ZashikiClient({ url: office.host.url, token: tokens[name] });
const SJIS = Buffer.from('8abf8e9a0d0a', 'hex');

const users = [
  { name: 'Koyama', role: 'terminal', terminal: 'KOYAMA', password: PASSWORD },
  { name: 'clerk', role: 'terminal', terminal: 'KOYAMA', rights: [{ file: 'PAY', direction: 'deliver' }] },
  { name: 'faraway', role: 'operator', allowFrom: ['192.0.2.0/24'] },
];

beforeAll(async () => {
  const { host } = office;
  await host.apply({
    subscribers: [
      { code: 'EAST', name: '東', kind: 'terminal' },
      { code: 'ANNEX', rights: [{ file: 'PAY' }] },
      { code: 'WEST' },
    ],
    terminals: [
      { id: 'KOYAMA', subscriber: 'EAST', sharedWith: ['ANNEX'] },
      { id: 'OSAKA', subscriber: 'WEST', rights: [{ file: 'PAY', direction: 'collect' }] },
    ],
    files: [...['OPEN', 'UP', 'DOWN', 'LOG', 'PICK', 'API'].map((id) => ({ id })), { id: 'PAY', restricted: true }],
    catalog: [
      {
        direction: 'collect',
        file: 'UP',
        params: 'DSNM=out/*.csv OPT=(INIT) COMN=catalog',
        locked: ['COMN'],
        whenEmpty: 'failure',
      },
      { direction: 'deliver', file: 'DOWN', params: 'DSNM=in/D????????.csv', locked: ['OUPD', 'OPT'] },
      { direction: 'deliver', file: 'LOG', params: 'DSNM=log.txt OPMD=E' },
    ],
    users,
  });
  const kinds = {
    admin: { role: 'admin' },
    operator: { role: 'operator' },
    terminal: { user: 'koyama' },
    osaka: { terminal: 'OSAKA' },
    clerk: { user: 'clerk' },
    faraway: { user: 'faraway' },
  };
  for (const [name, whose] of Object.entries(kinds))
    tokens[name] = (await host.api('POST', 'tokens', { name, ...whose })).token;
});

describe('permissions', () => {
  const ROUTES: Record<string, string> = Object.assign(
    {},
    ...Object.values(import.meta.glob('./routes/*.ts', { eager: true, import: 'default' })),
  );
  const call = (method: string, path: string, token = 'wrong') =>
    fetch(office.host.url + (path.startsWith('/') ? path : `/api/v1/${path}`), {
      method,
      headers: { authorization: `Bearer ${token}` },
    });

  test('this table has every route of the host', async () => {
    const { paths } = await (await call('GET', '/api/openapi.json', tokens.admin)).json();
    const routes = Object.entries(paths).flatMap(([path, item]) =>
      Object.keys(item as object).map((method) => `${method.toUpperCase()} ${path.replace('/api/v1/', '')}`),
    );
    expect([...routes, 'GET /api/openapi.json'].sort()).toEqual(Object.keys(ROUTES).sort());
  });

  test.each(Object.entries(ROUTES))('%s is for: %s', async (route, roles) => {
    const [method, path] = route.split(' ');
    const admitted = [];
    for (const role of ['nobody', 'terminal', 'operator', 'admin']) {
      const { status } = await call(method, path.replace(/\{\w+\}/g, 'KOYAMA'), tokens[role]);
      expect(status).toBeLessThan(500);
      if (status !== (role === 'nobody' ? 401 : 403)) admitted.push(role);
    }
    expect(admitted.join(' ')).toBe(roles);
  });

  test.each([
    ['nobody', 401],
    ['operator', 403],
    ['admin', 403],
    ['terminal', 403],
  ])("the agent's link refuses %s, whose terminal is no agent", async (role, status) => {
    const link = new WebSocket(`${office.host.url}/api/v1/agent`, {
      headers: { authorization: `Bearer ${tokens[role] ?? 'wrong'}` },
    });
    const [, response] = await once(link, 'unexpected-response');
    expect(response.resume().statusCode).toBe(status);
  });

  test('a route that declares no permission cannot be added', () => {
    const server = Fastify();
    protectRoutes(server, undefined as never, undefined as never);
    expect(() => server.get('/new', () => '')).toThrow('GET /new declares no permission');
  });

  test('only an admin can force', async () => {
    await office.host.store('x\n', { fileId: 'FORCED', destination: 'EAST' });
    for (const line of ['fget OUTFILE=out', 'send RTRMID=OSAKA', 'outreq RTRMID=OSAKA']) {
      expect(await office.host.fails(3, `${line} FLID=FORCED AKSCD=EAST FORCE=Y`, as('operator'))).toContain(
        'Only an admin',
      );
    }
  });
});

describe('a terminal user', () => {
  const visible = async (name: string, fileId: string) => {
    const found = [];
    for await (const { origin, destination } of clientOf(name).entries({ fileId }))
      found.push(`${origin}>${destination}`);
    return found;
  };

  test("sees and takes only its subscribers' entries", async () => {
    const { host } = office;
    const ids = [];
    for (const route of ['AZSYSTEM>EAST', 'AZSYSTEM>ANNEX', 'EAST>WEST', 'AZSYSTEM>WEST', 'WEST>AZSYSTEM']) {
      const [origin, destination] = route.split('>');
      ids.push((await host.store(`${route}\n`, { fileId: 'OPEN', origin, destination })).entries[0]);
    }
    expect(await visible('terminal', 'OPEN')).toEqual(['AZSYSTEM>EAST', 'AZSYSTEM>ANNEX', 'EAST>WEST']);
    expect(await host.fails(2, `entry show ${ids[3]}`, as('terminal'))).toContain('no entry');
    const client = clientOf('terminal');
    const to = { path: host.path('taken') };
    const step = '00000000-0000-4000-8000-000000000000';
    for (const command of [
      { entryId: ids[2] },
      { entryId: ids[3] },
      { fileId: 'OPEN', destination: 'WEST' },
      { fileId: 'OPEN', destination: 'WS:OSAKA' },
      { fileId: 'OPEN', destination: 'AZSYSTEM' },
      { step },
    ]) {
      await expect(client.extract(to, command), JSON.stringify(command)).rejects.toMatchObject({ fault: 'forbidden' });
    }
    expect(await client.extract(to, { fileId: 'OPEN' })).toEqual([ids[0]]);
    expect(await client.extract(to, { fileId: 'OPEN', destination: 'ANNEX' })).toEqual([ids[1]]);
    expect(await host.states('OPEN')).toEqual(['done', 'done', 'pending', 'pending', 'pending']);
  });

  test("cannot go on with another's extraction, or read another's receipt", async () => {
    const { host } = office;
    const { id } = await host.api('POST', 'extractions', { fileId: 'OPEN', destination: 'WEST' });
    await host.fset('x\n', 'FLID=OPEN AKSCD=WEST --command-id secret');
    for (const [method, path] of [
      ['GET', `extractions/${id}/content`],
      ['POST', `extractions/${id}/renew`],
      ['DELETE', `extractions/${id}`],
      ['GET', 'commands/secret'],
    ]) {
      expect(
        (await fetch(`${host.url}/api/v1/${path}`, { method, headers: { authorization: `Bearer ${tokens.terminal}` } }))
          .status,
        path,
      ).toBe(404);
    }
  });

  test('uploads only as its own subscribers, only defined files, and headers in its data stay data', async () => {
    const client = clientOf('terminal');
    const data = Buffer.from('AZ-HEADER FLID=PAY HKSCD=WEST\r\nx\r\n');
    for (const command of [
      { origin: 'WEST' },
      { fileId: 'MADEUP' },
      { terminal: 'OSAKA', deliver: true },
      { headers: 'header-record' },
      { plugins: { names: ['X'] } },
    ]) {
      await expect(client.store(data, { fileId: 'API', ...command }), JSON.stringify(command)).rejects.toMatchObject({
        fault: 'forbidden',
      });
    }
    await client.store(data, { fileId: 'API' });
    expect(await office.host.entries('API')).toMatchObject([
      { origin: 'EAST', destination: 'AZSYSTEM', inputTerminal: 'KOYAMA', code: 'shift_jis', records: 2 },
    ]);
  });

  test('needs a right to a restricted file, held by the user, its terminal or the subscriber', async () => {
    const { host } = office;
    for (const destination of ['EAST', 'ANNEX', 'WEST']) await host.store('pay\n', { fileId: 'PAY', destination });
    expect([await visible('terminal', 'PAY'), await visible('clerk', 'PAY'), await visible('osaka', 'PAY')]).toEqual([
      ['AZSYSTEM>ANNEX'],
      ['AZSYSTEM>EAST', 'AZSYSTEM>ANNEX'],
      [],
    ]);
    const may = (work: Promise<unknown>) =>
      work.then(
        () => 'yes',
        (error) => error.fault,
      );
    const found = [];
    for (const name of ['terminal', 'clerk', 'osaka']) {
      found.push([
        await may(clientOf(name).extract({ path: host.path('pay') }, { fileId: 'PAY' })),
        await may(clientOf(name).store(SJIS, { fileId: 'PAY' })),
      ]);
    }
    expect(found).toEqual([
      ['forbidden', 'forbidden'],
      ['yes', 'forbidden'],
      ['forbidden', 'yes'],
    ]);
    host.write('right.json', JSON.stringify({ subscribers: [{ code: 'WEST', rights: [{ file: 'OPEN' }] }] }));
    expect(await host.fails(2, 'apply right.json')).toContain('restricted: true');
  });

  test('looks up its own terminal, and staff any (AZS_KSGET)', async () => {
    const info = {
      id: 'KOYAMA',
      type: 'PFS',
      code: 'shift_jis',
      subscriber: { code: 'EAST', name: '東' },
      sharedWith: [{ code: 'ANNEX', rights: [{ file: 'PAY' }] }],
    };
    expect(await clientOf('terminal').whoAmI()).toMatchObject({
      name: 'user koyama',
      role: 'terminal',
      terminal: info,
    });
    expect(await clientOf('operator').lookUpTerminal('koyama')).toMatchObject(info);
    await expect(clientOf('osaka').lookUpTerminal('KOYAMA')).rejects.toMatchObject({ fault: 'forbidden' });
  });
});

describe('one command by the catalog', () => {
  test('upload takes the files that DSNM names, deletes them under INIT, and keeps to locked parameters', async () => {
    const { host } = office;
    for (const name of ['a.csv', 'B.CSV']) host.write(`pc/out/${name}`, SJIS);
    host.write('pc/out/0-empty.csv', '');
    expect(await host.fails(3, 'upload FLID=UP INFILE=pc/out/a.csv COMN=mine', as('terminal'))).toContain('locks COMN');
    expect(await host.fails(1, 'upload FLID=UP --dir pc', as('terminal'))).toContain('whenEmpty');
    expect([readdirSync(host.path('pc/out')), (await host.entries('UP')).map(({ comment }) => comment)]).toEqual([
      ['0-empty.csv'],
      ['catalog', 'catalog'],
    ]);
    expect((await host.run('fget FLID=UP OUTFILE=-')).stdout).toBe('漢字\n漢字\n');
  });

  test("download writes the catalog's name in the terminal's code, and nothing when there is nothing", async () => {
    const { host } = office;
    await host.store('漢字\n', { fileId: 'DOWN', destination: 'EAST' });
    for (const locked of ['UPDATE=N', 'OPT=BIN'])
      expect(await host.fails(3, `download FLID=DOWN --dir pc ${locked}`, as('terminal'))).toContain('locks');
    await host.ok('download FLID=DOWN --dir pc', as('terminal'));
    expect((await host.run('download FLID=DOWN --dir pc --warn-exit 4', as('terminal'))).code).toBe(4);
    const names = readdirSync(host.path('pc/in'));
    expect([names, host.read(`pc/in/${names[0]}`), await host.states('DOWN')]).toEqual([
      [expect.stringMatching(/^D\w{8}\.csv$/)],
      SJIS,
      ['done'],
    ]);
  });

  test('download appends under OPMD=E', async () => {
    for (const text of ['1\n', '2\n']) {
      await office.host.store(text, { fileId: 'LOG', destination: 'EAST' });
      await office.host.ok('download FLID=LOG --dir pc', as('terminal'));
    }
    expect(office.host.read('pc/log.txt').toString()).toBe('1\r\n2\r\n');
  });

  test('選択受信 takes one entry, to the name that its fset gave', async () => {
    const { host } = office;
    await host.store('other\n', { fileId: 'PICK', destination: 'ANNEX' });
    const id = await host.fset('this\n', 'FLID=PICK AKSCD=ANNEX DSNM=picked/one.txt');
    await host.ok(`download FMCD=${id} --dir pc`, as('terminal'));
    expect([
      host.read('pc/picked/one.txt').toString(),
      await host.states('PICK'),
      existsSync(host.path('pc/PICK')),
    ]).toEqual(['this\r\n', ['pending', 'done'], false]);
  });
});

describe('what a terminal cannot get around', () => {
  const api = (name: string, method: string, path: string, init: RequestInit = {}) =>
    fetch(`${office.host.url}/api/v1/${path}`, {
      method,
      ...init,
      headers: { authorization: `Bearer ${tokens[name]}`, ...init.headers },
    });
  const begin = (name: string, command: object, id: string) =>
    api(name, 'POST', 'extractions', {
      body: JSON.stringify(command),
      headers: { 'content-type': 'application/json', 'idempotency-key': id },
    });

  beforeAll(async () => {
    const terminals = [{ id: 'HQPC', subscriber: 'AZSYSTEM', connection: { protocol: 'agent' } }];
    await office.host.apply({
      terminals,
      files: [{ id: 'GUARD' }],
      users: [{ name: 'hq', role: 'terminal', terminal: 'HQPC' }],
    });
    tokens.hq = await office.host.newToken('hq', '--user hq');
  });

  test("a user's token gets the terminal's queue only with agent: true", async () => {
    const link = new WebSocket(`${office.host.url}/api/v1/agent`, {
      headers: { authorization: `Bearer ${tokens.hq}` },
    });
    expect((await once(link, 'unexpected-response'))[1].resume().statusCode).toBe(403);
    await office.host.apply({ users: [{ name: 'hq', role: 'terminal', terminal: 'HQPC', agent: true }] });
    const agent = office.host.start(
      `agent ${office.host.write('hq.yaml', JSON.stringify({ url: office.host.url, token: tokens.hq, passive: { root: 'pc' } }))}`,
    );
    await until(() => agent.stdout().includes('"connected"')).finally(() => agent.child.kill());
  });

  test("a terminal of a host subscriber neither sees nor erases the host's entries", async () => {
    await office.host.store('x\n', { fileId: 'GUARD', destination: 'WEST' });
    await expect(
      clientOf('hq').store(SJIS, { fileId: 'GUARD', destination: 'WEST', creation: 'replace' }),
    ).rejects.toThrow('PMD=APPEND');
    expect([await office.host.ok('entries', as('hq')), await office.host.states('GUARD')]).toEqual([[], ['pending']]);
    expect((await office.host.ok('audit --action access.refused')).at(-1)).toMatchObject({
      actor: expect.stringContaining('user hq'),
    });
  });

  test('its command IDs are its own, and a right that is taken away ends a download', async () => {
    for (const name of ['terminal', 'osaka']) expect((await begin(name, { fileId: 'GUARD' }, 'same')).status).toBe(200);
    await office.host.apply({ files: [{ id: 'GUARD', restricted: true }] });
    expect((await api('osaka', 'GET', 'extractions/same/content')).status).toBe(403);
    expect((await api('osaka', 'POST', 'extractions/same/renew')).status).toBe(403);
    await office.host.apply({ files: [{ id: 'GUARD' }] });
  });

  test('a token that is revoked during an upload stores nothing', async () => {
    const { host } = office;
    const { child, ended } = host.start('upload FLID=GUARD INFILE=-', as('hq'));
    await until(async () => (await host.states('GUARD')).includes('incoming'));
    await host.ok('token revoke hq');
    child.stdin.end('late\n');
    expect([(await ended).code, (await host.entries('GUARD')).length]).toEqual([3, 1]);
  });

  test('stalled calls meet a limit, and others are still served', async () => {
    const head = `POST /api/v1/commands/store HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${tokens.osaka}\r\nContent-Type: multipart/form-data; boundary=B\r\nContent-Length: 999\r\n\r\n`;
    const stalled = Array.from({ length: 33 }, () => connect(Number(new URL(office.host.url).port), '127.0.0.1'));
    for (const socket of stalled) socket.write(head);
    // One of them is refused. Asking any sooner could take a place from the others.
    await new Promise((refused) => stalled.forEach((socket) => socket.on('error', refused).once('data', refused)));
    expect((await api('osaka', 'GET', 'me')).status).toBe(503);
    expect((await api('terminal', 'GET', 'me')).status).toBe(200);
    for (const socket of stalled) socket.destroy();
    await until(async () => (await api('osaka', 'GET', 'me')).status === 200);
  });

  test('an append to a file that changed while the download waited gives its entries back', async () => {
    const { host } = office;
    await host.store('3\n', { fileId: 'LOG', destination: 'EAST' });
    const { id } = await host.api('POST', 'extractions', { fileId: 'LOG', destination: 'EAST', force: true });
    const waiting = host.start('download FLID=LOG --dir pc', as('terminal'));
    await until(() => waiting.stderr().includes('AZXW11'));
    host.write('pc/log.txt', '');
    await host.api('DELETE', `extractions/${id}`);
    expect([(await waiting.ended).code, host.read('pc/log.txt').length, (await host.states('LOG')).at(-1)]).toEqual([
      1,
      0,
      'pending',
    ]);
  });
});

test('the typed client runs a job: store, deliver, wait, collect, extract', async () => {
  await office.add('JOB');
  const client = clientOf('operator');
  await client.store(Buffer.from('x\n'), { fileId: 'JOB', destination: 'JOB' });
  const finish = async (issued) => (await client.waitFor((await issued).requests)).map(({ state }) => state);
  expect(await finish(client.deliver({ statements: [{ fileId: 'JOB', destination: 'JOB' }] }))).toEqual(['done']);
  expect(
    await finish(client.deliverEach({ fileId: 'JOB', destination: 'JOB', range: 'all', writeMode: 'append' })),
  ).toEqual(['done']);
  expect(await finish(client.collect({ statements: [{ fileId: 'JOB', origin: 'JOB' }] }))).toEqual(['done']);
  await client.extract({ path: office.host.path('job.txt') }, { fileId: 'JOB' });
  expect(office.host.read('job.txt').toString()).toBe('x\nx\n');
});

test('a token stops working when it is revoked, its user is disabled or removed, or the address is not allowed', async () => {
  const { host } = office;
  const works = (name: string) =>
    clientOf(name)
      .whoAmI()
      .then(
        () => true,
        (error) => (error.fault === 'unauthorized' ? false : error),
      );
  tokens.short = await host.newToken('short', '--role operator');
  expect([await works('short'), await works('clerk'), await works('faraway')]).toEqual([true, true, false]);
  await host.ok('token revoke short');
  await host.apply({
    users: [
      { ...users[1], disabled: true },
      { ...users[2], allowFrom: ['127.0.0.0/8'] },
    ],
  });
  expect([await works('short'), await works('clerk'), await works('faraway')]).toEqual([false, false, true]);
  await host.ok(`apply ${host.write('less.json', JSON.stringify({ users: [users[0]] }))} --prune`);
  expect(await works('faraway')).toBe(false);
  expect((await host.ok('token list')).map(({ name }) => name)).toEqual(['admin', 'operator', 'osaka', 'terminal']);
});

test('the audit log has changes, transfers and refusals with who made them, and no secret is kept anywhere', async () => {
  const { host } = office;
  const events = await host.ok('audit');
  const has = (action: string, actor: string) =>
    expect(events).toContainEqual(expect.objectContaining({ action, actor: expect.stringContaining(actor) }));
  for (const action of ['site.created', 'site.updated', 'site.removed', 'token.created', 'token.revoked'])
    has(action, 'home token');
  for (const action of ['entry.stored', 'entry.output', 'access.refused']) has(action, 'user koyama');
  has('request.issued', 'token operator');
  has('terminal.held', 'token admin');
  has('login.refused', '127.0.0.1');
  const kept = [JSON.stringify(events), host.log, (await host.run('export')).stdout, await host.databaseText()].join();
  for (const secret of [PASSWORD, ...Object.values(tokens)]) expect(kept.includes(secret)).toBe(false);
});

test("with ZASHIKI_HTTPS the host's own commands trust it, and others need its certificate", async () => {
  const host = await TestHost.start({ ZASHIKI_HTTPS: 'on' });
  try {
    await host.fset('x\n', 'FLID=TLS AKSCD=AZSYSTEM');
    const env = { ZASHIKI_HOME: host.path('elsewhere'), ZASHIKI_URL: host.url, ZASHIKI_TOKEN: host.token };
    expect([host.url.slice(0, 6), await host.fails(3, 'entries', { env })]).toEqual([
      'https:',
      expect.stringContaining('ZASHIKI_CA'),
    ]);
    expect(
      (await host.run('fget FLID=TLS OUTFILE=-', { env: { ...env, ZASHIKI_CA: host.path('home/tls.crt') } })).stdout,
    ).toBe('x\n');
  } finally {
    await host.close();
  }
});
