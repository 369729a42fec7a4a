import { safeCsvRow } from '../../formats/tables/write-csv.js';
import { formatCount, formatTime } from './format.js';
import { t } from './i18n.js';
import type { Column, LoadPage } from './paging.js';
import { saveFile } from './save-file.js';

const PAGE = 500;
const MOST_ROWS = 200_000;

/** Codes such as 0012, 1E5 and 08-13, which Excel would turn into numbers or dates. */
const MISREAD = /^(0\d+|\d{12,}|\d+E\d+|\d{1,2}[-/]\d{1,2})$/i;

export function excelRow(cells: (string | number | null | undefined)[]): string {
  const written = (cell: string): string => (MISREAD.test(cell) ? `"=""${cell}"""` : cell && safeCsvRow([cell]));
  return cells.map((cell) => (typeof cell === 'number' ? cell : written(cell ?? ''))).join(',');
}

/** Every page of a list. Excel needs the BOM to take it as UTF-8. */
export async function exportCsv<Row>(name: string, columns: Column<Row>[], load: LoadPage<Row>): Promise<void> {
  const exported = columns.filter((column) => column.text);
  const lines = [excelRow(exported.map((column) => column.label))];
  let cursor: string | undefined;
  do {
    const { rows, next } = await load({ cursor, limit: PAGE });
    for (const row of rows) lines.push(excelRow(exported.map((column) => column.text!(row))));
    if (lines.length > MOST_ROWS + 1) {
      const most = formatCount(MOST_ROWS);
      throw new Error(t(`${most} 件を超えています。条件を絞ってください。`, `Over ${most} rows. Narrow the filters.`));
    }
    cursor = next?.toString();
  } while (cursor !== undefined);
  const stamp = formatTime(Date.now()).replace(/[-:]/g, '').replace(' ', '-');
  saveFile(`${name}-${stamp}.csv`, new Blob(['\ufeff', lines.join('\r\n'), '\r\n'], { type: 'text/csv' }));
}
