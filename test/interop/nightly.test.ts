import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { alertWith, firingsOf, runIn, startReceiver } from '../support/automation.js';
import { filesIn, PATIENTLY, TestHost, until } from '../support/host.js';
import { startOpenSsh } from '../support/openssh.js';
import { listenOnLoopback } from '../support/ports.js';
import { terminalOn } from '../support/servers.js';
import { startVsftpd } from '../support/vsftpd.js';

const encoded = (id: string, text: string) =>
  id === 'OSAKA'
    ? Buffer.from(text)
    : execFileSync('iconv', ['-f', 'UTF-8', '-t', 'CP932'], { input: text.replaceAll('\n', '\r\n') });

test('the example: orders are collected and answered, and a branch that is down gets its files by retry', async () => {
  const host = await TestHost.start();
  onTestFinished(() => host.close());
  const servers = {
    SAPPORO: await startOpenSsh(),
    OSAKA: await startVsftpd({ tls: 'explicit' }),
    FUKUOKA: await startVsftpd(),
  };
  const receiver = await startReceiver();
  const printed: Buffer[] = [];
  const printer = createServer((socket) => socket.on('data', (chunk) => printed.push(chunk)));
  onTestFinished(async () => {
    for (const server of [receiver, ...Object.values(servers)]) await server.stop();
    printer.close();
  });

  // Only the addresses are changed, and what would make the test wait or depend on the hour.
  const site = parse(readFileSync('config/nightly.example.yaml', 'utf8'));
  const folders: Record<string, string> = {};
  for (const terminal of site.terminals) {
    const { id } = terminal;
    if (terminal.printer) {
      Object.assign(terminal.connection, { host: '127.0.0.1', port: await listenOnLoopback(printer) });
      continue;
    }
    const { folder, definition } = terminalOn(servers[id], id);
    expect(definition.connection.protocol).toBe(terminal.connection.protocol);
    // From the login folder, so that it is the same when the server comes back.
    const root = id === 'FUKUOKA' ? { root: `exchange/${id}` } : {};
    Object.assign(terminal, { connection: { ...definition.connection, ...root }, retrySeconds: 0.2 });
    folders[id] = folder;
    mkdirSync(join(folder, 'SEND'));
    chmodSync(join(folder, 'SEND'), 0o777);
    writeFileSync(join(folder, 'SEND/0001.CSV'), encoded(id, `${id},座布団,3\n`));
    writeFileSync(join(folder, 'SEND/0002.CSV'), '');
  }
  for (const schedule of site.schedules) schedule.enabled = false;
  site.schedules[1].deadline = '1s';
  Object.assign(site.alerts[0], {
    on: ['calendar'],
    password: 'x',
    mail: { ...site.alerts[0].mail, host: '127.0.0.1' },
  });
  Object.assign(site.alerts[1], { webhook: receiver.url, secret: 'x' });
  cpSync('config/jobs', join(host.home, 'jobs'), { recursive: true });
  await host.apply(site);

  expect(await host.ok('schedule run ORDERS --wait')).toMatchObject({ state: 'done', counts: { done: 3 } });
  expect((await firingsOf(host, 'JYUCHUF', 3)).map(({ state }) => state)).toEqual(['done', 'done', 'done']);

  await servers.FUKUOKA.stop();
  const { id } = await host.ok('schedule run NIGHTLY');
  const night = await until(async () => {
    const run = await host.api('GET', `runs/${id}`);
    return run.counts.done === 5 && run.counts.open === 2 && run.transfers.every(({ attempts }) => attempts > 0) && run;
  });
  expect(night.transfers.filter(({ state }) => state !== 'done')).toMatchObject([
    { subscriberName: '福岡支店', fileId: 'KAKAKUF' },
    { subscriberName: '福岡支店', fileId: 'KAITOF' },
  ]);
  await alertWith(host, { kind: 'deadline', run: id });

  // No retry may find the new server before its folder is there.
  await host.api('POST', 'terminals/FUKUOKA/hold');
  await until(async () => (await host.requests('state=running')).length === 0);
  servers.FUKUOKA = await startVsftpd({ port: servers.FUKUOKA.port });
  folders.FUKUOKA = terminalOn(servers.FUKUOKA, 'FUKUOKA').folder;
  await host.api('POST', 'terminals/FUKUOKA/release');
  expect(await runIn(host, id, 'done', 'failed')).toMatchObject({ state: 'done', late: true, counts: { done: 7 } });
  await until(async () => (await host.api('GET', 'firings')).every(({ state }) => state === 'done'));
  for (const [branch, folder] of Object.entries(folders)) {
    // An index page may still be on its way, under a temporary name.
    const files = () => filesIn(folder).filter((name) => name !== 'RECV/index.html');
    await expect.poll(files, PATIENTLY).toEqual([expect.stringMatching(/^RECV\/K\w{8}\.CSV$/), 'RECV/KAKAKU.CSV']);
    expect(
      files()
        .filter((name) => name.endsWith('.CSV'))
        .map((name) => readFileSync(join(folder, name))),
    ).toEqual([
      encoded(branch, `${branch},座布団,3,受付済\n`),
      encoded(branch, 'A-100,座布団,2800\nB-200,ちゃぶ台,14000\n'),
    ]);
  }
  await expect
    .poll(() => readFileSync(join(folders.OSAKA, 'RECV/index.html'), 'utf8'), PATIENTLY)
    .toMatch(/KAKAKU.CSV<\/a><\/td><td>価格表/);
  expect(Buffer.concat(printed).toString('latin1')).toContain('3 total');
  expect(receiver.calls.map(({ body }) => body.event)).toEqual(['alert.deadline']);

  await host.ok('schedule run PURGE');
  expect([await host.states('KAKAKUF'), await host.states('KAITOF')]).toEqual([[], ['done', 'done', 'done']]);
});
