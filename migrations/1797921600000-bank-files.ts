import { SqlMigration } from './sql-migration.js';

export class BankFiles1797921600000 extends SqlMigration {
  protected sql(serial: string): string {
    return `
      CREATE TABLE bank_files (
        seq ${serial},
        id text NOT NULL UNIQUE,
        state text NOT NULL,
        file_id text NOT NULL,
        destination text NOT NULL,
        origin text NOT NULL,
        source text NOT NULL,
        input_by text NOT NULL,
        at bigint NOT NULL,
        format text,
        name text,
        count bigint NOT NULL,
        amount text NOT NULL,
        errors bigint NOT NULL,
        warnings bigint NOT NULL,
        duplicate_of text,
        deferred text NOT NULL,
        decided_by text,
        decided_at bigint,
        reason text,
        findings text NOT NULL
      );
      CREATE INDEX bank_files_by_state ON bank_files (state, seq);
      CREATE INDEX bank_files_by_time ON bank_files (at);
      CREATE TABLE bank_payments (
        fingerprint text NOT NULL, entry_id text NOT NULL, at bigint NOT NULL, sample text,
        PRIMARY KEY (fingerprint, entry_id));
      CREATE INDEX bank_payments_by_entry ON bank_payments (entry_id);
      CREATE INDEX bank_payments_by_time ON bank_payments (at)`;
  }
}
