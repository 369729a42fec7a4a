import { Injectable } from '@nestjs/common';
import { ControlSequences } from '../directory/control-sequences.service.js';
import { fileDefinition } from '../directory/lookup.js';
import { type ReportAttributes, reportAttributesSchema } from '../directory/printing.schema.js';
import { pickParams } from '../directory/transfer-params.schema.js';
import type { Part } from '../entries/intake.service.js';
import { ReportContent } from '../entries/reports/report-content.service.js';
import { Database } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import type { StoreCommand } from './command.schema.js';
import { blameHeader, headerFields } from './header-fields.js';

/** What an entry keeps of its report. */
export interface Surveyed {
  report: ReportAttributes;
  pages: number;
}

/** Reads each report of an `lset` through before it is stored, so that a bad record stops the job and not the printer. */
@Injectable()
export class ReportIntake {
  constructor(
    private readonly database: Database,
    private readonly sequences: ControlSequences,
    private readonly content: ReportContent,
  ) {}

  async survey(command: StoreCommand, parts: Part[], label: string, signal: AbortSignal): Promise<Map<Part, Surveyed>> {
    const surveys = new Map<Part, Surveyed>();
    for (const part of parts) {
      try {
        const attributes = await this.attributesOf({ ...command, ...headerFields(part.header, 'report') });
        const { format, pages } = await this.content.survey(part, attributes, label, signal);
        surveys.set(part, { report: { ...attributes, format }, pages });
      } catch (error) {
        throw blameHeader(part.header, error);
      }
    }
    return surveys;
  }

  /** The command's and the header's, over the definition's. */
  private attributesOf(fields: StoreCommand): Promise<ReportAttributes> {
    const { fileId, sequence1, sequence2, sequence3 } = fields;
    if (fileId === undefined)
      throw new UsageError('LISTID is needed, on the command or in a header before the first record.');
    return this.database.transaction(async (tx) => {
      const defined = pickParams(reportAttributesSchema, await fileDefinition(tx, 'report', fileId));
      const sequences = [sequence1, sequence2, sequence3].flatMap(
        (use, slot) => use ?? defined.sequences?.[slot] ?? [],
      );
      const attributes = { ...defined, ...pickParams(reportAttributesSchema, fields), sequences };
      const [unknown] = await this.sequences.unknownIn(tx, attributes);
      if (unknown) throw new UsageError(unknown);
      return attributes;
    });
  }
}
