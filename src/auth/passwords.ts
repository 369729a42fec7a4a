import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

// 16 MiB and five rounds: as much work as one round of 128 MiB, without its memory.
const COST = { N: 2 ** 14, r: 8, p: 5 };

/** One at a time, so that a rush of logins takes neither the memory nor the threads that transfers need. */
let turn: Promise<unknown> = Promise.resolve();

function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  const key = turn.then(
    () =>
      new Promise<Buffer>((resolve, reject) =>
        scrypt(password.normalize('NFC'), salt, 32, cost, (error, derived) =>
          error ? reject(error) : resolve(derived),
        ),
      ),
  );
  turn = key.catch(() => undefined);
  return key;
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  return [
    'scrypt',
    COST.N,
    COST.r,
    COST.p,
    salt.toString('base64'),
    (await derive(password, salt, COST)).toString('base64'),
  ].join('$');
}

/** Takes as long without a hash as with one, so that the time does not tell which users exist. */
export async function isPassword(password: string, hash: string | null | undefined): Promise<boolean> {
  if (!hash) return hashPassword(password).then(() => false);
  const [, N, r, p, salt = '', key = ''] = hash.split('$');
  return timingSafeEqual(
    await derive(password, Buffer.from(salt, 'base64'), { N: Number(N), r: Number(r), p: Number(p) }),
    Buffer.from(key, 'base64'),
  );
}
