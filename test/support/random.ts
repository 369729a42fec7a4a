import { createCipheriv, createHash } from 'node:crypto';

export const SEED = Number(process.env.SEED ?? 20261220);

/** The same bytes for the same label and SEED. */
export function seededBytes(size: number, label = '') {
  const key = createHash('sha256').update(`${SEED} ${label}`).digest();
  return createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(size));
}

/** Numbers from 0 up to 1. */
export function seededRandom(label: string) {
  let count = 0;
  return () => seededBytes(4, `${label} ${count++}`).readUInt32BE() / 2 ** 32;
}
