import { DataError } from '../../platform/errors.js';
import { type Assembled, Assembler } from './assemble.js';
import { Checker } from './checker.js';
import type { CheckContext } from './field-check.js';
import type { BankLayout } from './layout.js';
import type { BankRecord, CheckResult, Reading, Report } from './model.js';

// A file that is not fixed-length is turned into the bytes of its layout, so that one checker serves every form.

async function* assembled(reading: Reading, layout: BankLayout, report: Report): AsyncIterable<Assembled> {
  const assembler = new Assembler(layout, reading.totals === 'computed');
  for await (const record of reading.records(report)) yield* assembler.push(record);
  yield* assembler.end();
}

/** For an output that has no room for a record's `extra`. */
export function warningOfLostEdi(reading: Reading): Reading {
  async function* records(report: Report): AsyncIterable<BankRecord> {
    let warned = false;
    for await (const record of reading.records(report)) {
      if (!warned && (record.extra?.financialEdi || record.extra?.remittance)) {
        warned = true;
        const cause = 'The output has no room for 金融EDI情報, here or in later payments.';
        report({ severity: 'warning', place: record.place, cause, remedy: 'Send the XML if the payee needs it.' });
      }
      yield record;
    }
  }
  return { ...reading, records };
}

export async function checkRows(reading: Reading, layout: BankLayout, context: CheckContext): Promise<CheckResult> {
  const { problems } = context;
  const checker = new Checker(layout, context);
  // The labels of the next record's fields that the reader has refused itself.
  const refused = new Set<string>();
  const report: Report = (finding) => {
    if (finding.severity === 'error' && finding.field && finding.record === undefined) refused.add(finding.field);
    problems.place = undefined;
    problems.add({ ...finding, record: finding.record ?? problems.record + 1 });
  };
  try {
    for await (const { record, plan, bytes, refusals, added } of assembled(reading, layout, report)) {
      problems.record++;
      problems.place = record.place;
      const reported = new Set(refusals.map(({ key }) => key));
      for (const { label, cause, remedy } of refusals)
        if (added || !refused.has(label)) problems.inField('error', label, 0, cause, remedy);
      if (!added && refused.size > 0) {
        for (const { spec } of plan.fields) if (refused.has(spec.label)) reported.add(spec.key);
        refused.clear();
      }
      checker.record(record.kind, bytes, 0, reported);
      checker.giveUpIfHopeless();
      if (checker.stopped) break;
    }
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    report({ severity: 'error', cause: error.message, remedy: 'The rest of the file was not checked.' });
    checker.stopped = true;
  }
  return checker.finish();
}

export async function* readRows(reading: Reading, layout: BankLayout): AsyncIterable<BankRecord> {
  // The check found no error, so one that comes now was put in since.
  const changed = (): never => {
    throw new DataError('The file changed while it was read. Run the command again.');
  };
  const report: Report = ({ severity }) => void (severity === 'error' && changed());
  for await (const { record, plan, bytes, refusals } of assembled(reading, layout, report))
    yield refusals.length > 0 ? changed() : { ...record, values: plan.read(bytes, 0) };
}
