import { expect, test } from 'vitest';
import { useOffice } from '../support/office.js';

const office = useOffice();

const call = (method: string, path: string, init: RequestInit = {}) =>
  fetch(office.host.url + path, {
    method,
    ...init,
    headers: { authorization: `Bearer ${office.host.token}`, ...init.headers },
  });
const json = (body: unknown, headers = {}) => ({
  body: JSON.stringify(body),
  headers: { 'content-type': 'application/json', ...headers },
});

test('OpenAPI describes the bodies of the routes', async () => {
  const document = await (await call('GET', '/api/openapi.json')).json();
  expect(
    document.paths['/api/v1/commands/deliver'].post.requestBody.content['application/json'].schema.properties,
  ).toHaveProperty('statements');
});

test.each([
  [
    'a remote name that climbs',
    json({ statements: [{ fileId: 'F', destination: 'UNKNOWN', remoteName: '../x' }] }),
    /statements\[0\]\.remoteName/,
  ],
  ['an unknown field', json({ statements: [{ fileId: 'F', destination: 'UNKNOWN', prioriti: 1 }] }), /prioriti/],
  ['broken JSON', { ...json(''), body: '{' }, /JSON/],
])('%s is a 400 that names the cause', async (_, init, cause) => {
  const response = await call('POST', '/api/v1/commands/deliver', init);
  expect([response.status, await response.json()]).toMatchObject([
    400,
    { fault: 'usage', message: expect.stringMatching(cause) },
  ]);
});

test('a form that ends before its last boundary stores nothing', async () => {
  const part = (disposition: string) => `--B\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;
  const body = `${part('name="command"')}{"fileId":"CUT"}\r\n${part('name="file"; filename="f"')}half of the da`;
  const response = await call('POST', '/api/v1/commands/store', {
    body,
    headers: { 'content-type': 'multipart/form-data; boundary=B' },
  });
  expect(response.status).toBe(400);
  expect(await office.host.entries('CUT')).toEqual([]);
});

test('a command that comes again with its ID takes effect once; the ID does not fit other data', async () => {
  const { host } = office;
  const line = 'fset INFILE=- FLID=ONCE AKSCD=AZSYSTEM --command-id payroll-2026-12';
  const first = await host.ok(line, { input: 'a\n' });
  expect(await host.ok(line, { input: 'a\n' })).toMatchObject({ entries: first.entries, repeated: true });
  expect(await host.fails(2, line, { input: 'b\n' })).toContain('other data');
  expect([await host.states('ONCE'), host.storedFiles().length]).toEqual([['pending'], 1]);
});

test('an extraction cannot be completed before it was read', async () => {
  const { id } = await office.host.api('POST', 'extractions', { fileId: 'ONCE' });
  expect((await call('POST', `/api/v1/extractions/${id}/complete`)).status).toBe(409);
  expect(await (await call('GET', `/api/v1/extractions/${id}/content`)).text()).toBe('a\n');
  expect(await office.host.api('POST', `extractions/${id}/complete`)).toMatchObject({ state: 'done' });
});

test('a listing longer than a page is whole', async () => {
  const { host } = office;
  // 13 files for 77 subscribers each, which is far less to write than 1,001 files.
  await host.api('POST', 'site', { subscribers: Array.from({ length: 77 }, (_, at) => ({ code: `PAGE${at}` })) });
  for (let count = 0; count < 13; count++) await host.store('x\n', { fileId: 'PAGES', destination: 'PAGE*' });
  expect(await host.ok('entries FLID=PAGES')).toHaveLength(1001);
});
