import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A record of a section of the site file that needs no table of its own. */
@Entity('site_records')
export class SiteRecord {
  @PrimaryColumn('text') section!: string;
  @PrimaryColumn('text') key!: string;
  /** As applied, less the secrets. */
  @Column('simple-json') definition!: object;
  /** The secrets, as sealed JSON. */
  @Column('text', { nullable: true }) sealed!: string | null;
}
