import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { mapFromJis8 } from '../../../../src/formats/text/jis8.js';
import { cp932, CP932_TRAILS } from '../../../../src/formats/text/tables/cp932.js';
import { overlapOf } from '../../../../src/formats/zengin/sample.js';
import { Fingerprints } from '../../../../src/formats/zengin/fingerprint.js';
import { fromEbcdic, isHalfWidth, jis8 } from '../../../../src/formats/zengin/jis8.js';
import { type BankLayout, type FieldSpec, RECORD_KINDS } from '../../../../src/formats/zengin/layout.js';
import { LAYOUTS } from '../../../../src/formats/zengin/layouts/index.js';
import { TRANSFER } from '../../../../src/formats/zengin/layouts/requests.js';
import type { BankFile, BankRecord, Framing } from '../../../../src/formats/zengin/model.js';
import { csvLines, jsonPieces } from '../../../../src/formats/zengin/own-output.js';
import { Plans } from '../../../../src/formats/zengin/plan.js';
import { writeFixed } from '../../../../src/formats/zengin/write-fixed.js';
import { c, END, header, jis, row, statement, subfile, trailer, transfer } from '../../../support/bank-records.js';
import { check, gather, open } from './engine-support.js';

const DATES = { MMDD: '0615', YYMMDD: '080615', YYMM: '0805', YYYYMMDD: '20260615', HHMM: '0930' };
const hex = (bytes: Buffer) => bytes.toString('hex');
const digits = (size: number) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: size, maxLength: size });

function valueOf(field: FieldSpec): fc.Arbitrary<string | undefined> {
  if (field.total || field.type === 'filler' || ['typeCode', 'codeType'].includes(field.key))
    return fc.constant(undefined);
  if (field.values) return fc.constantFrom(...field.values);
  if (field.date) return fc.constant(DATES[field.date]);
  if (field.type === 'text') {
    const unit = fc.constantFrom(...'AZ09ｱﾝｦﾞﾟ ()-./\\｢｣,=');
    return fc.string({ unit, maxLength: field.size - 1 }).map((text) => (field.blank ? `${text}ｱ` : text));
  }
  const filled = digits(field.type === 'code' ? field.size : Math.min(field.size - 1, 7));
  return field.blank === 'ok' ? fc.oneof(filled, fc.constant('')) : filled;
}

/** Makes the fields of a row agree with each other. */
function consistent(layout: BankLayout, values: BankRecord['values']): BankRecord['values'] {
  if (values.ediFlag === 'Y') return { ...values, customerCode1: '', customerCode2: '', edi: values.customerCode1 };
  if (layout.id === 'credit-notice-a') return { ...values, amount: `1${values.amount}` };
  if (layout.id === 'credit-notice-b') return { ...values, [values.cancelled ? 'amount' : 'largeAmount']: '0' };
  if (layout.id !== 'local-tax') return values;
  const none = ['retirementCount', 'retirementAmount', 'retirees', 'retirementPay', 'municipalTax', 'prefecturalTax'];
  const zeros = Object.fromEntries(none.map((key) => [key, '0']));
  return { ...values, ...zeros, totalCount: values.salaryCount, totalAmount: values.salaryAmount };
}

function fileOf(layout: BankLayout): fc.Arbitrary<BankRecord[]> {
  const record = (kind: 'header' | 'data') =>
    fc
      .record(Object.fromEntries(layout.records[kind]!.map((field) => [field.key, valueOf(field)])))
      .map((values) => ({ kind, values: kind === 'data' ? consistent(layout, values) : values }));
  const part = fc.tuple(record('header'), fc.array(record('data'), { maxLength: 15, size: 'max' }));
  return fc
    .array(part, { minLength: 1, maxLength: layout.limits?.subfiles === 1 ? 1 : 3 })
    .map((parts) => parts.flat(2));
}

const framings = fc.record<Framing>({
  code: fc.constantFrom('jis', 'ebcdic'),
  newline: fc.constantFrom('crlf', 'lf', 'cr', 'none'),
  lastNewline: fc.boolean(),
  eof: fc.boolean(),
});

async function csvOf(file: BankFile) {
  let text = '';
  for await (const line of csvLines(file)) text += `${line}\r\n`;
  return text;
}

async function rewritten(bytes: Buffer, format?: string, framing?: Framing) {
  const { result, file } = await open(bytes, { format }, 997);
  expect(result.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  return gather(writeFixed(file!.layout, file!.records(), framing ?? result.framing!));
}

describe.each(LAYOUTS)('$id', (layout) => {
  it('sums to its record length', () => {
    const plans = new Plans(layout);
    const sizes = RECORD_KINDS.flatMap((kind) => plans.all(kind).map((plan) => plan.size));
    expect(sizes.length).toBeGreaterThanOrEqual(4);
    expect(new Set(sizes)).toEqual(new Set([layout.length]));
  });

  it('is written as it was read, also by way of CSV and JSON', () =>
    fc.assert(
      fc.asyncProperty(fileOf(layout), framings, async (records, framing) => {
        const bytes = await gather(writeFixed(layout, records, framing));
        expect(hex(await rewritten(bytes, layout.id))).toBe(hex(bytes));
        if (layout.id.startsWith('verification')) return;
        const file = (await open(bytes, { format: layout.id })).file!;
        for (const text of [Buffer.from(await csvOf(file)), await gather(jsonPieces(file))])
          expect(hex(await rewritten(text, undefined, framing))).toBe(hex(bytes));
      }),
      { seed: 9, numRuns: 6, endOnFailure: true },
    ));
});

it('writes any valid file as it was read, whatever byte was changed', () => {
  const whole = jis([...subfile(Array(25).fill(7)), ...subfile([1]), END]);
  return fc.assert(
    fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (at, byte) => {
      const bytes = Buffer.from(whole);
      bytes[at] = byte;
      const { valid, problems } = await check(bytes);
      const repaired = problems.some(({ field }) => field === null || field === 'コード区分');
      if (valid && !repaired) expect(hex(await rewritten(bytes))).toBe(hex(bytes));
      // A digit of an amount.
      if (at % 122 >= 80 && at % 122 < 90 && whole[at - (at % 122)] === 0x32) expect(valid).toBe(byte === whole[at]);
    }),
    { seed: 9, numRuns: 150 },
  );
});

describe('its own CSV and JSON', () => {
  const framing: Framing = { code: 'jis', newline: 'crlf' };
  const bytes = jis([header(), row(1000, { name: '-ﾐﾎﾝ', account: 42 }), trailer(1, 1000), END]);
  const edited = async (edit: (text: string) => string, form = csvOf) =>
    Buffer.from(edit(await form((await open(bytes)).file!)));
  const json = async (file: BankFile) => (await gather(jsonPieces(file))).toString();
  const said = async (...args: Parameters<typeof edited>) => (await check(await edited(...args))).problems[0]?.message;

  it('comes back from a spreadsheet', async () => {
    const saved = (
      await edited((text) => `支払一覧\r\n${text.replace(/,0+(\d)/g, ',$1').replace(',1000,', ',"1,000",')}`)
    ).toString();
    expect(saved).toContain(",42,'-ﾐﾎﾝ,");
    expect(hex(await rewritten(iconv.encode(saved, 'cp932'), undefined, framing))).toBe(hex(bytes));
  });

  it("keeps a statement's closing balance", async () => {
    const csv = await csvOf((await open(statement(1))).file!);
    expect(await rewritten(Buffer.from(csv), undefined, framing)).toEqual(jis(statement(1)));
  });

  it('warns of a date that was changed in one row only', async () => {
    const csv = await csvOf((await open([...subfile([1, 2]), ...transfer([3], { date: '0617' })])).file!);
    expect((await check(Buffer.from(csv))).problems).toEqual([]);
    expect((await check(Buffer.from(csv.replace('0615', '0616')))).problems).toMatchObject([
      { severity: 'warning', place: 'line 3', message: expect.stringContaining('サブファイル 1 is split') },
    ]);
  });

  it('warns of 金融EDI情報 that the output has no room for', async () => {
    const file = await edited((text) => text.replace('"ediFlag"', '"extra":{"remittance":"INVOICE 7"},$&'), json);
    const warnings = async (to: string) => (await check(file, { flags: { to } })).problems;
    expect(await warnings('zengin')).toMatchObject([{ message: expect.stringContaining('no room for 金融EDI情報') }]);
    expect(await warnings('xml')).toEqual([]);
  });

  it('never alters, cuts or drops a value', async () => {
    expect(await said((text) => text.replace('transfer,1,', 'transfer,,'))).toMatch(/line 2: サブファイル must be/);
    expect(await said((text) => text.replace(',1000,', ',1.000,'))).toMatch(/"1.000" is not a whole number/);
    expect(await said((text) => text.replace(',1000,', ',12345678901,'))).toMatch(/more than 10 digit/);
    expect(await said((text) => text.replace('ﾐﾎﾝ', 'ｱ'.repeat(30)))).toMatch(/takes 31 bytes, and 30 fit/);
    expect(await said((text) => text.replace('"amount":1000', '"amout":1000'), json)).toMatch(/no field "amout"/);
    expect(await said((text) => text.replace('"amount":1000', '"amount":999'), json)).toMatch(/says 1,000.*give 999/);
    expect(await said((text) => text.replace('"accountNumber":"0000042",', ''), json)).toMatch(/blank/);
    expect(await said((text) => text.replace('"ediFlag":""', '"edi":"A"'), json)).toMatch(/no place for it/);
  });
});

it('has the EBCDIC and the kanji of the code tables', () => {
  const map = mapFromJis8('ibm930');
  const halfWidth = [...map.keys()].filter(isHalfWidth);
  expect([...fromEbcdic(Buffer.from(halfWidth.map((byte) => map[byte]!)))]).toEqual(halfWidth);
  const pairs = [...Array(128).keys()].flatMap((lead) => CP932_TRAILS.map((trail) => ((lead + 128) << 8) | trail));
  const known = pairs.filter((pair) => cp932().pointOf(pair) >= 0);
  const text = String.fromCharCode(...known.map((pair) => cp932().pointOf(pair)));
  expect(jis8.decode(Buffer.from(known.flatMap((pair) => [pair >> 8, pair & 255])), 'shift_jis')).toBe(text);
});

it('samples the payments of a date, and tells how far two files overlap', () => {
  const sample = (from: number, count: number) => {
    const prints = new Fingerprints(new Plans(TRANSFER));
    prints.add('header', jis([header()]), 0);
    const bytes = jis([row(0)]);
    for (let amount = from; amount < from + count; amount++) {
      bytes.write(String(amount).padStart(10, '0'), 80);
      prints.add('data', bytes, 0);
    }
    return [...prints.samples.values()][0]!;
  };
  // Hosts have stored this value.
  expect(sample(1, 1)).toMatchInlineSnapshot(`
    [
      1767506365778706,
    ]
  `);
  const large = sample(0, 20_000);
  expect(large).toHaveLength(256);
  const others = [sample(1, 20_000), sample(5000, 2000), sample(16_000, 20_000), sample(20_000, 20_000)];
  expect(others.map((other) => overlapOf(large, other))).toEqual(['most', 'most', 'some', 'none']);
  const few = [sample(1, 6), sample(3, 6), sample(0, 2), sample(6, 6)];
  expect(few.map((other) => overlapOf(sample(0, 6), other))).toEqual(['most', 'some', 'some', 'none']);
});

it('fingerprints the payments, not their order or spelling', () => {
  const print = (records: string[]) => {
    const prints = new Fingerprints(new Plans(TRANSFER));
    for (const record of records) prints.add(RECORD_KINDS['1289'.indexOf(record[0]!)]!, jis([record]), 0);
    return prints.finish().join();
  };
  const usual = print(transfer([1, 2]));
  // Hosts have stored this value.
  expect(usual).toMatchInlineSnapshot(`"22df3cdbd3ef7153e7273e15b23b813c"`);
  expect(print([header(), row(2, { name: 'ﾍﾞﾂ' }), row(1, { tail: c('MEMO', 20) })])).toBe(usual);
  const others = [transfer([1, 3]), transfer([3]), transfer([1, 2, 2]), transfer([1, 2], { date: '0616' })];
  const swapped = [
    [header(), row(1, { account: 1 }), row(2, { account: 2 })],
    [header(), row(2, { account: 1 }), row(1, { account: 2 })],
  ];
  expect(new Set([usual, ...[...others, ...swapped].map(print)]).size).toBe(7);
});

it('fingerprints the payments without their date too', () => {
  const prints = new Fingerprints(new Plans(TRANSFER));
  const subfiles = [subfile([1, 2]), subfile([2, 1], { date: '0616' }), subfile([1, 2], { client: 7 }), subfile([1])];
  for (const record of subfiles.flat()) prints.add(RECORD_KINDS['1289'.indexOf(record[0]!)]!, jis([record]), 0);
  const dated = prints.finish();
  // Hosts have stored this value.
  expect(prints.undated[0]).toMatchInlineSnapshot(`"cc92a23a1d3b4b49ea342c1a93ec1a65"`);
  expect(prints.undated[1]).toBe(prints.undated[0]);
  expect(new Set([...dated, ...prints.undated]).size).toBe(7);
});
