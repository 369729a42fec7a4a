import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export type HappeningEvent =
  'input.success' | 'input.failure' | 'output.success' | 'output.failure' | 'waiting' | 'in-doubt';

/** Keeps a job's environment small. */
export const MAX_NAMED_ENTRIES = 1000;

export interface Subject {
  fileId: string;
  destination: string;
  /** `null`: a delivery of all origins. */
  origin: string | null;
  /** The subscriber at the terminal's end. */
  subscriber: string;
  terminal: string | null;
  /** Who stored the entry, or issued the request. */
  actor: string;
  entries: string[];
  request?: number;
  records?: number;
  bytes?: number;
  sha256?: string;
  remotePath?: string;
  /** Why it failed, or what it waits for. */
  cause?: string;
  /** A terminal's own upload had wrong content. */
  refused?: boolean;
}

/** The number of the request, run or firing that an actor names. */
export function idIn(actor: string, pattern: RegExp): number | undefined {
  const id = pattern.exec(actor)?.[1];
  return id === undefined ? undefined : Number(id);
}

/** A row of the outbox. It is deleted in the transaction that turns it into firings and alerts. */
@Entity('happenings')
export class Happening {
  @PrimaryGeneratedColumn() id!: number;
  @Column('bigint') at!: number;
  @Column('text') event!: HappeningEvent;
  @Column('simple-json') subject!: Subject;
  /** It comes from a backup, and its triggers may have run since. */
  @Column('boolean') restored!: boolean;
}
