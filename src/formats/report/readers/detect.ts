import { DataError } from '../../../platform/errors.js';
import { type ReportInput, textRecords } from '../records.js';
import type { ReportCodes } from '../report.schema.js';
import { isAsaControl } from './asa.js';
import { FREE_COLUMNS, SsfHeaders } from './ssf.js';

const SAMPLE_RECORDS = 200;

/** Judges by the first records. A few broken headers do not hide SSF, so that they are reported and not printed. */
export async function detectFormat(input: ReportInput, codes?: ReportCodes): Promise<'ssf' | 'asa' | 'text'> {
  const records = await sampleOf(input);
  const share = (test: (record: string) => boolean): number => records.filter(test).length / records.length;
  const hasFormFeeds = records.some((record) => record.includes('\f'));

  const headers = new SsfHeaders(codes);
  const moves = share((record) => headers.moveOf(record) !== undefined);
  // The seventh letter of ACCOUNT is a T too.
  const sure = records.some((record) => {
    const move = headers.moveOf(record);
    return (
      move === 'feed' ||
      (move === 'page' && !/^[a-z]{6}/i.test(record)) ||
      (move === 'line' && /^.{3}\d{3}/.test(record))
    );
  });
  if (sure && moves >= (hasFormFeeds ? 1 : 0.5)) return 'ssf';
  if (hasFormFeeds) return 'text';

  // A list of numbers has 1, 0 and spaces in its first column too.
  const controls = share((record) => isAsaControl(record.charAt(0)));
  if (controls === 1 && records.some((record) => /^1(?![\d.,])/.test(record))) return 'asa';
  const starts = records[0]?.startsWith('1') ?? false;
  return starts && controls >= 0.75 && share((record) => record.startsWith(' ')) >= 0.5 ? 'asa' : 'text';
}

async function sampleOf(input: ReportInput): Promise<string[]> {
  const sample: string[] = [];
  // Text that does not decode is reported later, once it is known how to read it.
  const lenient = (error: unknown): void => {
    if (!(error instanceof DataError)) throw error;
  };
  for await (const batch of textRecords(input, { freeColumns: FREE_COLUMNS, skip: lenient })) {
    for (const { text } of batch) if (text.trim() !== '' && sample.push(text) === SAMPLE_RECORDS) return sample;
  }
  return sample;
}
