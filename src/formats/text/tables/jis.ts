import { CharTable, NONE, TWINS } from '../char-table.js';
import { cp932, CP932_TRAILS, cp932PointOfCell } from './cp932.js';
import { jis8Point, lookUp, pairs, range } from './sources.js';

export const CELLS = range(0x21, 0x7e);
/** ①, ㈱ and the other NEC special characters. */
export const NEC_ROW = pairs([0x2d], CELLS);

const standardCells = (): number[] => pairs([...range(0x21, 0x28), ...range(0x30, 0x74)], CELLS);

/** JIS names, except for the dash at 213D, where glibc sides with Microsoft. */
const JIS_NAMES = new Map(TWINS.filter(([jis]) => jis !== 0x2014).map(([jis, microsoft]) => [microsoft, jis]));

function standardPoint(cell: number): number {
  const point = cp932PointOfCell(cell);
  return JIS_NAMES.get(point) ?? point;
}

/** EUC-JP, with the characters of CP932 that it lacks at the places that eucJP-ms gives them. */
export function buildEucJp(): CharTable {
  const table = new CharTable();
  for (const byte of range(0, 0x7f)) table.add(byte, byte);
  for (const byte of range(0xa1, 0xdf)) table.add(0x8e00 | byte, jis8Point(byte));
  for (const cell of standardCells()) table.add(cell | 0x8080, standardPoint(cell));
  const supplement = pairs(range(0x22, 0x6d), CELLS).map((cell) => cell | 0x8f8080);
  lookUp('eucjp', supplement).forEach((point, index) => table.add(supplement[index]!, point));
  addIbmExtensions(table);
  // Windows users type U+FF5E for the wave dash. JIS X 0212 has a tilde by that name, which few programs show.
  table.setWriting(0xff5e, 0xa1c1);
  return table.addTwins();
}

/** eucJP-ms lists the IBM symbols, then the IBM kanji that JIS X 0212 lacks, in CP932 order from 8FF3F3. */
function addIbmExtensions(table: CharTable): void {
  const kanji = pairs(range(0xfa, 0xfc), CP932_TRAILS)
    .filter((sequence) => sequence >= 0xfa5c)
    .map((sequence) => cp932().pointOf(sequence))
    .filter((point) => point !== NONE && table.sequenceOf(point) === NONE);
  const symbols = [...range(0x2170, 0x2179), ...range(0x2160, 0x2169), 0xff07, 0xff02, 0x3231, 0x2116, 0x2121];
  const places = pairs([0x73, 0x74], CELLS).filter((cell) => cell >= 0x7373);
  for (const cell of NEC_ROW) table.add(cell | 0x8080, cp932PointOfCell(cell));
  [...symbols, ...kanji].forEach((point, index) => table.add(places[index]! | 0x8f8080, point));
}

/** The ASCII and JIS X 0208 sets of ISO-2022-JP. The NEC row that Windows adds is read but never written. */
export function buildIso2022Jp(): CharTable {
  const table = new CharTable();
  const shiftControls = [0x0e, 0x0f, 0x1b];
  for (const byte of range(0, 0x7f)) if (!shiftControls.includes(byte)) table.add(byte, byte);
  for (const cell of standardCells()) table.add(cell, standardPoint(cell));
  for (const cell of NEC_ROW) table.setReading(cell, cp932PointOfCell(cell));
  return table.addTwins();
}
