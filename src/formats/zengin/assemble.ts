import { DataError } from '../../platform/errors.js';
import { shiftJis } from './shift-jis.js';
import { type BankLayout, type FieldSpec, fieldsOf, type RecordKind } from './layout.js';
import type { BankRecord } from './model.js';
import { isNumeric, type PlacedField, type Plan, Plans } from './plan.js';
import { scopeOf, Totals, totalsOf } from './totals.js';

export interface Refusal {
  key: string;
  label: string;
  cause: string;
  remedy: string;
}

/** A record as JIS8 bytes. */
export interface Assembled {
  record: BankRecord;
  plan: Plan;
  bytes: Buffer;
  /** The values that could not be written. */
  refusals: Refusal[];
  /** A trailer that the source lacks. */
  added?: boolean;
}

/** Turns records into bytes, and computes the totals that they leave out. */
export class Assembler {
  private readonly plans: Plans;
  private readonly totals: Totals;
  /** For each plan, the fields that only other variants have. */
  private readonly others = new Map<Plan, FieldSpec[]>();
  private last: RecordKind | undefined;

  /** `completes`: it adds the trailers and the end record that are missing. */
  constructor(
    private readonly layout: BankLayout,
    private readonly completes: boolean,
  ) {
    this.plans = new Plans(layout, shiftJis);
    this.totals = new Totals(this.plans);
  }

  push(record: BankRecord): Assembled[] {
    const { kind } = record;
    if (!this.layout.records[kind]) throw new DataError(`${this.layout.name} has no ${kind} record. Leave it out.`);
    const before = kind === 'header' || kind === 'end' ? this.closing() : [];
    return [...before, this.assemble(record)];
  }

  end(): Assembled[] {
    const wanted = this.completes && this.layout.records.end && this.last && this.last !== 'end';
    return wanted ? this.push({ kind: 'end', values: {} }) : this.closing();
  }

  private closing(): Assembled[] {
    const open = this.last === 'header' || this.last === 'data';
    return this.completes && open && this.layout.records.trailer
      ? [{ ...this.assemble({ kind: 'trailer', values: {} }), added: true }]
      : [];
  }

  private assemble(record: BankRecord): Assembled {
    const { kind } = record;
    let { values } = record;
    const base = this.plans.base(kind)!;
    if (kind === 'header') this.totals.startSubfile();
    if (kind === 'trailer' || kind === 'end') {
      this.totals.add(base, Buffer.alloc(0), 0);
      values = { ...values };
      for (const { spec } of base.fields) {
        const [total] = totalsOf(spec);
        if (total) values[spec.key] ??= String(this.totals.value(total, scopeOf(kind)));
      }
    }
    let refusals: Refusal[] = [];
    const refuse = (field: PlacedField, value: string): void => void refusals.push(refusalOf(field, value));
    let bytes = base.write(values, refuse);
    const plan = this.plans.of(kind, bytes, 0);
    if (plan !== base) {
      refusals = [];
      bytes = plan.write(values, refuse);
    }
    if (this.layout.variants) refusals.push(...this.leftOver(plan, values));
    if (kind === 'header' || kind === 'data') this.totals.add(plan, bytes, 0);
    this.last = kind;
    return { record, plan, bytes, refusals };
  }

  /** Values of another variant, which would be dropped. */
  private leftOver(plan: Plan, values: BankRecord['values']): Refusal[] {
    let others = this.others.get(plan);
    if (!others)
      this.others.set(plan, (others = fieldsOf(this.layout, plan.kind).filter(({ key }) => !plan.field(key))));
    return others
      .filter(({ key }) => values[key])
      .map(({ key, label }) => {
        const { when } = this.layout.variants!.find((variant) => variant.kind === plan.kind)!;
        const chooser = this.plans.base(plan.kind)!.field(when.field)!.spec.label;
        const cause = `With this ${chooser}, the record has no place for it.`;
        return { key, label, cause, remedy: `Leave it empty, or change ${chooser}.` };
      });
  }
}

function refusalOf({ spec }: PlacedField, value: string): Refusal {
  const { key, label, size } = spec;
  const quoted = spec.secret ? 'The value' : `"${value.length > 80 ? `${value.slice(0, 80)}…` : value}"`;
  const refusal = (cause: string, remedy: string): Refusal => ({ key, label, cause: `${quoted} ${cause}.`, remedy });
  if (isNumeric(spec)) {
    if (/^\d+$/.test(value))
      return refusal(`has more than ${size} digit(s)`, spec.total ? 'Split the subfile.' : 'Correct it.');
    return refusal(`is not a whole number of up to ${size} digit(s)`, 'Write digits only.');
  }
  if (/\p{Cc}/u.test(value)) return refusal('holds a control character', 'Remove it.');
  try {
    const { length } = shiftJis.encode(value.trimEnd(), 'shift_jis');
    return refusal(`takes ${length} bytes, and ${size} fit`, 'Shorten it. ﾞ and ﾟ take a byte each.');
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    return refusal('holds a character that Shift_JIS lacks', 'Write half-width katakana, capitals and digits.');
  }
}
