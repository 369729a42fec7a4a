import { isHalfWidth } from '../../../formats/report/runs.js';
import { safeCsvRow } from '../../../formats/tables/write-csv.js';
import type { Column, Listing } from './listings.js';

/** The default form of a report. */
const PAGE_LINES = 66;
const PAGE_COLUMNS = 136;
const FOOT_LINES = 4;

const widthOf = (text: string): number =>
  [...text].reduce((sum, character) => sum + (isHalfWidth(character) ? 1 : 2), 0);
const gap = (text: string, width: number): string => ' '.repeat(Math.max(width - widthOf(text), 0));

/** Nothing is cut: what does not fit goes on in the next line, after a space where there is one. */
function wrap(text: string, width: number): string[] {
  const lines = [''];
  for (const character of text) {
    const line = lines.pop()!;
    if (widthOf(line + character) <= width) lines.push(line + character);
    else if (character === ' ') lines.push(line, '');
    else {
      const kept = line.lastIndexOf(' ') + 1 || line.length;
      lines.push(line.slice(0, kept), line.slice(kept) + character);
    }
  }
  return lines;
}

function linesOf(columns: Column<object>[], valueOf: (column: Column<object>) => string | number | null): string[] {
  const cells = columns.map((column) => {
    const value = valueOf(column);
    const text = String(value ?? '');
    return wrap(typeof value === 'number' ? gap(text, column.width) + text : text, column.width);
  });
  return Array.from({ length: Math.max(...cells.map((cell) => cell.length)) }, (_, line) =>
    cells
      .map(({ [line]: text = '' }, at) => text + gap(text, columns[at]!.width))
      .join(' ')
      .trimEnd(),
  );
}

/** Lines with form feeds. */
export async function* asReport({ title, columns, group, rows }: Listing, madeAt: string): AsyncIterable<string> {
  let [page, room, count] = [0, 0, 0];
  let shown: string | undefined;
  const heading = (subject = ''): string => {
    const stamp = `${madeAt}  頁 ${++page}`;
    const lines = [
      title + gap(title + stamp, PAGE_COLUMNS) + stamp,
      subject,
      ...linesOf(columns, (column) => column.heading),
      columns.map(({ width }) => '-'.repeat(width)).join(' '),
    ];
    room = PAGE_LINES - FOOT_LINES - lines.length;
    return `${page > 1 ? '\f' : ''}${lines.join('\n')}\n`;
  };
  for await (const batch of rows) {
    let text = '';
    for (const row of batch) {
      const subject = group && `${group.heading}: ${group.value(row)}`;
      if (subject !== shown) room = 0;
      shown = subject;
      for (const line of linesOf(columns, (column) => column.value(row))) {
        if (room === 0) text += heading(subject);
        text += `${line}\n`;
        room--;
      }
    }
    count += batch.length;
    yield text;
  }
  yield `${page === 0 ? heading() : ''}\n合計 ${count} 件\n`;
}

/** For Excel: a byte-order mark, CRLF, and no cell that it would run as a formula. */
export async function* asCsv({ group, columns: others, rows }: Listing): AsyncIterable<string> {
  const columns = group ? [group, ...others] : others;
  yield `\ufeff${safeCsvRow(columns.map((column) => column.heading))}\r\n`;
  for await (const batch of rows)
    yield batch.map((row) => `${safeCsvRow(columns.map((column) => String(column.value(row) ?? '')))}\r\n`).join('');
}

export async function* asJson({ rows }: Listing): AsyncIterable<string> {
  let before = '[';
  for await (const batch of rows) {
    if (batch.length === 0) continue;
    yield before + batch.map((row) => JSON.stringify(row)).join(',');
    before = ',';
  }
  yield before === '[' ? '[]\n' : ']\n';
}
