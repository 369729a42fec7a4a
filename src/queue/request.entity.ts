import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Direction, TransferParams } from '../directory/transfer-params.schema.js';
import type { Journal } from './journal.js';
import type { PrintJob, PrintWait } from './printing/print-job.js';
import type { RequestState } from './request-states.js';

export const terminalQueue = (id: string): string => `T:${id}`;
export const subscriberQueue = (code: string): string => `S:${code}`;
/** A subscriber's queue for its printers. */
export const printerQueue = (code: string): string => `P:${code}`;
export const holderOf = (request: { id: number }): string => `request ${request.id}`;

@Entity('requests')
export class TransferRequest {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') direction!: Direction;
  @Column('text') state!: RequestState;
  @Column('text') fileId!: string;
  @Column('text') destination!: string;
  /** `null`: a delivery of all origins. */
  @Column('text', { nullable: true }) origin!: string | null;
  /** The subscriber at the terminal's end. */
  @Column('text') subscriber!: string;
  @Column('text') queue!: string;
  /** The terminal that is to run it, runs it or last ran it; `null` in a subscriber's queue before that. */
  @Column('text', { nullable: true }) terminal!: string | null;
  /** The node that runs it or last ran it. */
  @Column('text', { nullable: true }) node?: string | null;
  @Column('integer') priority!: number;
  /** A queue is ordered by rank, then position. The rank is the priority, until a retry or `front` moves the request. */
  @Column('integer') rank!: number;
  @Column('bigint') position!: number;
  /** For an `ordered` file: the place of its oldest entry. */
  @Column('bigint', { nullable: true }) orderSeq!: number | null;
  /** From the command and the entry. */
  @Column('simple-json') given!: TransferParams;
  /** With the catalog of the terminal that claimed it. */
  @Column('simple-json', { nullable: true }) resolved!: TransferParams | null;
  @Column('simple-json', { nullable: true }) journal!: Journal | null;
  /** `isCommitted(journal)`, as a column for the claim. */
  @Column('boolean') committed!: boolean;
  @Column('boolean') cancelling!: boolean;
  /** An operator has told it to go on, whatever it was waiting for. */
  @Column('boolean') confirmed!: boolean;
  /** Set while it waits for a person at its terminal (媒体確認待, 媒体交換待, 用紙確認待, 障害回復待), which runs nothing else. */
  @Column('text', { nullable: true }) awaits!: 'medium' | 'volume' | PrintWait | null;
  /** Set for a delivery to a printer. */
  @Column('simple-json', { nullable: true }) print!: PrintJob | null;
  /** May run on a terminal that is not its subscriber's own. */
  @Column('boolean') forced!: boolean;
  @Column('integer') attempts!: number;
  @Column('integer') failures!: number;
  @Column('text', { nullable: true }) error!: string | null;
  @Column('simple-json') notes!: string[];
  @Column('bigint') records!: number;
  @Column('bigint') bytes!: number;
  /** The job step (REQWRK) that issued it, and which of the step's statements. */
  @Column('text', { nullable: true }) step!: string | null;
  @Column('text', { nullable: true }) statement!: string | null;
  @Column('text') issuedBy!: string;
  @Column('bigint') issuedAt!: number;
  /** RTMIN counts from here. */
  @Column('bigint') retryFrom!: number;
  @Column('bigint') notBefore!: number;
  @Column('bigint', { nullable: true }) endedAt!: number | null;
}

/** The entries that a request delivers or has collected. */
@Entity('request_entries')
export class RequestEntry {
  @PrimaryGeneratedColumn() id!: number;
  @Column('bigint') requestId!: number;
  @Column('text') entryId!: string;
}

@Entity('attempts')
export class Attempt {
  @PrimaryColumn('bigint') requestId!: number;
  @PrimaryColumn('integer') number!: number;
  @Column('text') terminal!: string;
  @Column('bigint') startedAt!: number;
  @Column('bigint', { nullable: true }) endedAt!: number | null;
  @Column('text', { nullable: true }) outcome!: 'done' | 'failed' | 'cancelled' | 'in-doubt' | 'interrupted' | null;
  @Column('text', { nullable: true }) cause!: string | null;
}

/** A temporary file of ours that no request needs. The next transfer with its terminal removes it. */
@Entity('leftovers')
export class Leftover {
  @PrimaryColumn('text') terminal!: string;
  @PrimaryColumn('text') path!: string;
}

export const queueEntities = [TransferRequest, RequestEntry, Attempt, Leftover];
