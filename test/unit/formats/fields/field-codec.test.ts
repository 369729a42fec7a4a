import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCopybook } from '../../../../src/formats/fields/copybook/copybook.js';
import type { FieldSettings } from '../../../../src/formats/fields/field-codec.js';
import { RecordCodec } from '../../../../src/formats/fields/record-codec.js';
import type { TextCode } from '../../../../src/formats/text/codes.js';
import { decodeText, encodeText } from '../../../../src/formats/text/text.js';

const hex = (text: string): Buffer => Buffer.from(text.replaceAll(' ', ''), 'hex');

function codec(picture: string, code: TextCode = 'shift_jis', settings: Partial<FieldSettings> = {}): RecordCodec {
  const transcoder = { decode: decodeText, encode: encodeText };
  return new RecordCodec(parseCopybook(`01 A PIC ${picture}.`), { code, transcoder, ...settings });
}

describe('field bytes', () => {
  it.each<[string, TextCode, string, string, Partial<FieldSettings>?]>([
    ['9(3)', 'jips-e', '7', 'F0 F0 F7'],
    ['S9(3)', 'jips-e', '-123', 'F1 F2 D3'],
    ['S9(3)', 'ibm930', '123', 'F1 F2 C3'],
    ['S9(3)', 'shift_jis', '-123', '31 32 73'],
    ['S9(3)', 'shift_jis', '-120', '31 32 7D', { asciiSign: 'overpunch' }],
    ['S9(3)', 'shift_jis', '121', '31 32 41', { asciiSign: 'overpunch' }],
    ['S9(2) LEADING', 'jips-e', '-12', 'D1 F2'],
    ['S9(2) LEADING SEPARATE', 'jips-e', '12', '4E F1 F2'],
    ['S9V9 TRAILING SEPARATE', 'utf-8', '-1.2', '31 32 2D'],
    ['V99', 'utf-8', '0.05', '30 35'],
    ['S9(3)V99 COMP-3', 'jips-e', '-1.50', '00 15 0D'],
    ['S9 COMP-3', 'jips-e', '-0', '0D'],
    ['9(4) COMP-3', 'shift_jis', '1234', '01 23 4F'],
    ['S9(4) COMP', 'shift_jis', '-2', 'FF FE'],
    ['9(4) COMP', 'shift_jis', '8224', '20 20'],
    ['9(4) COMP-5', 'shift_jis', '65534', 'FE FF'],
    ['9(4) COMP-5', 'ibm930', '65534', 'FF FE'],
    ['S9(18) COMP', 'jips-e', '999999999999999999', '0D E0 B6 B3 A7 63 FF FF'],
    ['X(4)', 'shift_jis', ' ｱ', '20 B1 20 20'],
    ['X(8)', 'jips-e', 'A漢', 'C1 3F75 F4C1 3F76 40'],
    ['N(3)', 'jips-e', '漢字', 'F4C1 5EB0 4F4F'],
    ['N(2)', 'jips-j', '漢', '3441 2121'],
    ['N(2)', 'ibm930', '一', '4541 4040'],
    ['N(2)', 'shift_jis', '漢', '8ABF 8140'],
    ['N(2)', 'shift_jis', '漢A', '8ABF 41 20', { mixedKanji: true }],
    ['9(2)', 'jips-e', '', '40 40', { blank: 'space' }],
  ])('PIC %s in %s holds "%s" as %s', (picture, code, value, bytes, settings) => {
    expect(codec(picture, code, settings).write([value])).toEqual(hex(bytes));
    expect(codec(picture, code, settings).read(hex(bytes))).toEqual([value]);
  });

  it.each<[string, TextCode, string, string]>([
    ['S9(2)', 'shift_jis', '31 4A', '-11'],
    ['S9(2)', 'jips-e', 'F1 F2', '12'],
    ['S9 COMP-3', 'jips-e', '1B', '-1'],
    ['N(2)', 'jips-e', 'F4C1 4040', '漢'],
  ])('PIC %s in %s also reads %s as %s', (picture, code, bytes, value) => {
    expect(codec(picture, code).read(hex(bytes))).toEqual([value]);
  });

  it.each([
    ['9(3)', '31 41 33', 'field A (bytes 1-3), hex 31 41 33: its byte 2 is not a digit'],
    ['9(2)', '31 71', 'byte 2 is not a digit'],
    ['9(2)', '20 20', 'only spaces. Add BLANK=ZERO'],
    ['S9(3) COMP-3', '1A 3C', 'not a packed digit'],
    ['S9(3) COMP-3', '12 34', 'not a packed sign'],
    ['S9(2) COMP-3', '12 3C', 'more than 2 digits'],
    ['9(3) COMP-3', '12 3D', 'has no sign'],
    ['X(2)', '41 1A', 'control character U+001A'],
    ['X(2)', '00 00', 'only low-values'],
    ['X(2)', '41 8A', 'field A (bytes 1-2), hex 41 8A'],
  ])('PIC %s refuses %s', (picture, bytes, message) => {
    expect(() => codec(picture).read(hex(bytes))).toThrow(message);
  });
});

describe('values as people write them', () => {
  const amount = codec('S9(7)V99 COMP-3');

  it.each([
    ['1,000', '1000.00'],
    [' 12.5 ', '12.50'],
    ['１，２３４．５', '1234.50'],
    ['¥1,200', '1200.00'],
    ['300-', '-300.00'],
    ['▲300', '-300.00'],
    ['(1,300)', '-1300.00'],
    ['+.5', '0.50'],
    ['0000000001.2300', '1.23'],
  ])('reads %s as %s', (given, value) => {
    expect(amount.read(amount.write([given]))).toEqual([value]);
  });

  it.each([
    ['1.23E+12', 'exponent notation'],
    ['1.005', 'more decimals'],
    ['12345678', 'too wide, with 8 whole digits where 7 fit'],
    ['1,00', 'not a number'],
    ['0,100', 'not a number'],
    ['①', 'not a number'],
    ['-', 'not a number'],
    ['(-1)', 'not a number'],
    ['', 'a number is missing'],
  ])('refuses "%s"', (given, message) => {
    expect(() => amount.write([given])).toThrow(message);
  });

  it.each([
    ['9(3)', '-1', 'has no sign'],
    ['S9(4) COMP-5', '32768', 'does not fit in 2 binary bytes'],
    ['X(3)', '漢字', 'too wide, with 4 bytes'],
    ['X(8)', '𠮷', 'field A (bytes 1-8), "𠮷"'],
    ['N(3)', '漢A', 'half-width'],
  ])('PIC %s refuses "%s"', (picture, given, message) => {
    expect(() => codec(picture).write([given])).toThrow(message);
  });

  it('keeps every number exact', () => {
    const usages = ['', 'LEADING', 'LEADING SEPARATE', 'TRAILING SEPARATE', 'COMP-3', 'COMP', 'COMP-5'];
    const codes = fc.constantFrom<TextCode>('shift_jis', 'jips-e');
    const parts = [fc.stringMatching(/^[1-9]\d{0,29}$/), fc.stringMatching(/^\d{1,8}$/)] as const;
    fc.assert(
      fc.property(
        fc.constantFrom(...usages),
        codes,
        fc.constantFrom('', '-'),
        ...parts,
        (usage, code, sign, long, decimals) => {
          const whole = /COMP(-5)?$/.test(usage) ? long.slice(0, 18 - decimals.length) : long;
          const field = codec(`S9(${whole.length})V9(${decimals.length}) ${usage}`, code);
          const value = `${sign}${whole}.${decimals}`;
          expect(field.read(field.write([value]))).toEqual([value]);
        },
      ),
      { seed: 4, numRuns: 1000 },
    );
  });
});
