import { expect, it, onTestFinished, vi } from 'vitest';
import type { RenderSettings } from '../../../../src/formats/report/report.schema.js';
import { SheetPlan } from '../../../../src/formats/report/sheets.js';
import type { RenderJob } from '../../../../src/plugins/report/job.js';
import { joinReports } from '../../../../src/plugins/report/join.js';
import { type Order, outline, pagesOf, piecesOf, render, reportOf, ssf } from './support.js';

const THREE = 'a\fb\fc';
const BANNERS = { 開始: '<', 終了: '>', ありません: '0' };

async function sheets(data: string, order: Order, output: Partial<RenderSettings> = {}) {
  const pieces = await piecesOf(data, { language: 'text', ...output }, order);
  const texts = pieces.slice(1, -1).map(({ bytes }) => bytes.toString().trim());
  return texts.map((text) => Object.entries(BANNERS).find(([word]) => text.includes(word))?.[1] ?? text).join('');
}

const text = async (data: string, order?: Order) => (await render(data, { language: 'text' }, order)).toString();

it.each<[string, Order, string]>([
  [THREE, {}, 'abc'],
  [THREE, { settings: { copies: 2, pageCopies: 0 } }, 'abcabc'],
  [THREE, { settings: { copies: 2, pageCopies: 2 }, range: { from: 2, to: 9 } }, 'bbccbbcc'],
  [THREE, { settings: { copies: 2, startMessage: 'Y', endMessage: 'Y' }, range: { to: 1 } }, '<aa>'],
  [THREE, { settings: { copies: 2, startMessage: 'Y' }, range: { from: 2 }, test: true }, 'X'],
  ['', {}, '0'],
  ['', { settings: { copies: 3, startMessage: 'Y', endMessage: 'Y' } }, '<0'],
  ['', { settings: { endMessage: 'N' } }, ''],
])('%j with %j gives the sheets %j', async (data, order, expected) => expect(await sheets(data, order)).toBe(expected));

it("prefers the printer's choice of banners", async () => {
  const order = { settings: { startMessage: 'Y', endMessage: 'N' } } as const;
  expect(await sheets(THREE, order, { startMessage: 'N', endMessage: 'Y' })).toBe('abc>');
});

it('resumes at any sheet with the same bytes', async () => {
  const settings = { copies: 2, pageCopies: 2, startMessage: 'Y', endMessage: 'Y' } as const;
  const [start, ...rest] = await piecesOf(THREE, { language: 'escp' }, { settings });
  expect(start).toMatchObject({ sheets: 14 });
  for (let fromSheet = 1; fromSheet <= 15; fromSheet++) {
    const resumed = await piecesOf(THREE, { language: 'escp' }, { settings, fromSheet });
    expect(resumed).toEqual([start, ...rest.slice(fromSheet - 1)]);
  }
  const sheet = new SheetPlan(3, { settings, output: {} }).sheetOf(2, 2);
  expect(rest[sheet - 1]).toMatchObject({ sheet: 10, page: 2 });
});

it('refuses a range past the end, and a report whose pages are not those that were counted', async () => {
  await expect(text(THREE, { range: { from: 4 } })).rejects.toThrow('in has 3 page(s), so none is page 4');
  const drain = async (pages: number) => {
    const kinds: string[] = [];
    const order = { output: { language: 'text' }, facts: { title: '' } };
    for await (const { kind } of reportOf(THREE).render(order, pages)) kinds.push(kind);
    return kinds;
  };
  await expect(drain(2)).rejects.toThrow('now has more than 2');
  await expect(drain(4)).rejects.toThrow('no longer has a page 4');
});

it('masks a test print, and keeps its signs and rules', async () => {
  expect(await text('│No.12 ｱｲ 請求あＡ１ \\3,400-', { test: true })).toBe('│XX.99 XX ＮＮＮＮＮ \\9,999-\n');
});

it('fits a banner to a small form, whatever its title holds', async () => {
  const order = { settings: { columns: 20, lines: 3 }, facts: { title: 'a\x1b@😀' } };
  expect(await text('', order)).toBe('a @😀\n印刷データがありませ\nん。\n');
  expect((await render('', { language: 'escp', setup: false }, order)).toString('latin1')).toMatch(/^a @\?\r/);
});

it('writes text with form feeds, and hides nothing that is overprinted', async () => {
  const data = ssf('T合計　1', 'R0________', 'R0合計', 'R2abc', 'R0 x', 'R1d\x1b', 'T', 'Te');
  expect(await text(data)).toBe('合計　1_\n\nabc\n x\nd\n\f\n\fe\n');
});

it('keeps markup out of HTML, and links its pages', async () => {
  const attack = `</text></svg><script>alert("&'")</script>`;
  const html = (await render(`${attack}\fA漢字1`, { language: 'html' }, { facts: { title: attack } })).toString();
  expect(html).not.toContain('<script');
  expect(html.split('&lt;script&gt;alert(&quot;&amp;&#39;&quot;)')).toHaveLength(4);
  expect(html).toContain('>A漢字1</text>');
  expect(html).toMatch(/href="#p2".*id="p1".*href="#p2".*id="p2".*href="#p1"/s);
});

it('names a character that the font of the PDF lacks', async () => {
  await expect(render('a\n髙😀', { language: 'pdf' })).rejects.toThrow('in, record 2, column 3: pdf has no "😀"');
});

it.each(['text', 'html', 'pdf', 'escp'])('%s tells of the control characters that it leaves out', async (language) => {
  const pieces = await piecesOf('a\nb\x1b\x07c\fd\x00 ', { language }, { settings: { copies: 2 } });
  const note = expect.stringMatching(`^3 control character.* of the ${language}, the first in in, record 2\\.`);
  expect(pieces.at(-1)).toMatchObject({ notes: language === 'escp' ? [] : [note] });
});

it.each([
  ['ssf', `AZ-HEADER LISTID=A\n${ssf('Hhead', 'R1a', 'TAZ-HEADER LISTID=B', 'R1b')}`, ['1:head 2:a', '1:b'], [1, 4]],
  ['asa', '1AZ-HEADER LISTID=A\n1a\n1AZ-HEADER LISTID=B\n b\n', ['1:a', '1:b'], [1, 3]],
  ['text', 'a\fAZ-HEADER LISTID=B\fb\n\nc AZ-HEADER \n', ['1:a', '1:b 3:c AZ-HEADER'], [1]],
])('starts anew after a header record in %s', async (_, data, pages, records) => {
  const seen = new Set<number>();
  expect((await pagesOf(data, {}, {}, (record) => seen.add(record))).map(outline)).toEqual(pages);
  expect([...seen]).toEqual(records);
});

it('gives the same PDF at another time', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const pdf = () => render('請求', { language: 'pdf' }, { facts: { title: 'a', storedAt: 1e12 } });
  const first = await pdf();
  vi.setSystemTime(Date.now() + 60_000);
  expect((await pdf()).equals(first)).toBe(true);
});

it('joins reports into one document, each on its own form', async () => {
  async function joined(language: string) {
    const job = (label: string, pages: number, columns: number) =>
      ({ input: { label }, pages, settings: { columns }, facts: { title: label }, output: { language } }) as RenderJob;
    const jobs = [job('a\fb', 2, 80), job('', 0, 80), job('c', 1, 10)];
    let text = '';
    for await (const { bytes } of joinReports(jobs, (one) =>
      reportOf(one.input.label, one.settings).layOut(one, one.pages!),
    ))
      text += bytes.toString();
    return text;
  }
  const html = await joined('html');
  expect(html.match(/<title>.*<\/title>|<\/html>/g)).toEqual(['<title>a b ほか</title>', '</html>']);
  expect(html).toMatch(/"p1".*1 \/ 4.*>a<.*"p2".*>b<.*"p3".*ありません.*"p4".*width="100pt".*>c</s);
  const widths = [...(await joined('pdf')).matchAll(/MediaBox \[0 0 (\d+)/g)].map(([, width]) => Number(width));
  expect(widths).toEqual([612, 612, 612, 108]);
});
