import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mapToJis8 } from '../../../../src/formats/text/jis8.js';
import { loadSiteTables, parseSiteTables, type SiteTables } from '../../../../src/formats/text/site-tables.js';
import { decodeText, encodeText, UnmappableError } from '../../../../src/formats/text/text.js';
import { hex, lines, render, source } from '../records/support.js';

const parse = (files: Record<string, string>): SiteTables =>
  structuredClone(parseSiteTables(Object.entries(files).map(([name, text]) => ({ name, content: Buffer.from(text) }))));

describe('site tables', () => {
  it('carry a gaiji from one code to another', async () => {
    const tables = parse({ 'jips-j.txt': '# names\n7425 𠮷\n', 'shift_jis.names.txt': 'f040\tU+20BB7 # tsuchiyoshi' });
    const host = source(hex('1a70 7425 1a71'), lines('jips-j'));
    expect(await render(host, { code: 'shift_jis', tables })).toEqual(hex('f040 0a'));
    expect((await render(source(hex('f040 0a'), lines('shift_jis')), { code: 'utf-8', tables })).toString()).toBe(
      '𠮷\n',
    );
    expect(decodeText(hex('f040'), 'shift_jis')).toBe('\ue000');
  });

  it('take reassigned bytes away from their old character', () => {
    const tables = parse({ 'ebcdik.txt': '4A £\n4F |\n5A !' });
    expect(decodeText(hex('4a 4f 5a'), 'ebcdik', { tables })).toBe('£|!');
    expect(() => encodeText('[', 'ebcdik', { tables })).toThrow(UnmappableError);
    expect(mapToJis8('ebcdik', tables)[0x5a]).toBe(0x21);
  });

  it('can read 5C as the yen sign, in fields and in files', async () => {
    const tables = parse({ 'shift_jis.txt': '5C ¥' });
    expect(decodeText(hex('5c'), 'shift_jis', { tables })).toBe('¥');
    expect(encodeText('¥\\', 'shift_jis', { tables })).toEqual(hex('5c5c'));
    expect((await render(source('\\1\\\n', lines('shift_jis')), { code: 'utf-8', tables })).toString()).toBe('¥1¥\n');
  });

  it('have one-way lines', () => {
    const tables = parse({ 'euc-jp.txt': 'FCE2 髙 read\nB5C8 𠮷 write' });
    expect(decodeText(hex('fce2 b5c8'), 'euc-jp', { tables })).toBe('髙吉');
    expect(encodeText('髙𠮷吉', 'euc-jp', { tables })).toEqual(hex('8ff4fb b5c8 b5c8'));
  });

  it.each([
    ['gaiji.txt', '7421 髙', /^gaiji\.txt: name a site table after its code/],
    ['jips-j.txt', '\n7421', /^jips-j\.txt, line 2: write the bytes/],
    ['jips-j.txt', '1A70 髙', /line 1: 1A70 cannot be a character/],
    ['shift_jis.txt', '81 髙', /81 cannot be a character/],
    ['shift_jis.txt', 'F00A 髙', /F00A cannot be a character/],
    ['ebcdik.txt', '4A U+000A', /not one printable character/],
    ['jips-j.txt', '7421 髙橋', /not one printable character/],
    ['jips-j.txt', '7421 髙\n7421 﨑', /line 2: 7421 is already given in jips-j\.txt, line 1/],
    ['jips-j.txt', '7421 髙\n7422 髙', /line 2: U\+9AD9 is already given/],
  ])('refuse %s with %j', (name, text, message) => {
    expect(() => parse({ [name]: text })).toThrow(message);
  });

  it('load from a folder, which may be absent', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'zashiki-codes-'));
    try {
      await writeFile(join(folder, 'ibm930.txt'), '6941 ①\r\n');
      await writeFile(join(folder, 'README.md'), 'Our tables');
      expect(encodeText('①', 'ibm930', { tables: await loadSiteTables(folder) })).toEqual(hex('0e 6941 0f'));
      expect(await loadSiteTables(join(folder, 'none'))).toEqual({ characters: {} });
    } finally {
      await rm(folder, { recursive: true });
    }
  });
});
