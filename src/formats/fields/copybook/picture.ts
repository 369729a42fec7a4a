import { binarySize, type Field, type Fill, isNumber, MAX_DIGITS, MAX_RECORD_SIZE, packedSize } from '../layout.js';
import type { Item } from './entry.js';
import { copybookError } from './tokens.js';

/** The field that an elementary item describes, at offset 0. `usage` and `sign` may come from its groups. */
export function fieldOf(item: Item, { usage = 'zoned', sign }: Pick<Item, 'usage' | 'sign'>, smallest: 1 | 2): Field {
  const name = item.name ?? 'FILLER';
  if (item.picture === undefined) throw copybookError(item.line, `${name} has no PIC and no fields below it. Add one`);
  const fail = (problem: string): Error => copybookError(item.line, `PIC ${item.picture} of ${name} ${problem}`);
  let length = 0;
  const symbols = item.picture.toUpperCase().replace(/([^()])\((0*[1-9]\d*)\)/g, (_, symbol: string, count: string) => {
    length += Number(count);
    if (length > MAX_RECORD_SIZE) throw fail(`is longer than ${MAX_RECORD_SIZE} bytes. Shorten it`);
    return symbol.repeat(Number(count));
  });

  const number = /^(S?)(9*)(?:V(9*))?$/.exec(symbols);
  if (number && symbols.includes('9')) {
    const signed = number[1] === 'S';
    const scale = number[3]?.length ?? 0;
    const digits = number[2]!.length + scale;
    const most = usage === 'binary' || usage === 'native' ? 18 : MAX_DIGITS;
    if (digits > most) throw fail(`has too many digits. Give at most ${most}`);
    const common = { kind: usage, name, offset: 0, digits, scale, signed };
    if (item.sign && !(signed && usage === 'zoned'))
      throw fail('cannot have a SIGN clause, which is for zoned S9. Remove it');
    if (usage === 'packed') return { ...common, size: packedSize(digits) };
    if (usage !== 'zoned') return { ...common, size: binarySize(digits, smallest) };
    return signed && sign ? { ...common, sign, size: digits + Number(sign.separate) } : { ...common, size: digits };
  }

  const kanji = /^[NG]+$/.test(symbols);
  if (kanji || /^[XA9]+$/.test(symbols)) {
    if (usage !== 'zoned') throw fail('is text, but its usage is numeric. Correct one of them');
    return { kind: kanji ? 'kanji' : 'text', name, offset: 0, size: symbols.length * (kanji ? 2 : 1) };
  }
  if (/^[S9VP]+$/.test(symbols) && symbols.includes('P')) {
    throw fail('uses P scaling, which is not supported. Remove the P and scale the values afterwards');
  }
  if (/^(?:[9XAZB0/,.+*$¥\\V-]|CR|DB)+$/.test(symbols)) {
    throw fail(
      `is an edited picture, which is not supported. Write PIC X(${symbols.replace('V', '').length}) to take it as text`,
    );
  }
  throw fail('is not understood. Use X, A, N, 9, S and V');
}

/** What a FILLER is written as. Nothing means spaces. */
export function fillOf(item: Item, field: Field): Fill | undefined {
  if (!item.value) return isNumber(field) ? { value: '0' } : field.kind === 'kanji' ? { value: '' } : undefined;
  const { literal, all } = item.value;
  const word = literal.toUpperCase();
  if (/^SPACES?$/.test(word)) return field.kind === 'kanji' ? { value: '' } : undefined;
  if (/^ZERO(?:E?S)?$/.test(word)) return isNumber(field) ? { value: '0' } : { repeat: '0' };
  if (/^QUOTES?$/.test(word)) return { repeat: '"' };
  if (/^(?:LOW|HIGH)-VALUES?$/.test(word)) return { hex: word.startsWith('LOW') ? '00' : 'ff', all: true };
  if (/^[+-]?\d*\.?\d+$/.test(word)) return { value: word };
  const hex = /^N?X["']((?:[\dA-F]{2})+)["']$/.exec(word)?.[1];
  if (hex && hex.length <= field.size * 2) return { hex, all };
  const [, quote, body] = /^(?:NC?|G)?(["'])(.*)\1$/i.exec(literal) ?? [];
  if (!quote)
    throw copybookError(item.line, `VALUE ${literal} of a FILLER is not understood. Write a literal that fits`);
  const text = body!.replaceAll(quote + quote, quote);
  return all ? { repeat: text } : { value: text };
}
