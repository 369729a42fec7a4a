import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ControlSequences } from '../../directory/control-sequences.service.js';
import { FileDefinitionRow, Terminal } from '../../directory/directory.entity.js';
import type { ReportDefinition } from '../../directory/printing.schema.js';
import { type AppliedSections, SiteRecords } from '../../directory/site-records.service.js';
import { isPrintProtocol, type TerminalDefinition } from '../../directory/terminal.schema.js';
import type { Tx } from '../../platform/database/database.js';
import { UsageError } from '../../platform/errors.js';
import type { Problem } from '../../platform/problems.js';
import { suggestion } from '../../platform/suggest.js';
import { ReportContent } from './report-content.service.js';

async function refusalAt(path: Problem['path'], check: Promise<void>): Promise<Problem[]> {
  try {
    await check;
    return [];
  } catch (error) {
    if (error instanceof UsageError) return [{ path, message: error.message }];
    throw error;
  }
}

/** Where a stored record is in the site that is being applied. If it is not listed, `cause` is what has changed. */
function placeOf(applied: AppliedSections, section: string, id: string, field: string, cause: string): Problem['path'] {
  const index = applied[section]?.findIndex((record) => (record as { id: string }).id === id) ?? -1;
  return index < 0 ? [cause] : [section, index, field];
}

/** Makes `apply` refuse the printers and reports that could not print. */
@Injectable()
export class ReportChecks implements OnModuleInit {
  constructor(
    private readonly records: SiteRecords,
    private readonly sequences: ControlSequences,
    private readonly content: ReportContent,
  ) {}

  onModuleInit(): void {
    this.records.onApply(async (tx, applied) => [
      ...(applied.terminals ? await this.checkPrinters(tx, applied) : []),
      ...((applied.reports ?? applied.controlSequences) ? await this.checkReports(tx, applied) : []),
    ]);
  }

  private async checkPrinters(tx: Tx, applied: AppliedSections): Promise<Problem[]> {
    const problems: Problem[] = [];
    for (const [index, { printer, connection }] of (applied.terminals as TerminalDefinition[]).entries()) {
      const path = ['terminals', index, printer ? 'printer' : 'connection'];
      if (printer) problems.push(...(await refusalAt(path, this.content.check({}, printer))));
      if (printer && !connection) problems.push({ path, message: 'needs a connection that reaches the printer' });
      if (!printer && isPrintProtocol(connection?.protocol))
        problems.push({
          path,
          message: `protocol ${connection.protocol} is for printers. Add printer: { language: … }`,
        });
    }
    const terminals = await tx.find(Terminal);
    const printers = terminals.filter(({ prints }) => prints).map(({ id }) => id);
    for (const { id, definition } of terminals) {
      for (const name of (definition.printers ?? []).filter((name) => !printers.includes(name))) {
        problems.push({
          path: placeOf(applied, 'terminals', id, 'printers', 'terminals'),
          message: `${id} controls ${name}, which is not a printer.${suggestion(name, printers)}`,
        });
      }
    }
    return problems;
  }

  private async checkReports(tx: Tx, applied: AppliedSections): Promise<Problem[]> {
    const problems: Problem[] = [];
    for (const [index, report] of ((applied.reports ?? []) as ReportDefinition[]).entries())
      problems.push(...(await refusalAt(['reports', index], this.content.check(report))));
    for (const { id, definition } of await tx.findBy(FileDefinitionRow, { kind: 'report' })) {
      const report: ReportDefinition = definition;
      const path = placeOf(applied, 'reports', id, report.sequences ? 'sequences' : 'formSet', 'controlSequences');
      for (const message of await this.sequences.unknownIn(tx, report))
        problems.push({ path, message: `report ${id}: ${message}` });
    }
    return problems;
  }
}
