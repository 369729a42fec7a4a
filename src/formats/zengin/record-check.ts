import { branchesOf, findBank } from './bank-codes.js';
import { ALL_FIELDS, bitOf, ByteTable } from './byte-table.js';
import { type CheckContext, FieldCheck } from './field-check.js';
import { isBlank, shown } from './jis8.js';
import type { RecordView } from './layout.js';
import type { Plan } from './plan.js';

/** Checks the fields of one kind of record. */
export class RecordCheck {
  private made: ByteTable | undefined;
  private readonly checks: FieldCheck[];
  private readonly positive: FieldCheck[];
  private readonly banks: { bank: FieldCheck; branch?: FieldCheck }[] = [];

  constructor(
    readonly plan: Plan,
    private readonly context: CheckContext,
  ) {
    this.checks = plan.fields.map((field) => new FieldCheck(field, context));
    this.checks.forEach((check) => {
      const { spec } = check.field;
      if (spec.unchecked) return;
      if (spec.lookUp === 'bank') this.banks.push({ bank: check });
      if (spec.lookUp === 'branch' && this.banks.length > 0) this.banks.at(-1)!.branch = check;
    });
    this.positive = this.checks.filter(({ field }) => field.spec.positive && !field.spec.unchecked);
  }

  get table(): ByteTable {
    return (this.made ??= new ByteTable(this.checks, this.plan.size));
  }

  /** `reported` names the fields whose problem is known already. */
  run(bytes: Buffer, start: number, suspects = ALL_FIELDS, reported?: ReadonlySet<string>): void {
    if (suspects !== 0) this.checkFields(bytes, start, suspects, reported);
    const { positive, banks } = this;
    for (let index = 0; index < positive.length; index++) {
      const check = positive[index]!;
      if (check.field.isZero(bytes, start))
        check.report('warning', 0, 'It is 0 yen.', 'Fill in the amount, or leave the record out.');
    }
    for (let index = 0; index < banks.length; index++) {
      const { bank, branch } = banks[index]!;
      const code = bank.field.number(bytes, start);
      if (!branch || Number.isNaN(code) || branchesOf(code)?.[branch.field.number(bytes, start)] !== 1)
        this.lookUp(bank, branch, bytes, start);
    }
  }

  private checkFields(bytes: Buffer, start: number, suspects: number, reported?: ReadonlySet<string>): void {
    for (let index = 0; index < this.checks.length; index++) {
      const check = this.checks[index]!;
      if (suspects & bitOf(index) && !reported?.has(check.field.spec.key)) check.run(bytes, start);
    }
  }

  view(bytes: Buffer, start: number): RecordView {
    const check = (key: string): FieldCheck | undefined => this.checks.find(({ field }) => field.spec.key === key);
    return {
      text(key) {
        const field = check(key)?.field;
        return field ? shown(bytes, start + field.offset, start + field.offset + field.spec.size) : '';
      },
      number: (key) => check(key)?.field.number(bytes, start) ?? 0,
      problem: (severity, key, cause, remedy) => check(key)!.report(severity, 0, cause, remedy),
    };
  }

  private lookUp(bank: FieldCheck, branch: FieldCheck | undefined, bytes: Buffer, start: number): void {
    const code = bank.field.number(bytes, start);
    if (Number.isNaN(code) || (code === 0 && isEmpty(bank, bytes, start))) return;
    const branches = branchesOf(code);
    const remedy = 'Check the number. The list may be older than a new bank or branch.';
    if (!branches) {
      if (!this.context.problems.skips('warning'))
        bank.report('warning', 0, `${bank.quote(bytes, start)} is not in the list of banks.`, remedy);
      return;
    }
    const number = branch?.field.number(bytes, start) ?? NaN;
    if (branches[number] !== 0 || isEmpty(branch!, bytes, start) || this.context.problems.skips('warning')) return;
    branch!.report('warning', 0, `${branch!.quote(bytes, start)} is not a listed branch of ${nameOf(code)}.`, remedy);
  }
}

function isEmpty({ field }: FieldCheck, bytes: Buffer, start: number): boolean {
  return isBlank(bytes, start + field.offset, start + field.offset + field.spec.size);
}

const names = new Map<number, string>();

function nameOf(bank: number): string {
  const code = String(bank).padStart(4, '0');
  if (!names.has(bank)) names.set(bank, `${findBank(code)!.name} (${code})`);
  return names.get(bank)!;
}
