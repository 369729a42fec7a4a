import { SqlMigration } from './sql-migration.js';

/** Reports, printers and print requests. */
export class Printing1797907200000 extends SqlMigration {
  protected sql(): string {
    return `
      ALTER TABLE terminals ADD COLUMN prints boolean NOT NULL DEFAULT false;
      ALTER TABLE terminals ADD COLUMN paper_type text;
      ALTER TABLE terminals ADD COLUMN paper_seen boolean NOT NULL DEFAULT false;
      ALTER TABLE entries ADD COLUMN report text;
      ALTER TABLE entries ADD COLUMN pages bigint;
      ALTER TABLE entries ADD COLUMN printed_pages bigint NOT NULL DEFAULT 0;
      ALTER TABLE requests ADD COLUMN print text`;
  }
}
