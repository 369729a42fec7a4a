import { isAscii } from 'node:buffer';
import type { SiteTables } from '../site-tables.js';
import { Reading } from './reading.js';

export type Verdict = { code: 'shift_jis' | 'euc-jp' } | { doubt: string };

/** Controls that text does not hold, but packed numbers and the shifts and line ends of EBCDIC do. */
const BINARY_BYTES = [0x00, 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0e, 0x0f, 0x15];

/** Tells CP932 from EUC-JP, in a file that is not UTF-8, given in runs of whole records. */
export class LegacyProbe {
  private readonly shiftJis: Reading;
  private readonly eucJp: Reading;
  private binary = false;
  private hasEbcdicSpaces = false;
  private hasAsciiSeparators = false;

  constructor(tables?: SiteTables) {
    this.shiftJis = new Reading('shift_jis', tables);
    this.eucJp = new Reading('euc-jp', tables);
  }

  feed(bytes: Buffer): void {
    this.binary ||= BINARY_BYTES.some((byte) => bytes.includes(byte));
    if (!this.hasAsciiSeparators) {
      this.hasEbcdicSpaces ||= bytes.includes('@@');
      this.hasAsciiSeparators = bytes.includes(0x20) || bytes.includes(0x0a) || bytes.includes(0x2c);
    }
    if (isAscii(bytes)) return;
    this.shiftJis.feed(bytes);
    this.eucJp.feed(bytes);
  }

  /** Nothing that follows can make it text. */
  get isHopeless(): boolean {
    return this.binary || (!this.shiftJis.valid && !this.eucJp.valid);
  }

  verdict(): Verdict {
    const { shiftJis, eucJp } = this;
    if (this.binary) return { doubt: 'it holds control bytes, as binary data and EBCDIC do' };
    if (this.hasEbcdicSpaces && !this.hasAsciiSeparators) return { doubt: 'it looks like EBCDIC' };
    if (shiftJis.valid && eucJp.valid) {
      const better = outweighs(shiftJis, eucJp) ? shiftJis : outweighs(eucJp, shiftJis) ? eucJp : undefined;
      return better ? { code: better.code } : { doubt: 'it reads both as shift_jis and as euc-jp' };
    }
    const only = shiftJis.valid ? shiftJis : eucJp.valid ? eucJp : undefined;
    if (!only) return { doubt: 'it is not valid utf-8, shift_jis or euc-jp' };
    // Western code pages and EBCDIC digits turn into rare kanji and gaiji.
    if (only.rare.size > only.common.size * 2) return { doubt: `as ${only.code} it holds little but rare characters` };
    return { code: only.code };
  }
}

/** One oddity is no proof: a name may well have a rare kanji. */
function outweighs(one: Reading, other: Reading): boolean {
  const oddities = (reading: Reading): number => reading.misspelt.size * 2 + reading.rare.size;
  const againstOther = oddities(other) + (one.code === 'shift_jis' ? one.voiced.size : 0);
  return againstOther >= 3 && againstOther >= oddities(one) * 4 && oddities(other) > 0;
}
