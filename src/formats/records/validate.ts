import { isAscii, isUtf8 } from 'node:buffer';
import { DataError } from '../../platform/errors.js';
import { markedCode } from '../text/byte-order.js';
import { codecFor } from '../text/codecs/codec-for.js';
import type { TextCode } from '../text/codes.js';
import { UnicodeProbe } from '../text/detect/unicode-probe.js';
import type { SiteTables } from '../text/site-tables.js';
import { TextBuffer } from '../text/text-buffer.js';
import type { Batch } from './batch.js';
import { pieces } from './pieces.js';
import { locate } from './record-errors.js';
import type { OpenBytes } from './shape.js';

const mayHideUnicode = (code: TextCode): boolean => code === 'shift_jis' || code === 'euc-jp';

function checkMark(head: Buffer, code: TextCode): void {
  const marked = markedCode(head);
  if (!marked || marked === code) return;
  throw new DataError(
    `The file starts with the byte-order mark of ${marked.toUpperCase()}, but its code is given as ${code}. Give CODE=${marked}.`,
  );
}

function checkNotUtf8(probe: UnicodeProbe | undefined, code: TextCode): void {
  if (probe?.isJapanese)
    throw new DataError(`The file is Japanese text in UTF-8, but its code is given as ${code}. Give CODE=utf-8.`);
}

/** For a reader that decodes by itself. Text that is in its named code is left at its first kanji. */
export async function refuseUnicode(open: OpenBytes, code: TextCode): Promise<void> {
  const probe = mayHideUnicode(code) ? new UnicodeProbe() : undefined;
  let first = true;
  for await (const piece of pieces(open())) {
    if (first) checkMark(piece, code);
    first = false;
    probe?.feed(piece);
    if (!probe?.valid) return;
  }
  checkNotUtf8(probe, code);
}

/** Checks that lines are text in their code, and names the usual reason when they are not. */
export class LineValidator {
  private readonly text = new TextBuffer();
  /** UTF-8 is often valid CP932 as well, and would arrive as garbage. */
  private readonly unicode?: UnicodeProbe;
  private fault?: unknown;

  constructor(
    private readonly code: TextCode,
    private readonly tables?: SiteTables,
  ) {
    if (mayHideUnicode(code)) this.unicode = new UnicodeProbe();
  }

  check(batch: Batch): void {
    if (batch.offset === 0) checkMark(batch.bytes, this.code);
    if (this.unicode?.valid) this.unicode.feed(batch.bytes);
    this.fault ??= this.faultOf(batch);
    // While the file may still prove to be UTF-8, that is the better message.
    if (!this.unicode?.valid) this.throwFault();
  }

  end(): void {
    checkNotUtf8(this.unicode, this.code);
    this.throwFault();
  }

  private throwFault(): void {
    if (this.fault instanceof Error) throw this.fault;
  }

  private faultOf({ bytes, bounds, before }: Batch): unknown {
    if (this.code === 'utf-8' ? isUtf8(bytes) : this.unicode && isAscii(bytes)) return undefined;
    const codec = codecFor(this.code, { tables: this.tables });
    for (let index = 0; index < bounds.length; index += 2) {
      try {
        this.text.decode(codec, bytes, bounds[index]!, bounds[index + 1]!);
      } catch (error) {
        return locate(error, undefined, before + index / 2 + 1);
      }
    }
    return undefined;
  }
}
