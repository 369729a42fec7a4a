import { DataError } from '../../platform/errors.js';
import { batches } from '../records/framer.js';
import { HeaderReader } from '../records/headers.js';
import { Marks } from '../records/marks.js';
import { locate } from '../records/record-errors.js';
import type { OpenBytes, Shape } from '../records/shape.js';
import { UTF8_BOM } from '../text/byte-order.js';
import { isBare } from '../text/codecs/codec-for.js';
import { isEbcdic, type TextCode } from '../text/codes.js';
import type { SiteTables } from '../text/site-tables.js';
import { decodeText, encodeText } from '../text/text.js';

export interface ReportInput {
  open: OpenBytes;
  shape: Shape;
  label: string;
  recordsBefore?: number;
  tables?: SiteTables;
  /** Is told of each `AZ-HEADER` record, on every pass. Absent: such records are text. */
  onHeader?: (record: number) => void;
}

export interface TextRecord {
  number: number;
  text: string;
  /** See `Reader`. */
  returned: boolean;
  /** An `AZ-HEADER` record. It has no text. */
  header?: true;
}

interface Reading {
  /** This many bytes are read one by one, and any that is not ASCII as `?`: they need not be text. */
  freeColumns?: number;
  /** A record that does not decode is no error, and is read as one U+FFFD. */
  lenient?: boolean;
}

/** The records of a report as text, in batches. */
export async function* textRecords(input: ReportInput, reading: Reading = {}): AsyncGenerator<Iterable<TextRecord>> {
  const { open, shape, label, recordsBefore = 0, tables } = input;
  const { code, framing } = shape;
  if (code === 'binary' || framing.kind === 'blocks' || isBare(code, shape.shifts)) {
    throw new DataError(
      `${label} is ${code === 'binary' || framing.kind === 'blocks' ? 'binary' : 'without KI/KO'}, and a report is text. Name its code with CODE=, and leave out OPT=(BIN) and KIKO=N.`,
    );
  }
  const marks = new Marks(code);
  const free = code === 'utf-16' ? 0 : (reading.freeColumns ?? 0);
  const ascii = asciiOf(code);
  const headers = input.onHeader && new HeaderReader(shape, 'report-header', tables);
  let hasFeeds: boolean | undefined;
  let afterReturn = false;

  const decode = (record: Buffer): string => {
    // Files that were joined with cat keep their byte-order marks.
    if (code === 'utf-8' && record[0] === UTF8_BOM[0] && UTF8_BOM.equals(record.subarray(0, UTF8_BOM.length)))
      record = record.subarray(UTF8_BOM.length);
    let head = '';
    for (let at = 0; at < free && at < record.length; at++) head += ascii[record[at]!] ?? '?';
    if (head.includes('?')) record = Buffer.from(record).fill(marks.space, 0, head.length);
    const text = head + decodeText(record, code, { tables }).slice(head.length);
    // RECSIZE may count the line end.
    return framing.kind === 'fixed' ? text.replace(/\r?\n$/, '') : text;
  };

  const textOf = (record: Buffer, number: number): string => {
    try {
      return decode(record);
    } catch (error) {
      if (reading.lenient && error instanceof DataError) return '\ufffd';
      throw locate(error, label, number);
    }
  };

  for await (const { bytes, bounds, before } of batches(open(), shape, label)) {
    const endsWithReturn = (index: number): boolean => marks.kindAt(bytes, bounds[index + 1]!) === 'cr';
    hasFeeds ??=
      framing.kind === 'lines' &&
      bounds.some((end, at) => at % 2 === 1 && end < bytes.length && !endsWithReturn(at - 1));
    yield (function* () {
      for (let index = 0; index < bounds.length; index += 2) {
        const number = recordsBefore + before + index / 2 + 1;
        const returned = afterReturn;
        afterReturn = hasFeeds && endsWithReturn(index);
        const end = bounds[index + 1]!;
        let start = bounds[index]!;
        do {
          const next = headers ? headers.endOfPiece(bytes, start, end) : end;
          if (headers && headers.isHeaderRecord(bytes, start, next))
            yield { number, text: '', returned, header: true as const };
          else yield { number, text: textOf(bytes.subarray(start, next), number), returned };
          start = next;
        } while (start < end);
      }
    })();
  }
}

/** The printable ASCII characters and the form feed, by their byte. */
function asciiOf(code: TextCode): (string | undefined)[] {
  const characters: (string | undefined)[] = [];
  for (const point of [0x0c, ...Array.from({ length: 0x5f }, (_, index) => 0x20 + index)]) {
    const character = String.fromCharCode(point);
    const byte = isEbcdic(code) ? encodeText(character, code, { substitute: '?' })[0]! : point;
    characters[byte] ??= character;
  }
  return characters;
}
