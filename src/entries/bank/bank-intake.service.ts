import { Injectable, type OnModuleInit } from '@nestjs/common';
import { bankLayoutSection } from '../../directory/bank.schema.js';
import { FileDefinitionRow } from '../../directory/directory.entity.js';
import type { BankRule, FileDefinition } from '../../directory/records.schema.js';
import { type AppliedSections, SiteRecords } from '../../directory/site-records.service.js';
import type { InputOptions, RecordStats, Shape } from '../../formats/records/shape.js';
import { isEbcdic } from '../../formats/text/codes.js';
import { Fingerprints } from '../../formats/zengin/fingerprint.js';
import { framingFor } from '../../formats/zengin/fixed-writer.js';
import { Plans } from '../../formats/zengin/plan.js';
import { Clock, wallTime } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { DataError } from '../../platform/errors.js';
import { readChunks } from '../../platform/files.js';
import type { Problem } from '../../platform/problems.js';
import { Spool } from '../spool.service.js';
import { BankFileRefused, type Checked, duplicateDaysOf, passedRule } from './checked.js';
import { findLikeness, warnOfLikeness } from './payments.js';

/** It loads the holidays, which a host without bank files never needs. */
const engine = (): Promise<typeof import('../../formats/zengin/open.js')> => import('../../formats/zengin/open.js');

export interface BankInput {
  path: string;
  label: string;
  rule: BankRule;
  editing: Pick<InputOptions, 'keepLength' | 'storeAs' | 'storeSystem'>;
}

/** Checks a bank file on its way in. */
@Injectable()
export class BankIntake implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly site: SiteRecords,
    private readonly spool: Spool,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.site.onApply((tx, applied) => this.checkFormats(tx, applied));
  }

  /** Hands the file to `keep` in its stored form, or throws `BankFileRefused`. SCUT has no effect on it. */
  async take(
    { path, label, rule, editing }: BankInput,
    keep: (piece: { path: string; shape: Shape; stats: RecordStats; bank: Checked }) => Promise<void>,
  ): Promise<void> {
    const layouts = await this.database.transaction((tx) => this.site.all(tx, bankLayoutSection));
    const today = wallTime(this.clock.now(), 'Asia/Tokyo').slice(0, 10);
    const { result, fixed } = await (
      await engine()
    ).openBankFile(
      { name: label, chunks: () => readChunks(path) },
      { format: rule.format, bank: rule.bank, today, layouts, rewriting: true, fixedOnly: true },
    );
    const checked = { source: label, result, layout: layouts.find(({ id }) => id === result.format) };
    if (!fixed) throw new BankFileRefused({ ...checked, fingerprints: [], undated: [], samples: new Map() });
    const { keepLength = Infinity, storeAs, storeSystem } = editing;
    if (keepLength < fixed.layout.length!)
      throw new DataError(`LENG=${keepLength} would cut the records of the bank file ${label}. Leave LENG out.`);

    const { storedBytes, storedForm } = await import('../../formats/zengin/stored.js');
    const ebcdic = storeAs ? isEbcdic(storeAs.code) : storeSystem && storeSystem === 'ebcdic';
    const code = ebcdic === undefined ? undefined : ebcdic ? 'ebcdic' : 'jis';
    const framing = framingFor(result.framing!, { code }, rule.bank);
    const prints = new Fingerprints(new Plans(fixed.layout));
    await this.spool.withFile(async (storedPath) => {
      await this.spool.fill(storedPath, storedBytes(fixed, framing, prints));
      const bank = { ...checked, fingerprints: prints.finish(), undated: prints.undated, samples: prints.samples };
      const days = duplicateDaysOf(rule);
      const likeness =
        days > 0 && (await this.database.transaction((tx) => findLikeness(tx, bank, this.clock.now(), days)));
      if (likeness) bank.result = warnOfLikeness(result, likeness);
      await keep({ path: storedPath, ...storedForm(fixed, result, framing, passedRule(rule)), bank });
    });
  }

  /** Of every file definition, since an apply may have removed the layout of one that it does not list. */
  private async checkFormats(tx: Tx, applied: AppliedSections): Promise<Problem[]> {
    const rows = (await tx.findBy(FileDefinitionRow, { kind: 'data' })).filter((row) => row.definition.zengin);
    if (rows.length === 0) return [];
    const { layoutsFor, unknownFormat } = await engine();
    const layouts = await this.site.all(tx, bankLayoutSection);
    const problems: Problem[] = [];
    for (const { id, definition } of rows) {
      const { format } = definition.zengin!;
      const found = await layoutsFor(format, layouts);
      if (found.some(({ length }) => length !== undefined)) continue;
      const index = (applied.files as FileDefinition[] | undefined)?.findIndex((file) => file.id === id) ?? -1;
      const cause = found.length > 0 ? `${format} is not fixed-length.` : unknownFormat(format, layouts).message;
      problems.push({
        path: index < 0 ? ['bankLayouts'] : ['files', index, 'zengin', 'format'],
        message: index < 0 ? `File ${id} needs the format ${format}. Keep it, or change the file.` : cause,
      });
    }
    return problems;
  }
}
