import { SqlMigration } from './sql-migration.js';

export class SiteRecords1797900000000 extends SqlMigration {
  protected sql(): string {
    return `
      CREATE TABLE site_records (
        section text NOT NULL, key text NOT NULL, definition text NOT NULL, sealed text, PRIMARY KEY (section, key))`;
  }
}
