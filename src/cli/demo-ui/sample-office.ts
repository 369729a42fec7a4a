import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { findHost } from '../../client/host-address.js';
import { HostClient } from '../../client/host-client.js';
import { type StoreInput, ZashikiClient } from '../../client/zashiki-client.js';
import { encodeText } from '../../formats/text/text.js';
import { ZashikiError } from '../../platform/errors.js';
import { startBranchServer } from '../demo/branch-server.js';
import { startPrinter } from '../demo/printer.js';
import { bankTransfers, orders } from './sample-files.js';
import { BRANCHES, sampleSite } from './sample-site.js';

const JOB = '#!/bin/sh\necho "受注データ $AZ_FMCD ($AZ_HKSCD) を受け付けました"\n';

const report = (name: string): Promise<Buffer> =>
  readFile(new URL(`../../../../config/reports/${name}.ssf`, import.meta.url));

export interface SampleOffice {
  printed: () => Buffer;
  close: () => Promise<void>;
}

async function storeSamples(client: ZashikiClient): Promise<void> {
  const store = (data: string | Buffer, command: StoreInput): Promise<unknown> =>
    client.store(Buffer.from(data), command);
  for (const [at, destination] of Object.keys(BRANCHES).entries())
    await store(orders(140 + at * 53), { fileId: 'SHUKKA', destination, comment: '本日出荷分' });
  for (const [at, comment] of ['定期改定', '追加改定 (文具)', '訂正'].entries())
    await store(orders(60 - at * 25), { fileId: 'TANKA', destination: 'FUKUOKA,TOKYO', comment });
  await store(orders(18), { fileId: 'JYUCHU', origin: 'TOKYO', destination: 'AZSYSTEM', comment: '午前分' });
  await store(await report('stock'), { kind: 'report', fileId: 'ZAIKO', destination: 'TOKYO', print: false });
  await store(await report('invoice'), { kind: 'report', fileId: 'SEIKYUSHO', terminal: 'TOKYOPR' });

  const bank = { fileId: 'FURIKOMI', destination: 'AZSYSTEM', origin: 'OSAKA' };
  await store(bankTransfers(1), { ...bank, inputName: '総合振込_手修正.txt' }).catch((error: unknown) => {
    if (!(error instanceof ZashikiError && error.fault === 'data')) throw error;
  });
  for (const inputName of ['総合振込.txt', '総合振込 - コピー.txt'])
    await store(bankTransfers(), { ...bank, inputName });
}

/** Gives the host in `home` a night's work, with the troubles that an operator meets. The branches live in `folder`. */
export async function openSampleOffice(home: string, folder: string, password: string): Promise<SampleOffice> {
  for (const [at, id] of Object.keys(BRANCHES).entries()) {
    await mkdir(join(folder, id), { recursive: true });
    await writeFile(join(folder, id, 'URIAGE.CSV'), encodeText(orders(30 + at * 11), 'shift_jis'));
  }
  await mkdir(join(home, 'jobs'), { recursive: true });
  await writeFile(join(home, 'jobs', 'import-orders'), JOB, { mode: 0o700 });
  const server = await startBranchServer({ folder, user: 'branch', password });
  const printer = await startPrinter();
  const close = (): Promise<void> => (printer.close(), server.close());
  try {
    const address = findHost(undefined, { ZASHIKI_HOME: home });
    const host = new HostClient(address);
    const client = new ZashikiClient({ url: address.url.href, token: address.token });
    await host.call('POST', 'site', { json: sampleSite(password, { sftp: server.port, printer: printer.port }) });
    await host.call('POST', 'terminals/FUKUOKA/hold');
    await storeSamples(client);
    await client.deliverEach({ fileId: 'TANKA', destination: 'FUKUOKA' });
    for (const schedule of ['NIGHTLY', 'SALES']) await host.call('POST', `schedules/${schedule}/run`, { json: {} });
  } catch (error) {
    await close();
    throw error;
  }
  return { printed: printer.received, close };
}
