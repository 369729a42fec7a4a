import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { codecFor } from '../../src/formats/text/codecs/codec-for.js';
import type { TextCode } from '../../src/formats/text/codes.js';
import { pairs, range } from '../../src/formats/text/tables/sources.js';
import { BadBytesError, decodeText, encodeText } from '../../src/formats/text/text.js';
import { lines, render, source } from '../unit/formats/records/support.js';

const GLIBC = {
  shift_jis: 'CP932',
  'euc-jp': 'EUC-JP',
  'iso-2022-jp': 'ISO-2022-JP',
  ibm930: 'IBM930',
  ibm939: 'IBM939',
} as const;
type Compared = keyof typeof GLIBC;

/** Whatever iconv refuses is left out. */
function iconv(from: string, to: string, input: Buffer): Buffer {
  const { stdout, error } = spawnSync('iconv', ['-c', '-f', from, '-t', to], { input, maxBuffer: 1 << 26 });
  if (error) throw new Error(`These tests need the iconv of glibc: ${error.message}`);
  return stdout;
}

const hexOf = (text: string, code: TextCode): string => encodeText(text, code).toString('hex');
const sorted = (characters: Iterable<string>): string => [...characters].sort().join('');
const CHARACTERS = range(0, 0xffff)
  .filter((point) => point !== 0x0a && (point < 0xd800 || point > 0xdfff))
  .map((point) => String.fromCharCode(point));

/** The bytes that glibc writes for each character, in hex; empty where it has none. */
function glibcWrites(name: string, characters: string[]): string[] {
  const feed = name.startsWith('IBM') ? '\x25' : '\n';
  const written = iconv('UTF-8', name, Buffer.from(characters.join('\n')))
    .toString('latin1')
    .split(feed);
  expect(written.length).toBe(characters.length);
  return written.map((bytes) =>
    Buffer.from(bytes, 'latin1')
      .toString('hex')
      .replace(/^1b2842$/, ''),
  );
}

function compareWriting(code: Compared): { onlyOurs: string; onlyTheirs: string[]; different: string } {
  const theirs = glibcWrites(GLIBC[code], [...CHARACTERS, '']);
  const found = { onlyOurs: '', onlyTheirs: [] as string[], different: '' };
  CHARACTERS.forEach((character, index) => {
    const ours = codecFor(code).has(character.charCodeAt(0)) ? hexOf(character, code) : '';
    // iconv may leave the shifts of a character that it then refuses.
    const other = theirs[index]!.replace(/^0e0f$/, '');
    if (ours === other) return;
    if (!other) found.onlyOurs += character;
    else if (!ours) found.onlyTheirs.push(character);
    else found.different += character;
  });
  return found;
}

/** Every byte and every well-formed pair or triple, in hex, with the shifts that it needs. */
function sequencesOf(code: Compared): string[] {
  const two = (leads: number[], trails: number[]): string[] => pairs(leads, trails).map((pair) => pair.toString(16));
  const one = (bytes: number[]): string[] => bytes.map((byte) => byte.toString(16).padStart(2, '0'));
  const ascii = range(0, 0x7f).filter((byte) => byte !== 0x0a);
  const [cells, high] = [range(0x21, 0x7e), range(0xa1, 0xfe)];
  if (code === 'shift_jis') {
    const singles = one([...ascii, 0x80, ...range(0xa0, 0xdf), 0xfd, 0xfe, 0xff]);
    return [...singles, ...two([...range(0x81, 0x9f), ...range(0xe0, 0xfc)], range(0x40, 0xfc))];
  }
  if (code === 'euc-jp') {
    const singles = one([...ascii, ...range(0x80, 0x8d), ...range(0x90, 0xa0), 0xff]);
    return [...singles, ...two([0x8e, ...high], high), ...two(high, high).map((pair) => `8f${pair}`)];
  }
  if (code === 'iso-2022-jp') {
    const sets = [...one(cells).map((byte) => `1b284a${byte}`), ...two(cells, cells).map((pair) => `1b2442${pair}`)];
    return [...one(ascii.filter((byte) => byte !== 0x1b)), ...sets.map((bytes) => `${bytes}1b2842`)];
  }
  const singles = one(range(0, 0xff).filter((byte) => ![0x0e, 0x0f, 0x25].includes(byte)));
  return [...singles, ...two(range(0x40, 0xfe), range(0x40, 0xfe)).map((pair) => `0e${pair}0f`)];
}

/** The character that glibc reads from each sequence; empty where it has none. */
function glibcReads(code: Compared, sequences: string[]): string[] {
  // After a bad byte iconv goes on with the next. The spaces take up that slip before the line feed.
  const separator = code.startsWith('ibm') ? '404025' : code === 'iso-2022-jp' ? '1b28421b284220200a' : '20200a';
  const input = Buffer.from(sequences.map((bytes) => bytes + separator).join(''), 'hex');
  const read = iconv(GLIBC[code], 'UTF-8', input).toString().split('\n');
  expect(read.length).toBe(sequences.length + 1);
  const places = new Map(sequences.map((bytes, index) => [bytes, index]));
  return sequences.map((bytes, index) => {
    const character = /^(.) {2}$/s.exec(read[index]!)?.[1] ?? '';
    const point = character.charCodeAt(0);
    const isTrailAlone =
      code === 'shift_jis' && bytes.length === 4 && (point < 0x80 || (point >= 0xff61 && point <= 0xff9f));
    const isPairAlone = code === 'euc-jp' && bytes.length === 6 && read[index] === read[places.get(bytes.slice(2))!];
    return isTrailAlone || isPairAlone ? '' : character;
  });
}

function ourReading(bytes: string, code: TextCode): string {
  try {
    return decodeText(Buffer.from(bytes, 'hex'), code);
  } catch (error) {
    if (error instanceof BadBytesError) return '';
    throw error;
  }
}

function compareReading(code: Compared): { onlyOurs: string[]; onlyTheirs: string[]; different: string[] } {
  const sequences = sequencesOf(code);
  const theirs = glibcReads(code, sequences);
  const found = { onlyOurs: [] as string[], onlyTheirs: [] as string[], different: [] as string[] };
  sequences.forEach((bytes, index) => {
    const ours = ourReading(bytes, code);
    if (ours === theirs[index]) return;
    (!theirs[index] ? found.onlyOurs : !ours ? found.onlyTheirs : found.different).push(bytes);
  });
  return found;
}

const SAME = { onlyOurs: [], onlyTheirs: [], different: [] };

describe('against glibc iconv', () => {
  it('CP932', () => {
    expect(compareReading('shift_jis')).toEqual(SAME);
    expect(compareWriting('shift_jis')).toEqual({ onlyOurs: '¦', onlyTheirs: [], different: '' });
  });

  it('EUC-JP, with the additions of EUC-JP-MS', () => {
    const controls = [...range(0x80, 0x8d), ...range(0x90, 0x9f)];
    const reading = compareReading('euc-jp');
    expect(reading).toMatchObject({ onlyTheirs: controls.map((byte) => byte.toString(16)), different: [] });
    expect(reading.onlyOurs.length).toBe(83 + 106);
    const added = Buffer.from(reading.onlyOurs.join(''), 'hex');
    expect(decodeText(added, 'euc-jp')).toBe(iconv('EUC-JP-MS', 'UTF-8', added).toString());

    const writing = compareWriting('euc-jp');
    expect(writing).toMatchObject({ onlyTheirs: controls.map((point) => String.fromCharCode(point)), different: '～' });
    expect(writing.onlyOurs.length).toBe(173);
    const extra = [...writing.onlyOurs, '～'];
    expect(extra.map((character) => hexOf(character, 'euc-jp'))).toEqual(glibcWrites('EUC-JP-MS', extra));
  });

  it('ISO-2022-JP', () => {
    const reading = compareReading('iso-2022-jp');
    expect(reading).toMatchObject({ onlyTheirs: ['0e', '0f'], different: [] });
    expect(reading.onlyOurs.map((bytes) => bytes.slice(0, 8))).toEqual(Array(83).fill('1b24422d'));
    expect(compareWriting('iso-2022-jp')).toEqual({
      onlyOurs: sorted('—∥－～￠￡￢'),
      onlyTheirs: ['\x0e', '\x0f', '\x1b'],
      different: '',
    });
  });

  it.each(['ibm930', 'ibm939'] as const)('%s', (code) => {
    expect(compareReading(code)).toEqual(SAME);
    const { onlyOurs, onlyTheirs, different } = compareWriting(code);
    expect({ onlyOurs, different }).toEqual({ onlyOurs: code === 'ibm930' ? '￤' : '', different: '' });
    const written = glibcWrites(GLIBC[code], [...onlyTheirs, '']);
    const lookAlikes = onlyTheirs.filter((_, index) => written[index] !== '3f');
    expect(sorted(lookAlikes)).toBe(
      '俠剝啞嚙囊塡屛屢搔摑攢栅梎潑瀆焰瘦禱簞繈繡繫腁荆萊蔣蟬蠟軀醬醱頰頹顚驒鷗鹼麴麵\uf86f',
    );
    expect(onlyTheirs.length - lookAlikes.length).toBe(109);
  });

  it.each(Object.keys(GLIBC) as Compared[])('whole files in %s', async (code) => {
    const extra = { shift_jis: 'ｶﾅ①㈱髙～', 'euc-jp': 'ｶﾅ丂', 'iso-2022-jp': '', ibm930: 'ｶﾅ㈱髙', ibm939: 'ｶﾅ㈱髙' }[
      code
    ];
    const text = Buffer.from(`0001,株式会社 山田〜商店,¥1,200 \\~‾a${extra}\r\n\r\n`.repeat(3000));
    const theirs = iconv('UTF-8', GLIBC[code], text);
    expect((await render(source(text, lines('utf-8')), { code, newline: 'crlf' })).equals(theirs)).toBe(true);
    const back = await render(source(theirs, lines(code)), { code: 'utf-8', newline: 'crlf' });
    expect(back.equals(iconv(GLIBC[code], 'UTF-8', theirs))).toBe(true);
  });
});
