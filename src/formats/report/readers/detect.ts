import { type ReportInput, textRecords } from '../records.js';
import type { ReportCodes } from '../report.schema.js';
import { isAsaControl } from './asa.js';
import { FREE_COLUMNS, SsfHeaders } from './ssf.js';

const SAMPLE_RECORDS = 200;

const shareOf = (records: string[], test: (record: string) => boolean): number =>
  records.filter(test).length / records.length;

/** Judges by the first records. A few broken headers do not hide a format, so that they are reported, not printed. */
export async function detectFormat(input: ReportInput, codes?: ReportCodes): Promise<'ssf' | 'asa' | 'text'> {
  if (isSsf(await sampleOf(input, FREE_COLUMNS), new SsfHeaders(codes))) return 'ssf';
  return isAsa(await sampleOf(input, 0)) ? 'asa' : 'text';
}

function isSsf(records: string[], headers: SsfHeaders): boolean {
  const feeds = records.some((record) => headers.moveOf(record) === 'feed');
  // Any text has a T or an R1 in its seventh column now and then: ACCOUNT, or a list of parts from R100.
  const starts = records.some((record) => {
    const move = headers.moveOf(record);
    if (move === 'page') return !/^[a-z]{6}/i.test(record) || feeds;
    return move === 'line' ? /^.{3}\d{3}/.test(record) : move === 'feed' && !/^.{8}\d/.test(record);
  });
  const needed = records.some((record) => record.includes('\f')) ? 1 : 0.5;
  return starts && shareOf(records, (record) => headers.moveOf(record) !== undefined) >= needed;
}

function isAsa(records: string[]): boolean {
  if (records.some((record) => record.includes('\f'))) return false;
  // A list of numbers has 1, 0 and spaces in its first column too.
  const controls = shareOf(records, (record) => isAsaControl(record.charAt(0)));
  if (controls === 1 && records.some((record) => /^1(?![\d.,])/.test(record))) return true;
  const starts = records[0]?.startsWith('1') ?? false;
  return starts && controls >= 0.75 && shareOf(records, (record) => record.startsWith(' ')) >= 0.5;
}

async function sampleOf(input: ReportInput, freeColumns: number): Promise<string[]> {
  const sample: string[] = [];
  // Text that does not decode is reported later, once it is known how to read it.
  for await (const batch of textRecords(input, { freeColumns, lenient: true })) {
    for (const { text } of batch) if (!/^ *$/.test(text) && sample.push(text) === SAMPLE_RECORDS) return sample;
  }
  return sample;
}
