import { SqlMigration } from './sql-migration.js';

export class Sessions1797914400000 extends SqlMigration {
  protected sql(): string {
    return `
      CREATE TABLE sessions (
        hash text PRIMARY KEY,
        user_name text NOT NULL REFERENCES users (name) ON DELETE CASCADE,
        credential text NOT NULL,
        expires_at bigint NOT NULL
      );
      CREATE TABLE setup_codes (hash text PRIMARY KEY, expires_at bigint NOT NULL);
      ALTER TABLE users ADD COLUMN replaced_hash text`;
  }
}
