import { type Bank, findBank } from '../bank-codes.js';
import type { FieldSpec } from '../layout.js';
import type { BankRecord, Finding } from '../model.js';
import { toBankText } from './bank-text.js';

/** Reports a finding about the row being read. */
export type Say = (severity: Finding['severity'], field: string | undefined, cause: string, remedy: string) => void;

const NOT_HALF_WIDTH = /[^ -~¥｡-ﾟ]/u;
const FORMULA_ERROR = /^#(N\/A|[A-Z/0]+[!?]|#+)$/;

/** Never between a kana and its voicing mark, which would make another letter of it. */
const cut = (text: string, size: number): string =>
  text.slice(0, /[ﾞﾟ]/.test(text.charAt(size)) ? size - 1 : size).trimEnd();

/** A cell in the characters of its field. Every change is reported. */
export function bankText(cell: string, { label, size }: FieldSpec, mayCut: boolean, say: Say): string {
  const given = cell.trimEnd();
  let text = toBankText(given).trim();
  const wide = NOT_HALF_WIDTH.exec(text)?.[0];
  if (wide && /\p{Cc}/u.test(wide))
    say('error', label, 'It holds a line break or another control character.', 'Remove that.');
  else if (FORMULA_ERROR.test(text))
    say('error', label, `"${given}" is the result of a broken formula.`, 'Fill it in.');
  else if (wide) {
    const remedy = 'Write its reading in kana, or add a column whose heading ends in カナ.';
    say('error', label, `"${given}" holds "${wide}", which a bank file cannot.`, remedy);
  } else if (text.length > size && !mayCut) {
    const cause = `"${text}" takes ${text.length} bytes, and ${size} fit; ﾞ and ﾟ take one each.`;
    say('error', label, cause, 'Shorten it. --cut-names cuts names, and shows each cut.');
  } else if (text.length > size) {
    text = cut(text, size);
    say('warning', label, `"${given}" is cut to "${text}".`, 'Check that the bank can still match it.');
  } else if (text !== given) say('warning', label, `"${given}" is written as "${text}".`, 'Check it.');
  return text;
}

const bare = (name: string): string => name.normalize('NFKC').replace(/\s|銀行$|支店$|信用金庫$|信金$/g, '');

/** Fills in the kana names of banks and branches from their codes, where a list has none or has them in kanji. */
export class BranchNames {
  private readonly banks = new Map<string, Bank | undefined>();

  fill(values: BankRecord['values'], fields: Map<string, FieldSpec>, mayCut: boolean, say: Say): void {
    const code = (values.bankCode ?? '').padStart(4, '0');
    if (/^\d{4}$/.test(code) && !this.banks.has(code)) this.banks.set(code, findBank(code));
    const bank = this.banks.get(code);
    const branchCode = (values.branchCode ?? '').padStart(3, '0');
    const branch = /^\d{3}$/.test(branchCode) ? bank?.branches[branchCode] : undefined;
    for (const [key, listed] of [['bankName', bank] as const, ['branchName', branch] as const]) {
      const field = fields.get(key)!;
      const given = values[key]?.trim() ?? '';
      if (given !== '' && !NOT_HALF_WIDTH.test(toBankText(given))) {
        values[key] = bankText(given, field, mayCut, say);
        continue;
      }
      const kana = (values[key] = cut(toBankText(listed?.kana ?? ''), field.size));
      if (given === '') continue;
      if (!listed) say('warning', field.label, `"${given}" is left out: its kana is not known.`, 'Write it in kana.');
      else if (bare(given) === bare(listed.name))
        say('warning', field.label, `"${given}" is written as "${kana}".`, 'Check it.');
      else {
        const cause = `The list says "${given}", but the code is that of "${listed.name}", so it is written as "${kana}".`;
        say('warning', field.label, cause, 'Check the code: the money follows it.');
      }
    }
  }
}
