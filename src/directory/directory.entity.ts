import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Right } from '../platform/principal.js';
import type { CatalogDefinition } from './catalog.schema.js';
import type { EntryKind } from '../formats/fields.schema.js';
import type { FileDefinition, VirtualDriveDefinition } from './records.schema.js';
import type { TerminalDefinition } from './terminal.schema.js';
import type { Direction } from './transfer-params.schema.js';

@Entity('subscribers')
export class Subscriber {
  @PrimaryColumn('text') code!: string;
  @Column('text', { nullable: true }) name!: string | null;
  @Column('text') kind!: 'terminal' | 'host' | 'shared';
  @Column('simple-json', { nullable: true }) rights!: Right[] | null;
}

@Entity('terminals')
export class Terminal {
  @PrimaryColumn('text') id!: string;
  /** Place in the site file, which `AUTOnn` counts by. */
  @Column('integer') position!: number;
  /** As applied, less the credentials. */
  @Column('simple-json') definition!: TerminalDefinition;
  /** Sealed JSON. */
  @Column('text', { nullable: true }) credentials!: string | null;
  @Column('text', { nullable: true }) learnedHostKey!: string | null;
  @Column('boolean') connectable!: boolean;
  /** The node that its agent is connected to, and whether that agent serves the subscribers' queues. */
  @Column('text', { nullable: true }) agentNode!: string | null;
  @Column('boolean', { nullable: true }) agentQueues!: boolean | null;
  @Column('boolean') held!: boolean;
  /** `definition.printer` is set, as a column for the claim. */
  @Column('boolean') prints!: boolean;
  /** The paper type (LTYPE) in a printer as last printed on or confirmed, and whether that was since the host's start. */
  @Column('text', { nullable: true }) paperType!: string | null;
  @Column('boolean') paperSeen!: boolean;
  /** Set while the last attempt to reach it has failed. */
  @Column('bigint', { nullable: true }) lastFailureAt!: number | null;
}

@Entity('memberships')
export class Membership {
  @PrimaryColumn('text') subscriber!: string;
  @PrimaryColumn('text') terminal!: string;
  @Column('boolean') servesQueue!: boolean;
}

@Entity('file_definitions')
export class FileDefinitionRow {
  @PrimaryColumn('text') kind!: EntryKind;
  @PrimaryColumn('text') id!: string;
  @Column('simple-json') definition!: FileDefinition;
}

@Entity('catalog_rows')
export class CatalogRow {
  @PrimaryColumn('text') direction!: Direction;
  @PrimaryColumn('text') fileId!: string;
  @PrimaryColumn('text') party!: string;
  @PrimaryColumn('text') selector!: string;
  @Column('simple-json') definition!: CatalogDefinition;
}

@Entity('virtual_drives')
export class VirtualDrive {
  /** `WS:<terminal>` or `/<type>`. */
  @PrimaryColumn('text') scope!: string;
  @PrimaryColumn('text') drive!: string;
  @Column('simple-json') definition!: VirtualDriveDefinition;
}

export const directoryEntities = [Subscriber, Terminal, Membership, FileDefinitionRow, CatalogRow, VirtualDrive];
