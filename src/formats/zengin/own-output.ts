import { safeCsvRow } from '../tables/write-csv.js';
import { type BankLayout, type FieldSpec, fieldsOf, maskSecrets, type RecordKind } from './layout.js';
import type { BankFile, BankRecord } from './model.js';

export const FORMAT_HEADING = '形式';
export const SUBFILE_HEADING = 'サブファイル';
const PREFIXES = { data: '', header: 'ヘッダー:', trailer: 'トレーラー:' };

export interface CsvColumn {
  kind: keyof typeof PREFIXES;
  field: FieldSpec;
  heading: string;
}

/** All but データ区分 and the fillers that should be blank. */
export const shownFields = (layout: BankLayout, kind: RecordKind): FieldSpec[] =>
  fieldsOf(layout, kind).filter(({ key, type, values }) => key !== 'recordType' && (type !== 'filler' || values));

/** A row holds a data record, its header, and what its trailer says besides totals. */
export function columnsOf(layout: BankLayout): CsvColumn[] {
  const used = new Set<string>();
  return (['data', 'header', 'trailer'] as const).flatMap((kind) =>
    shownFields(layout, kind)
      .filter(({ total, values }) => kind !== 'trailer' || (!total && values?.length !== 1))
      .map((field) => {
        const plain = PREFIXES[kind] + field.label;
        const heading = used.has(plain) ? `${plain}(${field.key})` : plain;
        used.add(heading);
        return { kind, field, heading };
      }),
  );
}

/** The lines of one table, without their ends. A subfile without data is one row of its header. */
export async function* csvLines(file: BankFile): AsyncIterable<string> {
  const { layout, result } = file;
  const columns = columnsOf(layout);
  const extras = new Set<string>();
  if (!result.framing) {
    for await (const { extra } of file.records()) for (const key of Object.keys(extra ?? {})) extras.add(key);
  }
  yield safeCsvRow([FORMAT_HEADING, SUBFILE_HEADING, ...columns.map(({ heading }) => heading), ...extras]);
  let index = layout.records.header ? -1 : 0;
  let headerExtra: BankRecord['extra'];
  for await (const { kind, values, extra } of file.records()) {
    if (kind === 'header') [index, headerExtra] = [index + 1, extra];
    const { header, trailer, count } = result.subfiles[index]!;
    if (kind !== 'data' && (kind !== 'header' || count > 0)) continue;
    const parts = { header, trailer, data: kind === 'data' ? maskSecrets(layout, kind, values) : undefined };
    yield safeCsvRow([
      layout.id,
      String(index + 1),
      ...columns.map((column) => parts[column.kind]?.[column.field.key] ?? ''),
      ...[...extras].map((key) => cellOf(extra?.[key] ?? headerExtra?.[key] ?? '')),
    ]);
  }
}

const cellOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** One JSON value, with a line for each record. Numbers are numbers, or null where blank; codes stay text. */
export async function* jsonPieces({ layout, ...file }: BankFile): AsyncIterable<string> {
  const numbers = (kind: RecordKind): string[] =>
    fieldsOf(layout, kind).flatMap(({ key, type }) => (type === 'number' ? [key] : []));
  const numeric = {
    header: numbers('header'),
    data: numbers('data'),
    trailer: numbers('trailer'),
    end: numbers('end'),
  };
  const textOf = ({ kind, values, extra }: BankRecord): string => {
    const fields: Record<string, unknown> = { ...maskSecrets(layout, kind, values), recordType: undefined, extra };
    for (const key of numeric[kind]) {
      if (fields[key] === '') fields[key] = null;
      else if (/^-?\d{1,15}$/.test(String(fields[key]))) fields[key] = Number(fields[key]);
    }
    return JSON.stringify(fields);
  };
  yield `{"format":${JSON.stringify(layout.id)},"name":${JSON.stringify(layout.name)},"subfiles":[`;
  let last: RecordKind | undefined;
  const closing = (): string => (last === 'header' || last === 'data' ? ']}' : '');
  for await (const record of file.records()) {
    const text = textOf(record);
    if (record.kind === 'header') yield `${closing()}${last ? ',' : ''}\n{"header":${text},"rows":[`;
    else if (record.kind === 'data') yield `${last === 'data' ? ',' : last ? '' : '\n{"rows":['}\n${text}`;
    else if (record.kind === 'trailer') yield `\n],"trailer":${text}}`;
    else yield `${closing()}\n],"end":${text}`;
    last = record.kind;
  }
  yield last === 'end' ? '}\n' : `${closing()}\n]}\n`;
}
