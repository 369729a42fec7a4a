import { copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import iconv from 'iconv-lite';
import { afterAll, describe, expect, it } from 'vitest';
import type * as Reports from '../../src/plugins/report/reports.js';
import { Workspace } from '../support/host.js';
import { EscP } from '../unit/formats/report/decoders.js';

const place = new Workspace();
afterAll(() => place.close());
const env = { ZASHIKI_HOME: place.path('site') };
const pluginFolder = place.path('site/plugins');
mkdirSync(pluginFolder, { recursive: true });

const SITE_PLUGINS = {
  bars: `kind: 'reader', prepare: () => (record) => {
    if (!record.includes('|')) throw new Error('there is no bar.');
    return [{ move: 'page', text: record.replace('|', ' ') }];
  }`,
  list: `kind: 'renderer', options: ['OPEN'], prepare: ({ options }) => ({ sheets }) => ({
    start: () => options.OPEN + sheets,
    sheet: (page) => page.lines.flatMap(({ runs }) => runs.map(({ text }) => '[' + text + ']')).join(''),
    end: () => '.',
  })`,
  outside: `kind: 'page', prepare: () => (page, { runs }) => [{ lines: [{ line: 99, runs: runs('a', 1) }] }]`,
  quits: `kind: 'page', prepare: () => () => process.exit(3)`,
};
for (const [name, body] of Object.entries(SITE_PLUGINS))
  writeFileSync(join(pluginFolder, `${name}.mjs`), `export default { apiVersion: 1, ${body} };`);
for (const name of ['pageno.mjs', 'mask.mjs']) copyFileSync(`config/plugins/${name}`, join(pluginFolder, name));

const convert = (parameters: string, input: string | Buffer) =>
  place.run(`convert INFILE=- OUTFILE=- ${parameters}`, { input, env });

it('renders the samples for a printer, from a host code too', async () => {
  await place.ok(`convert INFILE=${resolve('config/reports/stock.ssf')} OUTFILE=stock.jips OUTCODE=jips-e OLENG=160`);
  await place.ok(
    'convert INFILE=stock.jips CODE=jips-e RECSIZE=160 OUTFILE=stock.prn PLUGIN=report PLUGOPT=(TO=escp,EMODE=F,COLUMNS=80)',
  );
  const { marks, pages } = new EscP(place.read('stock.prn')).run();
  expect(pages).toBe(2);
  expect(marks.flatMap(({ wide, character }) => (wide ? [character] : [])).join('')).toBe('在庫一覧表在庫一覧表');
  expect(new Set(marks.filter(({ character }) => character === '┃').map(({ x }) => x)).size).toBe(2);
});

it('gives text the code that is asked for, after another plugin and in copies', async () => {
  const outcome = await convert(
    'PLUGIN=(MASK,REPORT) PLUGOPT=(TO=TEXT,COPYNO=2,PAGES=2-,LINE=1) OUTCODE=sjis NEWLINE=CRLF',
    iconv.encode('一行目です\n口座 1234567\n', 'cp932'),
  );
  expect(iconv.decode(outcome.bytes, 'cp932'), outcome.stderr).toBe('口座 ***4567\r\n\f口座 ***4567\r\n');
});

it('takes codes and sequences from PLUGPRM, and counts what it substitutes', async () => {
  place.write('form.yaml', 'printer: { language: pr201, setup: false }\nsequences: [{ timing: 1, hex: 1B 51 }]\n');
  const outcome = await convert('PLUGIN=REPORT PLUGPRM=form.yaml SUBST=? CODE=utf-8', 'AZ-HEADER LISTID=A\né');
  expect(outcome.stdout).toBe('\x1bQ?\r\n\f');
  expect(outcome.stderr).toContain('1 character(s) were substituted');
  expect(outcome.stderr).toMatch(/AZ-HEADER records, the first in .*record 1, .* left out/);
});

it("runs a site's reader, page plugin and printer language", async () => {
  const outcome = await convert(
    'PLUGIN=REPORT PLUGOPT=(FORMAT=BARS,PAGEPLUG=PAGENO,TO=LIST,LIST.OPEN=n,LABEL=P)',
    'a|b\nc|d',
  );
  expect(outcome.stdout, outcome.stderr).toBe('n2[a b][P 1][c d][P 2].');
});

it.each([
  ['PLUGIN=REPORT', 2, /needs TO/],
  ['PLUGIN=REPORT PLUGOPT=(TO=espc)', 2, /no printer language "espc".*escp/],
  ['PLUGIN=REPORT PLUGOPT=(TO=text,LINE=100)', 2, /PLUGOPT LINE=100: .*99/],
  ['PLUGIN=PAGENO', 2, /Write PLUGIN=REPORT PLUGOPT=\(PAGEPLUG=PAGENO\)/],
  ['PLUGIN=REPORT PLUGOPT=(TO=escp)', 1, /bad\.ssf, record 2: "Q " is not an SSF header/],
])('refuses %s and leaves no file', async (parameters, code, message) => {
  place.write('bad.ssf', '      T a\n      Q b\n');
  expect(await place.fails(code, `convert INFILE=bad.ssf OUTFILE=bad.out ${parameters}`, { env })).toMatch(message);
  expect(existsSync(place.path('bad.out'))).toBe(false);
});

describe("a site's plugins, as the host runs them", async () => {
  const reports = (await import(resolve('dist/src/plugins/report/reports.js'))) as typeof Reports;
  place.write('bars.txt', 'a|b\nc|d\n');
  place.write('plain.txt', 'a|b\nc\n');
  const source = (settings: Reports.ReportSource['settings'], name = 'bars.txt'): Reports.ReportSource => ({
    input: { path: place.path(name), label: name, shape: { code: 'utf-8', framing: { kind: 'lines' } } },
    settings,
    pluginFolder,
    signal: new AbortController().signal,
  });

  it('give the sheets one by one, and leave no file behind', async () => {
    const temporary = process.env.TMPDIR;
    mkdirSync((process.env.TMPDIR = place.path('tmp')));
    const output = { language: 'list', pluginOptions: { OPEN: '>' } };
    const pieces: string[] = [];
    try {
      for await (const piece of reports.renderReport({
        ...source({ format: 'bars' }),
        output,
        facts: { title: '' },
        fromSheet: 2,
      }))
        pieces.push(`${piece.kind} ${piece.bytes.toString()}`);
    } finally {
      if (temporary === undefined) delete process.env.TMPDIR;
      else process.env.TMPDIR = temporary;
    }
    expect(pieces).toEqual(['start >2', 'sheet [c d]', 'end .']);
    expect(readdirSync(place.path('tmp'))).toEqual([]);
  });

  it('lay out the pages of a joined document', async () => {
    const order = { output: { language: 'html' }, facts: { title: '' } };
    const jobs = [
      { ...source({ format: 'bars' }), pages: 2 },
      { ...source({}), pages: 1 },
    ];
    let html = '';
    for await (const { bytes } of reports.renderJoined(jobs.map((job) => ({ ...job, ...order }))))
      html += bytes.toString();
    expect(html).toMatch(/"p1".*>a b<.*"p2".*>c d<.*"p3".*>a\|b</s);
  });

  it.each([
    [{ format: 'bars' }, /plain\.txt, record 2: Plugin BARS: there is no bar/],
    [{ pagePlugins: ['outside'] }, /OUTSIDE failed: it put text outside the form/],
    [{ pagePlugins: ['quits'] }, /QUITS ended before its work was done.*plain\.txt/],
    [{ pagePlugins: ['bars'] }, /BARS is not a page plugin/],
  ])('fail alone with %j', async (settings, message) => {
    await expect(reports.surveyReport(source(settings, 'plain.txt'))).rejects.toThrow(message);
  });
});
