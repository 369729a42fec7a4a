import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { safeCsvRow } from '../formats/tables/write-csv.js';

export type Cell = string | number | null | undefined;

const line = (cells: readonly Cell[]): string => `${safeCsvRow(cells.map((cell) => String(cell ?? '')))}\r\n`;

/** A download that Excel opens as it is: UTF-8 with a byte-order mark, CRLF, and no cell that runs as a formula. */
export function sendCsv(
  reply: FastifyReply,
  name: string,
  headings: readonly string[],
  rows: AsyncIterable<readonly Cell[]>,
): FastifyReply {
  async function* lines(): AsyncIterable<string> {
    yield `\ufeff${line(headings)}`;
    for await (const row of rows) yield line(row);
  }
  return reply
    .type('text/csv; charset=utf-8')
    .header('content-disposition', `attachment; filename="${name}.csv"`)
    .send(Readable.from(lines(), { objectMode: false }));
}
