import { UsageError } from '../../platform/errors.js';
import { ByteSink } from '../text/byte-sink.js';
import { END_OF_FILE, intoEbcdic } from './jis8.js';
import type { Framing } from './model.js';
import { findProfile } from './profiles.js';

const PIECE_BYTES = 256 * 1024;
const LINE_ENDS = {
  jis: { crlf: '0d0a', lf: '0a', cr: '0d', none: '' },
  ebcdic: { crlf: '0d25', lf: '25', cr: '0d', none: '' },
};
const [ZERO, ONE] = [0x30, 0x31];

export const lineEndOf = ({ code, newline, lineEnd }: Framing): Buffer =>
  Buffer.from(lineEnd ?? LINE_ENDS[code][newline], 'hex');

/** What was found, with what was asked for. The bytes of a line end carry over only while they still fit. */
export function reframed(found: Framing, asked: Partial<Framing>): Framing {
  const { code = found.code, newline = found.newline, eof = found.eof } = asked;
  const kept = asked.newline === undefined ? { lastNewline: found.lastNewline } : {};
  return {
    code,
    newline,
    eof,
    ...kept,
    ...(code === found.code && newline === found.newline && { lineEnd: found.lineEnd }),
  };
}

/** What is asked for, else what was found, else what the bank takes. */
export function framingFor(found: Framing, asked: Partial<Framing>, bank: string | undefined): Framing {
  const profile = bank === undefined ? undefined : findProfile(bank);
  const choose = <T extends string>(wanted: T | undefined, had: T, allowed: T[] | undefined): T | undefined => {
    if (!allowed || allowed.includes(wanted ?? had)) return wanted;
    if (wanted === undefined) return allowed[0];
    throw new UsageError(`${profile!.name} does not take "${wanted}". Use ${allowed.join(' or ')}.`);
  };
  const code = choose(asked.code, found.code, profile?.codes);
  return reframed(found, { ...asked, code, newline: choose(asked.newline, found.newline, profile?.newlines) });
}

/** Lays down records of JIS8 bytes in a framing. */
export class FixedWriter {
  records = 0;
  private readonly sink = new ByteSink();
  private readonly lineEnd: Buffer;

  /** With `codeTypeAt`, each header's コード区分 is made to name the code that is written. */
  constructor(
    private readonly framing: Framing,
    private readonly length: number,
    private readonly codeTypeAt?: number,
  ) {
    this.lineEnd = lineEndOf(framing);
  }

  get isFull(): boolean {
    return this.sink.length >= PIECE_BYTES;
  }

  write(record: Buffer, start: number): void {
    const { sink, length, codeTypeAt } = this;
    const ebcdic = this.framing.code === 'ebcdic';
    if (this.records++ > 0) sink.append(this.lineEnd);
    const at = sink.length;
    sink.append(record, start, start + length);
    const { bytes } = sink;
    if (codeTypeAt !== undefined && bytes[at] === ONE && bytes[at + codeTypeAt] === (ebcdic ? ZERO : ONE))
      bytes[at + codeTypeAt] = ebcdic ? ONE : ZERO;
    if (ebcdic) intoEbcdic(bytes, at, at + length, this.records);
  }

  take(): Buffer {
    return this.sink.take();
  }

  /** `complete: false`: the rest follows in another file, so this one ends like any record. */
  end(complete = true): Buffer {
    const { lastNewline = true, eof = false } = complete ? this.framing : {};
    if (this.records > 0 && lastNewline) this.sink.append(this.lineEnd);
    if (this.records > 0 && eof) this.sink.append([END_OF_FILE]);
    return this.take();
  }
}
