import { DataError } from '../../platform/errors.js';
import { locate } from '../records/record-errors.js';
import { formOf } from './form.js';
import type { Page } from './page.js';
import { Paginator } from './paginator.js';
import type { Reader } from './readers/reader.js';
import { FREE_COLUMNS } from './readers/ssf.js';
import { type ReportInput, textRecords } from './records.js';
import type { ReportLayout } from './report.schema.js';

/** The pages of a report, one at a time. After an `AZ-HEADER` record they start anew, without header and footer. */
export async function* readPages(input: ReportInput, reader: Reader, layout: ReportLayout): AsyncGenerator<Page> {
  const form = formOf(layout);
  let paginator = new Paginator(layout, form);
  for await (const batch of textRecords(input, { freeColumns: layout.format === 'ssf' ? FREE_COLUMNS : 0 })) {
    for (const { number, text, returned, header } of batch) {
      if (header) {
        input.onHeader!(number);
        yield* lastPages(paginator, input.label);
        paginator = new Paginator(layout, form);
        continue;
      }
      try {
        for (const print of reader(text, returned)) paginator.add(print, number);
      } catch (error) {
        throw locate(error, input.label, number);
      }
      if (paginator.hasPages) yield* paginator.take();
    }
  }
  yield* lastPages(paginator, input.label);
}

function lastPages(paginator: Paginator, label: string): Iterable<Page> {
  const lost = paginator.end();
  if (lost === undefined) return paginator.take();
  const cause = 'the header or footer comes after text on its line, and no page follows';
  throw locate(new DataError(`${cause}. Put it first, or keep its line free with HOF or FF1.`), label, lost);
}
