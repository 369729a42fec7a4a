import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Requests that wait for a medium. */
export class Volumes1797814800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE requests ADD COLUMN awaits text');
    await runner.query('CREATE INDEX requests_awaiting ON requests (terminal) WHERE awaits IS NOT NULL');
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Storage formats only move forward. Restore a backup to go back.'));
  }
}
