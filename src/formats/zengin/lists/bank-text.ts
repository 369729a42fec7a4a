const HALF_WIDTH = '｢｣ｦｧｨｩｪｫｬｭｮｯｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ';
const pairs = (from: string, to: string): [string, string][] => [...from].map((one, at) => [one, to[at] ?? to]);

/** From decomposed full-width forms. Banks have no small kana, no long-vowel mark and no middle dot. */
const NARROW = new Map([
  ...[...HALF_WIDTH].map((half): [string, string] => [half.normalize('NFKD'), half]),
  ...pairs('ァィゥェォャュョッヮヵヶヰヱ', 'ｱｲｳｴｵﾔﾕﾖﾂﾜｶｹｲｴ'),
  ...pairs('ー‐‒–—―−─', '-'),
  ...pairs('・·', '.'),
]);

const COMPANY_FORMS: Record<string, string> = {
  株式会社: 'カ',
  '(株)': 'カ',
  有限会社: 'ユ',
  '(有)': 'ユ',
  合同会社: 'ド',
  合名会社: 'メ',
  合資会社: 'シ',
};
const COMPANY_FORM = / *(株式会社|有限会社|合同会社|合名会社|合資会社|\([株有]\)) */g;
const KATAKANA_FROM_HIRAGANA = 0x60;

/** 法人略語: `ｶ)` before a name, `(ｶ` after it and `(ｶ)` inside it. */
function abbreviate(text: string): string {
  return text.replace(
    COMPANY_FORM,
    (found: string, form: string, at: number) =>
      `${at > 0 ? '(' : ''}${COMPANY_FORMS[form]!}${at + found.length < text.length ? ')' : ''}`,
  );
}

/** A name in the characters of bank files. What has no such form, such as kanji, stays for the checks to name. */
export function toBankText(text: string): string {
  if (/^[0-9A-Z ().\-ｦｱ-ﾟ]*$/.test(text)) return text;
  // A voicing mark that stands alone would be normalised to a space and the mark.
  const wide = abbreviate(text.replace(/゛/g, '\u3099').replace(/゜/g, '\u309a').normalize('NFKC'));
  return wide
    .replace(/[ぁ-ゖ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + KATAKANA_FROM_HIRAGANA))
    .replace(/[a-z]/g, (letter) => letter.toUpperCase())
    .replace(/[^ -~]/gu, (character) => {
      const parts = [...character.normalize('NFD')].map((part) => NARROW.get(part));
      return parts.includes(undefined) ? character : parts.join('');
    });
}
