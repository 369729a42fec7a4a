import { isNumber, type Layout } from '../../formats/fields/layout.js';
import { FieldError, RecordCodec, showValue } from '../../formats/fields/record-codec.js';
import { jsonLinesWriter } from '../../formats/tables/json-lines.js';
import { sylkWriter } from '../../formats/tables/sylk.js';
import type { TableWriter } from '../../formats/tables/table.js';
import { csvWriter } from '../../formats/tables/write-csv.js';
import type { TextCode } from '../../formats/text/codes.js';
import { DataError, oneLine, UsageError } from '../../platform/errors.js';
import type { Plugin, PluginContext, PluginInput } from '../api.js';
import { frameRecords } from './frame-records.js';
import { guessCode, type RecordReader } from './guess-code.js';
import { flag, readSharedOptions, recordCode, SHARED_OPTIONS, type SharedOptions } from './options.js';
import { peek } from './peek.js';

const TRIAL_RECORDS = 200;
const TRIAL_BYTES = 256 * 1024;

interface Options extends SharedOptions {
  head: boolean;
  safe: boolean;
  breaks: boolean;
}

/** AZTXCVAP: fixed records to CSV, TSV, SYLK or JSON Lines. */
export const fixedToTable: Plugin = {
  apiVersion: 1,
  options: [...SHARED_OPTIONS, 'SAFE', 'BREAKS'],
  prepare(settings) {
    const options: Options = {
      ...readSharedOptions(settings),
      head: flag(settings.options, 'HEAD'),
      safe: flag(settings.options, 'SAFE'),
      breaks: flag(settings.options, 'BREAKS'),
    };
    return (input, context) => {
      if (options.type === 'sylk' && context.continuation) {
        throw new UsageError('SYLK files cannot be joined. Extract one entry at a time with FMCD, or use TYPE=CSV.');
      }
      return { lines: convert(input, context, options) };
    };
  },
};

async function* convert(input: PluginInput, context: PluginContext, options: Options): AsyncGenerator<string> {
  const code = options.code ?? (input.code && input.code !== 'binary' ? recordCode(input.code) : undefined);
  const layout = options.layoutFor(code);
  const { records, size, guessed } = await frameRecords(input, layout, code);
  const codecFor = (code: TextCode): RecordCodec =>
    new RecordCodec(layout, { ...options.fields, code, transcoder: context }, size);
  const start = await peek(records, (_, count) => !!code || count >= TRIAL_RECORDS || count * size >= TRIAL_BYTES);
  const reader = code ? readerOf(codecFor(code)) : guessCode(start.head, codecFor);
  const breakProblem = lineBreakProblem(options, guessed);
  const writer = writerFor(layout, options);

  yield* writer.start(options.head && !context.continuation);
  let count = 0;
  for await (const record of start.all) {
    count++;
    let lines: string[];
    try {
      const cells = reader.read(record);
      const at = breakProblem ? cells.findIndex((cell) => /[\r\n]/.test(cell)) : -1;
      if (at >= 0) throw new FieldError(layout.fields[at]!, showValue(cells[at]!), breakProblem!);
      lines = writer.row(cells);
    } catch (error) {
      throw error instanceof DataError
        ? new DataError(oneLine(`${input.label}, record ${count}, ${error.message}`))
        : error;
    }
    if (reader.codec.hasUnreadData(record)) context.countCut();
    for (const line of lines) yield line;
  }
  yield* writer.end();
}

function readerOf(codec: RecordCodec): RecordReader {
  return { codec, read: (record) => codec.read(record) };
}

/** In CSV a line break is written as it is, and so changes with the newline of whoever receives the file. */
function lineBreakProblem({ type = 'csv', breaks }: Options, guessed: boolean): string | undefined {
  if (guessed) return 'it holds a line break, so the records may not have the size of the layout. Give RECSIZE';
  if (type !== 'csv' || breaks) return undefined;
  return 'it holds a line break. Add BREAKS to write it as the newline of the output, or use TYPE=JSONL';
}

function writerFor({ fields }: Layout, { type, separator, safe }: Options): TableWriter {
  const columns = fields.map((field) => ({
    name: field.name,
    // Binary bytes can hold more digits than their picture says.
    digits: !isNumber(field)
      ? undefined
      : field.kind !== 'zoned' && field.kind !== 'packed' && field.size === 8
        ? 20
        : field.digits,
  }));
  if (type === 'sylk') return sylkWriter(columns);
  return type === 'jsonl' ? jsonLinesWriter(columns) : csvWriter(columns, { separator, safe });
}
