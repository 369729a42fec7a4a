import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Workspace } from '../support/host.js';
import { INCH, PRINTERS } from '../unit/formats/report/decoders.js';

const place = new Workspace();
afterAll(() => place.close());

function tool(name: string, ...args: string[]) {
  try {
    return execFileSync(name, args, { cwd: place.folder, encoding: 'utf8', stdio: 'pipe' });
  } catch (cause) {
    throw new Error(`This test needs ${name}, which is missing or failed.`, { cause });
  }
}

describe('a report written by GnuCOBOL in Shift_JIS', () => {
  beforeAll(() => {
    const source = readFileSync(new URL('cobol/write-report.cob', import.meta.url), 'utf8');
    place.write('report.cob', iconv.encode(source, 'cp932'));
    tool('cobc', '-x', '-o', 'program', 'report.cob');
    tool(place.path('program'));
  });
  const convert = (to: string) =>
    place.ok(`convert INFILE=sales.txt OUTFILE=sales.${to} PLUGIN=report PLUGOPT=(TO=${to})`);

  it.each(['escp', 'pr201', 'npdl'] as const)('has its columns in line on %s', async (language) => {
    await convert(language);
    const { marks, pages } = new PRINTERS[language](place.read(`sales.${language}`)).run();
    const yen = marks.filter(({ character }) => character === '円');
    expect(pages).toBe(2);
    expect(yen.map(({ x }) => x / INCH)).toEqual(Array(30).fill(3.7));
    expect(yen.map(({ line }) => line)).toEqual(Array.from({ length: 30 }, (_, row) => 3 + 2 * (row % 20)));
    expect(marks.find(({ character }) => character === '_')).toMatchObject({ line: 1, x: 0 });
  });

  it('has its columns in line in the PDF', async () => {
    await convert('pdf');
    const words = [...tool('pdftotext', '-bbox', 'sales.pdf', '-').matchAll(/xMax="([\d.]+)"[^>]*>[\d,]+円</g)];
    // The margin is a quarter of an inch, and the row 39 columns wide.
    expect(words.map(([, right]) => Math.round(Number(right)))).toEqual(Array(30).fill(Math.round(18 + 39 * 7.2)));
  });
});

it('makes a PDF of the sample invoice that carries its font and can be searched', async () => {
  const sample = resolve('config/reports/invoice.ssf');
  await place.ok(
    `convert INFILE=${sample} OUTFILE=invoice.pdf PLUGIN=report PLUGOPT=(TO=pdf,EMODE=F,PAPER=A4,LISTNM=請求書)`,
  );
  const text = tool('pdftotext', 'invoice.pdf', '-');
  for (const words of ['株式会社サンプル商店', 'ｺﾋﾟｰ用紙 A4 500枚', '¥257,884-']) expect(text).toContain(words);
  expect(tool('pdffonts', 'invoice.pdf')).toMatch(/\+BIZUDGothic-Regular .* yes yes yes/);
  expect(tool('pdfinfo', 'invoice.pdf')).toMatch(/Title: +請求書\n.*Pages: +1\n.*\(A4\)/s);
});

it.each(['escp', 'html', 'pdf'])('renders 10,000 pages as %s in the memory that 1,000 take', (language) => {
  const row = (page: number, line: number) => `      R2${page}-${line} 品名 ｶﾅ ${page * line}\n`;
  const page = (number: number) =>
    `      T 在庫\n${Array.from({ length: 6 }, (_, line) => row(number, line)).join('')}`;
  place.write('long.ssf', Array.from({ length: 10_000 }, (_, number) => page(number)).join(''));
  place.write(
    'measure.mjs',
    `import { renderReport } from ${JSON.stringify(resolve('dist/src/plugins/report/reports.js'))};
    const input = { path: 'long.ssf', label: 'long', shape: { code: 'utf-8', framing: { kind: 'lines' } } };
    const job = { input, settings: {}, pages: 10000, output: { language: '${language}' }, facts: { title: '' } };
    for await (const { sheet } of renderReport(job)) {
      if (sheet !== 1000 && sheet !== 10000) continue;
      gc();
      gc();
      console.log(process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    }`,
  );
  const [early, late] = tool(process.execPath, '--expose-gc', 'measure.mjs').trim().split('\n').map(Number);
  // A PDF ends with an index of its pages, which is all that may grow.
  expect(late! - early!).toBeLessThan((language === 'pdf' ? 4 : 1) * 2 ** 20);
});
