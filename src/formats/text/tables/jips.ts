import { CharTable } from '../char-table.js';
import { cp932PointOfCell } from './cp932.js';
import { CELLS, NEC_ROW } from './jis.js';
import { NEC_OF_JIS8 } from './nec-ebcdic.js';
import { jis8Point, pairs, range } from './sources.js';

// All codes in this file are JIPS(J).

/** Kanji that changed places between the 1978 edition of JIS, which JIPS follows, and that of 1983. */
const SWAPS = `3033/724D 3229/7274 3342/695A 3349/5978 3376/635E 3443/5E75 3452/6B5D 375B/7074 395C/6268 3C49/6922
  3F59/7057 4128/6C4D 445B/5464 4557/626A 456E/5B6D 4573/5E39 4676/6D6E 4768/6A24 4930/5B58 4B79/5056 4C79/692E
  4F36/6446`;

/** Old forms that keep their 1978 cell, the known kanji and symbols of the extension set G1, and box drawing. */
const PLACED = `3646堯 4B6A槇 4D5A遙 6076瑤 B6DA尭 BFCE槙 D0C4遥 C4E8瑶 B4A8凜 C3BA熙 D4DC髙 B9BA﨑
  A4DF\u212b A4FE‰ A5CA∂ A5D0∧ A5D1∨ A5D2⊂ A5D3⊃ A5D4∈ A5D5∋ A5DC∝ A5DD∽ A5E1≪ A5E2≫ A5E7∀ A5E8∃ A5EE† A5EF‡
  A5F0¶ A6F4⊆ A6F5⊇ A6F6⇒ A6F7⇔ A6F8⌒ A6F9∇ A6FA∬ A6FB♯ A6FC♭ A6FD♪ A6FE◯
  2C24─ 2C26│ 2C30┌ 2C34┐ 2C38└ 2C3C┘ 2C40├ 2C48┤ 2C50┬ 2C58┴ 2C60┼
  2C25━ 2C27┃ 2C33┏ 2C37┓ 2C3B┗ 2C3F┛ 2C47┣ 2C4F┫ 2C57┳ 2C5F┻ 2C6F╋
  2C41┝ 2C44┠ 2C49┥ 2C4C┨ 2C53┯ 2C54┰ 2C5B┷ 2C5C┸ 2C63┿ 2C66╂`;

/** Empty in the 1978 edition. Other converters write these cells, and they mean nothing else, so they are read. */
const SYMBOLS_OF_1983 = range(0x222f, 0x227e);

const hex = (digits: string): number => parseInt(digits, 16);

function doubleBytes(): Map<number, number> {
  const standard = pairs([...range(0x21, 0x27), ...range(0x30, 0x73)], CELLS);
  const cells = [...standard.filter((cell) => !SYMBOLS_OF_1983.includes(cell)), ...NEC_ROW];
  const points = new Map(cells.map((cell) => [cell, cp932PointOfCell(cell)]));
  for (const swap of SWAPS.split(/\s+/)) {
    const [one, other] = [hex(swap.slice(0, 4)), hex(swap.slice(5))];
    points.set(one, cp932PointOfCell(other)).set(other, cp932PointOfCell(one));
  }
  for (const item of PLACED.split(/\s+/)) points.set(hex(item.slice(0, 4)), item.charCodeAt(4));
  const gaiji = [...pairs(range(0x74, 0x7e), CELLS), ...pairs(range(0xe0, 0xfe), range(0xa1, 0xfe))];
  gaiji.forEach((cell, index) => points.set(cell, 0xe000 + index));
  return points;
}

export function buildJips(form: 'jips-e' | 'jips-j'): CharTable {
  const table = new CharTable();
  const byteOf = (jis8: number): number => (form === 'jips-e' ? NEC_OF_JIS8[jis8]! : jis8);
  // 1A starts KI and KO, so it is not a character.
  for (const byte of range(0, 0xff)) if (byte !== 0x1a) table.add(byteOf(byte), jis8Point(byte));
  const pairOf = (cell: number): number => (byteOf(cell >> 8) << 8) | byteOf(cell & 0xff);
  for (const [cell, point] of doubleBytes()) table.add(pairOf(cell), point);
  for (const cell of SYMBOLS_OF_1983) table.setReading(pairOf(cell), cp932PointOfCell(cell));
  return table.addTwins();
}

export function buildEbcdik(): CharTable {
  const table = new CharTable();
  NEC_OF_JIS8.forEach((byte, jis8) => table.add(byte, jis8Point(jis8)));
  return table.addTwins();
}
