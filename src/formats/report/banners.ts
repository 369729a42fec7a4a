import type { Form, Line, Page } from './page.js';
import { isHalfWidth, plainRuns } from './runs.js';
import type { SheetPlan } from './sheets.js';

/** What banner pages, HTML and PDF say about the report. Times are text, in the site's zone. */
export interface ReportFacts {
  title: string;
  id?: string;
  origin?: string;
  destination?: string;
  createdAt?: string;
  printedAt?: string;
  /** `createdAt` in milliseconds. With it, a PDF has the same bytes each time. */
  storedAt?: number;
}

const MESSAGES = { start: '印刷を開始します。', end: '印刷を終了しました。', empty: '印刷データがありません。' };
const WIDEST = 64;

/** The message page (メッセージ印字). On a small form the frame goes first, and then the last lines. */
export function bannerPage(kind: keyof typeof MESSAGES, facts: ReportFacts, plan: SheetPlan, form: Form): Page {
  const { title, id, origin, destination, createdAt, printedAt } = facts;
  const fields = {
    帳票ＩＤ: id,
    '作成元　': origin,
    '宛先　　': destination,
    作成日時: createdAt,
    印刷日時: printedAt,
    '頁　　　': plan.lastPage > 0 ? `${plan.firstPage} - ${plan.lastPage}` : undefined,
  };
  const width = Math.min(form.columns, WIDEST);
  const details = Object.entries(fields).flatMap(([name, value]) => (value ? [`${name}  ${value}`] : []));
  const texts = [title, MESSAGES[kind], '', ...details].flatMap((text) => wrapped(text, width));
  const framed = texts.length + 4 <= form.lines ? ['*'.repeat(width), '', ...texts, '', '*'.repeat(width)] : texts;
  const lines = framed
    .slice(0, form.lines)
    .map((text, index): Line => ({ line: index + 1, runs: plainRuns(text, 1, { kanjiWidth: form.kanjiWidth }) }));
  return { number: 0, lines: lines.filter(({ runs }) => runs.length > 0) };
}

function wrapped(text: string, width: number): string[] {
  const lines = [''];
  let used = 0;
  for (const character of text) {
    const columns = isHalfWidth(character) ? 1 : 2;
    if ((used += columns) > width) [lines[lines.length], used] = ['', columns];
    lines[lines.length - 1] += character;
  }
  return lines;
}
