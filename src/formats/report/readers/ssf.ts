import { DataError, oneLine, UsageError } from '../../../platform/errors.js';
import type { ReportCodes } from '../report.schema.js';
import type { Print, Reader } from './reader.js';

/** Columns before the two that say what to do. They need not be text. */
export const FREE_COLUMNS = 6;
const HEADER_COLUMNS = 8;
const LETTERS = { page: 'T', feed: 'R', line: 'A', header: 'H', footer: 'F' };

export class SsfHeaders {
  private readonly moves = new Map<string, Print['move']>();

  constructor(codes?: ReportCodes) {
    for (const [move, letter] of Object.entries({ ...LETTERS, ...codes?.headers })) {
      if (this.moves.has(letter))
        throw new UsageError(`The SSF header "${letter}" has two meanings. Give each its own in codes.headers.`);
      this.moves.set(letter, move as Print['move']);
    }
  }

  /** A record without text may have lost the space that ends its header. */
  moveOf(record: string): Print['move'] | undefined {
    const move = this.moves.get(record.charAt(FREE_COLUMNS));
    return (move === 'feed' ? /\d/ : /^ ?$/).test(record.charAt(FREE_COLUMNS + 1)) ? move : undefined;
  }

  get known(): string {
    return [...this.moves].map(([letter, move]) => `"${letter}${move === 'feed' ? 'n' : ' '}"`).join(', ');
  }
}

export function ssfReader(codes?: ReportCodes): Reader {
  const headers = new SsfHeaders(codes);
  return (record) => {
    const move = headers.moveOf(record);
    const text = record.slice(HEADER_COLUMNS);
    if (!move && record.trim() === '') return [];
    if (!move) {
      const found = oneLine(record.slice(FREE_COLUMNS, HEADER_COLUMNS));
      const cause = found === '' ? 'the record is too short for an SSF header' : `"${found}" is not an SSF header`;
      throw new DataError(`${cause}. Columns 7-8 must be one of ${headers.known}; for other input give FORMAT.`);
    }
    if (move === 'feed') return [{ move, count: Number(record[FREE_COLUMNS + 1]), text }];
    if (move !== 'line') return [{ move, text }];
    const digits = record.slice(3, FREE_COLUMNS);
    if (/^ *\d+$/.test(digits)) return [{ move, count: Number(digits), text }];
    throw new DataError(`columns 4-6 of the SSF header are "${oneLine(digits)}". Write a line number, such as 012.`);
  };
}
