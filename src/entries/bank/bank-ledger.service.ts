import { Injectable } from '@nestjs/common';
import { LessThan, LessThanOrEqual, Not } from 'typeorm';
import { type FileDefinition, MAX_DUPLICATE_DAYS } from '../../directory/records.schema.js';
import { Clock, DAY } from '../../platform/clock.js';
import type { Tx } from '../../platform/database/database.js';
import { DataError, oneLine, ZashikiError } from '../../platform/errors.js';
import type { NewEntry } from '../entries.service.js';
import { Entry } from '../entry.entity.js';
import type { Part } from '../intake.service.js';
import { BankFileRow, BankPayments } from './bank-file.entity.js';
import { BankFileRefused, type Checked, duplicateDaysOf, satisfies } from './checked.js';
import { findOverlaps, findSame, rememberPayments } from './payments.js';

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

interface Repeat {
  /** The entry that brought the payments before. */
  of: string;
  why: string;
}

/** Whether an earlier entry never left and now never will, so that a corrected file may take its place. */
function isWithdrawn(earlier: Entry | null, spec: NewEntry): boolean {
  if (!earlier || earlier.outputAt !== null || earlier.deliveredRecords > 0) return false;
  const isReplaced =
    spec.creation === 'replace' &&
    (['fileId', 'destination', 'origin'] as const).every((key) => earlier[key] === spec[key]);
  return earlier.state === 'erased' || (earlier.state === 'pending' && isReplaced);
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
    const days = file.zengin ? duplicateDaysOf(file.zengin) : 0;
    let repeat: Repeat | undefined;
    // A forwarded copy is made only of an entry that has been let through.
    if (part.bank && days > 0 && (!twinRow || twinRow.state === 'held')) {
      repeat = twinRow
        ? { of: twinRow.duplicateOf!, why: `It is held like entry ${twinRow.id}, which came with it.` }
        : await this.findRepeat(tx, id, spec, part.bank, days);
      // Held twins are decided one by one, so each has its own memory.
      await rememberPayments(tx, id, part.bank, this.clock.now());
    }
    await this.insert(tx, id, spec, findings, repeat ? 'held' : 'accepted', repeat?.of ?? null);
    return repeat?.why;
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

  private async findRepeat(
    tx: Tx,
    id: string,
    spec: NewEntry,
    bank: Checked,
    days: number,
  ): Promise<Repeat | undefined> {
    const since = this.clock.now() - days * DAY;
    const same = await findSame(tx, bank.fingerprints, since);
    if (same) return { of: same, why: `The same payments arrived before, in entry ${same}.` };
    if (new Set(bank.fingerprints).size < bank.fingerprints.length)
      return { of: id, why: 'Two of its subfiles hold the same payments.' };
    for (const [other, most] of await findOverlaps(tx, bank, since)) {
      if (most && !isWithdrawn(await tx.findOneBy(Entry, { id: other }), spec))
        return { of: other, why: `Most of the payments are those of entry ${other}.` };
    }
    return undefined;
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
