import type { Source } from '../../../../src/formats/zengin/model.js';
import { openBankFile, type OpenOptions } from '../../../../src/formats/zengin/open.js';
import { jis, TODAY } from '../../../support/bank-records.js';

export const sourceOf = (bytes: Buffer, size = 65536): Source => ({
  name: 'file',
  async *chunks() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  },
});

export const open = (file: Buffer | string[], options: Partial<OpenOptions> = {}, size?: number) =>
  openBankFile(sourceOf(Array.isArray(file) ? jis(file) : file, size), { today: TODAY, ...options });

export const check = async (...args: Parameters<typeof open>) => (await open(...args)).result;

/** Each problem as `error 2:54 受取人名`. */
export const faults = async (...args: Parameters<typeof open>) =>
  (await check(...args)).problems.map(({ severity, record, byte, field }) =>
    `${severity} ${record}:${byte} ${field ?? ''}`.trim(),
  );

export async function gather(pieces: AsyncIterable<Buffer | string>) {
  const all: Buffer[] = [];
  for await (const piece of pieces) all.push(Buffer.from(piece));
  return Buffer.concat(all);
}
