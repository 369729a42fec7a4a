import { Injectable } from '@nestjs/common';
import { In, LessThan, LessThanOrEqual, MoreThan, Not } from 'typeorm';
import { type FileDefinition, MAX_DUPLICATE_DAYS } from '../../directory/records.schema.js';
import { Clock, DAY } from '../../platform/clock.js';
import type { Tx } from '../../platform/database/database.js';
import { DataError, oneLine, ZashikiError } from '../../platform/errors.js';
import { slices } from '../../platform/objects.js';
import type { NewEntry } from '../entries.service.js';
import { Entry } from '../entry.entity.js';
import type { Part } from '../intake.service.js';
import { BankFileRow, BankPayments } from './bank-file.entity.js';
import { BankFileRefused, type Checked, duplicateDaysOf, satisfies } from './checked.js';

const KEPT_PROBLEMS = 500;
const KEPT_REFUSALS = 200;
const UNDECIDED = { decidedBy: null, decidedAt: null, reason: null };

type Findings = Pick<
  BankFileRow,
  'source' | 'format' | 'name' | 'count' | 'amount' | 'errors' | 'warnings' | 'findings'
>;

function findingsOf({ source, result, layout }: Checked): Findings {
  const { format, name, errors, warnings, framing, subfiles } = result;
  const seen = { error: 0, warning: 0 };
  const problems = result.problems.filter(({ severity }) => ++seen[severity] <= KEPT_PROBLEMS);
  const count = subfiles.reduce((sum, subfile) => sum + subfile.count, 0);
  const amount = String(subfiles.reduce((sum, subfile) => sum + subfile.amount, 0));
  const findings = { framing, subfiles, problems, layout };
  return { source: oneLine(source), format, name, count, amount, errors, warnings, findings };
}

/** Remembers the bank files that have arrived, and knows payments that come again. */
@Injectable()
export class BankLedger {
  constructor(private readonly clock: Clock) {}

  /**
   * For every part that is about to become an entry: the last guard against an unchecked bank file.
   * Returns why the entry must be held, if it must.
   */
  async admit(tx: Tx, id: string, spec: NewEntry, part: Part, file: FileDefinition): Promise<string | undefined> {
    if (file.zengin && !satisfies(part.shape.bank, file.zengin)) {
      throw new DataError(
        `${file.id} is a 全銀 file, and this data has not passed its check. Store it by a command of its own, with FLID=${file.id}.`,
      );
    }
    if (!part.shape.bank) return undefined;
    await this.forgetOld(tx);
    // One arrival that goes to several destinations, or is forwarded, is not a second arrival.
    const twin = await tx.findOne(Entry, { where: { payload: part.payload.name, id: Not(id) }, order: { seq: 'ASC' } });
    const twinRow = twin && (await tx.findOneBy(BankFileRow, { id: twin.id }));
    const findings = part.bank ? findingsOf(part.bank) : twinRow;
    if (!findings) return undefined;
    let duplicateOf = twinRow?.state === 'held' ? twinRow.duplicateOf : null;
    if (!twinRow && file.zengin)
      duplicateOf = await this.enter(tx, id, part.bank!.fingerprints, duplicateDaysOf(file.zengin));
    await this.insert(tx, id, spec, findings, duplicateOf === null ? 'accepted' : 'held', duplicateOf);
    if (duplicateOf === null) return undefined;
    return duplicateOf === id
      ? 'Two of its subfiles hold the same payments.'
      : `The same payments arrived before, in entry ${duplicateOf}.`;
  }

  /** Keeps the problems of a file that failed its check, for whoever must correct it. */
  async inputFailed(tx: Tx, id: string, spec: NewEntry, cause: unknown): Promise<void> {
    if (!(cause instanceof BankFileRefused)) return;
    await this.insert(tx, id, spec, findingsOf(cause.checked), 'refused', null);
    const where = { state: 'refused' as const };
    const [oldest] = await tx.find(BankFileRow, {
      ...{ select: { seq: true }, where, order: { seq: 'DESC' } },
      ...{ skip: KEPT_REFUSALS, take: 1 },
    });
    if (oldest) await tx.delete(BankFileRow, { ...where, seq: LessThanOrEqual(oldest.seq) });
  }

  async refuseIfRejected(tx: Tx, entry: Entry): Promise<void> {
    if (!entry.shape?.bank || !(await tx.existsBy(BankFileRow, { id: entry.id, state: 'rejected' }))) return;
    throw new ZashikiError(
      'conflict',
      `Entry ${entry.id} was rejected as a double. Store the file again, and confirm it.`,
    );
  }

  /** Returns the entry that first brought any of these payments. */
  private async enter(tx: Tx, id: string, fingerprints: string[], days: number): Promise<string | null> {
    if (days === 0) return null;
    const at = this.clock.now();
    const distinct = [...new Set(fingerprints)];
    let first: BankPayments | null = null;
    for (const slice of slices(distinct)) {
      const where = { fingerprint: In(slice), at: MoreThan(at - days * DAY) };
      first ??= await tx.findOne(BankPayments, { where, order: { at: 'ASC' } });
      await tx.insert(
        BankPayments,
        slice.map((fingerprint) => ({ fingerprint, entryId: id, at })),
      );
    }
    return first?.entryId ?? (distinct.length < fingerprints.length ? id : null);
  }

  private async insert(
    tx: Tx,
    id: string,
    { fileId, destination, origin, actor, creation, deliver }: NewEntry,
    { source, format, name, count, amount, errors, warnings, findings }: Findings,
    state: BankFileRow['state'],
    duplicateOf: string | null,
  ): Promise<void> {
    const row: Omit<BankFileRow, 'seq'> = {
      ...{ id, state, fileId, destination, origin, inputBy: actor, at: this.clock.now(), duplicateOf, ...UNDECIDED },
      ...{ source, format, name, count, amount, errors, warnings, findings, deferred: { creation, deliver } },
    };
    await tx.insert(BankFileRow, row as object);
  }

  private async forgetOld(tx: Tx): Promise<void> {
    const old = { at: LessThan(this.clock.now() - MAX_DUPLICATE_DAYS * DAY) };
    await tx.delete(BankPayments, old);
    await tx
      .createQueryBuilder()
      .delete()
      .from(BankFileRow)
      .where(old)
      .andWhere('NOT EXISTS (SELECT 1 FROM entries WHERE entries.id = bank_files.id)')
      .execute();
  }
}
