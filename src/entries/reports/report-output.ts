import type { TransferParams } from '../../directory/transfer-params.schema.js';
import type { OutputOptions } from '../../formats/records/shape.js';
import type { RenderSettings } from '../../formats/report/report.schema.js';
import { UsageError } from '../../platform/errors.js';

/** How entries are written as a file. Its own fields are set for reports alone. */
export interface FileOutput extends OutputOptions {
  /** `printer`: the bytes that a printer would get. */
  reportForm?: 'text' | 'html' | 'pdf' | 'printer';
  printerLanguage?: string;
  /** The terminal that gets the file. Its first printer decides what `printer` means. */
  terminal?: string;
}

/** A file with one start and one end, so that two of them cannot simply follow each other. */
export const isDocument = (language: string | undefined): boolean => language === 'html' || language === 'pdf';

/** Even plain text must end its last page, or the next job is printed on it. */
export const onPaper = (printer: RenderSettings): RenderSettings => ({
  ...printer,
  formFeed: printer.formFeed ?? 'after',
});

export function checkAppending(language: string | undefined, writeMode: TransferParams['writeMode']): void {
  if (isDocument(language) && writeMode?.endsWith('append'))
    throw new UsageError('HTML and PDF cannot be appended to a file. Leave the appending out, in the catalog too.');
}

export function checkWholeReports(params: TransferParams): void {
  const { maxRecords, volumeKilobytes, writeMode, reportForm, printerLanguage } = params;
  checkAppending(reportForm ?? printerLanguage, writeMode);
  if ((maxRecords ?? volumeKilobytes) !== undefined)
    throw new UsageError('A report is delivered whole. Leave MHCNT and MCBYTE out, in the catalog too.');
}

/** TEXT, XSM and BIN. Only plain text is converted further, so the others count as binary. */
export function reportOutput(
  output: OutputOptions,
  { reportForm: asked, printerLanguage, mode }: Pick<TransferParams, 'reportForm' | 'printerLanguage' | 'mode'>,
  terminal?: string,
): FileOutput {
  const reportForm = asked ?? (mode === 'binary' || printerLanguage ? 'printer' : 'text');
  if (reportForm === 'text') return { ...output, reportForm };
  return { ...output, mode: 'binary', reportForm, printerLanguage, terminal };
}
