import { holdsRawBytes, isNumber, type Layout } from '../../formats/fields/layout.js';
import { readRecords } from '../../formats/records/read-records.js';
import { isEbcdic, type TextCode } from '../../formats/text/codes.js';
import { DataError, oneLine, UsageError } from '../../platform/errors.js';
import type { PluginInput } from '../api.js';
import { peek } from './peek.js';

const HEAD_SIZE = 256 * 1024;
const BOM = Buffer.from('efbbbf', 'hex');
const ASCII_ENDS = ['0d0a', '0a', '0d'].map((hex) => Buffer.from(hex, 'hex'));
const EBCDIC_ENDS = ['0d15', '0d25', '15', '25'].map((hex) => Buffer.from(hex, 'hex'));
const FILE_TAIL = /^(?:0d0a|0a|0d)?(?:1a)?$/;

export interface Framed {
  records: AsyncIterable<Buffer>;
  size: number;
  /** Nobody gave the record size, so a line break inside a record suggests that it is wrong. */
  guessed: boolean;
}

/** Finds the records of a layout in bytes that have line ends or none, judging by how the file starts. */
export async function frameRecords(input: PluginInput, layout: Layout, code: TextCode | undefined): Promise<Framed> {
  const { label, framing } = input;
  const raw = layout.fields.some(holdsRawBytes);
  const ebcdic = code !== undefined && isEbcdic(code);
  const size = framing?.kind === 'fixed' ? framing.size : layout.size;
  if (size < layout.size) {
    throw new UsageError(
      oneLine(`${label} has records of ${size} bytes, but the layout needs ${layout.size}. Check both.`),
    );
  }
  if (framing?.kind === 'libin') return { records: fit(input.records(), size, label), size, guessed: false };

  const limit = Math.max(HEAD_SIZE, 4 * size + 8);
  let seen = 0;
  const start = await peek(input.bytes(), (chunk) => (seen += chunk.length) > limit + BOM.length);
  let head = Buffer.concat(start.head);
  const marked = !raw && (code ?? 'utf-8') === 'utf-8' && head.subarray(0, BOM.length).equals(BOM);
  const bytes = marked ? skip(start.all, BOM.length) : start.all;
  const whole = head.length <= limit + BOM.length;
  head = head.subarray(marked ? BOM.length : 0, limit + BOM.length);

  const guessed = framing?.kind !== 'fixed';
  const mayBeEbcdic = code ? ebcdic : head.some((byte) => byte > 0x7f);
  const end = (mayBeEbcdic ? [...EBCDIC_ENDS, ...ASCII_ENDS] : ASCII_ENDS).find((candidate) =>
    endsEachRecord(head, size, candidate, whole),
  );
  const hostLines = end !== undefined && (ebcdic || EBCDIC_ENDS.includes(end));
  if (guessed && !raw && !hostLines && hasLines(head, size, ebcdic)) {
    return { records: paddedLines(bytes, layout, code ?? 'shift_jis', input), size, guessed };
  }

  // In a file of a few short records, binary fields can pass for line ends by chance.
  const eitherWay = end !== undefined && whole && head.length % size === 0;
  if (eitherWay && raw && framing === undefined && head.length <= 4 * (size + end.length)) {
    throw new DataError(oneLine(`${label} reads as records of ${size} bytes with line ends or without. Give RECSIZE.`));
  }
  return { records: cut(bytes, size, end && (guessed || !eitherWay) ? end : Buffer.alloc(0), label), size, guessed };
}

function endsEachRecord(head: Buffer, size: number, end: Buffer, whole: boolean): boolean {
  const stride = size + end.length;
  let at = 0;
  for (; at + stride <= head.length; at += stride) {
    if (!head.subarray(at + size, at + stride).equals(end)) return false;
  }
  const rest = head.subarray(at);
  return at > 0 && (!whole || isTail(rest) || (rest.length >= size && isTail(rest.subarray(size))));
}

/** A line end or an end-of-file mark that an editor or a transfer left after the last record. */
function isTail(bytes: Buffer): boolean {
  return bytes.length <= 3 && FILE_TAIL.test(bytes.toString('hex'));
}

function hasLines(head: Buffer, size: number, ebcdic: boolean): boolean {
  const first = head.findIndex((byte) => byte === 0x0a || byte === 0x0d || (ebcdic && byte === 0x15));
  return first >= 0 && !(first > 0 && first % size === 0 && isTail(head.subarray(first)));
}

async function* skip(chunks: AsyncIterable<Buffer>, count: number): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    yield chunk.subarray(count);
    count = Math.max(0, count - chunk.length);
  }
}

/** Cuts by size, never at a line end, whose bytes may occur inside a packed or binary field. */
async function* cut(chunks: AsyncIterable<Buffer>, size: number, end: Buffer, label: string): AsyncGenerator<Buffer> {
  const stride = size + end.length;
  let rest: Buffer = Buffer.alloc(0);
  let count = 0;
  const fail = (problem: string): Error =>
    new DataError(oneLine(`${label}, record ${count + 1}: ${problem}. Check the layout and RECSIZE.`), 'LNERR');

  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    let at = 0;
    for (; at + stride <= bytes.length; at += stride, count++) {
      if (end.length > 0 && end.compare(bytes, at + size, at + stride) !== 0) {
        throw fail(`there is no line end after its ${size} bytes, as there is after the first record`);
      }
      yield bytes.subarray(at, at + size);
    }
    rest = bytes.subarray(at);
  }
  if (isTail(rest)) return;
  if (rest.length >= size && isTail(rest.subarray(size))) yield rest.subarray(0, size);
  else throw fail(`the file ends with ${rest.length} bytes where a record has ${size}`);
}

/** COBOL's LINE SEQUENTIAL files, and many editors, drop the trailing spaces of each line. */
async function* paddedLines(
  chunks: AsyncIterable<Buffer>,
  { size, fields }: Layout,
  code: TextCode,
  { label, framing }: PluginInput,
): AsyncGenerator<Buffer> {
  let lastByte = 0;
  async function* watched(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      lastByte = chunk.at(-1) ?? lastByte;
      yield chunk;
    }
  }
  const space = isEbcdic(code) ? 0x40 : 0x20;
  // Where a record needs digits, an empty line at the end of the file cannot be one.
  const needsDigits = fields.some(isNumber);
  let [count, length, empty] = [0, size, 0];
  for await (const lines of readRecords(watched(), { code, framing: { kind: 'lines' } })) {
    for (const line of lines) {
      count++;
      if (needsDigits && line.length === 0) {
        empty++;
        continue;
      }
      for (; empty > 0; empty--) yield Buffer.alloc(size, space);
      length = line.length;
      if (line.subarray(size).some((byte) => byte !== space)) throw wrongLength(label, count, length, size);
      const record = Buffer.alloc(size, space);
      line.copy(record);
      yield record;
    }
  }
  // Without a line end, a short last line may be the point where the file was cut off.
  if (length < size && lastByte >= 0x20 && framing?.kind !== 'lines') throw wrongLength(label, count, length, size);
}

async function* fit(records: AsyncIterable<Buffer>, size: number, label: string): AsyncGenerator<Buffer> {
  let count = 0;
  for await (const record of records) {
    count++;
    if (record.length !== size) throw wrongLength(label, count, record.length, size);
    yield record;
  }
}

function wrongLength(label: string, record: number, length: number, size: number): DataError {
  const remedy = length > size ? 'Check the layout and the code, or give RECSIZE' : 'Check that the file is complete';
  return new DataError(
    oneLine(`${label}, record ${record}: it has ${length} bytes, and the layout ${size}. ${remedy}.`),
    'LNERR',
  );
}
