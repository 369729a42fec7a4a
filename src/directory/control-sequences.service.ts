import { Injectable } from '@nestjs/common';
import type { Sequence, Timing } from '../formats/report/report.schema.js';
import type { Tx } from '../platform/database/database.js';
import { suggestion } from '../platform/suggest.js';
import { type ControlSequence, controlSequences, type ReportAttributes } from './printing.schema.js';
import { SiteRecords } from './site-records.service.js';

interface Use {
  id: string;
  timing: Timing;
  library?: string;
}

/** A form overlay goes after the set-up. */
const usesOf = ({ sequences = [], formSet, formLibrary }: ReportAttributes): Use[] =>
  formSet === undefined ? sequences : [...sequences, { id: formSet, timing: 1, library: formLibrary }];

const answers = (row: ControlSequence, { id, library }: Use): boolean =>
  row.id === id && (row.library ?? library) === library;

const closeness = ({ library, type, language }: ControlSequence): number =>
  (library ? 4 : 0) + (type ? 2 : 0) + (language ? 1 : 0);

export const unsentNote = (id: string, printer: string): string =>
  `Control sequence ${id} has no row for ${printer}, and was not sent.`;

/** Looks up the control sequences (端末制御情報) that a report names. */
@Injectable()
export class ControlSequences {
  constructor(private readonly records: SiteRecords) {}

  /** A message for each that is defined for no printer at all. */
  async unknownIn(tx: Tx, report: ReportAttributes): Promise<string[]> {
    const rows = await this.rowsFor(tx, report);
    const ids = rows.map((row) => row.id);
    return usesOf(report)
      .filter((use) => !rows.some((row) => answers(row, use)))
      .map(({ id, library }) =>
        ids.includes(id)
          ? `Control sequence ${id} is not defined for FORMLIB=${library ?? '(none)'}. Name its library.`
          : `Control sequence ${id} is not defined.${suggestion(id, ids)} Add it to controlSequences in the site file.`,
      );
  }

  /** The closest row of each. `missing` has the IDs without one for this printer, which are not sent. */
  async forPrinter(
    tx: Tx,
    report: ReportAttributes,
    { type, language }: { type?: string; language: string },
  ): Promise<{ sequences: Sequence[]; missing: string[] }> {
    const rows = (await this.rowsFor(tx, report))
      .filter((row) => (row.type ?? type) === type && (row.language ?? language) === language)
      .sort((a, b) => closeness(b) - closeness(a));
    const found = usesOf(report).map((use) => ({ use, row: rows.find((row) => answers(row, use)) }));
    return {
      sequences: found.flatMap(({ use, row }) => (row ? { timing: use.timing, hex: row.hex, text: row.text } : [])),
      missing: found.flatMap(({ use, row }) => (row ? [] : use.id)),
    };
  }

  private async rowsFor(tx: Tx, report: ReportAttributes): Promise<ControlSequence[]> {
    return usesOf(report).length === 0 ? [] : this.records.all(tx, controlSequences);
  }
}
