import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type BankLayout, type FieldSpec, RECORD_KINDS } from '../../../../../src/formats/zengin/layout.js';
import { layoutProblems } from '../../../../../src/formats/zengin/layout.schema.js';
import { headingKey } from '../../../../../src/formats/zengin/lists/columns.js';
import { DELIMITED_FORMATS, MORE_LAYOUTS } from '../../../../../src/formats/zengin/lists/formats.js';
import type { BankRecord } from '../../../../../src/formats/zengin/model.js';
import { writeFixed } from '../../../../../src/formats/zengin/write-fixed.js';
import { SEED } from '../../../../support/random.js';
import { convert, fixed, joined, pad, read, REQUEST, sjis } from './support.js';

const SMBC = MORE_LAYOUTS.filter(({ id }) => id.startsWith('smbc'));
const named = <T extends { layout: BankLayout }>(formats: T[]) =>
  formats.map((format) => [format.layout.id, format] as const);
const DATES: Record<string, string> = { MMDD: '0417', YYMMDD: '080417', YYYYMMDD: '20260417', HHMM: '0930' };
/** Where a rule allows less than the field's type. */
const RULED: Record<string, string> = {
  accounts: '1',
  overdraftLimit: '-2500000',
  largeAmount: '0',
  largeUncleared: '0',
  accountKind: '1',
  numbering: '1',
};

function valueOf(field: FieldSpec): fc.Arbitrary<string> {
  if (field.secret) return fc.constant('1234');
  if (RULED[field.key] ?? field.date) return fc.constant(RULED[field.key] ?? DATES[field.date!]!);
  if (field.values) return fc.constantFrom(...field.values.filter((value) => value !== ''));
  if (field.type === 'number') return fc.integer({ min: field.signed ? -999 : 1, max: 999 }).map(String);
  const [unit, size] =
    field.type === 'code'
      ? ['0123456789', field.size]
      : field.charset === 'any'
        ? ['表ｱA', field.size >> 1]
        : ['ｱA1', field.size];
  return fc.string({ unit: fc.constantFrom(...unit), minLength: field.type === 'code' ? size : 1, maxLength: size });
}

const valuesOf = (fields: FieldSpec[]) =>
  fc.record(
    Object.fromEntries(
      fields.filter(({ type, total }) => type !== 'filler' && !total).map((field) => [field.key, valueOf(field)]),
    ),
    { noNullPrototype: true },
  );

it('has all 32 formats', () => {
  const all = Array.from({ length: 32 }, (_, index) => `smbc-${String(index + 1).padStart(2, '0')}`);
  expect(SMBC.map(({ id }) => id).filter((id) => id.length === 7)).toEqual(all);
});

it.each(named(SMBC.filter(({ length, fit }) => length && !fit).map((layout) => ({ layout }))))(
  '%s sums to its length, is told from its siblings, and gives back its bytes',
  async (id, { layout }) => {
    expect(layoutProblems(layout)).toEqual([]);
    const kinds = RECORD_KINDS.flatMap((kind) => (kind === 'data' ? [kind, kind] : [kind]));
    const records = fc.tuple(
      ...kinds.map((kind) => valuesOf(layout.records[kind]!).map((values): BankRecord => ({ kind, values }))),
    );
    await fc.assert(
      fc.asyncProperty(records, async (given) => {
        const bytes = await joined(writeFixed(layout, given, { code: 'jis', newline: 'crlf' }));
        const { result, records: found, errors } = await read(bytes, { format: id.slice(0, 7) });
        expect([errors, result.format]).toEqual([[], id]);
        expect(found).toMatchObject(given);
        expect(await joined(writeFixed(layout, found, result.framing!))).toEqual(bytes);
      }),
      { seed: SEED, numRuns: 2 },
    );
  },
);

it.each(named(DELIMITED_FORMATS))('%s reads what it writes', async (id, { layout, mapped }) => {
  const fields = layout.records.data;
  expect(new Set(fields.flatMap(({ key, label }) => [key, `見出し${headingKey(label)}`])).size).toBe(fields.length * 2);
  const flags = { format: id, out: 'file', columns: mapped && fields.map(({ label }) => label).join() };
  await fc.assert(
    fc.asyncProperty(valuesOf(fields), async (values) => {
      const bytes = sjis(`${fields.map(({ key }) => values[key]).join()}\r\n`);
      expect(await read(bytes, flags)).toMatchObject({ errors: [], rows: [values] });
      expect(await convert(bytes, 'bank-csv', flags)).toEqual(bytes);
    }),
    { seed: SEED, numRuns: 2 },
  );
});

describe('the quirks', () => {
  const bank = `0009${pad('三井住友', 15)}101${pad('ﾎﾝﾃﾝ', 15)}`;

  it('07: a space-padded amount, and a description that starts with a digit', async () => {
    const account = `000123${pad('1号店', 40)}${bank}11011234567${pad('', 12)}`;
    const file = (total: string) =>
      fixed(
        200,
        `101020260417001${pad('月末', 32)}${account}`,
        `22026041704月20日1      150001001103${pad('0417-A01', 8)}${account}`,
        `8000001${total.padStart(14, '0')}000000${'0'.repeat(14)}0000001`,
        '9000000000400001',
      );
    expect(await read(file('15000'), { format: 'smbc-07' })).toMatchObject({
      result: { format: 'smbc-07-w6', subfiles: [{ count: 1, amount: 15000 }] },
      rows: [{ dueDate: '04月20日', fee: '110', accountCode: '000123', description: '1号店', bankName: '三井住友' }],
    });
    expect((await read(file('15001'), { format: 'smbc-07' })).errors.join()).toContain('入金額合計');
  });

  it('17: an 11-digit amount, a day without a month, and a total that includes cancellations', async () => {
    const row = (small: string, cancelled: string, large: string) =>
      `2001099000000000000${small}${'0'.repeat(10)}${pad('', 10)}${pad('ｶｸｳ', 78)}${cancelled}${large}${'0'.repeat(12)}00290029${pad('', 38)}51`;
    const file = fixed(
      200,
      `1010080417000000000000${bank}11234567${pad('見本', 129)}0417`,
      row('0000000000', ' ', '010000000000'),
      row('0000000500', '1', '000000000000'),
      '8000002010000000500000001000000000500',
      '9',
    );
    expect((await read(file, { format: 'smbc-17' })).result).toMatchObject({
      valid: true,
      format: 'smbc-17-b',
      subfiles: [{ amount: 10_000_000_500 }],
    });
  });

  it('29 needs no trailer between its headers, and 31 reads a 総合振込', async () => {
    const part = REQUEST.subarray(0, 244);
    const { result } = await read(Buffer.concat([part, part]), { format: 'smbc-29' });
    expect(result).toMatchObject({ valid: true, subfiles: [{ amount: 1000 }, { amount: 1000 }] });
    expect((await read(REQUEST, { format: 'smbc-31' })).rows).toMatchObject([{ name: 'ｶｸｳ(ｶ' }, { amount: '250000' }]);
  });

  it('20: HU columns, quotes and a negative amount', async () => {
    const row =
      '"0001","見本","0009","三井住友","101","本店","1","011234567","A01"," 4月10日","","4","0",-500,"手数料,他","",""\r\n';
    expect(await read(sjis(row), { format: 'smbc-20' })).toMatchObject({
      result: { subfiles: [{ amount: -500 }] },
      rows: [{ accountCode: '0001', handledDate: ' 4月10日', remarks: '手数料,他', message: '' }],
    });
  });

  it('02 never shows a PIN in a message', async () => {
    const row = '1,本社,0009,101,1,1234567,,1,-5000,8642,,97531,24680';
    for (const bad of [
      row.replace('8642', '86429'),
      row.replace('8642', '864'),
      row.replace(',-5000', ''),
      row.replace('97531', '９７５'),
    ]) {
      const { result } = await read(bad, { format: 'smbc-02' });
      expect(result.valid).toBe(false);
      expect(JSON.stringify(result)).not.toMatch(/864|975|９|2468/);
    }
    await expect(convert(row, 'bank-csv', { format: 'smbc-02' })).rejects.toThrow('Name a file');
  });

  it('05 wants a parent first', async () =>
    expect((await read('2,000000001001,"001","001"', { format: 'smbc-05' })).errors.join()).toContain('No 親口座'));

  it('a mapped format takes --columns or a heading', async () => {
    const rows = [{ amount: '500', accountCode: '000000000007' }];
    expect((await read('x\t500\t7', { format: 'smbc-30', columns: '-,振込金額,子口座コード' })).rows).toEqual(rows);
    expect((await read('振込金額,子口座コード\n500,7', { format: 'smbc-30' })).rows).toEqual(rows);
    expect((await read('-500', { format: 'smbc-27', columns: '取引金額' })).rows).toEqual([{ amount: '-500' }]);
    await expect(read('500,7', { format: 'smbc-30' })).rejects.toThrow('--columns');
    await expect(read('500,7', { format: 'smbc-30', columns: '振込金額=1' })).rejects.toThrow('needs the columns');
  });
});
