import { DataError } from '../../platform/errors.js';
import { ByteSink } from '../text/byte-sink.js';
import { markedCode } from '../text/byte-order.js';
import type { TextCode } from '../text/codes.js';
import { LegacyProbe } from '../text/detect/legacy-probe.js';
import { UnicodeProbe } from '../text/detect/unicode-probe.js';
import type { Batch } from './batch.js';
import { Census } from './census.js';
import { Framer } from './framer.js';
import { pieces } from './pieces.js';
import type { Framing, InputOptions, OpenBytes, Shape } from './shape.js';

export interface Detection {
  code: TextCode;
  /** Present when detection has validated and counted the whole input, so that no further pass is needed. */
  census?: Census;
}

/** Tries UTF-8 first. Other text fails that at its first kanji, so the second pass is the only full one. */
export async function detect(open: OpenBytes, framing: Framing, options: InputOptions): Promise<Detection> {
  // The four codes that carry no mark share their line ends and headers with UTF-8.
  const shape: Shape = { code: 'utf-8', framing };
  let marked: TextCode | undefined;

  const scan = async (feed: (bytes: Buffer) => void, isSettled: () => boolean): Promise<Census> => {
    const census = new Census(shape, options.headers);
    const framer = new Framer(shape);
    const add = (batch: Batch | undefined): void => {
      if (!batch) return;
      census.add(batch);
      feed(framing.kind === 'lines' ? batch.bytes : asLines(batch));
    };
    let first = true;
    for await (const piece of pieces(open())) {
      if (first && framing.kind !== 'libin' && (marked = markedCode(piece))) return census;
      first = false;
      add(framer.push(piece));
      if (isSettled()) return census;
    }
    add(framer.end());
    return census;
  };

  const unicode = new UnicodeProbe();
  const asUnicode = await scan(
    (bytes) => unicode.feed(bytes),
    () => !unicode.valid || unicode.hasNul,
  );
  if (marked) return { code: marked };
  if (unicode.hasNul) throw undecidable('it holds NUL bytes, as binary data and UTF-16 without a byte-order mark do');
  if (unicode.ascii && unicode.hasJipsShifts) throw undecidable('it holds the KI of jips-j');
  if (unicode.ascii && unicode.hasEscapes) return { code: 'iso-2022-jp' };
  if (unicode.isDoubtful) throw undecidable('its few bytes beyond ASCII read as utf-8, and as shift_jis too');
  if (unicode.valid) return { code: 'utf-8', census: asUnicode };
  // Validation then names the broken place.
  if (unicode.isDamaged) return { code: 'utf-8' };

  const legacy = new LegacyProbe(options.tables);
  const census = await scan(
    (bytes) => legacy.feed(bytes),
    () => legacy.isHopeless,
  );
  const verdict = legacy.verdict();
  if ('doubt' in verdict) throw undecidable(verdict.doubt);
  return { code: verdict.code, census };
}

/** Keeps length prefixes out of the text, and the end of one record from pairing with the start of the next. */
function asLines({ bytes, bounds }: Batch): Buffer {
  const sink = new ByteSink();
  for (let index = 0; index < bounds.length; index += 2) {
    sink.append(bytes, bounds[index], bounds[index + 1]);
    sink.append([0x0d]);
  }
  return sink.take();
}

function undecidable(reason: string): DataError {
  return new DataError(
    `Cannot tell the code of the file: ${reason}. Name it with CODE=, or give OPT=(BIN) to keep the bytes as they are.`,
  );
}
