import { batches } from './framer.js';
import type { Shape } from './shape.js';

/**
 * The records of a source, in batches, in its own code and without line ends, byte-order mark or prefixes.
 * UTF-16 comes out little-endian. The records are not validated, and may be views of the source's buffers.
 */
export async function* readRecords(source: AsyncIterable<Buffer>, shape: Shape): AsyncIterable<Buffer[]> {
  for await (const { bytes, bounds } of batches(source, shape)) {
    const records: Buffer[] = [];
    for (let index = 0; index < bounds.length; index += 2)
      records.push(bytes.subarray(bounds[index], bounds[index + 1]));
    yield records;
  }
}
