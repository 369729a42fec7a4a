import { type InputEvent, splitInput, surveyInput } from '../../../../src/formats/records/input.js';
import { renderOutput } from '../../../../src/formats/records/output.js';
import { readRecords } from '../../../../src/formats/records/read-records.js';
import {
  type InputOptions,
  newTally,
  type OpenBytes,
  type OutputOptions,
  type OutputSource,
  type PartHeader,
  type RecordStats,
  type Shape,
  type Tally,
} from '../../../../src/formats/records/shape.js';
import type { Code } from '../../../../src/formats/text/codes.js';

export const hex = (digits: string): Buffer => Buffer.from(digits.replace(/\s/g, ''), 'hex');
export const lines = (code: Code): Shape => ({ code, framing: { kind: 'lines' } });
export const fixed = (code: Code, size: number): Shape => ({ code, framing: { kind: 'fixed', size } });
export const blocks = (code: Code, size: number): Shape => ({ code, framing: { kind: 'blocks', size } });
export const libin = (code: Code): Shape => ({ code, framing: { kind: 'libin' } });

/** The content in chunks of these sizes, in turn. */
export function opener(content: Buffer | string, sizes = [Infinity]): OpenBytes {
  const bytes = Buffer.from(content);
  return async function* () {
    for (let at = 0, turn = 0; at < bytes.length; turn++) {
      const end = at + sizes[turn % sizes.length]!;
      yield bytes.subarray(at, end);
      at = end;
    }
  };
}

export function source(content: Buffer | string, shape: Shape, more: Partial<OutputSource> = {}): OutputSource {
  return { open: opener(content), shape, label: 'entry A', ...more };
}

export async function render(
  sources: OutputSource | OutputSource[],
  options: Partial<OutputOptions> = {},
  tally: Tally = newTally(),
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of renderOutput([sources].flat(), { mode: 'text', newline: 'lf', ...options }, tally)) {
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function recordsOf(content: Buffer | string, shape: Shape, sizes?: number[]): Promise<Buffer[]> {
  const found: Buffer[][] = [];
  for await (const batch of readRecords(opener(content, sizes)(), shape)) found.push(batch);
  return found.flat();
}

export function survey(content: Buffer | string, options: Partial<InputOptions> = {}): ReturnType<typeof surveyInput> {
  return surveyInput(opener(content), { headers: 'header-record', ...options });
}

export interface Part {
  header?: PartHeader;
  shape: Shape;
  bytes: Buffer;
  stats?: RecordStats;
}

export async function split(
  content: Buffer | string,
  more: Partial<InputOptions> = {},
  tally: Tally = newTally(),
  sizes?: number[],
): Promise<Part[]> {
  const options: InputOptions = { headers: 'header-record', ...more };
  const open = opener(content, sizes);
  const parts: Part[] = [];
  const add = (event: InputEvent): void => {
    const last = parts.at(-1)!;
    if (event.type === 'start') parts.push({ header: event.header, shape: event.shape, bytes: Buffer.alloc(0) });
    else if (event.type === 'data') last.bytes = Buffer.concat([last.bytes, event.bytes]);
    else last.stats = event.stats;
  };
  for await (const event of splitInput(open, (await surveyInput(open, options)).shape, options, tally)) add(event);
  return parts;
}
