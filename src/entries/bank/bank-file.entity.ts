import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Creation } from '../../directory/transfer-params.schema.js';
import type { BankLayout } from '../../formats/zengin/layout.js';
import type { CheckResult } from '../../formats/zengin/model.js';
import type { Sample } from '../../formats/zengin/sample.js';
import type { BankFileState } from './bank-file.schema.js';

/** What the check of one arrival found, and what an operator then decided. */
@Entity('bank_files')
export class BankFileRow {
  @PrimaryGeneratedColumn() seq!: number;
  /** That of its entry. */
  @Column('text') id!: string;
  @Column('text') state!: BankFileState;
  @Column('text') fileId!: string;
  @Column('text') destination!: string;
  @Column('text') origin!: string;
  @Column('text') source!: string;
  @Column('text') inputBy!: string;
  @Column('bigint') at!: number;
  @Column('text', { nullable: true }) format!: string | null;
  @Column('text', { nullable: true }) name!: string | null;
  @Column('bigint') count!: number;
  /** Text, because the sum of a refused file may be any size. */
  @Column('text') amount!: string;
  @Column('bigint') errors!: number;
  @Column('bigint') warnings!: number;
  /** Large, so lists leave it out. A site's own layout is kept, since the site may change it. */
  @Column('simple-json') findings!: Pick<CheckResult, 'framing' | 'subfiles' | 'problems'> & { layout?: BankLayout };
  @Column('text', { nullable: true }) duplicateOf!: string | null;
  /** What the store asked for, and a confirmation carries out: PMD and OUTREQ. */
  @Column('simple-json') deferred!: { creation?: Creation; deliver?: boolean };
  @Column('text', { nullable: true }) decidedBy!: string | null;
  @Column('bigint', { nullable: true }) decidedAt!: number | null;
  @Column('text', { nullable: true }) reason!: string | null;
}

/** The fingerprint of one subfile; or that of a client and date, with a sample of their payments. It outlives its entry. */
@Entity('bank_payments')
export class BankPayments {
  @PrimaryColumn('text') fingerprint!: string;
  @PrimaryColumn('text') entryId!: string;
  @Column('bigint') at!: number;
  @Column('simple-json', { nullable: true }) sample!: Sample | null;
}

export const bankEntities = [BankFileRow, BankPayments];
