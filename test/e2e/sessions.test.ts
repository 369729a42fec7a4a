import { expect, test } from 'vitest';
import { useOffice } from '../support/office.js';

const office = useOffice();
const PASSWORD = 'a long pass-phrase';

/** What a browser keeps between calls. */
class Visitor {
  cookie = '';
  csrf = '';

  async call(method: string, path: string, body?: object, headers: Record<string, string> = {}) {
    const response = await fetch(`${office.host.url}/api/v1/${path}`, {
      method,
      headers: {
        cookie: this.cookie,
        'zashiki-csrf': this.csrf,
        ...(body && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: JSON.stringify(body),
    });
    const answer = await response.json();
    const setCookie = response.headers.get('set-cookie');
    if (setCookie) [this.cookie, this.csrf] = [setCookie.split(';')[0], answer.user?.csrfToken];
    return { http: response.status, setCookie, ...answer };
  }

  logIn(name: string, password = PASSWORD, headers = {}) {
    return this.call('POST', 'session', { name, password }, headers);
  }

  async isIn() {
    return (await this.call('GET', 'me')).http === 200;
  }
}

const applyUser = (name: string, fields: object = {}) =>
  office.host.api('POST', 'site', { users: [{ name, role: 'operator', password: PASSWORD, ...fields }] });
const admin = new Visitor();

test('the link of zashiki setup creates the first admin, once', async () => {
  const { host } = office;
  expect(await admin.call('GET', 'session')).toMatchObject({ user: null, needsAdmin: true });
  const replaced = (await host.api('POST', 'setup/link')).path.split('#')[1];
  const [page, code] = (await host.ok('setup')).url.split('#');
  expect(page).toBe(`${host.url}/ui/setup`);
  const setUp = (visitor: Visitor, name: string, given: string) =>
    visitor.call('POST', 'setup', { code: given, name, password: PASSWORD });
  for (const wrong of ['', replaced]) expect((await setUp(admin, 'admin', wrong)).http).toBe(403);

  expect(await setUp(admin, 'Admin', code)).toMatchObject({
    user: { name: 'admin', role: 'admin' },
    needsAdmin: false,
  });
  expect((await setUp(new Visitor(), 'second', code)).http).toBe(403);
  expect((await host.run('setup')).stderr).toContain('There is an admin already');
  const kept = host.log + (await host.databaseText());
  for (const secret of [code, PASSWORD, admin.cookie.split('=')[1]]) expect(kept).not.toContain(secret);
});

test('the cookie is out of reach of scripts and other sites, and secure behind HTTPS', async () => {
  expect((await admin.logIn('admin')).setCookie).toMatch(
    /^zashiki_session=[\w-]{43}; Path=\/api\/; HttpOnly; SameSite=Strict$/,
  );
  expect((await admin.logIn('admin', PASSWORD, { origin: 'https://zashiki.example' })).setCookie).toContain('; Secure');
});

test("a change needs the session's own CSRF token, and no call may come from another origin", async () => {
  const other = new Visitor();
  await other.logIn('admin');
  const makeToken = async (headers = {}) =>
    (await admin.call('POST', 'tokens', { name: 'job', role: 'admin' }, headers)).http;
  for (const headers of [{ 'zashiki-csrf': '' }, { 'zashiki-csrf': other.csrf }, { 'sec-fetch-site': 'same-site' }])
    expect(await makeToken(headers)).toBe(403);
  expect((await admin.call('GET', 'site', undefined, { 'sec-fetch-site': 'cross-site' })).http).toBe(403);
  expect(await makeToken()).toBe(200);

  const body = new URLSearchParams({ name: 'admin', password: PASSWORD });
  const byForm = await fetch(`${office.host.url}/api/v1/session`, { method: 'POST', body });
  expect([byForm.status, byForm.headers.get('set-cookie')]).toEqual([400, null]);
});

test('a session follows its user, outlasts a restart, and ends at the logout', async () => {
  const visitor = new Visitor();
  await applyUser('clerk');
  await visitor.logIn('clerk');
  expect((await visitor.call('GET', 'site')).http).toBe(403);
  for (const [fields, admitted] of [
    [{ allowFrom: ['192.0.2.1'] }, false],
    [{ role: 'admin' }, true],
  ] as const) {
    await applyUser('clerk', { password: undefined, ...fields });
    expect(await visitor.isIn()).toBe(admitted);
  }
  await office.host.stop();
  await office.host.serve();
  expect((await visitor.call('GET', 'site')).http).toBe(200);
  const copy = Object.assign(new Visitor(), visitor);
  expect((await visitor.call('DELETE', 'session')).setCookie).toContain('Max-Age=0');
  expect(await copy.isIn()).toBe(false);

  await visitor.logIn('clerk');
  expect(await visitor.isIn()).toBe(true);
  for (const disabled of [true, false]) {
    await applyUser('clerk', { password: undefined, disabled });
    expect(await visitor.isIn()).toBe(false);
  }
});

test("a user's own password outlasts an apply of the old one, until the file or an admin sets one", async () => {
  const [here, elsewhere] = [new Visitor(), new Visitor()];
  await applyUser('chooser');
  for (const visitor of [here, elsewhere]) await visitor.logIn('chooser');
  const choose = (current: string) => here.call('POST', 'session/password', { current, password: 'my own choice' });
  expect(await choose('wrong')).toMatchObject({ http: 400, problems: [{ path: ['current'] }] });
  await choose(PASSWORD);
  expect((await applyUser('chooser')).changes[0].change).toBe('unchanged');
  expect([await here.isIn(), await elsewhere.isIn()]).toEqual([true, false]);
  expect((await elsewhere.logIn('chooser', 'my own choice')).http).toBe(200);

  const { key, version, record } = await office.host.api('GET', 'site/sections/users/record?key=chooser');
  await office.host.api('PUT', 'site/sections/users/record', {
    key,
    version,
    record: { ...record, password: PASSWORD },
  });
  expect([await here.isIn(), (await here.logIn('chooser')).http]).toEqual([false, 200]);
  await applyUser('chooser', { password: 'from the file' });
  expect([await here.isIn(), (await here.logIn('chooser', 'from the file')).http]).toEqual([false, 200]);
});

test('five failures lock a name, and no refusal tells why', async () => {
  const visitor = new Visitor();
  const unknown = await visitor.logIn('no\0body');
  expect(unknown.http).toBe(401);
  for (let count = 0; count < 5; count++) expect(await visitor.logIn('clerk', 'wrong')).toEqual(unknown);
  expect(await visitor.logIn('clerk')).toEqual(unknown);
});
