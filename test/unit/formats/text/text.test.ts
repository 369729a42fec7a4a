import fc from 'fast-check';
import { isUtf8 } from 'node:buffer';
import { describe, expect, it } from 'vitest';
import { codecFor } from '../../../../src/formats/text/codecs/codec-for.js';
import { TEXT_CODES, type TextCode } from '../../../../src/formats/text/codes.js';
import { mapFromJis8, mapToJis8 } from '../../../../src/formats/text/jis8.js';
import { BadBytesError, decodeText, encodeText, UnmappableError } from '../../../../src/formats/text/text.js';
import { DataError } from '../../../../src/platform/errors.js';
import { hex } from '../records/support.js';

function failure(work: () => unknown): unknown {
  try {
    work();
  } catch (error) {
    return error;
  }
  return undefined;
}

describe('known bytes', () => {
  it.each<[TextCode, string, string]>([
    ['utf-8', 'A漢𠮷', '41 e6bca2 f0a0aeb7'],
    ['utf-16', 'A漢𠮷', '4100 226f 42d8b7df'],
    ['shift_jis', 'A漢ｱ①㈱髙～\ue757', '41 8abf b1 8740 878a fbfc 8160 f9fc'],
    ['euc-jp', 'A漢ｱ①㈱髙〜', '41 b4c1 8eb1 ada1 adea 8ff4fb a1c1'],
    ['iso-2022-jp', 'A漢¥', '41 1b2442 3441 1b284a 5c 1b2842'],
    ['jips-j', 'A漢字ｱ', '41 1a70 3441 3b7a 1a71 b1'],
    ['jips-e', 'A漢字ｱa', 'c1 3f75 f4c1 5eb0 3f76 81 57'],
    ['ebcdik', 'A1 ｱﾝaz[\\', 'c1 f1 40 81 bd 57 b0 4a 5b'],
    ['ibm930', 'Aaｱ漢　', 'c1 62 81 0e 4f58 4040 0f'],
    ['ibm939', 'Aaｱ漢', 'c1 81 59 0e 4f58 0f'],
  ])('%s', (code, text, bytes) => {
    expect(encodeText(text, code)).toEqual(hex(bytes));
    expect(decodeText(hex(bytes), code)).toBe(text);
  });

  it.each([
    ['請求書', '4041 3561 3D71', '7CC1 F557 7E76'],
    ['東京都', '456C 357E 4554', 'C571 F5A1 C5E3'],
    ['あいう', '2422 2424 2426', 'E07F E0E0 E050'],
    ['〓', '222E', '7F4B'],
    ['①㈱', '2D21 2D6A', '604F 6069'],
    ['鯵鰺', '724D 3033', '77D4 F0F3'],
    ['─│┌', '2C24 2C26 2C30', '6BE0 6B50 6BF0'],
    ['髙﨑', 'D4DC B9BA', 'A9BC 898A'],
    ['♪∵', 'A6FD 2D7A', '46FD 60B0'],
    ['槇槙', '4B6A BFCE', 'D269 90A3'],
    ['\ue000\ue409\ue40a\uef6b', '7421 7E7E E0A1 FEFE', '804F A1A1 B241 FEFE'],
  ])('JIPS without shifts: %s', (text, j, e) => {
    expect(encodeText(text, 'jips-j', { shifts: false })).toEqual(hex(j));
    expect(encodeText(text, 'jips-e', { shifts: false })).toEqual(hex(e));
    expect(decodeText(hex(j), 'jips-j', { shifts: false })).toBe(text);
    expect(decodeText(hex(e), 'jips-e', { shifts: false })).toBe(text);
  });

  it.each(TEXT_CODES.filter((code) => !/^utf|ebcdik/.test(code)))('%s writes twins alike', (code) => {
    expect(encodeText('〜−‖—', code)).toEqual(encodeText('～－∥―', code));
  });

  it('reads what Windows adds to ISO-2022-JP, but does not write it', () => {
    expect(decodeText(hex('1b2849 31 1b2442 2d21 1b2842'), 'iso-2022-jp')).toBe('ｱ①');
    expect(() => encodeText('ｱ', 'iso-2022-jp')).toThrow(UnmappableError);
    expect(() => encodeText('①', 'iso-2022-jp')).toThrow(UnmappableError);
  });
});

describe('every character', () => {
  it.each(TEXT_CODES)('that %s can write is read back as itself or its twin', (code) => {
    const codec = codecFor(code);
    const changed: string[] = [];
    for (let point = 0; point < 0x10000; point++) {
      const character = String.fromCharCode(point);
      if (codec.has(point) && decodeText(encodeText(character, code), code) !== character) changed.push(character);
    }
    expect(changed.filter((character) => !'〜～−－‖∥—―¢￠£￡¬￢¦￤¥\\‾~'.includes(character))).toEqual([]);
  });
});

describe('bad bytes', () => {
  it.each<[TextCode, string, number, number, string]>([
    ['utf-8', 'e38182 c080', 2, 3, 'c080'],
    ['utf-8', 'f0a0aeb7 eda080', 2, 4, 'eda080'],
    ['utf-16', '4100 42d8 4100', 2, 2, '42d8'],
    ['utf-16', '4100 41', 2, 2, '41'],
    ['shift_jis', '82a0 41 82', 3, 3, '82'],
    ['shift_jis', '8540', 1, 0, '8540'],
    ['euc-jp', 'b021', 1, 0, 'b021'],
    ['euc-jp', 'fce2', 1, 0, 'fce2'],
    ['iso-2022-jp', '41 1b2442 3441', 2, 1, '1b2442'],
    ['iso-2022-jp', '1b2444', 1, 0, '1b2444'],
    ['jips-e', 'c1 3f75 f4c1', 2, 1, '3f75'],
    ['jips-j', '1a70 2821 1a71', 1, 2, '2821'],
    ['jips-j', '1a70 0041 1a71', 1, 2, '0041'],
    ['ebcdik', 'c1 ff', 2, 1, 'ff'],
    ['ibm930', '0e 4f58 4f 0f', 2, 3, '4f0f'],
  ])('%s %s', (code, bytes, column, offset, shown) => {
    const error = failure(() => decodeText(hex(bytes), code));
    expect(error).toBeInstanceOf(BadBytesError);
    expect(error).toMatchObject({ column, offset, bytes: hex(shown) });
  });

  it('are in UTF-8 what Node says they are', () => {
    const byte = fc.constantFrom(0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xf5);
    const property = fc.property(fc.array(byte, { maxLength: 5 }), (values) => {
      const bytes = Buffer.from(values);
      const error = failure(() => codecFor('utf-8').decode(bytes, 0, bytes.length, new Uint16Array(10)));
      expect(error === undefined).toBe(isUtf8(bytes));
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
  });
});

describe('a character that the target lacks', () => {
  it('is named with its column and a remedy', () => {
    const error = failure(() => encodeText('あ𠮷', 'shift_jis'));
    expect(error).toBeInstanceOf(DataError);
    expect(error).toMatchObject({ column: 2, character: '𠮷', message: expect.stringMatching(/U\+20BB7.*SUBST=〓/) });
  });

  it.each<[TextCode, string]>([
    ['jips-j', '\x1ap'],
    ['ibm930', '\x0e'],
    ['iso-2022-jp', '\x1b$B'],
    ['ibm930', '鷗'],
    ['utf-8', '\ud800'],
    ['utf-16', '\udc00'],
  ])('includes, in %s, %j, which would be read as something else', (code, text) => {
    expect(() => encodeText(text, code)).toThrow(UnmappableError);
  });

  it('is replaced and counted on request', () => {
    const tally = { substituted: 0 };
    expect(encodeText('A😀é', 'jips-j', { substitute: '〓', tally })).toEqual(hex('41 1a70 222e 222e 1a71'));
    expect(tally.substituted).toBe(2);
  });

  it('is not replaced by one that the target lacks too', () => {
    expect(() => encodeText('漢', 'ebcdik', { substitute: '〓' })).toThrow(/SUBST=〓 cannot be written in ebcdik/);
  });
});

describe('CCNV maps', () => {
  it.each(['ebcdik', 'jips-e', 'ibm930', 'ibm939'] as const)('of %s are one-to-one and agree with its text', (code) => {
    const [to, from] = [mapToJis8(code), mapFromJis8(code)];
    expect([...from].map((byte) => to[byte])).toEqual([...from.keys()]);
    expect(Buffer.from(encodeText('Aa1ｱﾝ ¥', code).map((byte) => to[byte]!))).toEqual(hex('41 61 31 b1 dd 20 5c'));
  });
});
