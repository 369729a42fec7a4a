import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inJapanese, REFUSALS } from '../../../src/web/kit/refusal-words.js';

test('a common refusal is translated, and any other gets the remedy of its kind', () => {
  expect(inJapanese('usage', 'Terminal A$& is not defined. Did you mean A?')).toContain(
    '端末 A$& は登録されていません',
  );
  expect(inJapanese('no-space', 'Something new.')).toContain('空きができてから');
});

test("the UI's own warning gets no advice to try again on top", () => {
  expect(inJapanese('failed', '二重に取り込まないでください。 HTTP 502')).toBeUndefined();
});

test('the host still uses the words of every translated refusal', () => {
  const root = join(import.meta.dirname, '../../../src');
  const source = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts') && !name.startsWith('web'))
    .map((name) => readFileSync(join(root, name), 'utf8'))
    .join('\n');
  // In the source, each value of a message is a placeholder.
  const written = ({ source: pattern }: RegExp) =>
    new RegExp(pattern.replace(/^\^/, '').replace(/\(?(\\[Swd]|\[\\w-\])\+\)?/g, '\\$\\{[^}]+\\}'));
  expect(REFUSALS.map(([pattern]) => pattern).filter((pattern) => !written(pattern).test(source))).toEqual([]);
});
