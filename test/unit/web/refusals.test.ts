import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connectionLost, unreachable } from '../../../src/transports/failures.js';
import type { Endpoint } from '../../../src/transports/transport.js';
import { inJapanese, japaneseOf, WORDINGS } from '../../../src/web/words/japanese.js';

const endpoint = { protocol: 'sftp', host: 'branch.example', port: 22 } as Endpoint;

test('a common refusal is translated, and any other gets the remedy of its kind', () => {
  expect(inJapanese('usage', 'Terminal A$& is not defined. Did you mean A?')).toContain(
    '端末 A$& は登録されていません',
  );
  expect(inJapanese('no-space', 'Something new.')).toContain('空きができてから');
});

test("the UI's own warning gets no advice to try again on top", () => {
  expect(inJapanese('failed', '二重に取り込まないでください。 HTTP 502')).toBeUndefined();
});

test('the host still uses the words of every translated message', () => {
  const root = join(import.meta.dirname, '../../../src');
  const source = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts') && !name.startsWith('web'))
    .map((name) => readFileSync(join(root, name), 'utf8'))
    .join('\n');
  // In the source, each value of a message is a placeholder.
  const written = (pattern: string) =>
    new RegExp(pattern.replace(/^\^/, '').replace(/\(?(\\[Swd]\+|\[\\w-\]\+|\.\+\?)\)?/g, '\\$\\{[^}]+\\}'));
  const phrases = WORDINGS.flatMap(([pattern]) => pattern.source.replace(/\(\?=.*\)$/, '').split('|'));
  expect(phrases.filter((phrase) => !written(phrase).test(source))).toEqual([]);
});

test("an alert keeps its subject, its cause and the data's fate, in their order", () => {
  const { message } = connectionLost(endpoint);
  expect(
    japaneseOf(
      `Request 7 (KYUYO, OSAKA, terminal OSAKA1) is in doubt: ${message}. Find out whether 給与 12月.txt arrived at OSAKA1, then run zashiki request resolve 7 done|resend|failed|recheck.`,
    ),
  ).toBe(
    'KYUYO (加入者 OSAKA、端末 OSAKA1): 通信が途中で切れました。回線と相手のログを確認してください。給与 12月.txt が OSAKA1 に届いたかどうかを確かめて、判定してください。',
  );
  expect(japaneseOf(`The data was delivered, but its notice file was not. ${message}`)).toMatch(
    /^データは届いています \(再送すると二重になります\)。.*通信が途中で切れました/,
  );
  expect(
    japaneseOf('A from terminal T was refused: record 3, column 1: 82 at byte 1 is not a character in shift_jis.'),
  ).toMatch(/^端末 T からのファイルを拒否しました: \nレコード 3 \(1 桁目\): 文字コード shift_jis/);
  expect(japaneseOf(unreachable(endpoint, { code: 'ENOTFOUND' }).message)).toContain('ホスト名が見つかりません');
});

test('an unknown cause is never given the words of another', () => {
  expect(japaneseOf('550 This command is not allowed here')).toBeUndefined();
  expect(japaneseOf('Entry A1 (KYUYO, OSAKA) failed: Something new.')).toBe(
    'KYUYO (加入者 OSAKA): 原文を見てください。',
  );
  expect(
    japaneseOf(
      'a.txt is not a valid bank file, and was not stored. 2 error(s): record 2, byte 5, 受取人名: Something new. record 4, byte 8, 合計金額: It says 1,000, but the records give 900. Look.',
    )?.split('\n'),
  ).toEqual([
    expect.stringContaining('2 件の誤り'),
    'レコード 2 の 受取人名 (5 バイト目): 原文を見てください。',
    expect.stringContaining('レコード 4 の 合計金額 (8 バイト目): 1,000 と書かれていますが、集計すると 900 です。'),
  ]);
});
