import { LINE_END } from './byte-table.js';
import type { CheckContext } from './field-check.js';
import { isBlank } from './jis8.js';
import { type BankLayout, maskSecrets, RECORD_TYPES, type RecordKind, type Rules } from './layout.js';
import type { CheckResult, Framing, Subfile } from './model.js';
import { type Plan, Plans } from './plan.js';
import { grouped, type Problems } from './problems.js';
import { RecordCheck } from './record-check.js';
import { scopeOf, Totals, totalsOf } from './totals.js';

/** Of any file, whatever its format. */
export const MAX_ROWS = 5_000_000;
export const MAX_SUBFILES = 10_000;
const MAX_ERRORS = 100_000;

/** A few records are checked sooner than their table is built. */
const WORTH_A_RUN = 20;
const DATA = RECORD_TYPES.data.charCodeAt(0);

const SPLIT = 'Split it into several files.';

/** Checks the records of one file, in order: their sequence, fields, totals and number. */
export class Checker {
  readonly plans: Plans;
  /** Nothing more is checked: a limit was passed, or the file cannot be read on. */
  stopped = false;
  private readonly problems: Problems;
  private readonly totals: Totals;
  private readonly rules: Rules;
  private readonly checks = new Map<Plan, RecordCheck>();
  private readonly subfiles: Subfile[] = [];
  private readonly mostRows: number;
  private open: Subfile | undefined;
  private rows = 0;
  private ended = false;
  private typeCode: string | undefined;

  constructor(
    private readonly layout: BankLayout,
    private readonly context: CheckContext,
    private readonly code?: Framing['code'],
  ) {
    this.problems = context.problems;
    this.plans = new Plans(layout);
    this.totals = new Totals(this.plans);
    this.rules = layout.rules?.() ?? {};
    this.mostRows = layout.limits?.rows ?? MAX_ROWS;
  }

  /**
   * `problems.record` is its number. `reported` names the fields whose problem is known already; `all` if the fields
   * are not at their places.
   */
  record(kind: RecordKind, bytes: Buffer, start: number, reported?: ReadonlySet<string> | 'all'): void {
    if (this.ended) {
      this.ended = false;
      const remedy = 'If files were joined, keep only the last end record.';
      this.error('The file goes on after its end record.', remedy);
    }
    const plan = this.plans.of(kind, bytes, start);
    if (kind === 'data' && this.open) this.countRow();
    else this.follow(kind, plan, bytes, start);
    this.totals.add(plan, bytes, start, reported === 'all');
    if (reported !== 'all') {
      const check = this.checkOf(plan);
      check.run(bytes, start, undefined, reported);
      if (kind === 'header') this.checkHeader(plan, bytes, start);
      else if (kind === 'end' || (kind === 'trailer' && this.open)) this.checkTotals(plan, bytes, start);
      if (kind === 'trailer' && this.open) this.open.trailer = maskSecrets(this.layout, kind, plan.read(bytes, start));
      this.rules[kind]?.(check.view(bytes, start));
    }
    if (kind === 'trailer') this.close();
    this.ended = kind === 'end';
  }

  /**
   * Checks the whole data records from `start` on, each followed by `lineEnd`, until anything else comes. Nearly all
   * of a file goes through this one loop. Returns where it stopped.
   */
  dataRun(bytes: Buffer, start: number, lineEnd: Buffer): number {
    const { open, plans, totals, problems } = this;
    if (!open || this.stopped || this.rows < WORTH_A_RUN) return start;
    const length = this.layout.length!;
    const stride = length + lineEnd.length;
    const rule = this.rules.data;
    const before = problems.record;
    const { usualRows = -1 } = this.layout.limits ?? {};
    const room = (this.rows <= usualRows ? Math.min(usualRows, this.mostRows) : this.mostRows) - this.rows;
    const last = Math.min(bytes.length, start + room * stride) - stride;
    const [first, second = first] = lineEnd;
    let check = this.checkOf(plans.base('data')!);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let at = start;
    for (; at <= last && bytes[at] === DATA; at += stride) {
      if (stride > length && (bytes[at + length] !== first || bytes[at + stride - 1] !== second)) break;
      const plan = plans.of('data', bytes, at);
      if (plan !== check.plan) check = this.checkOf(plan);
      const suspects = check.table.suspects(view, at);
      if (suspects & LINE_END) break;
      problems.record++;
      totals.add(plan, bytes, at, false);
      check.run(bytes, at, suspects);
      rule?.(check.view(bytes, at));
    }
    open.count += problems.record - before;
    this.rows += problems.record - before;
    return at;
  }

  stop(cause: string, remedy: string): void {
    this.error(`${cause} Checking stopped here.`, remedy);
    this.stopped = true;
  }

  /** Between records: ends the check of a file that is plainly something else. */
  giveUpIfHopeless(): void {
    this.stopped ||= this.problems.counts.error >= MAX_ERRORS;
  }

  finish(): CheckResult {
    const { layout, problems } = this;
    if (!this.stopped && !layout.loose) {
      const missing = [this.open && layout.records.trailer && 'trailer', !this.ended && layout.records.end && 'end'];
      const names = missing.filter(Boolean).join(' and ');
      if (names) this.error(`The file ends without its ${names} record.`, 'It may be cut short: get the whole file.');
    }
    if (!this.stopped && this.subfiles.length === 0 && problems.counts.error === 0)
      this.error('The file has no header or data record.', 'Check the step that made it.');
    this.close();
    return {
      valid: problems.counts.error === 0,
      format: layout.id,
      name: layout.name,
      records: problems.record,
      subfiles: this.subfiles,
      errors: problems.counts.error,
      warnings: problems.counts.warning,
      problems: problems.list(),
    };
  }

  private checkOf(plan: Plan): RecordCheck {
    let check = this.checks.get(plan);
    if (!check) this.checks.set(plan, (check = new RecordCheck(plan, this.context)));
    return check;
  }

  private error(cause: string, remedy: string): void {
    this.problems.add({ severity: 'error', cause, remedy });
  }

  private follow(kind: RecordKind, plan: Plan, bytes: Buffer, start: number): void {
    const { layout } = this;
    if (kind === 'header' || kind === 'end') {
      if (this.open && layout.records.trailer && !layout.loose)
        this.error(`A trailer record is missing before this ${kind} record.`, 'Add it, with the totals.');
      this.close();
      if (kind === 'header') this.begin(maskSecrets(layout, kind, plan.read(bytes, start)));
    } else if (!this.open) {
      if (layout.records.header) this.error(`This ${kind} record has no header before it.`, 'Add the header record.');
      if (kind !== 'data') return;
      this.begin({});
      this.countRow();
    } else if (this.open.count === 0 && layout.identity) {
      const remedy = 'Leave it out, unless your bank takes an empty one.';
      this.problems.add({ severity: 'warning', cause: 'The subfile has no data record.', remedy });
    }
  }

  private begin(header: Subfile['header']): void {
    this.totals.startSubfile();
    this.subfiles.push((this.open = { count: 0, amount: 0, header, totals: {} }));
    const most = this.layout.limits?.subfiles ?? MAX_SUBFILES;
    if (this.subfiles.length > most) this.stop(`The file passes the limit of ${grouped(most)} subfile(s).`, SPLIT);
  }

  private countRow(): void {
    this.open!.count++;
    if (++this.rows > this.mostRows)
      this.stop(`The file passes the limit of ${grouped(this.mostRows)} data records.`, SPLIT);
    else if (this.rows - 1 === this.layout.limits?.usualRows) {
      const cause = `Some banks take at most ${grouped(this.rows - 1)} data records at a time.`;
      this.problems.add({ severity: 'warning', cause, remedy: SPLIT });
    }
  }

  private close(): void {
    const { open, layout, totals } = this;
    if (!open) return;
    if (layout.amount) open.amount = totals.value(layout.amount, 'subfile');
    for (const field of layout.records.trailer ?? []) {
      const [total] = totalsOf(field);
      if (total) open.totals[field.key] = totals.value(total, 'subfile');
    }
    this.open = undefined;
  }

  private checkHeader(plan: Plan, bytes: Buffer, start: number): void {
    const { typeCode, codeType } = this.open!.header;
    const type = plan.field('typeCode');
    if (type?.spec.values?.includes(typeCode!) && typeCode !== (this.typeCode ??= typeCode)) {
      const cause = `"${typeCode}" differs from the first header's "${this.typeCode}".`;
      this.problems.inField('error', type.spec.label, type.offset, cause, 'Make one file for each 種別コード.');
    }
    const { profile, rewriting } = this.context;
    const field = plan.field('codeType');
    const [right, wrong] = this.code === 'ebcdic' ? '10' : '01';
    if (!this.code || !field || field.spec.unchecked || profile?.ignoresCodeType || codeType !== wrong) return;
    const cause = `It is ${field.read(bytes, start)}, but the file is in ${this.code.toUpperCase()}.`;
    this.problems.inField(
      profile && !rewriting ? 'error' : 'warning',
      field.spec.label,
      field.offset,
      cause,
      `Write ${right}.`,
    );
  }

  private checkTotals(plan: Plan, bytes: Buffer, start: number): void {
    const scope = scopeOf(plan.kind);
    for (const field of plan.fields) {
      const { spec, offset } = field;
      const totals = totalsOf(spec);
      if (totals.length === 0 || spec.unchecked || isBlank(bytes, start + offset, start + offset + spec.size)) continue;
      const stated = field.number(bytes, start);
      if (Number.isNaN(stated)) continue;
      if (totals.some((total) => !this.totals.isSure(total, scope) || this.totals.value(total, scope) === stated))
        continue;
      const cause = `It says ${grouped(stated)}, but the records give ${grouped(this.totals.value(totals[0]!, scope))}.`;
      const remedy = 'Look for a lost, doubled or changed record before you correct the total.';
      this.problems.inField('error', spec.label, offset, cause, remedy);
    }
  }
}
