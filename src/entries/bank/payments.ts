import { In, MoreThan } from 'typeorm';
import type { CheckResult } from '../../formats/zengin/model.js';
import { overlapOf } from '../../formats/zengin/sample.js';
import { DAY } from '../../platform/clock.js';
import type { Tx } from '../../platform/database/database.js';
import { slices } from '../../platform/objects.js';
import { BankPayments } from './bank-file.entity.js';
import type { Checked } from './checked.js';

type Prints = Pick<Checked, 'fingerprints' | 'undated' | 'samples'>;

/** Of the earlier files of one client and date, only the latest are compared row by row. */
const COMPARED = 200;
/** Long enough for a file that is sent again after a weekend, and too short for weekly payments. */
const REDATED_DAYS = 6;

export async function rememberPayments(tx: Tx, entryId: string, prints: Prints, at: number): Promise<void> {
  const rows = [
    ...[...new Set([...prints.fingerprints, ...prints.undated])].map((fingerprint) => ({
      fingerprint,
      entryId,
      at,
      sample: null,
    })),
    ...[...prints.samples].map(([fingerprint, sample]) => ({ fingerprint, entryId, at, sample })),
  ];
  for (const slice of slices(rows)) await tx.insert(BankPayments, slice);
}

/** The entry that first brought one of these subfiles. */
export async function findSame(tx: Tx, fingerprints: string[], since: number): Promise<string | undefined> {
  for (const slice of slices(fingerprints)) {
    const where = { fingerprint: In(slice), at: MoreThan(since) };
    const first = await tx.findOne(BankPayments, { where, order: { at: 'ASC' } });
    if (first) return first.entryId;
  }
  return undefined;
}

/** The entries that brought some of these payments, and whether that is most of them. */
export async function findOverlaps(tx: Tx, { samples }: Prints, since: number): Promise<Map<string, boolean>> {
  const found = new Map<string, boolean>();
  for (const slice of slices([...samples.keys()])) {
    const known = await tx
      .createQueryBuilder(BankPayments, 'payments')
      .select('DISTINCT payments.fingerprint', 'fingerprint')
      .where({ fingerprint: In(slice) })
      .getRawMany<{ fingerprint: string }>();
    for (const { fingerprint } of known) {
      const where = { fingerprint, at: MoreThan(since) };
      for (const { entryId, sample } of await tx.find(BankPayments, { where, order: { at: 'DESC' }, take: COMPARED })) {
        const overlap = overlapOf(samples.get(fingerprint)!, sample!);
        if (overlap !== 'none') found.set(entryId, found.get(entryId) || overlap === 'most');
      }
    }
  }
  return found;
}

/** How a file resembles one of the last `days`. One with the very same subfile needs no warning, since it is held. */
export async function findLikeness(tx: Tx, prints: Prints, now: number, days: number): Promise<string | undefined> {
  const since = now - days * DAY;
  if (await findSame(tx, prints.fingerprints, since)) return undefined;
  if ((await findOverlaps(tx, prints, since)).size > 0)
    return 'Some of its payments have arrived before, for the same date.';
  if (await findSame(tx, prints.undated, Math.max(since, now - REDATED_DAYS * DAY)))
    return `The same payments arrived in the last ${REDATED_DAYS} days, for another date.`;
  return undefined;
}

/** It names no other entry: that may be another branch's. */
export function warnOfLikeness(result: CheckResult, likeness: string): CheckResult {
  const remedy = 'If this file corrects an earlier one, see that only one of them is paid.';
  const message = `${likeness} ${remedy}`;
  const problem = { severity: 'warning' as const, record: 1, byte: 1, field: null, message, remedy };
  return { ...result, warnings: result.warnings + 1, problems: [problem, ...result.problems] };
}
