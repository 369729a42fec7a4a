import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { toBankText } from '../../../../../src/formats/zengin/lists/bank-text.js';
import { parseAccountType, parseAmount } from '../../../../../src/formats/zengin/lists/cells.js';
import { parseDay } from '../../../../../src/formats/zengin/lists/day-of-payment.js';
import { SEED } from '../../../../support/random.js';
import { convert, fixed, pad, read, sjis } from './support.js';

const HEADER = { clientCode: '1234567890', clientName: 'ｶ)ﾐﾎﾝ', date: '2026-04-24', account: '0001-001-2-0012345' };
const HEADING = '銀行コード,支店コード,預金種目,口座番号,受取人名,振込金額';
const ROWS = '0001,001,1,0123456,ｶｸｳ(ｶ,1000\n0001,001,2,7654321,ﾃｽﾄｼﾖｳｼﾞ,250000\n';
const CLEAN = `${HEADING}\n${ROWS}`;
const MIZUHO = `0001${pad('ﾐｽﾞﾎ', 15)}001${pad('ﾄｳｷﾖｳ', 15)}`;
const EXPECTED = fixed(
  120,
  `12101234567890${pad('ｶ)ﾐﾎﾝ', 40)}0424${MIZUHO}20012345`,
  `2${MIZUHO}000010123456${pad('ｶｸｳ(ｶ', 30)}00000010000${pad('', 20)}7`,
  `2${MIZUHO}000027654321${pad('ﾃｽﾄｼﾖｳｼﾞ', 30)}00002500000${pad('', 20)}7`,
  '8000002000000251000',
  '9',
);
const TYPED = `12月分 支払一覧,,,,,,,
,,,,,,,
No,氏名,フリガナ,金融機関番号（４桁）,店番,口座種別,口座\u3000番号,金額（円）
1,架空株式会社,かくう（か,１,1,普通預金,123456,"\\1,000"
2,テスト商事,テストショウジ,1,'001,2:当座,"=""7654321""","２５０，０００円"
,合\u3000計,,,,,,"251,000"
`;

describe('cells', () => {
  it.each([
    ['ヤマ　ガッコウー', 'ﾔﾏ ｶﾞﾂｺｳ-'],
    ['ｷｬｯｼｭ･ｶｰﾄﾞ', 'ｷﾔﾂｼﾕ.ｶ-ﾄﾞ'],
    ['ヴぱか゛ヰヱヲヶ', 'ｳﾞﾊﾟｶﾞｲｴｦｹ'],
    ['ガ'.normalize('NFD'), 'ｶﾞ'],
    ['ａｂc１−２', 'ABC1-2'],
    ['株式会社　ミホン', 'ｶ)ﾐﾎﾝ'],
    ['ミホン㈲', 'ﾐﾎﾝ(ﾕ'],
    ['ミホン合同会社ホンテン', 'ﾐﾎﾝ(ﾄﾞ)ﾎﾝﾃﾝ'],
    ['見本é', '見本é'],
  ])('%s is written %s', (given, written) => expect(toBankText(given)).toBe(written));

  it('every kana becomes letters that a bank takes', () => {
    const kana = fc.oneof(
      fc.integer({ min: 0x3041, max: 0x3096 }),
      fc.integer({ min: 0x30a1, max: 0x30fc }),
      fc.integer({ min: 0xff65, max: 0xff9f }),
    );
    fc.assert(
      fc.property(
        fc.array(kana),
        (points) => void expect(toBankText(String.fromCharCode(...points))).toMatch(/^[ｦｱ-ﾟ.-]*$/),
      ),
      { seed: SEED },
    );
  });

  it('an amount keeps its value however it is written', () =>
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 9_999_999_999 }), (yen) => {
        const grouped = yen.toLocaleString('en');
        for (const cell of [grouped, `￥${grouped}`, ` ${yen}円`, `${grouped}.00`, `00${yen}`])
          expect(parseAmount(cell)).toBe(String(yen));
      }),
      { seed: SEED },
    ));

  it.each([
    '1.000',
    '1,00',
    '0,500',
    '1 000',
    '-5',
    '△5',
    '(5)',
    '1000.5',
    '1E+03',
    '1万',
    '$5',
    '10²',
    '①',
    '####',
    '',
  ])('"%s" is no amount', (cell) => expect(parseAmount(cell)).toBeUndefined());

  it('a digit and a word must agree on the account type', () =>
    expect(['普', 'ﾄｳｻﾞ', '4.貯蓄', '01', '1:当座', '定期'].map(parseAccountType)).toEqual([
      '1',
      '2',
      '4',
      '1',
      '1:当座',
      '定期',
    ]));

  it('days', () => {
    for (const cell of ['2026/4/24', '20260424', '令和8年4月24日(金)', 'R8.4.24'])
      expect(parseDay(cell)).toEqual({ monthDay: '0424', full: '2026-04-24' });
    for (const cell of ['424', '4/24', '４月２４日']) expect(parseDay(cell)).toEqual({ monthDay: '0424' });
    for (const cell of ['46136', '24/4/2026', '2026-02-29', '26/4/24', '4.1']) expect(parseDay(cell)).toBeUndefined();
  });
});

describe('a list', () => {
  it.each<[string, string | Buffer, string?]>([
    ['clean', CLEAN],
    ['as typed', TYPED],
    ['in Shift_JIS', sjis(TYPED.replaceAll('\n', '\r\n'))],
    ['in EUC-JP', iconv.encode(TYPED, 'euc-jp')],
    ['as Unicode text', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t').replace('1000', '1,000')}`, 'utf16le')],
    ['with semicolons', CLEAN.replaceAll(',', ';')],
    ['with the heading on each page', CLEAN.replace('1000\n', `1000\n小計,,,,,1000\n${HEADING}\n`)],
    ['with a payment above the heading', ROWS.replace('\n', `\n${HEADING}\n`)],
    ["with a spreadsheet's subtotals", `${CLEAN},,,,営業部 集計,251000\n総計,,,,,251000\n`],
    ['with a separator after each row', `${HEADING}\n${ROWS.replaceAll('\n', ',\n')}`],
    ['with a note on fees', `3万円以上は手数料 先方負担\n${CLEAN}`],
    ['without a heading', ROWS, HEADING],
    ['with headings of its own', CLEAN.replace('受取人名,振込金額', 'Payee,Yen'), '受取人名=payee,振込金額=6'],
  ])('%s gives the same file', async (_, content, columns) =>
    expect(await convert(content, 'zengin', { ...HEADER, columns })).toEqual(EXPECTED),
  );

  it('shows each change to a name, and the columns that it leaves out', async () =>
    expect((await read(TYPED, HEADER)).warnings).toEqual([
      expect.stringMatching(/^line 3: These columns are not used: No, 氏名\./),
      'line 4, 受取人名: "かくう（か" is written as "ｶｸｳ(ｶ". Check it.',
      'line 5, 受取人名: "テストショウジ" is written as "ﾃｽﾄｼﾖｳｼﾞ". Check it.',
    ]));

  it.each([
    ['ｶｸｳ(ｶ', '架空', /line 2, 受取人名: "架空" holds "架"/],
    ['ｶｸｳ(ｶ', 'ガ'.repeat(16), /takes 32 bytes, and 30 fit.*--cut-names/],
    [',1000', ',1.000', /line 2, 振込金額: "1.000" is not an amount/],
    [',1000', ',', /振込金額: It is blank/],
    [',1000', ',1.23457E+11', /rounded/],
    [',1000', ',12345678901', /more than 10 digit/],
    [',1000', ',1,000', /line 2: The row has 7 cells/],
    ['振込金額\n0001,001,1,0123456,ｶｸｳ(ｶ,1000', '振込金額,メモ\n0001,001,1,0123456,ｶｸｳ(ｶ,1,000', /may be one amount/],
    ['0123456', '12345678', /口座番号.*more than 7 digit/],
    ['0001,001,1', ',001,1', /銀行番号: It is blank/],
    [',1,0123', ',,0123', /預金種目/],
    ['250000\n', '250000\n合計,,,,,250000\n', /total is 250,000, but the rows above it add up to 251,000/],
    ['受取人名', '担当', /no column for 受取人名/],
    [ROWS, '', /has no payment/],
    ['ｶｸｳ(ｶ', 'ｶ\0', /line 2, 受取人名/],
    ['振込金額', '金額,支払額', /columns 6 \(金額\) and 7 \(支払額\) could both be 振込金額/],
    ['振込金額', '支払金額,差引支払額', /could both be 振込金額/],
    ['受取人名', '口座名義,取引先名,フリガナ', /could both be 受取人名/],
    [HEADING, `（単位：千円）\n${HEADING}`, /line 1: "（単位：千円）" says that the amounts are not in yen/],
    ['250000\n', '250000\n※金額は千円単位,単位 万円\n', /line 4: .* not in yen/],
    [HEADING, `1,1,1,5,ｱ,△500\n${HEADING}`, /line 1, 振込金額: "△500" is not an amount/],
    [HEADING, `支店コード,口座番号,受取人名,金額\n1,5,ｱ,9\n${HEADING}`, /line 1 and line 3 are different headings/],
    ['1000\n', '1000\n振込日：4/27\n', /line 3: 取組日 "4\/27" stands below the heading/],
    [HEADING, `振込日,4/24\n振込日,4/27\n${HEADING}`, /line 2: 振込日 is "4\/27" here and "4\/24" above/],
    ['0001,001,1,0123456', '9900,120,1,0123456', /支店番号: "120" looks like the 記号/],
    ['0001,001,1,0123456', '9900,018,1,01234561', /口座番号: "01234561" looks like the 番号/],
    ['0123456', '0', /口座番号: It is 0/],
    ['ｶｸｳ(ｶ', '0', /受取人名: It is 0/],
    ['ｶｸｳ(ｶ', '#N/A', /broken formula/],
    ['ｶｸｳ(ｶ', '"ｶｸｳ\n(ｶ"', /受取人名: It holds a line break/],
  ])('with %j as %j has one error', async (from, to, message) =>
    expect((await read(CLEAN.replace(from, to), HEADER)).errors).toEqual([expect.stringMatching(message)]),
  );

  it.each([
    ['振込金額,備考', 'ｱ,10,"\n1,1,1,2,ｲ,20,"', /line 2: a cell in quotes seems to hold the next row/],
    ['請求額,振込金額,備考', 'ｱ,10,9,\n1,1,1,2,ABC CO.,LTD,20,19,', /line 3: The row has 9 cells/],
    ['振込金額,区分', 'ｱ,10,\n1,1,1,1,ｱ,10,小計', /line 3: The row is marked as a total/],
    ['振込金額,振込日', 'ｱ,10,46136', /serial number/],
  ])('under %s refuses %j', async (headings, rows, message) => {
    const list = `${HEADING.replace('振込金額', headings)}\n1,1,1,1,${rows}\n`;
    const { clientCode, clientName, account } = HEADER;
    const flags = headings.includes('振込日') ? { clientCode, clientName, account } : HEADER;
    expect((await read(list, flags)).errors).toEqual([expect.stringMatching(message)]);
  });

  it('takes a フリガナ for the reading of the column beside it', async () => {
    const { rows } = await read(`銀行名,フリガナ,${HEADING}\nみずほ,ﾐｽﾞﾎ,1,1,1,1,ｱ,10\n`);
    expect(rows).toMatchObject([{ bankName: 'ﾐｽﾞﾎ', name: 'ｱ' }]);
  });

  it('warns of a repeated payment, and of one above the heading', async () =>
    expect((await read(`1,1,1,123456,ｱ,1000\n${CLEAN}9900,018,1,1234561,ｲ,1000\n`)).warnings).toEqual([
      expect.stringMatching(/^line 1: The row stands above the heading/),
      expect.stringMatching(/^line 3: The account and amount are those of line 1/),
    ]));

  it('does not let --columns hide a doubt', async () => {
    const twice = CLEAN.replace('振込金額', '金額,金額');
    await expect(read(twice, { columns: '振込金額=金額' })).rejects.toThrow('columns 6 and 7 are both headed');
    await expect(read(CLEAN, { columns: '振込金額=4,口座番号=4' })).rejects.toThrow('column 4 to two items');
    const { errors } = await read(CLEAN.replace('振込金額', '金額（千円）'), { columns: '振込金額=6' });
    expect(errors).toEqual([expect.stringContaining('not in yen')]);
  });

  it.each([
    CLEAN.replace('振込金額', '金額').replace('口座番号', '引落口座番号'),
    `4月 口座振替一覧\n${CLEAN.replace('振込金額', '金額')}`,
    CLEAN.replace('振込金額', '振込金額,振替額'),
  ])('does not guess which way the money moves in %j', async (list) => {
    await expect(read(list)).rejects.toThrow('Say --format debit');
    expect((await read(list, { format: 'transfer' })).result).toMatchObject({ valid: true, format: 'transfer' });
  });

  it('cuts a name only when asked, and never inside a letter', async () => {
    const { rows, warnings } = await read(CLEAN.replace('ｶｸｳ(ｶ', `ア${'ガ'.repeat(15)}`), {
      ...HEADER,
      cutNames: true,
    });
    expect(rows[0]!.name).toBe(`ｱ${'ｶﾞ'.repeat(14)}`);
    expect(warnings).toEqual([expect.stringContaining('is cut to')]);
  });

  it('says so when the name of a bank is not that of its code', async () => {
    const { rows, warnings } = await read(`銀行名,支店名,${HEADING}\nみずほ銀行,新宿支店,1,1,1,1,ｱ,1\n`);
    expect(rows[0]).toMatchObject({ bankName: 'ﾐｽﾞﾎ', branchName: 'ﾄｳｷﾖｳ' });
    expect(warnings).toEqual([
      expect.stringContaining('"みずほ銀行" is written as'),
      expect.stringMatching(/"新宿支店", but the code is that of "東京営業部"/),
    ]);
  });

  it('takes its header from its titles, and starts a subfile for each day', async () => {
    const titles =
      '委託者コード：42,委託者名,ミホン\n仕向銀行番号,1,仕向支店番号,1,依頼人預金種目,普通,依頼人口座番号,5\n';
    const list = `${titles}${HEADING},振込日\n1,1,1,1,ｱ,10,4/24\n1,1,1,2,ｲ,20,0424\n1,1,1,3,ｳ,40,4月27日\n`;
    expect((await read(list)).result.subfiles).toMatchObject([
      { amount: 30, header: { clientCode: '0000000042', clientName: 'ﾐﾎﾝ', date: '0424', accountNumber: '0000005' } },
      { amount: 40, header: { date: '0427' } },
    ]);
    const { result, warnings } = await read(list, { date: '2025-04-28' });
    expect(result.subfiles).toMatchObject([{ amount: 70, header: { date: '0428' } }]);
    expect(warnings.join()).toMatch(/The list says "4\/24".*The day is 2025-04-28/);
  });

  it('is a debit by its heading, and payroll by --format', async () => {
    const debit = await read('支店コード,預金種目,口座番号,預金者名,引落金額,顧客番号\n1,1,1,ｱ,10,77\n', HEADER);
    expect([debit.result.format, debit.warnings]).toEqual(['debit', [expect.stringContaining("at the header's bank")]]);
    const elsewhere = await read('銀行名,支店コード,預金種目,口座番号,預金者名,引落金額\nﾐﾂｲｽﾐﾄﾓ,1,1,1,ｱ,10\n', HEADER);
    expect(elsewhere.errors).toEqual([expect.stringContaining('no column for 引落銀行番号')]);
    expect(debit.rows[0]).toMatchObject({ bankCode: '0001', customerNumber: '77'.padStart(20, '0') });
    const bonus = await convert(`${HEADING},社員番号\n1,1,1,1,ｱ,10,7\n`, 'zengin', {
      ...HEADER,
      format: 'payroll',
      typeCode: '12',
    });
    expect(bonus.toString('latin1')).toMatch(/^112.*\r\n2.{90}0000000007/);
  });

  it('keeps its own 備考 from the payee', async () => {
    const { data } = await read(await convert(`${HEADING},備考,請求書番号\n1,1,1,1,ｱ,10,要注意,A-1\n`, 'xml', HEADER));
    expect(data[0]!.extra!.ediItems).toEqual([{ 請求書番号: 'A-1' }]);
  });

  it('names the options that it lacks, and a workbook', async () => {
    await expect(read(CLEAN, { to: 'zengin', date: '0424' })).rejects.toThrow(
      'Add --client-code, --client-name, --account.',
    );
    await expect(read(CLEAN, { columns: '振込金学=1' })).rejects.toThrow('Did you mean 振込金額?');
    expect((await read('PK\x03\x04')).errors).toEqual([expect.stringContaining('Save the sheet as CSV')]);
  });
});
