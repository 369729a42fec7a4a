import { expect, onTestFinished, test } from 'vitest';
import { FirstAdmin } from '../../../dist/src/auth/first-admin.service.js';
import { Logins } from '../../../dist/src/auth/logins.service.js';
import { openServices } from '../../support/in-process.js';

const HOUR = 3_600_000;

test('a setup link lasts one hour, and a session twelve', async () => {
  const { app, time, close } = await openServices();
  onTestFinished(close);
  const firstAdmin = app.get(FirstAdmin);
  const setUpAfter = async (wait: number) => {
    const code = (await firstAdmin.invite('test')).path.split('#')[1];
    time.now += wait;
    return firstAdmin.create({ code, name: 'admin', password: 'a long pass-phrase' }, '127.0.0.1');
  };
  await expect(setUpAfter(HOUR)).rejects.toThrow('too old');
  const secret = await setUpAfter(HOUR - 1);
  time.now += 12 * HOUR - 1;
  expect(await app.get(Logins).bySession(secret, '127.0.0.1')).toMatchObject({ name: 'user admin' });
  time.now += 1;
  expect(await app.get(Logins).bySession(secret, '127.0.0.1')).toBeUndefined();
});
