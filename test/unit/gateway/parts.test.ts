import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { Spool } from '../../../src/entries/spool.service.js';
import { Ranges } from '../../../src/gateway/folders/ranges.js';
import { Staging } from '../../../src/gateway/folders/staging.service.js';
import { fromNetworkText } from '../../../src/gateway/ftp/line-ends.js';
import { readGatewaySettings } from '../../../src/gateway/settings.js';
import { loadHostKey } from '../../../src/gateway/sftp/host-key.js';
import { DAY } from '../../../src/platform/clock.js';
import { Cluster } from '../../../src/platform/cluster.js';
import { Database, sqliteOptions } from '../../../src/platform/database/database.js';
import { Home } from '../../../src/platform/home.js';
import { Log } from '../../../src/platform/log.js';
import { Settings } from '../../../src/platform/settings.js';
import { SEED } from '../../support/random.js';

it('has both servers and plain FTP off by default', () => {
  const defaults = { sftpPort: undefined, ftpPort: undefined, plainFtp: false, host: '127.0.0.5' };
  expect(readGatewaySettings({ ZASHIKI_FTP_PORT: '' }, '127.0.0.5')).toMatchObject(defaults);
});

it.each([
  ['ZASHIKI_SFTP_PORT', 'ssh'],
  ['ZASHIKI_FTP_PORT', '65536'],
  ['ZASHIKI_GATEWAY_HOST', 'a b'],
  ['ZASHIKI_FTP_PLAIN', 'maybe'],
  ['ZASHIKI_FTP_PASSIVE_PORTS', '50010-50000'],
  ['ZASHIKI_FTP_PUBLIC_ADDRESS', '::1'],
  ['ZASHIKI_GATEWAY_IDLE_SECONDS', '0'],
])('names a wrong %s', (name, value) => {
  expect(() => readGatewaySettings({ [name]: value }, '127.0.0.1')).toThrow(`${name} must`);
});

it('names ZASHIKI_SSH_HOST_KEY when its file holds no key', async () => {
  await expect(loadHostKey('package.json', new Home(tmpdir()))).rejects.toThrow('ZASHIKI_SSH_HOST_KEY must');
});

it('finds the first hole in ranges of any order', () => {
  const property = fc.property(fc.array(fc.tuple(fc.nat(20), fc.nat(8))), (pieces) => {
    const [ranges, bytes] = [new Ranges(), Array<boolean>(30).fill(false)];
    for (const [start, length] of pieces) {
      ranges.add(start, start + length);
      bytes.fill(true, start, start + length);
    }
    expect([ranges.prefix, ranges.end]).toEqual([bytes.indexOf(false), bytes.lastIndexOf(true) + 1]);
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
});

it('undoes TYPE A across the ends of chunks', async () => {
  const chunks = Readable.from(['a\r', '\nb\r', '\r', '\nc\r'].map((text) => Buffer.from(text)));
  expect(Buffer.concat(await Readable.from(fromNetworkText(chunks)).toArray()).toString()).toBe('a\nb\r\nc\r');
});

it('limits the temporary files of each user, and removes them after a day', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'zashiki-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const settings = new Settings({ ZASHIKI_HOME: folder });
  const database = await Database.open(sqliteOptions(':memory:'), []);
  onTestFinished(() => database.close());
  const spool = new Spool(settings, database, new Cluster(database, new Log('silent')), new Log('silent'));
  await spool.onModuleInit();
  let ahead = 0;
  const staging = new Staging(spool, settings, { now: () => Date.now() + ahead }, new Log('silent'));
  for (let count = 0; count < 100; count++) await staging.put('a', `/${count}.part`, staging.newDraft());
  await expect(staging.put('a', '/more.part', staging.newDraft())).rejects.toThrow('100 files');

  const draft = staging.newDraft();
  await staging.put('b', '/0.part', draft);
  await (await draft.open('replace')).close();
  await staging.expire();
  expect(existsSync(draft.path)).toBe(true);
  ahead = DAY;
  await staging.expire();
  expect([existsSync(draft.path), staging.of('a').size]).toEqual([false, 0]);
});
