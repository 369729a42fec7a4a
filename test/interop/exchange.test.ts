import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { filesIn, TestHost } from '../support/host.js';
import { startOpenSsh } from '../support/openssh.js';
import { seededBytes } from '../support/random.js';
import { type RealServer, siteOf, terminalOn } from '../support/servers.js';
import { startVsftpd } from '../support/vsftpd.js';

const TEXT = '漢字,ﾊﾝｶｸｶﾅ,1〜3,①,㈱,髙\n表示ソフト  \n';
const iconv = (from: string, to: string, input: string | Buffer) =>
  execFileSync('iconv', ['-f', from, '-t', to], { input });

let host: TestHost;
let count = 0;
beforeAll(async () => {
  host = await TestHost.start();
});
afterAll(() => host.close());

describe.each([
  ['OpenSSH', () => startOpenSsh(), {}],
  ['OpenSSH without posix-rename', () => startOpenSsh({ sftpFlags: '-P posix-rename' }), {}],
  ['vsftpd', () => startVsftpd(), {}],
  ['vsftpd, active only', () => startVsftpd({ config: ['pasv_enable=NO'] }), { dataMode: 'active' }],
  ['vsftpd, explicit TLS', () => startVsftpd({ tls: 'explicit' }), {}],
  ['vsftpd, implicit TLS', () => startVsftpd({ tls: 'implicit' }), {}],
])('%s', (_, start, connection) => {
  let server: RealServer;
  let id: string;
  let folder: string;
  beforeAll(async () => {
    server = await start();
    const terminal = terminalOn(server, `T${count++}`, { type: 'PFS' }, connection);
    ({ id, folder } = terminal);
    await host.apply(siteOf([terminal]));
  });
  afterAll(() => server.stop());

  const deliver = async (content: string | Buffer, fields: object) =>
    (
      await host.settled(
        ...(await host.store(content, { fileId: id, terminal: id, deliver: true, ...fields })).requests,
      )
    )[0];

  test('terminal test passes and leaves nothing', async () => {
    expect((await host.ok(`terminal test ${id}`)).ok).toBe(true);
    expect(filesIn(folder)).toEqual([]);
  });

  test('UTF-8 arrives as what iconv makes of it, and comes back out of fget as iconv reads it', async () => {
    await host.fset(TEXT, `FLID=${id} AKSCD=${id}`);
    await host.ok(`send FLID=${id} AKSCD=${id} DSNM=in/new/ORDERS.CSV WAIT=YES`);
    const cp932 = iconv('UTF-8', 'CP932', TEXT.replaceAll('\n', '\r\n'));
    expect(readFileSync(join(folder, 'in/new/ORDERS.CSV'))).toEqual(cp932);
    await host.ok(`recv FLID=${id} HKSCD=${id} DSNM=in/new/*.CSV OPT=INIT WAIT=YES`);
    expect((await host.run(`fget FLID=${id} OUTFILE=-`)).stdout).toBe(
      iconv('CP932', 'UTF-8', cp932).toString().replaceAll('\r', ''),
    );
    expect(filesIn(folder)).toEqual([]);
  });

  test.each([0, 3_000_001])('%i binary bytes arrive as they are', async (size) => {
    const bytes = seededBytes(size);
    expect(await deliver(bytes, { mode: 'binary', keepEmpty: true, remoteName: 'BIN' })).toMatchObject({
      state: 'done',
      notes: [],
    });
    expect(readFileSync(join(folder, 'BIN')).equals(bytes)).toBe(true);
  });

  test('the five write modes hold, on a missing file and on an existing one', async () => {
    const found = [];
    for (const writeMode of ['replace', 'append', 'create', 'create-or-replace', 'create-or-append']) {
      for (const existing of [false, true]) {
        const remoteName = `${writeMode}-${existing}`;
        if (existing) writeFileSync(join(folder, remoteName), 'old,');
        if (existing) chmodSync(join(folder, remoteName), 0o666);
        const { state } = await deliver('new\n', { writeMode, remoteName });
        found.push(
          `${state} ${filesIn(folder).includes(remoteName) ? readFileSync(join(folder, remoteName), 'utf8').trim() : '-'}`,
        );
      }
    }
    expect(found).toEqual([
      ...['failed -', 'done new'],
      ...['failed -', 'done old,new'],
      ...['done new', 'failed old,'],
      ...['done new', 'done new'],
      ...['done new', 'done old,new'],
    ]);
    expect(filesIn(folder).filter((name) => name.includes('zashiki'))).toEqual([]);
  });
});

test('vsftpd with CP932 names, where 表 and ソ end in the byte of a backslash', async () => {
  const server = await startVsftpd();
  try {
    const terminal = terminalOn(server, 'NAMES', {}, { nameCode: 'shift_jis' });
    await host.apply(siteOf([terminal]));
    await host.fset('x\n', 'FLID=NAMES ATRMID=NAMES OUTREQ=Y DSNM=一覧表ソ.csv WAIT=Y');
    expect(readdirSync(terminal.folder, 'buffer')).toEqual([iconv('UTF-8', 'CP932', '一覧表ソ.csv')]);
    expect((await host.ok('recv FLID=NAMES HKSCD=NAMES DSNM=*表*.csv OPT=INIT WAIT=Y')).entries).toHaveLength(1);
    expect(readdirSync(terminal.folder)).toEqual([]);
  } finally {
    await server.stop();
  }
});
