import 'reflect-metadata';
import fc from 'fast-check';
import { EntityManager, In, IsNull, MoreThan } from 'typeorm';
import { expect, onTestFinished, test } from 'vitest';
import { Database, sqliteOptions } from '../../../dist/src/platform/database/database.js';
import { EntryEvent } from '../../../dist/src/entries/entry.entity.js';
import { SEED } from '../../support/random.js';

const text = fc.constantFrom('a', "it's", ':at', '?', '表');
const fields = { entryId: text, at: fc.constantFrom(0, 1, 2 ** 45), event: text, actor: text, detail: fc.option(text) };
const condition = (value) =>
  fc.oneof(
    value,
    fc.array(value, { maxLength: 3 }).map((list) => In(list)),
    value.map((one) => MoreThan(one)),
  );
const where = fc
  .record(
    { entryId: condition(text), at: condition(fields.at), detail: fc.oneof(text, fc.constant(IsNull())) },
    { requiredKeys: ['at'] },
  )
  .map((conditions) => ({ ...conditions }));
const call = fc.oneof(
  fc.tuple(fc.constant('insert'), fc.record(fields)),
  fc.tuple(fc.constant('update'), where, fc.record(fields, { requiredKeys: ['detail'] })),
  fc.tuple(fc.constant('delete'), where),
  fc.tuple(fc.constant('existsBy'), where),
  fc.tuple(
    fc.constantFrom('find', 'findOne'),
    fc.record(
      { where, order: fc.constantFrom({ id: 'ASC' }, { at: 'DESC', id: 'DESC' }), take: fc.constantFrom(1, 2) },
      { requiredKeys: ['where', 'order'] },
    ),
  ),
);

test("the short cut answers as TypeORM's own manager does", async () => {
  const [quick, plain] = [
    await Database.open(sqliteOptions(':memory:'), [EntryEvent]),
    await Database.open(sqliteOptions(':memory:'), [EntryEvent]),
  ];
  onTestFinished(() => quick.close().then(() => plain.close()));
  const answer = async (manager, [method, ...args]) => {
    const result = await manager[method](EntryEvent, ...args.map((arg) => ({ ...arg })));
    return result?.identifiers ?? result?.affected ?? result;
  };
  await fc.assert(
    fc.asyncProperty(call, async (one) => {
      const expected = await plain.transaction((tx) => answer(new EntityManager(tx.dataSource, tx.queryRunner), one));
      expect(await quick.transaction((tx) => answer(tx, one))).toStrictEqual(expected);
    }),
    { seed: Number(SEED), numRuns: 400 },
  );
});
