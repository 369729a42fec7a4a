import { isBare } from '../text/codecs/codec-for.js';
import type { TextCode } from '../text/codes.js';
import { Census } from './census.js';
import { detect } from './detect-code.js';
import { batches, checkFraming } from './framer.js';
import type { Framing, InputOptions, OpenBytes, RecordStats, Shape } from './shape.js';
import { statsOfBlocks } from './stats.js';
import { changesRecords } from './store-plan.js';
import { LineValidator } from './validate.js';

export { type InputEvent, splitInput } from './split-input.js';

export interface Survey {
  shape: Shape;
  /** The input can be stored as it is, as one entry. Otherwise it goes through `splitInput`. */
  verbatim: boolean;
  /** Of the input as it is, headers included. */
  stats: RecordStats;
}

const LINES: Framing = { kind: 'lines' };
const DEFAULT_BLOCKS: Framing = { kind: 'blocks', size: 256 };

/** The code of a file of lines. Throws a `DataError` that names `CODE=` rather than guess. */
export async function detectCode(open: OpenBytes): Promise<TextCode> {
  return (await detect(open, LINES, { headers: 'keep' })).code;
}

/** Finds the code of an input if it is not given, validates it if it is lines of text, and counts its records. `size` spares binary data a pass. */
export async function surveyInput(
  open: OpenBytes,
  options: InputOptions,
  size?: () => Promise<number>,
): Promise<Survey> {
  const framing = options.framing ?? (options.code === 'binary' ? DEFAULT_BLOCKS : LINES);
  const given = options.code ?? (framing.kind === 'blocks' ? 'binary' : undefined);
  const found = given ? { code: given, census: undefined } : await detect(open, framing, options);
  const shape: Shape = {
    code: found.code,
    framing,
    ...(isBare(found.code, options.shifts) && { shifts: false }),
    ...(options.fieldCode && { fieldCode: options.fieldCode }),
  };

  if (framing.kind === 'blocks') {
    checkFraming(shape);
    let bytes = (await size?.()) ?? 0;
    if (!size) for await (const chunk of open()) bytes += chunk.length;
    const stats = statsOfBlocks(bytes, framing.size);
    return { shape, stats, verbatim: !changesRecords(shape, options, stats) };
  }
  const { stats, headerRecords, recordHeaders } = found.census ?? (await examine(open, shape, options));
  return { shape, stats, verbatim: headerRecords + recordHeaders === 0 && !changesRecords(shape, options, stats) };
}

async function examine(open: OpenBytes, shape: Shape, options: InputOptions): Promise<Census> {
  const { code, framing, shifts } = shape;
  const census = new Census(shape, options.headers);
  // Other framings may hold packed fields, and text without shifts cannot be read at all.
  const validator =
    framing.kind === 'lines' && code !== 'binary' && shifts !== false
      ? new LineValidator(code, options.tables)
      : undefined;
  for await (const batch of batches(open(), shape)) {
    validator?.check(batch);
    census.add(batch);
  }
  validator?.end();
  return census;
}
