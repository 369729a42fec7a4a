import { charOf, isHalfWidth } from './jis8.js';
import type { Charset } from './layout.js';
import type { BankProfile } from './profiles.js';

export const [GOOD, DOUBTFUL, BAD] = [0, 1, 2];

// 0x5C is ¥.
const USUAL = /[ 0-9A-Zｦｱ-ﾟ\\｢｣()\-/.]/;

const tables = new Map<string, Uint8Array>();

/** How each byte stands in a field of this set. Under `any`, the bytes of kanji are `BAD` until they are decoded. */
export function charsetTable(charset: Charset, profile: BankProfile | undefined): Uint8Array {
  const key = `${charset} ${profile?.id}`;
  if (!tables.has(key)) tables.set(key, build(charset, profile));
  return tables.get(key)!;
}

function build(charset: Charset, profile: BankProfile | undefined): Uint8Array {
  return new Uint8Array(256).map((_, byte) => {
    if (!isHalfWidth(byte)) return BAD;
    const char = charOf(byte);
    if (charset === 'any' || charset === 'half-width' || USUAL.test(char)) return GOOD;
    if (charset === 'name' && profile?.symbols?.includes(char)) return GOOD;
    // One documented bank takes every half-width character, changing those that it has no use for.
    return !profile || profile.converts?.test(char) ? DOUBTFUL : BAD;
  });
}

export function remedyFor(char: string): string {
  const small = 'ｧｨｩｪｫｬｭｮｯ'.indexOf(char);
  const better = { ｰ: '-', '･': '.' }[char] ?? 'ｱｲｳｴｵﾔﾕﾖﾂ'[small] ?? (/[a-z]/.test(char) && char.toUpperCase());
  return better ? `Write "${better}" instead.` : 'Leave it out, or write a space.';
}
