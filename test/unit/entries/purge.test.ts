import { Readable } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { StoreService } from '../../../dist/src/batch/store.service.js';
import { EntryRecords } from '../../../dist/src/entries/entry-records.service.js';
import { PurgeService } from '../../../dist/src/entries/purge.service.js';
import { SiteService } from '../../../dist/src/site/site.service.js';
import { CALLER, openServices } from '../../support/in-process.js';

const DAY = 86_400_000;

test('keep-days count from the output, expiry from the store, and DLNISSU beats the expiry', async () => {
  const { app, time, close } = await openServices();
  onTestFinished(close);
  await app.get(SiteService).apply(
    {
      files: [
        { id: 'KEPT', keepDays: 3 },
        { id: 'EXPIRES', expiryDays: 5 },
      ],
    },
    {},
    'test',
  );
  const names = new Map<string, string>();
  for (const fileId of ['KEPT', 'EXPIRES', 'PLAIN']) {
    names.set(
      (await app.get(StoreService).store({ fileId }, Readable.from([Buffer.from('x\n')]), CALLER)).entries[0],
      fileId,
    );
  }
  const start = time.now;
  const due = async (ms: number, expiryDays?: number) => {
    time.now = start + ms;
    return (await app.get(PurgeService).purge({ dryRun: true, expiryDays }, 'test')).entries.map((id) => names.get(id));
  };
  time.now += DAY;
  await app.get(EntryRecords).mark([...names.keys()][0], { state: 'done' }, 'test');

  expect(await due(4 * DAY - 1)).toEqual([]);
  expect(await due(4 * DAY)).toEqual(['KEPT']);
  expect(await due(5 * DAY)).toEqual(['KEPT', 'EXPIRES']);
  expect(await due(5 * DAY, 0)).toEqual(['KEPT', 'EXPIRES']);
  expect(await due(5 * DAY, 6)).toEqual(['KEPT']);
  expect(await due(2 * DAY, 2)).toEqual(['EXPIRES', 'PLAIN']);
});
