import { createRequire } from 'node:module';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { branchesOf, findBank } from '../../../../src/formats/zengin/bank-codes.js';
import { resolveDate } from '../../../../src/formats/zengin/dates.js';
import { bankLayoutSchema } from '../../../../src/formats/zengin/layout.schema.js';
import { openBankFile } from '../../../../src/formats/zengin/open.js';
import * as bank from '../../../support/bank-records.js';
import { check, faults } from './engine-support.js';

const { c, n, END, header, row, trailer, transfer, subfile, put, jis, ebcdic, TODAY } = bank;

/** A file with this row after `before` good ones. Past twenty rows the checker takes its quick path. */
const withRow = (record: string, before: number) => [
  header(),
  ...Array.from({ length: before }, () => row(1)),
  record,
  row(1),
  trailer(before + 2, before + 101),
  END,
];

describe.each([0, 30])('a field, after %i rows', (before) => {
  it.each([
    [2, '9999', 'warning', 2, '被仕向銀行番号'],
    [2, '    ', 'warning', 2, '被仕向銀行番号'],
    [21, '002', 'warning', 21, '被仕向支店番号'],
    [43, '3', 'error', 43, '預金種目'],
    [43, '9', 'warning', 43, '預金種目'],
    [47, '-', 'error', 47, '口座番号'],
    [51, c('', 30), 'error', 51, '受取人名'],
    [55, 'ｯ', 'warning', 55, '受取人名'],
    [55, 'a', 'warning', 55, '受取人名'],
    [55, '\t', 'error', 55, '受取人名'],
    [81, '       100', 'error', 81, '振込金額'],
    [91, '2', 'warning', 91, '新規コード'],
    [113, 'ｱ', 'error', 113, '識別表示'],
    [117, 'X', 'warning', 117, 'ダミー'],
    [104, `*${c('', 7)}7Y`, 'warning', 104, 'EDI情報'],
  ])('at byte %i, "%s": %s', async (at, text, severity, byte, field) => {
    expect(await faults(withRow(put(row(100), at, text), before))).toEqual([
      `${severity} ${before + 2}:${byte} ${field}`,
    ]);
  });

  it('names a full-width character, whether or not the record kept its length', async () => {
    const kept = await check(withRow(row(100).replace('ﾐﾎﾝｳ', '見本'), before));
    expect(kept.problems).toMatchObject([
      { byte: 53, field: '受取人名', message: expect.stringContaining('"見" is full') },
    ]);
    const longer = await check(withRow(row(100).replace('ﾐﾎ', '見本'), before));
    expect(longer.problems).toMatchObject([{ byte: 53, message: expect.stringMatching(/122 bytes.*full-width/) }]);
  });

  it('does not take two short lines for one record', async () => {
    const split = `${row(100).slice(0, 113)}\r\n2    `;
    expect(await faults(withRow(split, before))).toContain(`warning ${before + 2}:114`);
  });
});

describe('structure and totals', () => {
  it('gives each subfile its count and amount', async () => {
    const result = await check([...subfile([1, 2]), ...subfile([9_999_999_999]), END]);
    expect(result).toMatchObject({ valid: true, format: 'transfer', records: 8, problems: [] });
    expect(result.subfiles.map(({ count, amount }) => [count, amount])).toEqual([
      [2, 3],
      [1, 9_999_999_999],
    ]);
  });

  it.each<[string, string[], string[]]>([
    ['wrong totals', [header(), row(5), trailer(2, 6), END], ['error 3:2 合計件数', 'error 3:8 合計金額']],
    ['no trailer', [header(), row(5), END], ['error 3:1']],
    ['no end', subfile([5]), ['error 3:1']],
    ['no header', [...subfile([5]), row(1), trailer(1, 1), END], ['error 4:1']],
    ['two trailers', [...subfile([5]), trailer(1, 5), END], ['error 4:1']],
    ['joined files', [...transfer([5]), ...transfer([6])], ['error 5:1']],
    ['an unknown record', [...subfile([5]), put(END, 1, '7'), END], ['error 4:1 データ区分']],
    [
      'two 種別コード',
      [...subfile([5], { type: '11' }), ...subfile([5], { type: '12' }), END],
      ['error 4:2 種別コード'],
    ],
    ['an unknown 種別コード', transfer([5], { type: '55' }), ['error 1:2 種別コード']],
    ['0 yen', transfer([0]), ['warning 2:81 振込金額']],
    ['the wrong コード区分', transfer([5], { code: '1' }), ['warning 1:4 コード区分']],
    ['nothing', [], ['error 1:1']],
    ['other text', ['こんにちは'], ['error 1:1 データ区分']],
  ])('%s', async (_, records, expected) => expect(await faults(records)).toEqual(expected));

  it('refuses a file that is cut anywhere before its end record', async () => {
    for (const newline of ['\r\n', '']) {
      const whole = jis(transfer([1, 2]), newline);
      for (let length = 1; length <= 4 * (120 + newline.length); length += 7)
        expect((await check(whole.subarray(0, length))).valid, `${length} bytes`).toBe(false);
    }
  });
});

describe('framing', () => {
  const records = transfer(Array.from({ length: 40 }, (_, index) => index + 1));
  const text = records.join('\r\n');
  it.each<[string, Buffer, object, number]>([
    ['no line ends', jis(records, ''), { code: 'jis', newline: 'none' }, 0],
    ['CR', jis(records, '\r'), { newline: 'cr' }, 0],
    ['an end mark', jis([`${text}\x1a`], ''), { newline: 'crlf', eof: true, lastNewline: false }, 0],
    ['EBCDIC', ebcdic(records), { code: 'ebcdic', newline: 'none' }, 0],
    ['EBCDIC with NL', Buffer.concat(records.flatMap((one) => [ebcdic([one]), Buffer.of(0x15)])), { lineEnd: '15' }, 0],
    ['one line end in all', jis([records.join('')]), { newline: 'none' }, 1],
    ['empty lines', jis(['', ...records.slice(0, 30), '', ...records.slice(30), '']), { newline: 'crlf' }, 1],
    ['mixed line ends', jis([`${text.replace(`\r\n${records[35]}`, `\n${records[35]}`)}`]), { newline: 'crlf' }, 1],
    ['padding', jis(records, '    \n'), { newline: 'lf' }, 1],
    ['padding without line ends', jis(records, '    '), { newline: 'none' }, 1],
    ['lost spaces', jis(records.map((one) => one.trimEnd())), { newline: 'crlf' }, 43],
  ])('%s, in pieces of any size', async (_, bytes, framing, warnings) => {
    for (const size of [7, 121, 1500, 65536]) {
      const subfiles = [{ count: 40, amount: 820 }];
      expect(await check(bytes, {}, size)).toMatchObject({ valid: true, framing, warnings, subfiles });
    }
  });

  it.each(['utf8', 'utf16le', 'utf16be'])(
    'says so when it was saved as %s, and reads it for rewriting',
    async (code) => {
      const bytes = iconv.encode(text, code, { addBOM: code !== 'utf8' });
      expect((await check(bytes)).problems).toMatchObject([
        { severity: 'error', message: expect.stringMatching(/saved as UTF-/) },
      ]);
      expect(await check(bytes, { rewriting: true }, 100)).toMatchObject({ valid: true, subfiles: [{ amount: 820 }] });
    },
  );
});

describe('dates', () => {
  it.each([
    ['YYMMDD', '251210', '2013-12-10'],
    ['YYMMDD', '310430', '2019-04-30'],
    ['YYMMDD', '010510', '2019-05-10'],
    ['YYMMDD', '010110', '1989-01-10'],
    ['YYMMDD', '080710', '2026-07-10'],
    ['YYMMDD', '060229', '2024-02-29'],
    ['YYMMDD', '070229', undefined],
    ['YYMM', '3104', '2019-04-01'],
    ['MMDD', '0104', '2027-01-04'],
    ['MMDD', '0525', '2026-05-25'],
    ['MMDD', '0631', undefined],
  ] as const)('%s %s is %s', (form, digits, day) => expect(resolveDate(form, digits, TODAY)).toBe(day));

  it.each([
    ['0620', '土曜日'],
    ['0720', '海の日'],
    ['1231', '年末年始'],
  ])('%s is no business day', async (date, why) => {
    const message = expect.stringContaining(why);
    expect((await check(transfer([1], { date }))).problems).toMatchObject([{ severity: 'warning', byte: 55, message }]);
    expect(await faults(transfer([1], { date, bank: '0134' }), { bank: 'chiba' })).toContain('error 1:55 取組日');
  });

  it('refuses what is no date', async () =>
    expect(await faults(transfer([1], { date: '1301' }))).toEqual(['error 1:55 取組日']));
});

describe("a bank's profile", () => {
  const errors = async (records: string[] | Buffer, id: string) =>
    (await faults(records, { bank: id })).filter((fault) => fault.startsWith('error'));
  const one = (record: string, code: string) => [header({ bank: code }), record, trailer(1, 1), END];

  it('decides what is otherwise a warning', async () => {
    const long = row(1, { name: 'ｺｰﾄﾞ' });
    expect(await errors(one(long, '0005'), 'mufg')).toEqual([]);
    expect(await errors(one(long, '0134'), '0134')).toEqual(['error 2:52 受取人名']);
    expect(await errors(one(row(1), '0040'), 'aeon')).toEqual(['error 2:112 振込指定区分']);
    expect(await errors(one(row(1), '0005'), '千葉銀行')).toEqual(['error 1:59 仕向銀行番号']);
    expect(await errors(one(row(1).trimEnd(), '0005'), 'mufg')).toEqual(['error 2:113']);
    expect(await faults(one(put(row(1), 91, '2'), '0005'), { bank: 'shinkin' })).toEqual([]);
  });

  it('knows its codes, line ends and subfiles', async () => {
    expect(await errors(ebcdic(transfer([1])), 'shinkin')).toEqual(['error 1:1']);
    expect(await errors(jis(one(row(1), '0134'), '\n'), 'chiba')).toEqual(['error 1:1']);
    const part = one(put(row(1), 112, '0'), '0040').slice(0, 3);
    expect(await errors([...part, ...part, END], 'aeon')).toEqual(['error 4:1']);
    await expect(check(transfer([1]), { bank: 'nowhere' })).rejects.toThrow(/no profile.*mufg/);
  });
});

describe('the other formats', () => {
  const outcome = (...numbers: number[]) => numbers.map((value, index) => n(value, index % 2 ? 12 : 6)).join('');
  const debit = (results: string[], rest: string) => [
    header({ type: '91' }),
    ...results.map((result) => bank.debitRow(10, result)),
    trailer(results.length, results.length * 10, rest),
    END,
  ];

  it('tells a 口座振替 result from a request, even when every debit was made', async () => {
    expect(await check(debit(['0'], outcome(0, 0, 0, 0)))).toMatchObject({ format: 'debit', problems: [] });
    expect(await check(debit(['0', '1'], outcome(1, 10, 1, 10)))).toMatchObject({
      format: 'debit-result',
      problems: [],
    });
    const made = debit(Array(100).fill('0'), outcome(100, 1000, 0, 0));
    expect(await check(made)).toMatchObject({ format: 'debit-result', problems: [] });
    expect(await faults(made, { format: 'debit' })).toEqual(['error 102:20 振替済件数', 'error 102:26 振替済金額']);
    expect(await faults(debit(['0', '1'], outcome(1, 10, 1, 11)), { format: 'debit-result' })).toEqual([
      'error 4:44 振替不能金額',
    ]);
  });

  const taxRow = `2131016${c('ﾁﾖﾀﾞｸ', 15)}${c('12-345', 15)}1${n(3, 5)}${n(900, 9)}${n(1, 5)}${n(100, 9)}${n(4, 5)}${n(1000, 9)}001${n(5000, 10)}${n(60, 9)}${n(40, 9)}${c('', 9)}`;
  const tax = (record = taxRow, due = '080710') => [
    c(`1990${n(1, 10)}001${due}0806${c('ｶ)ｻﾝﾌﾟﾙ', 40)}ﾄｳｷﾖｳﾄ`, 120),
    record,
    c(`8${n(3, 7)}${n(900, 11)}${n(1, 7)}${n(100, 11)}${n(4, 7)}${n(1000, 11)}`, 120),
    END,
  ];

  it('checks the sums within a 地方税 row, its code and its 和暦', async () => {
    expect(await check(tax())).toMatchObject({
      format: 'local-tax',
      problems: [],
      subfiles: [{ count: 1, amount: 1000 }],
    });
    expect(await faults(tax(put(taxRow, 83, '2')))).toEqual(['error 2:81 退職明細人員']);
    expect(await faults(tax(put(taxRow, 102, '1')))).toEqual(['error 2:58 退職税額金額']);
    expect(await faults(tax(put(taxRow, 52, '1')))).toEqual(['error 2:72 合計税額金額', 'error 3:9 給与税額合計金額']);
    expect(await faults(tax(put(taxRow, 7, '7')))).toEqual(['warning 2:2 市区町村コード']);
    expect(await faults(tax(taxRow, '260710'))).toEqual(['warning 1:18 納期限']);
  });

  it('reads only the fields of an import that the bank reads', async () => {
    const records = [c('1910', 120), put(bank.debitRow(0), 44, '13     '), c('8', 120), END];
    expect(await faults(records, { format: 'debtor-master' })).toEqual([]);
    expect(
      await faults([c('1', 120), c(taxRow.slice(0, 37), 120), c('8', 120), END], { format: '納付先ファイル' }),
    ).toEqual([]);
    expect((await check(records)).valid).toBe(false);
  });

  it('tells 振込入金通知 A from B, and takes both ways of totalling', async () => {
    const notice = (rows: string[], ...totals: number[]) => [
      bank.noticeHeader,
      ...rows,
      c(`8${outcome(...totals)}`, 200),
      c('9', 200),
    ];
    const large = bank.noticeRow(0, 0, n(20_000_000_000, 12) + n(0, 12));
    const a = [bank.noticeRow(5, 0, `${c('INV-1', 52)}ﾌﾘｺﾐ`), bank.noticeRow(2, 1, ''), large];
    const subfiles = [{ count: 3, amount: 20_000_000_005 }];
    const good = { format: 'credit-notice-a', problems: [], subfiles };
    expect(await check(notice(a, 2, 20_000_000_005, 1, 2))).toMatchObject(good);
    expect(await check(notice(a, 3, 20_000_000_007, 1, 2))).toMatchObject(good);
    const b = [bank.noticeRow(5, 0, `${n(0, 24)}INV-1`), large];
    expect(await check(notice(b, 2, 20_000_000_005, 0, 0))).toMatchObject({ format: 'credit-notice-b', problems: [] });
    expect(await faults(notice(b, 2, 5, 0, 0))).toEqual(['error 4:8 振込合計金額']);
  });

  it("follows a statement's balance and its end record", async () => {
    const records = bank.statement(1);
    const totals = { depositAmount: 300, withdrawalAmount: 1500 };
    expect(await check(records)).toMatchObject({ format: 'statement', problems: [], subfiles: [{ totals }] });
    expect(await faults(records.with(3, put(records[3]!, 40, '1')))).toEqual(['warning 4:41 取引後残高']);
    expect(await faults(records.with(4, put(records[4]!, 11, '6')))).toEqual(['error 5:2 レコード総件数']);
  });

  it('reads 残高通知 with blanks and a negative limit', async () => {
    const records = [
      c(`10410080615${c('', 10)}${c('本店口座', 36)}0009${c('', 15)}015`, 196),
      c(`20806150930015   1${n(1, 10)}${c('', 44)}2${n(5, 14)}${c('', 14)}-2500000`, 200),
      c(`8${n(1, 7)}`, 200),
      c(`9${n(4, 10)}`, 200),
    ];
    expect(await check(records)).toMatchObject({ format: 'balance', problems: [] });
  });

  it('tells 照合データ from a request, and keeps its code out of the result', async () => {
    const records = [c('1212026061501QX7Z42', 120), c(`20615${n(1, 10)}${n(2, 6)}${n(30, 12)}`, 120), c('8', 120), END];
    const result = await check(records);
    expect(result).toMatchObject({ format: 'verification', problems: [], subfiles: [{ amount: 30 }] });
    expect(JSON.stringify([result, await check(records, { format: 'verification-tax' })])).not.toContain('QX7Z');
  });

  it("reads a site's own layout, and refuses one that does not add up", async () => {
    const layouts = [bankLayoutSchema.parse(bank.SITE_LAYOUT)];
    expect(await check(bank.dues(3000), { layouts })).toMatchObject({ format: 'dues', problems: [] });
    expect(await faults(bank.dues(3001), { layouts })).toEqual(['error 3:2 合計']);
    const issues = (changes: object) => bankLayoutSchema.safeParse({ ...bank.SITE_LAYOUT, ...changes }).error?.message;
    expect(issues({ length: 21 })).toMatch(/add up to 20 bytes/);
    expect(issues({ amount: { sum: ['member'] } })).toMatch(/no number field/);
    expect(issues({ id: 'transfer' })).toMatch(/built-in/);
  });
});

it('stops reading at the limit', async () => {
  let pieces = 0;
  async function* chunks() {
    yield jis([header()]);
    const thousand = jis(Array(1000).fill(row(1)));
    for (pieces = 1; ; pieces++) yield thousand;
  }
  const { result } = await openBankFile({ name: 'endless', chunks }, { today: TODAY });
  expect(result.problems).toMatchObject([{ record: 200_002, message: expect.stringContaining('limit of 200,000') }]);
  expect(pieces).toBe(201);
});

it('finds in the text of zengin-code all that running it gives', () => {
  const banks: Record<string, { branches: object }> = createRequire(import.meta.url)('zengin-code');
  for (let number = 0; number < 10_000; number++) {
    const table = branchesOf(number);
    const found = table && [...table.keys()].filter((branch) => table[branch]).join();
    const listed = banks[n(number, 4)] && Object.keys(banks[n(number, 4)]!.branches).sort().map(Number).join();
    if (found !== (listed ?? null)) expect.fail(`bank ${number}`);
  }
  expect(findBank('9900')).toEqual(banks['9900']);
});
