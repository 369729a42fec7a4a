import { describe, expect, it } from 'vitest';
import { decodeDocument, encodeText } from '../../../../src/formats/text/text.js';
import { UsageError } from '../../../../src/platform/errors.js';
import { hex } from '../records/support.js';

const SAVED = 'name: 第一営業部の注文\r\ncode: EIGYO01\r';

describe('decodeDocument', () => {
  it.each([
    ['UTF-8', Buffer.from(SAVED)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${SAVED}`)],
    ['UTF-16LE', Buffer.from(`\ufeff${SAVED}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${SAVED}`, 'utf16le').swap16()],
    ['UTF-16BE without a mark', Buffer.from(SAVED, 'utf16le').swap16()],
    ['CP932 with 0x1A', encodeText(`${SAVED}\x1a`, 'shift_jis')],
    ['EUC-JP', encodeText(SAVED, 'euc-jp')],
  ])('reads %s', (_, bytes) => {
    expect(decodeDocument(bytes, 'site.yaml')).toBe('name: 第一営業部の注文\ncode: EIGYO01\n');
  });

  it('names the line of a broken character', () => {
    const bytes = Buffer.concat([Buffer.from('# 注文の定義\nname: '), hex('e381')]);
    expect(() => decodeDocument(bytes, 'site.yaml')).toThrow(/^site\.yaml, line 2: E3 81 is not utf-8/);
  });

  it.each(['bbb3c5c4', '00010203', 'ff'])('does not guess at %s', (bytes) => {
    expect(() => decodeDocument(hex(bytes), 'deck.jcl')).toThrow(UsageError);
  });
});
