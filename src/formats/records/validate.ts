import { isAscii, isUtf8 } from 'node:buffer';
import { DataError } from '../../platform/errors.js';
import { markedCode } from '../text/byte-order.js';
import { codecFor } from '../text/codecs/codec-for.js';
import type { TextCode } from '../text/codes.js';
import { UnicodeProbe } from '../text/detect/unicode-probe.js';
import type { SiteTables } from '../text/site-tables.js';
import { TextBuffer } from '../text/text-buffer.js';
import type { Batch } from './batch.js';
import { locate } from './record-errors.js';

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
    if (code === 'shift_jis' || code === 'euc-jp') this.unicode = new UnicodeProbe();
  }

  check(batch: Batch): void {
    if (batch.offset === 0) this.checkMark(batch.bytes);
    if (this.unicode?.valid) this.unicode.feed(batch.bytes);
    this.fault ??= this.faultOf(batch);
    // While the file may still prove to be UTF-8, that is the better message.
    if (!this.unicode?.valid) this.throwFault();
  }

  end(): void {
    if (this.unicode?.isJapanese) {
      throw new DataError(
        `The file is Japanese text in UTF-8, but its code is given as ${this.code}. Give CODE=utf-8.`,
      );
    }
    this.throwFault();
  }

  private throwFault(): void {
    if (this.fault instanceof Error) throw this.fault;
  }

  private checkMark(head: Buffer): void {
    const marked = markedCode(head);
    if (!marked || marked === this.code) return;
    throw new DataError(
      `The file starts with the byte-order mark of ${marked.toUpperCase()}, but its code is given as ${this.code}. Give CODE=${marked}.`,
    );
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
