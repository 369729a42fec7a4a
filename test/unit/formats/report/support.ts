import type { Shape } from '../../../../src/formats/records/shape.js';
import type { Page } from '../../../../src/formats/report/page.js';
import type { RenderSettings, ReportSettings } from '../../../../src/formats/report/report.schema.js';
import type { Piece, RenderOrder } from '../../../../src/plugins/report/job.js';
import { Report } from '../../../../src/plugins/report/report.js';

export const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** Records as `Ttitle`, `R1text`, `A012text`, `Hheader` and `Ffooter`. */
export function ssf(...records: string[]) {
  const spell = (record: string) =>
    record[0] === 'R'
      ? `      ${record}`
      : record[0] === 'A'
        ? `   ${record.slice(1, 4)}A ${record.slice(4)}`
        : `      ${record[0]} ${record.slice(1)}`;
  return records.map((record) => `${spell(record)}\n`).join('');
}

export function reportOf(
  data: string | Buffer,
  settings: ReportSettings = {},
  shape: Partial<Shape> = {},
  onHeader?: (record: number) => void,
) {
  async function* open() {
    yield Buffer.from(data);
  }
  return new Report(
    { open, onHeader, label: 'in', shape: { code: 'utf-8', framing: { kind: 'lines' }, ...shape } },
    settings,
  );
}

export async function pagesOf(...args: Parameters<typeof reportOf>) {
  return (await reportOf(...args).preview({ from: 1, to: 50 })).pages;
}

/** A page as `1:text 3:more`. */
export const outline = ({ lines }: Page) =>
  lines.map(({ line, runs }) => `${line}:${runs.map(({ text }) => text).join('')}`).join(' ');

export type Order = Partial<RenderOrder> & { settings?: ReportSettings };

export async function piecesOf(data: string, output: RenderSettings, { settings, ...order }: Order = {}) {
  const pieces: Piece[] = [];
  for await (const piece of reportOf(data, settings).render({ facts: { title: '請求書' }, ...order, output }))
    pieces.push(piece);
  return pieces;
}

export async function render(...args: Parameters<typeof piecesOf>) {
  return Buffer.concat((await piecesOf(...args)).map(({ bytes }) => bytes));
}
