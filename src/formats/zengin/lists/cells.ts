// Values as people type them and spreadsheets save them.

/** With ordinary digits and kana, trimmed, and without the `'` or `="…"` that keeps a spreadsheet from dropping zeros. */
export function plain(cell: string): string {
  return cell
    .replace(/[\u3000\uff01-\uffe6]+/g, (wide) => wide.normalize('NFKC'))
    .trim()
    .replace(/^'|^="(.*)"$/, '$1');
}

/** Whole yen, or `undefined`. `1.000` and `1,00` are refused: they mean different amounts to different people. */
export function parseAmount(cell: string): string | undefined {
  const digits = /^[¥\\]? ?(\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.00?)? ?円?$/.exec(plain(cell))?.[1];
  return digits?.replaceAll(',', '').replace(/^0+(?=\d)/, '');
}

const ACCOUNT_TYPES: [string, RegExp][] = [
  ['1', /^(普|普通|フツウ|ふつう|フ)$/],
  ['2', /^(当|当座|トウザ|とうざ|ト)$/],
  ['3', /^納税準備$/],
  ['4', /^(貯|貯蓄|チ[ョヨ]チク)$/],
  ['9', /^(その他|ソノタ|他)$/],
];

/** The digit for `普通`, `当座預金` or `1:普通`. What is not understood stays as it is, for the checks to name. */
export function parseAccountType(cell: string): string {
  const text = plain(cell);
  const [, digit, word] = /^0?(\d)?[ :.(]*(.*?)(?:預金|口座)?\)?$/s.exec(text)!;
  const meant = word === '' ? digit : ACCOUNT_TYPES.find(([, pattern]) => pattern.test(word!))?.[0];
  return meant !== undefined && (digit ?? meant) === meant ? meant : text;
}
