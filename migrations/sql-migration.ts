import type { MigrationInterface, QueryRunner } from 'typeorm';

/** A migration that is SQL which both databases take. Statements are separated by `;`. */
export abstract class SqlMigration implements MigrationInterface {
  /** `serial` is the type of a generated primary key. */
  protected abstract sql(serial: string): string;

  async up(runner: QueryRunner): Promise<void> {
    const serial =
      runner.dataSource.options.type === 'postgres' ? 'bigserial PRIMARY KEY' : 'integer PRIMARY KEY AUTOINCREMENT';
    for (const statement of this.sql(serial).split(';')) if (statement.trim()) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Storage formats only move forward. Restore a backup to go back.'));
  }
}
