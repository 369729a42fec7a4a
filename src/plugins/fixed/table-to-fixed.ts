import { EXPONENT_PROBLEM } from '../../formats/fields/decimal.js';
import { type Field, isNumber, type Layout, MAX_RECORD_SIZE } from '../../formats/fields/layout.js';
import { FieldError, RecordCodec, showValue } from '../../formats/fields/record-codec.js';
import { isEbcdic, type TextCode } from '../../formats/text/codes.js';
import { DataError, oneLine, UsageError } from '../../platform/errors.js';
import type { Plugin, PluginInput } from '../api.js';
import { Columns } from './columns.js';
import { openTable } from './open-table.js';
import { choice, flag, readSharedOptions, recordCode, SHARED_OPTIONS, type SharedOptions, textOf } from './options.js';

const DEFAULT_CODE = 'shift_jis';

interface Options extends SharedOptions {
  head: boolean;
  skip: number;
}

/** AZTXCVPA: CSV, TSV, SYLK or JSON Lines to fixed records. */
export const tableToFixed: Plugin = {
  apiVersion: 1,
  options: [...SHARED_OPTIONS, 'SKIP', 'EOL'],
  prepare(settings) {
    const skip = textOf(settings.options, 'SKIP') ?? '0';
    if (!/^\d+$/.test(skip))
      throw new UsageError(`PLUGOPT SKIP=${skip} is not a number of rows. Write one, as in SKIP=1.`);
    const options: Options = {
      ...readSharedOptions(settings),
      head: flag(settings.options, 'HEAD'),
      skip: Number(skip),
    };
    const eol = choice(settings.options, 'EOL', { CRLF: '\r\n', LF: '\n', NONE: '' }) ?? '';

    return (input, context) => {
      const code = outputCode(options.code, context.wanted.code);
      const layout = options.layoutFor(code);
      const size = context.wanted.recordSize ?? layout.size;
      if (size < layout.size || size + eol.length > MAX_RECORD_SIZE) {
        throw new UsageError(
          `RECSIZE=${size} does not suit the layout. Give ${layout.size} to ${MAX_RECORD_SIZE - eol.length}, or none.`,
        );
      }
      const codec = new RecordCodec(layout, { ...options.fields, code, transcoder: context }, size);
      const end = context.encode(eol, code);
      const write = (values: string[]): Buffer =>
        eol ? Buffer.concat([codec.write(values), end]) : codec.write(values);
      // Stored as binary, such records are never converted on their way to a terminal.
      const text = eol === '' && isPlainText(layout, code, options);
      return {
        bytes: convert(input, layout, write, options),
        shape: {
          ...(text ? { code } : { code: 'binary', fieldCode: code }),
          framing: { kind: 'fixed', size: size + end.length, lineEnd: end.length },
        },
        verbatim: true,
      };
    };
  },
};

function outputCode(option: TextCode | undefined, wanted: TextCode | undefined): TextCode {
  if (option && wanted && option !== wanted) {
    throw new UsageError(`PLUGOPT CODE=${option} and the output code ${wanted} differ. Give only one.`);
  }
  return recordCode(option ?? wanted ?? DEFAULT_CODE);
}

function isPlainText({ fields, fillers }: Layout, code: TextCode, options: Options): boolean {
  const unshifted = (isEbcdic(code) || code === 'jips-j') && !options.fields.mixedKanji;
  const plain = (field: Field): boolean =>
    isNumber(field)
      ? field.kind === 'zoned' && (!field.signed || !!field.sign?.separate)
      : field.kind === 'text' || !unshifted;
  return fields.every(plain) && fillers.every(({ field, fill }) => plain(field) && !('hex' in fill));
}

async function* convert(
  input: PluginInput,
  { fields }: Layout,
  write: (values: string[]) => Buffer,
  options: Options,
): AsyncGenerator<Buffer> {
  const { type, separator, rows } = await openTable(input, { ...options, columns: fields.length });
  const columns = new Columns(fields);
  let order = options.head && type !== 'jsonl' ? undefined : columns.inOrder;
  let count = 0;

  for await (const row of rows) {
    let record: Buffer;
    try {
      if (!order) {
        order = columns.fromHeading(row);
        continue;
      }
      if (row.keys) order = columns.byName(row.keys, 'key');
      else if ((fields.length > 1 || (count === 0 && !options.head)) && columns.isHeading(row)) {
        throw new DataError(
          `this row holds the headings. ${options.head || count > 0 ? 'Remove it' : 'Add HEAD to PLUGOPT'}.`,
        );
      }
      const values = columns.values(row, order, { sparse: type === 'sylk', first: count === 0 && !options.head });
      const rounded = fields[order.indexOf(row.rounded ?? -1)];
      if (rounded) throw new FieldError(rounded, showValue(row.cells[row.rounded!]!), EXPONENT_PROBLEM);
      if (separator === ';') refuseDecimalComma(fields, values);
      record = write(values);
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      const hint =
        count === 0 && !options.head && !row.keys ? ' If this row is a heading or a title, add HEAD or SKIP=1.' : '';
      const detail =
        error instanceof FieldError ? ` (record ${count + 1}), ${error.message}${hint}` : `: ${error.message}`;
      throw new DataError(oneLine(`${input.label}, ${row.place}${detail}`));
    }
    count++;
    yield record;
  }
}

/** Spreadsheets separate with semicolons where the comma is the decimal mark, and 1,234 or 1.234 may be either. */
function refuseDecimalComma(fields: Field[], values: string[]): void {
  const at = values.findIndex(
    (value, index) => isNumber(fields[index]!) && /,|^\D*[1-9]\d{0,2}\.\d{3}\D*$/.test(value),
  );
  const field = fields[at];
  if (!field || (isNumber(field) && field.scale === 3 && !values[at]!.includes(','))) return;
  throw new FieldError(
    field,
    showValue(values[at]!),
    'with semicolons between cells, "," and "." may each be the decimal mark. Write the number as 1234.5',
  );
}
