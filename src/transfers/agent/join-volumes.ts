import { surveyInput } from '../../formats/records/input.js';
import { Marks } from '../../formats/records/marks.js';
import { readRecords } from '../../formats/records/read-records.js';
import type { InputOptions } from '../../formats/records/shape.js';
import { UTF16_BOM } from '../../formats/text/byte-order.js';
import type { Newline } from '../../formats/text/codes.js';
import { DataError } from '../../platform/errors.js';
import { readChunks } from '../../platform/files.js';

/**
 * The volumes as one file. Lines and fixed records are joined as records: a volume's byte-order mark, final 0x1A or
 * missing last line end must not end up inside one. Anything else is joined byte for byte.
 */
export async function* joinVolumes(paths: string[], options: InputOptions, newline: Newline): AsyncIterable<Buffer> {
  const asRecords = options.framing === undefined || options.framing.kind === 'fixed';
  if (asRecords && options.code === 'utf-16') yield UTF16_BOM;
  for (const [index, path] of paths.entries()) {
    if (!asRecords) {
      yield* readChunks(path);
      continue;
    }
    const { shape } = await surveyInput(() => readChunks(path), options).catch((error: unknown) => {
      throw error instanceof DataError ? new DataError(`Volume ${index + 1}: ${error.message}`, error.status) : error;
    });
    const end = shape.framing.kind === 'lines' ? [new Marks(shape.code).newline(newline)] : [];
    for await (const records of readRecords(readChunks(path), shape))
      yield Buffer.concat(records.flatMap((record) => [record, ...end]));
  }
}
