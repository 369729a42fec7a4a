import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { detectCode, surveyInput } from '../../../../src/formats/records/input.js';
import type { TextCode } from '../../../../src/formats/text/codes.js';
import { encodeText } from '../../../../src/formats/text/text.js';
import { blocks, hex, lines, opener, survey } from './support.js';

const UNDECIDED = /CODE=.*OPT=\(BIN\)/;

describe('detection', () => {
  const ORDER = '0001,株式会社山田商店,りんご,120\r\n0002,東京都,みかん,80\r\n';

  it.each<[TextCode, string]>([
    ['utf-8', ''],
    ['utf-8', 'plain ASCII\n'],
    ['utf-8', ORDER],
    ['utf-8', 'café,¥100\n'],
    ['utf-16', `\ufeff${ORDER}`],
    ['shift_jis', ORDER],
    ['shift_jis', '髙橋\n'],
    ['shift_jis', 'ﾔﾏﾀﾞ ﾀﾛｳ\n'],
    ['shift_jis', 'ﾔﾏﾀﾞ ｼﾞﾛｳ,ﾐｽﾞﾎ\n'],
    ['shift_jis', `${'0001,ascii\n'.repeat(20_000)}注文\n`],
    ['euc-jp', ORDER],
    ['euc-jp', 'こんにちは\n'],
    ['euc-jp', 'ﾔﾏﾀﾞ ﾀﾛｳ\n'],
    ['iso-2022-jp', ORDER],
  ])('finds %s, case %#', async (code, text) => {
    expect(await detectCode(opener(encodeText(text, code)))).toBe(code);
  });

  it.each([
    ['山田 in EUC-JP, which is ｻｳﾅﾄ', encodeText('山田\n', 'euc-jp')],
    ['ﾃｽ in CP932, which is valid UTF-8', encodeText('01ﾃｽ\n', 'shift_jis')],
    ['binary data', hex('504b 0304 1400')],
    ['UTF-16 without a mark', encodeText(ORDER, 'utf-16')],
    ['Latin-1', Buffer.from('cafés\n', 'latin1')],
    ['EBCDIC', encodeText('ﾔﾏﾀﾞ  ABC 10', 'ebcdik')],
    ['JIPS(J)', encodeText(ORDER, 'jips-j')],
  ])('does not guess at %s', async (_, bytes) => {
    await expect(detectCode(opener(bytes))).rejects.toThrow(UNDECIDED);
  });

  it('never takes short Japanese text for another code', async () => {
    const words =
      `ﾔﾏﾀﾞ ﾀﾛｳ ｽｽﾞｷ ｻﾄｳ ﾀﾅｶ ﾐｽﾞﾎ ﾄｳｷｮｳ ｶ)ｼﾖｳｼﾞ ｲﾄｳ ﾊﾅｺ ﾎﾝﾃﾝ ｷﾞﾝｺｳ ﾃｽﾄ ﾃﾞｰﾀ ﾓﾘ ﾊﾗ ｺｰﾋｰ ｷｬｯﾄ ﾂｼﾞ ﾏｴﾀﾞ ｼｭｳ ﾜﾀﾅﾍﾞ ﾖｼﾀﾞ
      山田 鈴木 佐藤 田中 本店 支店 商品 注文 自社 実写 社 時 齋藤 渡邊 澤田 國井 廣瀬 佐々木 折田 大阪 給与 振込 あい りんご
      テスト コード 東京 請求書 単価 数量 合計 林 森 原 ＡＢＣ １２`.split(/\s+/);
    const text = fc.array(fc.constantFrom(...words), { minLength: 1, maxLength: 5 }).map((some) => some.join(','));
    const code = fc.constantFrom<TextCode>('shift_jis', 'euc-jp', 'utf-8');
    const property = fc.asyncProperty(text, code, async (line, actual) => {
      const found = await detectCode(opener(encodeText(line, actual))).catch((error: Error) => error.message);
      if (found !== actual) expect(found).toMatch(UNDECIDED);
    });
    await fc.assert(property, { seed: 2, numRuns: 3000 });
  });

  it('reports damaged UTF-8 as such', async () => {
    await expect(survey(Buffer.from('注文一覧\nあい').subarray(0, -1))).rejects.toThrow(
      /^record 2, column 2: E3 81 .* utf-8/,
    );
  });

  it('reads the records of LIBIN, not their prefixes', async () => {
    expect((await survey(hex('0004 92 8d 95 b6'), { framing: { kind: 'libin' } })).shape.code).toBe('shift_jis');
  });
});

describe('surveyInput', () => {
  it('counts records in one pass', async () => {
    let opened = 0;
    const open = (): AsyncIterable<Buffer> => (opened++, opener('あい\r\n\r\nabc')());
    expect(await surveyInput(open, { headers: 'header-record' })).toEqual({
      shape: lines('utf-8'),
      verbatim: true,
      stats: { records: 3, shortest: 0, longest: 6 },
    });
    expect(opened).toBe(1);
  });

  it('only counts binary data', async () => {
    expect(await survey('AZ-HEADER '.repeat(60), { code: 'binary' })).toEqual({
      shape: blocks('binary', 256),
      verbatim: true,
      stats: { records: 3, shortest: 88, longest: 256 },
    });
  });

  it('names record, column and bytes', async () => {
    await expect(survey(hex('41 0a 82a0 8540 0a'), { code: 'shift_jis' })).rejects.toThrow(
      /^record 2, column 2: 85 40 at byte 3 is not a character in shift_jis/,
    );
  });

  it.each<[TextCode, string, RegExp]>([
    ['shift_jis', '\ufeffabc', /byte-order mark of UTF-8.*CODE=utf-8/],
    ['shift_jis', 'あい', /Japanese text in UTF-8.*CODE=utf-8/],
    ['shift_jis', 'あ\n', /Japanese text in UTF-8/],
    ['euc-jp', '注文\n', /Japanese text in UTF-8/],
  ])('sees UTF-8 that is given as %s: %j', async (code, text, message) => {
    await expect(survey(text, { code })).rejects.toThrow(message);
  });

  it('lets fixed records hold packed fields', async () => {
    const found = await survey(hex('00129c ff0a1a'), { code: 'shift_jis', framing: { kind: 'fixed', size: 3 } });
    expect(found).toMatchObject({ verbatim: true, stats: { records: 2 } });
  });

  it.each([
    [{}, false],
    [{ headers: 'keep' }, true],
    [{ headers: 'record-header' }, true],
    [{ headers: 'strip' }, false],
    [{ headers: 'keep', keepLength: 80 }, true],
    [{ headers: 'keep', keepLength: 5 }, false],
    [{ headers: 'keep', cutSpaces: true }, false],
    [{ headers: 'keep', storeAs: { code: 'utf-8' } }, true],
    [{ headers: 'keep', storeAs: { code: 'shift_jis' } }, false],
    [{ headers: 'keep', storeSystem: 'jis8' }, true],
    [{ headers: 'keep', storeSystem: 'ebcdic' }, false],
  ] as const)('with %j is verbatim: %s', async (options, verbatim) => {
    expect((await survey('AZ-HEADER FLID=A\ndata\n', options)).verbatim).toBe(verbatim);
  });
});
