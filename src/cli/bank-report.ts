import type { BankProblem, CheckResult } from '../formats/zengin/model.js';
import { grouped, problemText } from '../formats/zengin/problems.js';
import { oneLine } from '../platform/errors.js';

type Counted = Pick<CheckResult, 'problems' | 'errors' | 'warnings'>;

export const problemLine = (problem: BankProblem): string => oneLine(`${problem.severity}: ${problemText(problem)}`);

export function problemLines({ problems, errors, warnings }: Counted, shownEarly = 0): string[] {
  const more = errors + warnings - problems.length - shownEarly;
  return [...problems.map(problemLine), ...(more > 0 ? [`…and ${grouped(more)} more problem(s).`] : [])];
}

export function summaryLines(result: Omit<CheckResult, 'records' | 'problems'>): string[] {
  const { name, format, framing, subfiles, errors, warnings } = result;
  const form = framing ? `, ${framing.code.toUpperCase()}, line end ${framing.newline}` : '';
  const lines = subfiles.map(({ count, amount, header }, index) => {
    const who = [header.clientName ?? header.accountName, header.date ?? header.dueDate].filter(Boolean).join(' ');
    return oneLine(`  subfile ${index + 1}: ${grouped(count)} record(s), ${grouped(amount)} yen  ${who}`.trimEnd());
  });
  const verdict = `${result.valid ? 'Valid' : 'Not valid'}: ${grouped(errors)} error(s), ${grouped(warnings)} warning(s).`;
  return [...(format === null ? [] : [`${name} (${format})${form}`]), ...lines, verdict];
}
