import { NONE } from '../../text/char-table.js';
import { cp932PointOfCell } from '../../text/tables/cp932.js';
import { NEC_ROW } from '../../text/tables/jis.js';
import { tableFor } from '../../text/tables/table-for.js';
import { isHalfWidth } from '../runs.js';
import type { RenderContext } from './renderer.js';

const PRIVATE_USE = /\p{Co}/u;
const isCell = (code: number): boolean =>
  code >= 0x2121 && code < 0x7f00 && (code & 0xff) >= 0x21 && (code & 0xff) < 0x7f;

/** The JIS8 byte of a half-width or control character. */
export function jis8Of(character: string): number {
  const point = character.charCodeAt(0);
  if (point < 0xa0) return point;
  if (point >= 0xff61 && point <= 0xff9f) return point - 0xfec0;
  return point === 0xa5 ? 0x5c : point === 0x203e ? 0x7e : NONE;
}

/** The codes at which a printer has its characters. */
export class PrinterCharacters {
  private readonly known = new Map<number, number>();
  private readonly find: (character: string) => number;

  constructor({ output, tables }: RenderContext, usual: 1978 | 1983) {
    const code = (output.jis ?? usual) === 1978 ? 'jips-j' : 'iso-2022-jp';
    const table = tableFor(code, tables?.characters[code]);
    const necRow = new Map(NEC_ROW.map((cell) => [cp932PointOfCell(cell), cell]));
    for (const [character, hex] of Object.entries(output.characters ?? {}))
      if (!isHalfWidth(character)) this.known.set(character.codePointAt(0)!, parseInt(hex, 16));
    this.find = (character) => {
      if (isHalfWidth(character)) return jis8Of(character);
      // The host's gaiji are not in the printer unless the site says so.
      if (PRIVATE_USE.test(character)) return NONE;
      const point = character.codePointAt(0)!;
      const cell = table.sequenceOf(point);
      return isCell(cell) ? cell : (necRow.get(point) ?? NONE);
    };
  }

  /** One byte for a half-width character, two for a full-width one, or `NONE`. */
  codeOf(character: string): number {
    const point = character.codePointAt(0)!;
    let code = this.known.get(point);
    if (code === undefined) this.known.set(point, (code = this.find(character)));
    return code;
  }

  has(character: string): boolean {
    return this.codeOf(character) !== NONE;
  }
}
