import { Injectable } from '@nestjs/common';
import { Audit } from '../auth/audit.service.js';
import { Conversion } from '../entries/conversion.service.js';
import type { Entry } from '../entries/entry.entity.js';
import { PayloadStore } from '../entries/payload-store.service.js';
import { ReportContent } from '../entries/reports/report-content.service.js';
import { readRecords } from '../formats/records/read-records.js';
import type { Shape } from '../formats/records/shape.js';
import { decodeText, TextError } from '../formats/text/text.js';
import { Database } from '../platform/database/database.js';
import { UsageError, ZashikiError } from '../platform/errors.js';
import type { Caller } from '../platform/http/caller.js';
import { PREVIEW_CHARACTERS, PREVIEW_RECORDS } from './limits.js';
import type { PagePreview, RecordsPreview } from './preview.schema.js';
import { getReadableEntry } from '../entries/readable-entry.js';

/** A look into an entry that changes nothing. Each look is audited. */
@Injectable()
export class Previews {
  constructor(
    private readonly database: Database,
    private readonly payloads: PayloadStore,
    private readonly conversion: Conversion,
    private readonly reports: ReportContent,
    private readonly audit: Audit,
  ) {}

  async records(id: string, from: number, caller: Caller): Promise<RecordsPreview> {
    const entry = await this.open(id, caller, `from record ${from}`);
    const { open, shape } = this.payloads.sourceOf(entry);
    const records: RecordsPreview['records'] = [];
    let skip = from - 1;
    for await (const batch of readRecords(open(), shape)) {
      for (const record of batch.slice(skip, skip + PREVIEW_RECORDS - records.length))
        records.push(this.show(record, shape));
      skip = Math.max(0, skip - batch.length);
      if (records.length === PREVIEW_RECORDS || caller.gone.aborted) break;
    }
    return { records };
  }

  async page(id: string, number: number, caller: Caller): Promise<PagePreview> {
    const entry = await this.open(id, caller, `page ${number}`);
    if (entry.pages === null) throw new UsageError(`Entry ${id} is a data file, and has records rather than pages.`);
    if (number > entry.pages) throw new UsageError(`Entry ${id} has ${entry.pages} page(s), so no page ${number}.`);
    const { form, pages } = await this.reports.preview(entry, { from: number, to: number });
    return { form, page: pages[0]! };
  }

  private show(record: Buffer, shape: Shape): RecordsPreview['records'][number] {
    const text = this.textOf(record, shape);
    const shown =
      text ??
      record
        .toString('hex', 0, PREVIEW_CHARACTERS)
        .toUpperCase()
        .replace(/..(?!$)/g, '$& ');
    return {
      text: shown.slice(0, PREVIEW_CHARACTERS),
      hex: text === undefined,
      cut: shown.length > PREVIEW_CHARACTERS,
    };
  }

  private textOf(record: Buffer, { code, fieldCode, shifts }: Shape): string | undefined {
    const textCode = code === 'binary' ? fieldCode : code;
    if (!textCode) return undefined;
    try {
      const text = decodeText(record, textCode, { shifts, tables: this.conversion.tables });
      // Packed and binary fields often decode, but into control characters.
      return code === 'binary' && /\p{Cc}/u.test(text) ? undefined : text;
    } catch (error) {
      if (error instanceof TextError) return undefined;
      throw error;
    }
  }

  private open(id: string, { principal, actor }: Caller, part: string): Promise<Entry> {
    return this.database.transaction(async (tx) => {
      const entry = await getReadableEntry(tx, id, principal);
      if (entry.payload === null)
        throw new ZashikiError('conflict', `Entry ${id} is ${entry.state} and has no data to show.`);
      await this.audit.write(tx, actor, 'entry.previewed', id, part);
      return entry;
    });
  }
}
