import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { convert, scratchFolder } from '../unit/plugins/convert.js';

const fixture = (name: string): string => readFileSync(new URL(`cobol/${name}`, import.meta.url), 'utf8');

/** Compiles the program in Shift_JIS, as a Japanese site would, and returns the file that it writes. */
function writtenByCobol(flags: string[]): Buffer {
  const cwd = scratchFolder();
  for (const name of ['order.cpy', 'write-orders.cob'])
    writeFileSync(join(cwd, name), iconv.encode(fixture(name), 'cp932'));
  try {
    execFileSync('cobc', ['-x', ...flags, '-o', 'program', 'write-orders.cob'], { cwd, stdio: 'pipe' });
  } catch (cause) {
    throw new Error('This test needs GnuCOBOL (cobc), which is missing or failed.', { cause });
  }
  execFileSync(join(cwd, 'program'), { cwd });
  return readFileSync(join(cwd, 'orders.dat'));
}

const CSV = [
  'ITEM-CODE,商品名,NOTE-TEXT,QUANTITY,BALANCE,LEAD-SIGN,LEAD-APART,TRAIL-APART,PRICE,WEIGHT,TOTAL,TINY,HALF,WHOLE,HUGE,' +
    'MACHINE,SHIP-DATE,"SOLD(1,1)","SOLD(1,2)","SOLD(2,1)","SOLD(2,2)"',
  '00012345,表計算ソフ,"ｶﾅ,""漢""",120,-12345.67,-120,-5,99.5,-1234567.80,1234,-123456789012345678901234567.8901,-99,3338,' +
    '-0.01,-999999999999999999,-123456789,20260401,11,-12,21,0',
  'B,髙﨑①㈱東京,,0,0.50,7,0,0.0,0.00,0,0.0000,0,26,0.00,0,0,0,0,0,0,0',
  '',
].join('\n');

describe.each([
  { dialect: 'its defaults', flags: [], options: '' },
  { dialect: 'overpunch signs', flags: ['-fsign=EBCDIC'], options: ',SIGN=OVERPUNCH' },
  { dialect: 'host binary sizes', flags: ['-fbinary-size=2-4-8'], options: ',BINSIZE=2' },
])('a file written by GnuCOBOL with $dialect', ({ flags, options }) => {
  it('converts to the right CSV, and from every table type back to the same bytes', async () => {
    const written = writtenByCobol(flags);
    const settings = { layout: fixture('order.cpy'), options: `FORMAT=COPY,HEAD${options}` };
    const input = { code: 'shift_jis' } as const;
    const csv = await convert('AZTXCVAP', written, { ...settings, input });
    expect(csv.text).toBe(CSV);
    expect(csv.tally.cut).toBe(0);

    for (const type of ['CSV', 'TSV', 'SYLK', 'JSONL']) {
      const table = await convert('AZTXCVAP', written, {
        ...settings,
        options: `${settings.options},TYPE=${type}`,
        input,
      });
      const back = await convert('AZTXCVPA', table.bytes, settings);
      expect(back.bytes.toString('hex'), type).toBe(written.toString('hex'));
    }
  });
});
