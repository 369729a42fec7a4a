import { type BankRule, DEFAULT_DUPLICATE_DAYS } from '../../directory/records.schema.js';
import type { BankLayout } from '../../formats/zengin/layout.js';
import type { BankShape, CheckResult } from '../../formats/zengin/model.js';
import { grouped, problemText } from '../../formats/zengin/problems.js';
import { findProfile } from '../../formats/zengin/profiles.js';
import type { Sample } from '../../formats/zengin/sample.js';
import { DataError, oneLine } from '../../platform/errors.js';

const SHOWN = 3;

/** A bank file that has been through its check. */
export interface Checked {
  source: string;
  result: CheckResult;
  /** Only a site's own. */
  layout?: BankLayout;
  fingerprints: string[];
  undated: string[];
  samples: Map<string, Sample>;
}

export function firstProblems({ problems }: CheckResult, severity: 'error' | 'warning'): string {
  const texts = problems.filter((problem) => problem.severity === severity).map(problemText);
  return oneLine(
    [...texts.slice(0, SHOWN), ...(texts.length > SHOWN ? ['zashiki zengin check lists them all.'] : [])].join(' '),
  );
}

export class BankFileRefused extends DataError {
  constructor(readonly checked: Checked) {
    const { source, result } = checked;
    super(
      `${source} is not a valid bank file, and was not stored. ${grouped(result.errors)} error(s): ${firstProblems(result, 'error')}`,
    );
  }
}

export const duplicateDaysOf = (rule: BankRule): number => rule.duplicateDays ?? DEFAULT_DUPLICATE_DAYS;

export const passedRule = (rule: BankRule): BankShape['rule'] => ({
  format: rule.format.toLowerCase(),
  bank: rule.bank && findProfile(rule.bank).id,
  holdsDuplicates: duplicateDaysOf(rule) > 0,
});

/** Whether the check that a file has passed covers all that this definition asks for. */
export function satisfies(shape: BankShape | undefined, rule: BankRule): boolean {
  if (!shape) return false;
  const { format, bank, holdsDuplicates } = passedRule(rule);
  return (
    [shape.rule.format, shape.format].includes(format) &&
    (bank === undefined || bank === shape.rule.bank) &&
    (shape.rule.holdsDuplicates || !holdsDuplicates)
  );
}
