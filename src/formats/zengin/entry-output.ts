import { DataError } from '../../platform/errors.js';
import { batches } from '../records/framer.js';
import type { OutputOptions, OutputSource, Tally } from '../records/shape.js';
import { isEbcdic } from '../text/codes.js';
import { FixedWriter, reframed } from './fixed-writer.js';
import { fromEbcdic } from './jis8.js';
import type { BankShape, Framing } from './model.js';
import { findProfile, limitsAt } from './profiles.js';

const END_RECORD = 0x39;

/** How bank entries are written, or undefined if what was asked for is no bank file: Unicode, headers, prefixes. */
export function bankFraming({ length, framing }: BankShape, options: OutputOptions): Framing | undefined {
  const { named, recordSize } = options;
  if (options.mode === 'libin' || options.prefixed || options.header1 || options.header2) return undefined;
  if (recordSize !== undefined && recordSize !== length) return undefined;
  const wanted = options.toEbcdic ? 'ebcdik' : (named?.code ?? 'binary');
  if (!isEbcdic(wanted) && !['binary', 'shift_jis', 'jips-j'].includes(wanted)) return undefined;
  const code = wanted === 'binary' ? undefined : isEbcdic(wanted) ? 'ebcdic' : 'jis';
  return reframed(framing, recordSize ? { code, newline: 'none', eof: false } : { code, newline: named?.newline });
}

/**
 * Bank entries as one file. Only the last keeps its end record: a bank stops reading at the first, so that the later
 * entries' payments would be lost.
 */
export async function* renderBankFiles(sources: OutputSource[], framing: Framing, tally: Tally): AsyncIterable<Buffer> {
  const first = sources[0]!.shape.bank!;
  const obstacle = sources.length > 1 && whyNotJoined(sources, first);
  if (obstacle) throw new DataError(`${obstacle} Output them one at a time, with outreq or fget FMCD=.`);
  tally.startsBankFile = !sources[0]!.skip;
  const writer = new FixedWriter(framing, first.length, first.codeTypeAt);
  const carried = first.endTotals.map(() => 0);
  let complete = true;
  for (const [index, { open, shape, label, skip = 0, take = Infinity }] of sources.entries()) {
    const isEbcdicSource = shape.bank!.framing.code === 'ebcdic';
    for await (const batch of batches(open(), shape, label)) {
      const bytes = isEbcdicSource ? fromEbcdic(batch.bytes) : batch.bytes;
      const last = Math.min(batch.count, skip + take - batch.before);
      for (let record = Math.max(0, skip - batch.before); record < last; record++) {
        const start = batch.bounds[record * 2]!;
        if (bytes[start] !== END_RECORD || sources.length === 1) writer.write(bytes, start);
        else {
          const end = addUp(bytes.subarray(start, start + first.length), first, carried);
          if (index === sources.length - 1) writer.write(end, 0);
        }
      }
      yield writer.take();
      complete = last === batch.count;
      if (!complete) break;
    }
  }
  tally.records += writer.records;
  yield writer.end(complete);
}

function whyNotJoined(sources: OutputSource[], first: BankShape): string | undefined {
  const other = sources.find(({ shape: { bank } }) => kindOf(bank!) !== kindOf(first));
  if (other)
    return `${sources[0]!.label} (${kindOf(first)}) and ${other.label} (${kindOf(other.shape.bank!)}) cannot be joined into one bank file.`;
  const profile = first.rule.bank === undefined ? undefined : findProfile(first.rule.bank);
  if (profile && limitsAt(profile, first.format).subfiles === 1)
    return `${profile.name} takes one subfile in a file, so these entries cannot be joined.`;
  // The part that ends the file would not know what the earlier parts have carried.
  if (first.endTotals.length > 0 && sources.at(-1)!.take !== undefined)
    return 'The end record counts the whole file, so these entries cannot be both joined and cut by MHCNT or MCBYTE.';
  return undefined;
}

const kindOf = ({ format, typeCode, length }: BankShape): string =>
  `${format}${typeCode === undefined ? '' : ` ${typeCode}`}, ${length} bytes`;

/** The end record with the totals of those before it added. If one of them is blank, so is the sum. */
function addUp(record: Buffer, { endTotals }: BankShape, carried: number[]): Buffer {
  const end = Buffer.from(record);
  endTotals.forEach(({ offset, size, ofRecords }, index) => {
    const sum = carried[index]! + Number.parseInt(end.toString('latin1', offset, offset + size), 10);
    const text = Number.isNaN(sum) ? ' '.repeat(size) : String(sum).padStart(size, '0');
    if (text.length > size) throw new DataError('The entries are too large to be joined. Output fewer at a time.');
    end.write(text, offset, 'latin1');
    carried[index] = sum - (ofRecords ? 1 : 0);
  });
  return end;
}
