import 'reflect-metadata';
import { expect, onTestFinished, test } from 'vitest';
import { entities } from '../../dist/src/app.module.js';
import { Database, sqliteOptions } from '../../dist/src/platform/database/database.js';
import { startPostgres } from '../support/postgres.js';

test.each(['SQLite', 'PostgreSQL'])(
  'the migrations run on %s, and make the columns that the entities have',
  async (name) => {
    const postgres = name === 'PostgreSQL' ? await startPostgres() : undefined;
    const database = await Database.open(
      postgres ? { type: 'postgres', url: postgres.url, parseInt8: true } : sqliteOptions(':memory:'),
      entities,
    );
    onTestFinished(() => database.close().then(() => postgres?.stop()));
    const runner = database.source.createQueryRunner();
    for (const { tableName, columns } of database.source.entityMetadatas) {
      const table = await runner.getTable(tableName);
      const made = table.columns.map(({ name, isNullable, isPrimary }) => [name, isNullable && !isPrimary]);
      expect(made.sort(), tableName).toEqual(
        columns.map(({ databaseName, isNullable }) => [databaseName, isNullable]).sort(),
      );
    }
    await runner.release();
  },
);
