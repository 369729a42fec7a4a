import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { TestHost, until } from '../support/host.js';
import { startLprng } from '../support/lprng.js';
import { forThisTest } from '../support/mocks/endpoints.js';
import { pagesOfSsf, RawPrinter } from '../support/printer.js';
import { startVsftpd } from '../support/vsftpd.js';

test('LPRng and an FTP server without rename get the very bytes that port 9100 does, and a refusal of a queue is reported', async () => {
  const [lpd, ftp, raw, host] = await Promise.all([
    forThisTest(startLprng()),
    forThisTest(startVsftpd({ config: ['cmds_denied=RNFR,RNTO,SIZE,MDTM,MKD,DELE'] })),
    forThisTest(new RawPrinter().start()),
    TestHost.start(),
  ]);
  onTestFinished(() => host.close());
  const behindLpd = (id: string, queue: string) => ({
    ...raw.terminal(id, 'OSAKA'),
    connection: { protocol: 'lpr', host: '127.0.0.1', port: lpd.port, queue },
  });
  await host.api('POST', 'site', {
    subscribers: [{ code: 'OSAKA' }],
    terminals: [
      raw.terminal('RAW', 'OSAKA'),
      behindLpd('LPR', 'paper'),
      behindLpd('WRONG', 'nowhere'),
      { ...raw.terminal('FTP', 'OSAKA'), connection: { ...ftp.connection, publish: 'direct' } },
    ],
  });
  const print = async (terminal: string, pages: number) => {
    const { requests } = await host.store(pagesOfSsf(pages, 20), { kind: 'report', fileId: 'STOCK', terminal });
    return (await host.settled(requests[0]))[0]!;
  };

  expect((await host.api('POST', 'terminals/LPR/test')).ok).toBe(true);
  for (const terminal of ['RAW', 'LPR', 'FTP'])
    for (const pages of [50, 1]) expect(await print(terminal, pages)).toMatchObject({ state: 'done' });
  const wanted = Buffer.concat(raw.jobs);
  const files = readdirSync(ftp.folder).sort();
  expect(Buffer.concat(files.map((name) => readFileSync(join(ftp.folder, name)))).equals(wanted)).toBe(true);
  await until(() => readFileSync(lpd.paper).length >= wanted.length);
  expect(readFileSync(lpd.paper).equals(wanted)).toBe(true);

  expect(await print('WRONG', 1)).toMatchObject({
    state: 'failed',
    error: expect.stringMatching(/refused the queue nowhere/),
  });
  expect((await host.api('POST', 'terminals/WRONG/test')).ok).toBe(false);
});
