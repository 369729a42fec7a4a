import { SqlMigration } from './sql-migration.js';

/**
 * Indexes for the searches. `seq > 0` holds for every row: it keeps SQLite, which has no statistics, from preferring
 * that index in a query that does not ask for it.
 */
export class Searches1797918000000 extends SqlMigration {
  protected sql(): string {
    return `
      CREATE INDEX entries_by_time ON entries (input_at, seq);
      CREATE INDEX entries_of_file ON entries (file_id, seq) WHERE seq > 0;
      CREATE INDEX entries_of_destination ON entries (destination, seq) WHERE seq > 0;
      CREATE INDEX entries_not_done ON entries (state, seq) WHERE state <> 'done';
      CREATE INDEX entries_failed ON entries (seq) WHERE delivery_failed;
      CREATE INDEX requests_by_time ON requests (issued_at, id);
      CREATE INDEX requests_of_terminal ON requests (terminal, id) WHERE id > 0;
      CREATE INDEX audit_events_by_target ON audit_events (target, id);
      CREATE INDEX requests_ended ON requests (ended_at) WHERE ended_at IS NOT NULL;
      CREATE INDEX request_entries_by_entry ON request_entries (entry_id)`;
  }
}
