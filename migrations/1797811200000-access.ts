import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Users, tokens, rights and the audit log. */
export class Access1797811200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const serial =
      runner.dataSource.options.type === 'postgres' ? 'bigserial PRIMARY KEY' : 'integer PRIMARY KEY AUTOINCREMENT';
    const statements = `
      CREATE TABLE users (name text PRIMARY KEY, definition text NOT NULL, password_hash text);
      CREATE TABLE tokens (
        name text PRIMARY KEY,
        hash text NOT NULL UNIQUE,
        user_name text REFERENCES users (name) ON DELETE CASCADE,
        role text,
        terminal text REFERENCES terminals (id) ON DELETE CASCADE,
        created_at bigint NOT NULL
      );
      CREATE TABLE audit_events (id ${serial}, at bigint NOT NULL, actor text NOT NULL, action text NOT NULL, target text, detail text);
      CREATE INDEX audit_events_by_time ON audit_events (at);
      ALTER TABLE subscribers ADD COLUMN rights text;
      ALTER TABLE extractions ADD COLUMN download text;
      CREATE INDEX entries_by_origin ON entries (origin, seq)`;
    for (const statement of statements.split(';')) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Storage formats only move forward. Restore a backup to go back.'));
  }
}
