import type { RecordStats, Shape } from '../records/shape.js';
import type { Fingerprints } from './fingerprint.js';
import { type FixedFile, scanFixed } from './fixed-file.js';
import { FixedWriter, lineEndOf } from './fixed-writer.js';
import type { BankShape, CheckResult, Framing } from './model.js';
import { Plan } from './plan.js';
import { totalsOf } from './totals.js';
import { codeTypeOffset } from './write-fixed.js';

// An entry holds a bank file in a regular form: whole records, each with the same line end, and no end mark. So any
// record is found by its number. The shape remembers how the file ended, and output restores that.

export function storedForm(
  { layout }: FixedFile,
  result: CheckResult,
  framing: Framing,
  rule: BankShape['rule'],
): { shape: Shape; stats: RecordStats } {
  const length = layout.length!;
  const lineEnd = lineEndOf(framing).length;
  const endTotals = new Plan('end', layout.records.end ?? []).fields.flatMap(({ spec, offset }) => {
    const [total] = totalsOf(spec);
    return total ? [{ offset, size: spec.size, ofRecords: 'count' in total && total.count === 'records' }] : [];
  });
  const typeCode = result.subfiles[0]?.header.typeCode;
  return {
    shape: {
      code: framing.code === 'ebcdic' ? 'ibm930' : 'shift_jis',
      framing: { kind: 'fixed', size: length + lineEnd, ...(lineEnd > 0 && { lineEnd }) },
      bank: { format: layout.id, typeCode, rule, length, framing, codeTypeAt: codeTypeOffset(layout), endTotals },
    },
    stats: { records: result.records, shortest: length, longest: length },
  };
}

export async function* storedBytes(file: FixedFile, framing: Framing, prints: Fingerprints): AsyncIterable<Buffer> {
  const { layout } = file;
  const writer = new FixedWriter({ ...framing, lastNewline: true, eof: false }, layout.length!, codeTypeOffset(layout));
  const scan = scanFixed(file, (kind, bytes, start) => {
    prints.add(kind, bytes, start);
    writer.write(bytes, start);
  });
  try {
    while (!(await scan.next()).done) yield writer.take();
  } finally {
    await scan.return();
  }
  yield writer.end();
}
