import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { EntryKind } from '../formats/fields.schema.js';
import type { ReportAttributes } from '../directory/printing.schema.js';
import type { DeliveryParams } from '../directory/transfer-params.schema.js';
import type { Shape } from '../formats/records/shape.js';
import type { EntryState } from './entry-states.js';
import type { DownloadPlan, ExtractCommand, ExtractionOutcome } from './extraction.schema.js';

@Entity('entries')
export class Entry {
  /** Order of arrival. */
  @PrimaryGeneratedColumn() seq!: number;
  /** FMCD */
  @Column('text') id!: string;
  @Column('text') kind!: EntryKind;
  @Column('text') fileId!: string;
  @Column('text') destination!: string;
  @Column('text') origin!: string;
  @Column('text') state!: EntryState;
  /** While `outgoing`: the state to go back to, and the one output that holds the entry. */
  @Column('text', { nullable: true }) previousState!: EntryState | null;
  @Column('text', { nullable: true }) holder!: string | null;
  @Column('simple-json', { nullable: true }) shape!: Shape | null;
  /** Name in the payload store; `null` while incoming, and once dropped. */
  @Column('text', { nullable: true }) payload!: string | null;
  @Column('text', { nullable: true }) sha256!: string | null;
  @Column('bigint') bytes!: number;
  @Column('bigint') records!: number;
  @Column('bigint') shortest!: number;
  @Column('bigint') longest!: number;
  /** Records that deliveries under MHCNT have taken so far (受信残有り). */
  @Column('bigint') deliveredRecords!: number;
  /** Set for a report: how it is read and printed, and its pages without banners and copies. */
  @Column('simple-json', { nullable: true }) report!: ReportAttributes | null;
  @Column('bigint', { nullable: true }) pages!: number | null;
  /** The pages from the first on that have certainly been printed (印刷残有り while it is pending). */
  @Column('bigint', { default: 0 }) printedPages!: number;
  /** Pending because its last delivery failed (受信失敗). */
  @Column('boolean') deliveryFailed!: boolean;
  @Column('text', { nullable: true }) comment!: string | null;
  @Column('boolean') reuse!: boolean;
  @Column('integer', { nullable: true }) keepDays!: number | null;
  @Column('integer', { nullable: true }) expiryDays!: number | null;
  /** What the store said about delivering this entry alone. */
  @Column('simple-json') transfer!: DeliveryParams;
  /** The job step (REQWRK) that made it. */
  @Column('text', { nullable: true }) step!: string | null;
  @Column('text', { nullable: true }) inputTerminal!: string | null;
  /** The node that took it in. */
  @Column('text', { nullable: true }) node!: string | null;
  @Column('text') inputBy!: string;
  @Column('bigint') inputAt!: number;
  @Column('text', { nullable: true }) outputBy!: string | null;
  @Column('bigint', { nullable: true }) outputAt!: number | null;
}

/** The history of an entry. It outlives the purge. */
@Entity('entry_events')
export class EntryEvent {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') entryId!: string;
  @Column('bigint') at!: number;
  @Column('text') event!: string;
  @Column('text') actor!: string;
  @Column('text', { nullable: true }) detail!: string | null;
}

/** A payload that an entry has let go of, until its file is removed. */
@Entity('released_payloads')
export class ReleasedPayload {
  @PrimaryColumn('text') name!: string;
}

/** One `fget`: it holds its entries for as long as the caller renews the lease. */
@Entity('extractions')
export class Extraction {
  /** The caller's ID for it, then its principal. */
  @PrimaryColumn('text') id!: string;
  @Column('text') state!: 'open' | 'done' | 'abandoned';
  @Column('simple-json') command!: ExtractCommand;
  /** Set when a terminal began it. */
  @Column('simple-json', { nullable: true }) download!: DownloadPlan | null;
  @Column('simple-json') entryIds!: string[];
  @Column('text') actor!: string;
  @Column('bigint') leaseUntil!: number;
  /** The node that last heard from the caller. No other ends the lease. */
  @Column('text', { nullable: true }) node!: string | null;
  @Column('simple-json', { nullable: true }) outcome!: ExtractionOutcome | null;
}

export const entryEntities = [Entry, EntryEvent, ReleasedPayload, Extraction];
