import type { Shape } from '../formats/records/shape.js';
import { CODES, TEXT_CODES } from '../formats/text/codes.js';
import { DataError, isDiskFull, messageOf, oneLine, ZashikiError } from '../platform/errors.js';
import type { PluginOutput } from './api.js';

const CHUNK_SIZE = 64 * 1024;

/** A plugin's output as bytes, whichever kind it returned. */
export interface StepOutput {
  bytes: AsyncIterable<Buffer>;
  shape: Shape;
  verbatim: boolean;
  /** How many lines were given so far. A line may hold line breaks, so the bytes do not tell. */
  count?: () => number;
}

/** A plain `Error` is a plugin's verdict on the data; anything else is a fault of the plugin. */
export function blame(name: string, error: unknown): unknown {
  if (error instanceof ZashikiError || isDiskFull(error)) return error;
  if (error instanceof Error && error.name === 'Error' && !('code' in error)) {
    return new DataError(oneLine(`Plugin ${name}: ${error.message}`));
  }
  return new ZashikiError('failed', oneLine(`Plugin ${name} failed: ${messageOf(error)}. Correct the plugin.`));
}

/** Site plugins are plain JavaScript, so nothing that the types promise is taken on trust. */
export function toStepOutput(output: PluginOutput | undefined): StepOutput {
  if (output && 'lines' in output) {
    let count = 0;
    const bytes = joinLines(output.lines, () => count++);
    return { bytes, shape: { code: 'utf-8', framing: { kind: 'lines' } }, verbatim: false, count: () => count };
  }
  if (!output || !('bytes' in output)) throw new TypeError('it returned neither { lines } nor { bytes, shape }');
  return { bytes: joinPieces(output.bytes), shape: checkedShape(output.shape), verbatim: output.verbatim === true };
}

function checkedShape(shape: Partial<Shape> | undefined): Shape {
  const { code, framing, shifts, fieldCode } = shape ?? {};
  if (code && CODES.includes(code)) {
    const rest = {
      ...(shifts === false && { shifts }),
      ...(code === 'binary' && fieldCode && TEXT_CODES.includes(fieldCode) && { fieldCode }),
    };
    if (framing?.kind === 'lines' || framing?.kind === 'libin')
      return { code, framing: { kind: framing.kind }, ...rest };
    if (
      (framing?.kind === 'fixed' || framing?.kind === 'blocks') &&
      Number.isInteger(framing.size) &&
      framing.size > 0
    ) {
      const { kind, size } = framing;
      const lineEnd = framing.kind === 'fixed' ? (framing.lineEnd ?? 0) : 0;
      if (Number.isInteger(lineEnd) && lineEnd >= 0 && lineEnd < size)
        return { code, framing: { kind, size, ...(lineEnd > 0 && { lineEnd }) }, ...rest };
    }
  }
  throw new TypeError('the shape it returned has no valid code and framing');
}

async function* joinLines(lines: AsyncIterable<unknown>, counted: () => void): AsyncGenerator<Buffer> {
  let text = '';
  for await (const line of lines) {
    if (typeof line !== 'string') throw new TypeError('it gave a line that is not a string');
    // Buffer.from would quietly turn it into U+FFFD.
    if (/\p{Cs}/u.test(line)) throw new TypeError('it gave a line with half of a surrogate pair');
    counted();
    text += `${line}\n`;
    if (text.length < CHUNK_SIZE) continue;
    yield Buffer.from(text);
    text = '';
  }
  if (text !== '') yield Buffer.from(text);
}

async function* joinPieces(pieces: AsyncIterable<unknown>): AsyncGenerator<Buffer> {
  let batch: Buffer[] = [];
  let size = 0;
  for await (const piece of pieces) {
    if (!(piece instanceof Uint8Array)) throw new TypeError('it gave bytes that are not a Buffer');
    // Copied, because a plugin may fill the same buffer again.
    batch.push(Buffer.from(piece));
    if ((size += piece.length) < CHUNK_SIZE) continue;
    yield Buffer.concat(batch);
    [batch, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(batch);
}
