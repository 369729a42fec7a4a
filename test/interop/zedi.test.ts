import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../support/random.js';
import { camt, convert, read, sourceOf, transfers } from '../unit/formats/zengin/forms/support.js';

const SAMPLES = fileURLToPath(new URL('../../../shared/samples/', import.meta.url));
const present = existsSync(SAMPLES);
if (!present) console.warn('../shared/samples is absent: ZEDI files are not validated with the ISO schemas.');

function validate(message: string, input: string | Buffer) {
  const { stderr, error } = spawnSync('xmllint', ['--noout', '--schema', `${SAMPLES}xsd/${message}.xsd`, '-'], {
    input,
  });
  if (error) throw new Error('xmllint is missing: install libxml2-utils.');
  return stderr.toString();
}

describe.skipIf(!present)('with the ISO schemas', () => {
  it('our pain.001 is valid', () =>
    fc.assert(
      fc.asyncProperty(transfers, async (make) => {
        const edi = () => Promise.resolve(sourceOf(`明細番号,請求書番号,備考\n1,A&1,${'備'.repeat(140)}\n1,B,\n`));
        const xml = await convert(await make(), 'xml', { edi, corporateNumber: '1234567890123' });
        expect(validate('pain.001.001.03', xml)).toBe('- validates\n');
      }),
      { seed: SEED, numRuns: 15 },
    ));

  it.each(['052', '054'] as const)('the camt.%s of the unit tests is valid', (number) =>
    expect(validate(`camt.${number}.001.02`, camt(number))).toBe('- validates\n'),
  );

  it("another program's pain.001 has its known totals and faults", async () => {
    const { result, errors } = await read(readFileSync(`${SAMPLES}zengin/zengin4j-pain001.xml`));
    expect(result).toMatchObject({ valid: false, subfiles: [{ count: 3, amount: 450000 }] });
    expect(errors.filter((error) => error.includes('BrnchId breaks the ISO schema'))).toHaveLength(4);
    expect(errors.filter((error) => /受取人名: .* is full-width/.test(error))).toHaveLength(3);
  });
});
