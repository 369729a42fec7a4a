import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { CommandResult } from './command.schema.js';

/** The answer to a command, committed with its effects, for a caller that never got it. */
@Entity('receipts')
export class Receipt {
  @PrimaryColumn('text') id!: string;
  @Column('text') fingerprint!: string;
  @Column('simple-json') result!: CommandResult;
  @Column('bigint') at!: number;
}
