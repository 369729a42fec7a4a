import { mapInPlace } from '../text/jis8.js';
import { batches, checkFraming, Framer } from './framer.js';
import { pieces } from './pieces.js';
import type { OutputSource, Tally } from './shape.js';
import { PREFIX_BYTES } from './splitters.js';

/** The bytes of a source as they are, with their line ends and marks, or mapped one by one under `CCNV`. */
export async function* rawBytes(
  source: OutputSource,
  map: Uint8Array | undefined,
  tally: Tally,
): AsyncGenerator<Buffer> {
  const bytes = source.skip || source.take !== undefined ? chosenBytes(source, tally) : allBytes(source, tally);
  if (!map) {
    yield* bytes;
    return;
  }
  for await (const piece of pieces(bytes)) {
    const copy = Buffer.from(piece);
    mapInPlace(map, copy, 0, copy.length);
    yield copy;
  }
}

async function* allBytes({ open, shape, label }: OutputSource, tally: Tally): AsyncGenerator<Buffer> {
  if (shape.framing.kind === 'blocks') {
    checkFraming(shape);
    let length = 0;
    for await (const chunk of open()) {
      length += chunk.length;
      yield chunk;
    }
    tally.records += Math.ceil(length / shape.framing.size);
    return;
  }
  const framer = new Framer(shape, label);
  for await (const piece of pieces(open())) {
    framer.push(piece);
    yield piece;
  }
  framer.end();
  tally.records += framer.records;
}

/** The portions of successive `skip` and `take` add up to the source, byte for byte. */
async function* chosenBytes(source: OutputSource, tally: Tally): AsyncGenerator<Buffer> {
  const { from, to, records } = await findPortion(source);
  let position = 0;
  for await (const chunk of source.open()) {
    const wanted = chunk.subarray(Math.max(0, from - position), Math.max(0, to - position));
    if (wanted.length > 0) yield wanted;
    position += chunk.length;
    if (position >= to) break;
  }
  tally.records += records;
}

/** `to` is infinite when no record is left after the portion, so that the source is read to its end. */
async function findPortion(source: OutputSource): Promise<{ from: number; to: number; records: number }> {
  const { open, shape, label, skip = 0, take = Infinity } = source;
  const prefix = shape.framing.kind === 'libin' ? PREFIX_BYTES : 0;
  let from = skip === 0 ? 0 : Infinity;
  let total = 0;
  for await (const { bounds, before, count, offset } of batches(open(), shape, label)) {
    const startOf = (record: number): number => (record === 0 ? 0 : offset + bounds[(record - before) * 2]! - prefix);
    total = before + count;
    if (from === Infinity && skip < total) from = startOf(skip);
    if (skip + take < total) return { from, to: startOf(skip + take), records: take };
  }
  return { from, to: Infinity, records: Math.max(0, total - skip) };
}
