import type { FieldSpec, RecordKind, Total } from './layout.js';
import type { Matcher, PlacedField, Plan, Plans } from './plan.js';

export const totalsOf = ({ total }: FieldSpec): Total[] => (total === undefined ? [] : [total].flat());

interface Counter {
  /** Of the subfile and of the file. Not plain fields: passing 2³¹ would make the runtime compile the check again. */
  sums: Float64Array;
  /** A row could not be read, so a difference would say nothing new. */
  unsure: { subfile: boolean; file: boolean };
}

interface Term {
  counter: Counter;
  where: Matcher | undefined;
  /** Absent: it counts the record. */
  fields: PlacedField[] | undefined;
}

type Scope = 'subfile' | 'file';

export const scopeOf = (kind: RecordKind): Scope => (kind === 'end' ? 'file' : 'subfile');

/** The running totals of a file: those of its trailers and end record, and each subfile's amount. */
export class Totals {
  private readonly counters = new Map<Total, Counter>();
  private readonly terms = new Map<Plan, Term[]>();

  constructor(plans: Plans) {
    const { records, amount } = plans.layout;
    const totals = [...(records.trailer ?? []), ...(records.end ?? [])].flatMap(totalsOf);
    const distinct = new Map<string, [Total, Counter]>();
    for (const total of amount ? [...totals, amount] : totals) {
      const key = JSON.stringify(total);
      if (!distinct.has(key))
        distinct.set(key, [total, { sums: new Float64Array(2), unsure: { subfile: false, file: false } }]);
      this.counters.set(total, distinct.get(key)![1]);
    }
    for (const kind of ['header', 'data', 'trailer', 'end'] as const) {
      for (const plan of plans.all(kind)) {
        const terms = [...distinct.values()].filter(([total]) => covers(total, kind));
        this.terms.set(
          plan,
          terms.map(([total, counter]) => ({
            counter,
            where: 'where' in total && total.where ? plan.matcher(total.where) : undefined,
            fields: 'sum' in total ? total.sum.flatMap((key) => plan.field(key) ?? []) : undefined,
          })),
        );
      }
    }
  }

  startSubfile(): void {
    for (const counter of this.counters.values()) {
      counter.sums[0] = 0;
      counter.unsure.subfile = false;
    }
  }

  /** `damaged`: the fields of the record are not at their places. */
  add(plan: Plan, bytes: Buffer, start: number, damaged = false): void {
    const terms = this.terms.get(plan)!;
    for (let term = 0; term < terms.length; term++) {
      const { counter, where, fields } = terms[term]!;
      let value = 1;
      if (damaged && (where || fields)) value = NaN;
      else if (where && !where(bytes, start)) continue;
      else if (fields) {
        value = 0;
        for (let index = 0; index < fields.length; index++) value += fields[index]!.number(bytes, start);
      }
      if (Number.isNaN(value)) counter.unsure = { subfile: true, file: true };
      else {
        counter.sums[0]! += value;
        counter.sums[1]! += value;
      }
    }
  }

  value(total: Total, scope: Scope): number {
    return this.counters.get(total)!.sums[scope === 'file' ? 1 : 0]!;
  }

  isSure(total: Total, scope: Scope): boolean {
    return !this.counters.get(total)!.unsure[scope];
  }
}

function covers(total: Total, kind: RecordKind): boolean {
  if ('sum' in total || total.count === 'data') return kind === 'data';
  return total.count === 'records' || kind === 'header';
}
