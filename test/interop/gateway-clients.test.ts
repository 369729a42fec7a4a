import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { filesIn, until } from '../support/host.js';
import { seededBytes } from '../support/random.js';
import { PASSWORD, useGateway, user } from '../unit/gateway/support.js';

const gateway = useGateway({ ZASHIKI_FTP_PLAIN: 'on' });
const sha256 = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');
const FILES = {
  'empty.dat': Buffer.alloc(0),
  '給与 表.dat': seededBytes(700_001),
  'small.dat': Buffer.from('a\r\nb\n'),
};
const LARGE = seededBytes(3 * 2 ** 20, 'large');
let obscured: string;

beforeAll(async () => {
  const { host } = gateway;
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', host.path('key')]);
  await host.apply({ users: [user('tokyo', 'TOKYO', { publicKeys: [host.read('key.pub').toString().trim()] })] });
  for (const [name, content] of Object.entries(FILES)) host.write(`out/${name}`, content);
  host.write('large.dat', LARGE);
  obscured = execFileSync('rclone', ['obscure', PASSWORD]).toString().trim();
});

type Command = { args: string[]; input?: string };

function start({ args: [program, ...args], input }: Command) {
  const { folder } = gateway.host;
  const env = { PATH: process.env.PATH, HOME: folder, LC_ALL: 'C.UTF-8', SSL_CERT_FILE: certificate() };
  const child = spawn(program!, args, { cwd: folder, env, detached: true });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  child.stdin.on('error', () => undefined).end(input);
  const ended = once(child, 'close').then(([code]) => ({ code, output }));
  return { child, ended, kill: () => (process.kill(-child.pid!, 'SIGKILL'), ended) };
}

async function run(command: Command) {
  const { code, output } = await start(command).ended;
  expect(code, output).toBe(0);
  return output;
}

const port = (protocol: 'sftp' | 'ftp') => String(gateway.started(protocol).port);
const certificate = () => join(gateway.host.home, 'tls.crt');
const sshOptions = () => [
  ...['-F', '/dev/null', '-i', 'key', '-P', port('sftp'), '-o', 'BatchMode=yes'],
  ...['-o', 'StrictHostKeyChecking=accept-new', '-o', 'UserKnownHostsFile=known_hosts'],
];
const sftp = (input: string, ...more: string[]): Command => ({
  args: ['sftp', ...sshOptions(), ...more, '-b', '-', 'tokyo@127.0.0.1'],
  input,
});
const scp = (...args: string[]): Command => ({ args: ['scp', ...sshOptions(), ...args] });
const url = (protocol: 'sftp' | 'ftp', path: string) => `${protocol}://127.0.0.1:${port(protocol)}${path}`;
const curl = (...args: string[]): Command => ({ args: ['curl', '-sS', '-u', `tokyo:${PASSWORD}`, ...args] });
const ftps = () => ['--ssl-reqd', '--cacert', certificate()];
const lftp = (protocol: 'sftp' | 'ftp', script: string): Command => ({
  args: [
    ...['lftp', '-c'],
    `set cmd:fail-exit yes; set net:max-retries 1; set ftp:ssl-force yes; set ssl:ca-file ${certificate()};
     set sftp:connect-program "ssh -a -x ${sshOptions().join(' ').replace('-P', '-p')}";
     open -u tokyo,${PASSWORD} ${url(protocol, '')}; ${script}`,
  ],
});
const remote = (protocol: 'sftp' | 'ftp', path: string) =>
  `:${protocol},host=127.0.0.1,port=${port(protocol)},user=tokyo,pass=${obscured},explicit_tls=true:${path}`;
const rclone = (...args: string[]): Command => ({
  args: ['rclone', '--retries', '1', '--low-level-retries', '1', ...args],
});
const ftp = (script: string, ...more: string[]): Command => ({
  args: ['ftp', '-inv', ...more, '127.0.0.1', port('ftp')],
  input: `user tokyo ${PASSWORD}\n${script}\nbye\n`,
});

interface Client {
  /** Everything in out/. */
  put(folder: string): Command;
  get(folder: string, paths: string[], into: string): Command;
}
const NAMES = Object.keys(FILES);
const curlClient = (protocol: 'sftp' | 'ftp', options: () => string[]): Client => ({
  put: (folder) => curl(...options(), ...NAMES.flatMap((name) => ['-T', `out/${name}`, url(protocol, `${folder}/`)])),
  get: (_, paths, into) =>
    curl(...options(), '--output-dir', into, ...paths.flatMap((path) => ['-O', url(protocol, path)])),
});
const lftpClient = (protocol: 'sftp' | 'ftp'): Client => ({
  put: (folder) => lftp(protocol, `mirror -R out ${folder}`),
  get: (folder, _, into) =>
    lftp(
      protocol,
      `set ftp:passive-mode no; set ftp:auto-passive-mode no; mirror --Remove-source-files ${folder} ${into}`,
    ),
});
const rcloneClient = (protocol: 'sftp' | 'ftp'): Client => ({
  put: (folder) => rclone('copy', 'out', remote(protocol, folder)),
  get: (folder, _, into) => rclone('move', remote(protocol, folder), into),
});
const CLIENTS: Record<string, Client> = {
  sftp: {
    put: (folder) => sftp(`cd ${folder}\nput -p out/*\nchmod 600 small.dat\nls -l`),
    get: (folder, _, into) => sftp(`get -p ${folder}/* ${into}`),
  },
  scp: {
    put: (folder) => scp('-p', ...NAMES.map((name) => `out/${name}`), `tokyo@127.0.0.1:${folder}/`),
    get: (folder, _, into) => scp(`tokyo@127.0.0.1:${folder}/*`, into),
  },
  'curl by SFTP': curlClient('sftp', () => ['--insecure']),
  'curl by FTPS': curlClient('ftp', ftps),
  // curl 7.88 fails by itself in active mode with TLS, so lftp tries that.
  'curl by active FTP': curlClient('ftp', () => ['-P', '127.0.0.1']),
  'lftp by SFTP': lftpClient('sftp'),
  'lftp by FTPS': lftpClient('ftp'),
  'rclone by SFTP': rcloneClient('sftp'),
  'rclone by FTPS': rcloneClient('ftp'),
  ftp: {
    put: (folder) => ftp(`binary\nlcd out\ncd ${folder}\nmput *`),
    get: (folder, _, into) => ftp(`binary\nlcd ${into}\ncd ${folder}\nmget *.dat`, '-A'),
  },
};

describe('real clients', () => {
  it.concurrent.each(Object.entries(CLIENTS))('%s uploads and downloads', async (name, client) => {
    const { host } = gateway;
    const file = gateway.newFile('B');
    // A second run of a client that compares must not take the files for unchanged.
    const runs = /rclone|lftp/.test(name) ? 2 : 1;
    for (let done = 0; done < runs; done++) await run(client.put(`/send/${file.toLowerCase()}`));
    const expected = Object.entries(FILES).map(([name, bytes]) => `pending TOKYO AZSYSTEM ${name} ${sha256(bytes)}`);
    const stored = (await host.entries(file)).map(
      (e) => `${e.state} ${e.origin} ${e.destination} ${e.comment} ${e.sha256}`,
    );
    expect(stored.sort()).toEqual(Array(runs).fill(expected).flat().sort());

    const paths = [];
    for (const content of Object.values(FILES)) paths.push(await gateway.offer(file, content));
    mkdirSync(host.path(file));
    await run(client.get(`/receive/${file}`, paths, file));
    expect(paths.map((path) => sha256(host.read(path.slice('/receive/'.length))))).toEqual(
      Object.values(FILES).map(sha256),
    );
    expect((await gateway.states(file)).slice(-3)).toEqual(['done', 'done', 'done']);
  });

  it('logs the fingerprint that OpenSSH sees', () => {
    const seen = execFileSync('ssh-keygen', ['-lf', gateway.host.path('known_hosts')]).toString();
    expect(seen).toContain(gateway.started('sftp').fingerprint);
  });

  it('shows the cause of a refusal in sftp and ftp', async () => {
    const file = gateway.newFile();
    const bad = gateway.host.write('bad.txt', Buffer.from([0x61, 0xff, 0x0a]));
    const { code, output } = await start(sftp(`put ${bad} /send/${file}/`)).ended;
    expect([code, output]).toEqual([1, expect.stringMatching(/utf-8/i)]);
    expect(await run(ftp(`put ${bad} /send/${file}/bad.txt`))).toMatch(/^550 .*utf-8/im);
    expect(await gateway.states(file)).toEqual([]);
  });

  it('keeps text as it was through the ASCII mode of ftp', async () => {
    const [file, text] = [gateway.newFile(), Buffer.from('一\r\n二\n')];
    await run(ftp(`ascii\nput ${gateway.host.write('text.txt', text)} /send/${file}/text.txt`));
    expect(await gateway.host.entries(file)).toMatchObject([{ sha256: sha256(text), records: 2 }]);
  });

  it('leaves an entry pending when curl reads a range of it', async () => {
    const file = gateway.newFile('B');
    const path = await gateway.offer(file, seededBytes(5000));
    for (const range of ['0-99', '4000-']) await run(curl('-r', range, '-o', 'range.dat', url('ftp', path)));
    expect(await gateway.states(file)).toEqual(['pending']);
  });
});

describe('a client that is killed half way', () => {
  const spooled = () => {
    const folder = join(gateway.host.home, 'store/spool');
    return filesIn(folder).map((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0);
  };
  // What an earlier test has left would be taken for this one's upload.
  beforeEach(async () => void (await until(() => spooled().length === 0)));
  const slowSftp = (script: string) => sftp(script, '-l', '4000', '-R', '2');
  const UPLOADS: Record<string, (path: string) => Command> = {
    sftp: (path) => slowSftp(`put large.dat ${path}`),
    scp: (path) => scp('-l', '4000', 'large.dat', `tokyo@127.0.0.1:${path}`),
    curl: (path) => curl('--limit-rate', '300k', '-T', 'large.dat', url('ftp', path)),
    lftp: (path) => lftp('ftp', `set net:limit-rate 300000; put large.dat -o ${path}`),
    rclone: (path) => rclone('--bwlimit', '300k', 'copyto', 'large.dat', remote('ftp', path)),
    ftp: (path) => ftp(`binary\nrate put 300k\nput large.dat ${path}`),
  };
  const killUpload = async (command: Command) => {
    const client = start(command);
    await until(() => spooled().some((size) => size > 0));
    await client.kill();
  };

  it.each(Object.entries(UPLOADS))('%s stores nothing', async (_, upload) => {
    const file = gateway.newFile('B');
    await killUpload(upload(`/send/${file}/large.dat`));
    await until(() => spooled().length === 0);
    expect(await gateway.states(file)).toEqual([]);
  });

  it.each(['large.dat', 'large.dat.part'])(
    'sftp stores nothing of %s on Ctrl-C, although it closes the file',
    async (name) => {
      const file = gateway.newFile('B');
      const client = start(slowSftp(`cd /send/${file}\n-put large.dat ${name}\n-rename ${name} renamed\n-rm ${name}`));
      await until(() => spooled().some((size) => size > 0));
      client.child.kill('SIGINT');
      expect((await client.ended).output).toContain('looks interrupted');
      expect(await gateway.states(file)).toEqual([]);
    },
  );

  it.each([
    ['sftp', (path: string) => sftp(`reput large.dat ${path}`)],
    ['curl', (path: string) => curl('-C', '-', '-T', 'large.dat', url('ftp', path))],
  ])('%s resumes under a temporary name, which cannot be renamed before', async (name, resume) => {
    const file = gateway.newFile('B');
    const [temporary, final] = [`/send/${file}/large.dat.part`, `/send/${file}/large.dat`];
    await killUpload(UPLOADS[name]!(temporary));
    expect((await start(sftp(`rename ${temporary} ${final}`)).ended).output).toContain('broke off');
    await run(resume(temporary));
    await run(sftp(`rename ${temporary} ${final}`));
    expect(await gateway.host.entries(file)).toMatchObject([{ state: 'pending', sha256: sha256(LARGE) }]);
  });

  it.each([
    [
      'sftp',
      (path: string, into: string) => slowSftp(`get ${path} ${into}`),
      (path: string, into: string) => sftp(`reget ${path} ${into}`),
    ],
    [
      'ftp',
      (path: string, into: string) => ftp(`binary\nrate get 100k\nget ${path} ${into}`),
      (path: string, into: string) => curl('-C', '-', '-o', into, url('ftp', path)),
    ],
  ])('%s leaves the entry pending until the download is resumed', async (_, download, resume) => {
    const { host } = gateway;
    const file = gateway.newFile('B');
    const path = await gateway.offer(file, LARGE);
    const client = start(download(path, file));
    await until(() => existsSync(host.path(file)) && statSync(host.path(file)).size > 0);
    await client.kill();
    expect(await gateway.states(file)).toEqual(['pending']);
    await run(resume(path, file));
    expect(sha256(host.read(file))).toBe(sha256(LARGE));
    expect(await gateway.states(file)).toEqual(['done']);
    await until(() => filesIn(join(host.home, 'store/spool')).length === 0);
  });
});
