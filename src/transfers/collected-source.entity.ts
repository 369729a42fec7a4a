import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** A remote file that became an entry. It commits with that entry, so that no later attempt collects the file again. */
@Entity('collected_sources')
export class CollectedSource {
  @PrimaryGeneratedColumn() id!: number;
  @Column('bigint') requestId!: number;
  @Column('text') terminal!: string;
  @Column('text') path!: string;
  @Column('bigint') size!: number;
  @Column('text', { nullable: true }) modified!: string | null;
  @Column('text') sha256!: string;
  @Column('text') entryId!: string;
  /** INIT has yet to delete it. */
  @Column('boolean') removalOwed!: boolean;
}
