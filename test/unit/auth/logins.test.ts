import { afterAll, beforeAll, expect, test } from 'vitest';
import { Audit } from '../../../dist/src/auth/audit.service.js';
import { Logins } from '../../../dist/src/auth/logins.service.js';
import { SiteService } from '../../../dist/src/site/site.service.js';
import { isAllowed } from '../../../src/auth/addresses.js';
import { openServices } from '../../support/in-process.js';

const PASSWORD = 'the right password';
let services: Awaited<ReturnType<typeof openServices>>;
const user = { name: 'branch', role: 'terminal', terminal: 'T' };
const apply = (site: object) => services.app.get(SiteService).apply(site, {}, 'test');
const logIn = (password: string, address: string, name = 'Branch') =>
  services.app.get(Logins).byPassword({ name, address, road: 'ftp' }, password);

beforeAll(async () => {
  services = await openServices();
  await apply({ terminals: [{ id: 'T', subscriber: 'UNKNOWN' }], users: [{ ...user, password: PASSWORD }] });
});
afterAll(() => services.close());

test('five failures, even sent at once, lock that name from that address for five minutes', async () => {
  const tries = await Promise.all(
    [...Array(5).fill('wrong'), PASSWORD].map((password) => logIn(password, '127.0.0.2')),
  );
  expect(tries).toEqual(Array(6).fill(undefined));
  expect(await logIn(PASSWORD, '127.0.0.3')).toMatchObject({ name: 'user branch', terminal: 'T' });
  services.time.now += 5 * 60_000;
  expect(await logIn(PASSWORD, '127.0.0.2')).toBeDefined();
});

test('a password typed as the name is not recorded', async () => {
  expect(await logIn('x', '127.0.0.4', PASSWORD)).toBeUndefined();
  const events = await services.app.get(Audit).list({ after: 0, limit: 100 });
  expect(events.at(-1)).toMatchObject({ action: 'login.refused', actor: '(127.0.0.4)' });
});

test('a session outlives an apply that keeps its password, but not a new password', async () => {
  const logins = services.app.get(Logins);
  const principal = await logIn(PASSWORD, '127.0.0.1');
  for (const same of [{ password: PASSWORD }, {}])
    expect((await apply({ users: [{ ...user, ...same }] })).changes).toMatchObject([{ change: 'unchanged' }]);
  expect(await logins.refresh(principal, '127.0.0.1')).toEqual(principal);
  await apply({ users: [{ ...user, password: 'another password' }] });
  expect(await logins.refresh(principal, '127.0.0.1')).toBeUndefined();
});

test.each([
  ['192.0.2.7', true],
  ['::ffff:192.0.2.7', true],
  ['192.0.3.7', false],
  ['2001:db8::1', true],
  ['2001:db8::2', false],
  ['', false],
])('%j against an allow-list: %s', (address, allowed) => {
  expect(isAllowed(address, ['192.0.2.0/24', '2001:db8::1'])).toBe(allowed);
});
