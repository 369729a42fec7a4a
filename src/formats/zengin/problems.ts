import type { BankProblem, Finding } from './model.js';

/** Of each severity. Further ones are only counted, so that memory stays flat. */
export const MAX_PROBLEMS = 10_000;

type Severity = BankProblem['severity'];

/** The problems of one pass over a file. */
export class Problems {
  readonly counts = { error: 0, warning: 0 };
  /** The record being checked, and where a person finds it. */
  record = 0;
  place: string | undefined;
  private readonly kept: BankProblem[] = [];

  constructor(
    private readonly isFixed: boolean,
    private readonly onOverflow?: (problem: BankProblem) => void,
  ) {}

  /** Counts a problem for which there is no room, so that a hot loop need not put it into words. */
  skips(severity: Severity): boolean {
    if (this.counts[severity] < MAX_PROBLEMS || this.onOverflow) return false;
    this.counts[severity]++;
    return true;
  }

  add({ severity, record = this.record, byte, field, place = this.place, cause, remedy }: Finding): void {
    if (this.skips(severity)) return;
    const problem = {
      severity,
      record: Math.max(record, 1),
      byte: byte ?? (this.isFixed ? 1 : null),
      field: field ?? null,
      message: `${cause} ${remedy}`,
      remedy,
      ...(place !== undefined && { place }),
    };
    if (this.counts[severity]++ < MAX_PROBLEMS) this.kept.push(problem);
    else this.onOverflow!(problem);
  }

  /** `offset` counts from 0 in the record. */
  inField(severity: Severity, label: string, offset: number, cause: string, remedy: string): void {
    this.add({ severity, field: label, byte: this.isFixed ? offset + 1 : undefined, cause, remedy });
  }

  list(): BankProblem[] {
    return this.kept.sort((a, b) => a.record - b.record || (a.byte ?? 0) - (b.byte ?? 0));
  }
}

export function problemText({ record, byte, field, place, message }: BankProblem): string {
  const where = [place ?? `record ${record}`, byte !== null && `byte ${byte}`, field].filter(Boolean);
  return `${where.join(', ')}: ${message}`;
}

export const grouped = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ',');
