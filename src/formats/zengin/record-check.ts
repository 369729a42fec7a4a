import { branchesOf, findBank } from './bank-codes.js';
import { type CheckContext, FieldCheck } from './field-check.js';
import { isBlank, isDigit, shown } from './jis8.js';
import type { RecordView } from './layout.js';
import type { Plan } from './plan.js';

/** Fields share the bits of one integer, so a bit may stand for several. */
const bitOf = (index: number): number => 1 << (index % 30);

/** Checks the fields of one kind of record. The usual record costs one table look-up for each byte. */
export class RecordCheck {
  /** By place and byte: the bit of the field that needs a second look, or 0. */
  private readonly table: Int32Array;
  private readonly checks: FieldCheck[];
  private readonly positive: FieldCheck[];
  private readonly banks: { bank: FieldCheck; branch?: FieldCheck }[] = [];

  constructor(
    readonly plan: Plan,
    private readonly context: CheckContext,
  ) {
    this.table = new Int32Array(plan.size * 256);
    this.checks = plan.fields.map((field) => new FieldCheck(field, context));
    this.checks.forEach((check, index) => {
      const { spec, offset } = check.field;
      for (let at = 0; at < spec.size; at++) {
        const isPlain = check.plainAt(at);
        for (let byte = 0; byte < 256; byte++)
          if (!isPlain(byte)) this.table[(offset + at) * 256 + byte] = bitOf(index);
      }
      if (spec.unchecked) return;
      if (spec.lookUp === 'bank') this.banks.push({ bank: check });
      if (spec.lookUp === 'branch' && this.banks.length > 0) this.banks.at(-1)!.branch = check;
    });
    this.positive = this.checks.filter(({ field }) => field.spec.positive && !field.spec.unchecked);
  }

  /** `reported` names the fields whose problem is known already. */
  run(bytes: Buffer, start: number, reported?: ReadonlySet<string>): void {
    const suspects = suspectsOf(this.table, bytes, start, this.plan.size);
    if (suspects !== 0) {
      for (let index = 0; index < this.checks.length; index++) {
        const check = this.checks[index]!;
        if (suspects & bitOf(index) && !reported?.has(check.field.spec.key)) check.run(bytes, start);
      }
    }
    for (const check of this.positive) {
      if (check.field.number(bytes, start) === 0 && isDigit(bytes[start + check.field.offset]!))
        check.report('warning', 0, 'It is 0 yen.', 'Fill in the amount, or leave the record out.');
    }
    for (const { bank, branch } of this.banks) this.lookUp(bank, branch, bytes, start);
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

function suspectsOf(table: Int32Array, bytes: Buffer, start: number, size: number): number {
  let suspects = 0;
  for (let at = 0; at < size; at++) suspects |= table[(at << 8) | bytes[start + at]!]!;
  return suspects;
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
