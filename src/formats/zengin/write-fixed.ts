import { DataError, UsageError } from '../../platform/errors.js';
import { type Assembled, Assembler } from './assemble.js';
import { FixedWriter } from './fixed-writer.js';
import type { BankLayout } from './layout.js';
import type { BankRecord, Framing } from './model.js';

/** Writes a fixed-length file. It adds missing trailers and the end record, and computes the totals left out. */
export async function* writeFixed(
  layout: BankLayout,
  records: AsyncIterable<BankRecord> | Iterable<BankRecord>,
  framing: Framing,
): AsyncIterable<Buffer> {
  if (layout.length === undefined)
    throw new UsageError(`${layout.name} has no fixed-length form. Convert it to csv or json.`);
  const assembler = new Assembler(layout, !layout.loose);
  const writer = new FixedWriter(framing, layout.length, codeTypeOffset(layout));
  const write = ({ record, bytes, refusals: [refusal] }: Assembled): void => {
    if (refusal) {
      const place = record.place ?? `record ${writer.records + 1}`;
      throw new DataError(`${place}, ${refusal.label}: ${refusal.cause} ${refusal.remedy}`);
    }
    writer.write(bytes, 0);
  };
  for await (const record of records) {
    assembler.push(record).forEach(write);
    if (writer.isFull) yield writer.take();
  }
  assembler.end().forEach(write);
  yield writer.end();
}

/** Where a header has its コード区分. */
export function codeTypeOffset({ records: { header = [] } }: BankLayout): number | undefined {
  const index = header.findIndex((field) => field.key === 'codeType');
  return index < 0 ? undefined : header.slice(0, index).reduce((sum, field) => sum + field.size, 0);
}
