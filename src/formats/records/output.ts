import { DataError } from '../../platform/errors.js';
import { UTF16_BOM, UTF8_BOM } from '../text/byte-order.js';
import { ByteSink } from '../text/byte-sink.js';
import type { Code } from '../text/codes.js';
import { bankFraming, renderBankFiles } from '../zengin/entry-output.js';
import { DECLINED } from './bulk/steps.js';
import { batches } from './framer.js';
import { byteMapOf, isConverted, missesConversion, outputForm, OutputWriter } from './output-writer.js';
import { Pacer, PIECE_BYTES } from './pieces.js';
import { rawBytes } from './raw-output.js';
import { locate } from './record-errors.js';
import { countUnconverted, type OutputOptions, type OutputSource, type Shape, type Tally } from './shape.js';

/**
 * The sources as one file, in order. The same arguments always give the same bytes, and a buffer that was yielded is
 * never written to again. Each source is read to its end, unless records remain after its `take`.
 */
export async function* renderOutput(
  sources: OutputSource[],
  options: OutputOptions,
  tally: Tally,
): AsyncIterable<Buffer> {
  const first = sources[0]?.shape;
  const framing = first?.bank && bankFraming(first.bank, options);
  if (framing && sources.every(({ shape }) => shape.bank)) {
    yield* renderBankFiles(sources, framing, tally);
    return;
  }
  if (sources.some(({ shape }) => shape.bank && bankFraming(shape.bank, options))) {
    throw new DataError(
      'Some of these entries were stored before their file became a 全銀 file, or after, so they cannot be joined. Output them one at a time, with outreq or fget FMCD=.',
    );
  }
  const sink = new ByteSink();
  if (first && isConverted(first, options) && !options.prefixed)
    sink.append(markOf(outputForm(first, options).code, options));
  for (const source of sources) {
    if (missesConversion(source.shape, options)) countUnconverted(tally);
    const own = source.shape.bank ? { ...options, cutSpaces: false } : options;
    if (isRaw(source.shape, own)) yield* rawBytes(source, byteMapOf(source.shape, own), tally);
    else yield* renderRecords(source, own, tally, sink);
  }
}

function markOf(code: Code, { bom }: OutputOptions): Buffer {
  if (code === 'utf-16') return UTF16_BOM;
  return code === 'utf-8' && bom ? UTF8_BOM : Buffer.alloc(0);
}

/** Whether nothing is asked for that needs to know where the records lie. */
function isRaw(shape: Shape, options: OutputOptions): boolean {
  if (isConverted(shape, options) || options.mode === 'libin' || options.prefixed) return false;
  if (options.recordSize !== undefined || options.header1 || options.header2) return false;
  if (options.cutSpaces && shape.code !== 'binary' && shape.framing.kind !== 'blocks') return false;
  // Length prefixes are not text, and must escape CCNV.
  return !(shape.framing.kind === 'libin' && byteMapOf(shape, options));
}

async function* renderRecords(
  source: OutputSource,
  options: OutputOptions,
  tally: Tally,
  sink: ByteSink,
): AsyncGenerator<Buffer> {
  const { shape, label, skip = 0, take = Infinity } = source;
  const writer = new OutputWriter(source, options, tally);
  const pacer = new Pacer();
  const stop = skip + take;
  for await (const batch of batches(source.open(), shape, label)) {
    const { bytes, before } = batch;
    // A run has no more records than bytes, so this tells without counting that all of them are wanted.
    const converted = before >= skip && before + bytes.length <= stop ? writer.bulk?.(bytes, sink) : undefined;
    if (converted !== undefined && converted !== DECLINED) {
      batch.count = converted;
      tally.records += converted;
    } else {
      const { bounds } = batch;
      const end = Math.min(batch.count, stop - before);
      for (let index = Math.max(0, skip - before); index < end; index++) {
        try {
          writer.write(bytes, bounds[index * 2]!, bounds[index * 2 + 1]!, before + index + 1, sink);
        } catch (error) {
          throw locate(error, label, before + index + 1);
        }
        // Padding can make a run of short records many times larger.
        if (sink.length >= PIECE_BYTES * 4) {
          yield sink.take();
          await pacer.pause();
        }
      }
    }
    if (sink.length > 0) yield sink.take();
    if (before + batch.count > stop) break;
  }
  if (sink.length > 0) yield sink.take();
}
