import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { seededBytes, seededRandom } from '../support/random.js';
import { type GatewayHost, type RawFtp, useGateway, user } from '../unit/gateway/support.js';

const staff = (role: string) => ({ ...user(role, ''), role, terminal: undefined });
const gateway = useGateway(
  { ZASHIKI_FTP_PLAIN: 'on', ZASHIKI_MAX_FILE_MIB: '1' },
  {
    terminals: [{ id: 'TOKYO2', subscriber: 'TOKYO', type: 'UFS' }],
    files: [{ id: 'SECRET', restricted: true }, { id: 'OPEN' }, { id: 'RULED' }, { id: 'REPLACED' }],
    catalog: [
      { direction: 'collect', file: 'RULED', params: 'COMN=月次', whenEmpty: 'failure' },
      { direction: 'collect', file: 'REPLACED', params: 'OPT=(OUTPUT)' },
    ],
    users: [
      user('trusted', 'TOKYO', { rights: [{ file: 'SECRET' }] }),
      user('careful', 'TOKYO2', { requireRename: true, requireDelete: true }),
      ...['operator', 'admin'].map(staff),
    ],
  },
);
const sha256 = (content: string | Buffer) => createHash('sha256').update(content).digest('hex');
const nameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);
const folderOf = (path: string) => path.slice(0, path.lastIndexOf('/'));

type Sftp = Awaited<ReturnType<GatewayHost['sftp']>>;
const sessions: Record<string, { sftp: Sftp; ftp: RawFtp }> = {};
let sftp: Sftp;
let ftp: RawFtp;
beforeAll(async () => {
  for (const name of ['tokyo', 'osaka', 'trusted', 'careful'])
    sessions[name] = { sftp: await gateway.sftp(name), ftp: await gateway.ftp(name) };
  ({ sftp, ftp } = sessions.tokyo!);
});
afterAll(() => Object.values(sessions).forEach((session) => session.ftp.socket.destroy()));

describe('every operation against every role', () => {
  const shows = (listing: unknown, path: string) => {
    if (!String(listing).includes(nameOf(path))) throw new Error('There is no such name in the listing');
  };
  const ask = (verb: string) => (as: RawFtp, path: string) => as.must(as.send(`${verb} ${path}`));
  const list = (verb: string) => async (as: RawFtp, path: string) =>
    shows(await as.get(`${verb} ${folderOf(path)}`), path);
  const again = (path: string) => path.replace('/receive/', '/received/');
  type Table<Client> = Record<string, (as: Client, path: string) => Promise<unknown>>;

  // In this order, since a download moves the entry to /received/.
  const ON_ENTRY: { sftp: Table<Sftp>; ftp: Table<RawFtp> } = {
    sftp: {
      list: async (as, path) => shows(await as.names(folderOf(path)), path),
      stat: (as, path) => as.call('stat', path),
      lstat: (as, path) => as.call('lstat', path),
      setstat: (as, path) => as.call('chmod', path, 0o600),
      read: (as, path) => as.call('readFile', path),
      remove: (as, path) => as.call('unlink', path),
      'list again': async (as, path) => shows(await as.names(folderOf(again(path))), path),
      'read again': (as, path) => as.call('readFile', again(path)),
    },
    ftp: {
      ...Object.fromEntries(['LIST', 'NLST', 'MLSD'].map((verb) => [verb, list(verb)])),
      ...Object.fromEntries(
        ['SIZE', 'MDTM', 'MLST', 'MFMT 20260101000000', 'SITE CHMOD 600'].map((verb) => [verb, ask(verb)]),
      ),
      RETR: (as, path) => as.get(`RETR ${path}`),
      DELE: ask('DELE'),
      'RETR again': (as, path) => as.get(`RETR ${again(path)}`),
    },
  };
  const ON_SEND: typeof ON_ENTRY = {
    sftp: {
      list: (as, folder) => as.names(folder),
      mkdir: (as, folder) => as.call('mkdir', folder),
      write: (as, folder) => as.put(`${folder}/s.part`, 'a\n'),
      rename: (as, folder) => as.call('rename', `${folder}/s.part`, `${folder}/s.txt`),
    },
    ftp: {
      CWD: ask('CWD'),
      MKD: ask('MKD'),
      STOR: (as, folder) => as.put(`STOR ${folder}/f.part`, 'a\n'),
      APPE: (as, folder) => as.put(`APPE ${folder}/f.part`, 'b\n'),
      RNTO: async (as, folder) => {
        const from = await as.send(`RNFR ${folder}/f.part`);
        if (!from.startsWith('350')) throw new Error(from);
        await ask('RNTO')(as, `${folder}/f.txt`);
      },
    },
  };
  async function check(table: typeof ON_ENTRY, name: string, allowed: boolean, target: () => Promise<string>) {
    for (const road of ['sftp', 'ftp'] as const) {
      const path = await target();
      for (const [operation, attempt] of Object.entries(table[road])) {
        const outcome = await attempt(sessions[name]![road], path).then(() => 'allowed', String);
        expect(outcome, `${road} ${operation}`).toMatch(allowed ? /^allowed$/ : /There is no|cannot be made/);
      }
    }
  }

  it.each([
    ['tokyo', 'OPEN', 'TOKYO', true],
    ['osaka', 'OPEN', 'TOKYO', false],
    ['tokyo', 'OPEN', 'AZSYSTEM', false],
    ['tokyo', 'SECRET', 'TOKYO', false],
    ['trusted', 'SECRET', 'TOKYO', true],
    ['trusted', 'SECRET', 'OSAKA', false],
  ])('%s on an entry of %s for %s: %s', async (name, file, destination, allowed) => {
    await check(ON_ENTRY, name, allowed, () => gateway.offer(file, 'a\n', destination));
    expect((await gateway.states(file)).slice(-2)).toEqual(Array(2).fill(allowed ? 'done' : 'pending'));
  });

  it.each([
    ['tokyo', 'OPEN/osaka', true],
    ['tokyo', 'SECRET', false],
    ['tokyo', 'NOSUCH', false],
    ['trusted', 'SECRET', true],
  ])('%s in /send/%s: %s', async (name, folder, allowed) => {
    const before = (await gateway.host.entries()).length;
    await check(ON_SEND, name, allowed, async () => `/send/${folder}`);
    const made = (await gateway.host.entries()).slice(before).map((entry) => entry.destination);
    expect(made).toEqual(allowed ? Array(2).fill(folder.includes('/') ? 'OSAKA' : 'AZSYSTEM') : []);
  });

  it.each(['operator', 'admin', 'nobody'])('refuses %s at the login', async (name) => {
    await expect(gateway.sftp(name)).rejects.toThrow('authentication');
    await expect(gateway.ftp(name)).rejects.toThrow('530');
  });

  it('refuses each FTP command before the login', async () => {
    const { COMMANDS_AFTER_LOGIN } = await import('../../src/gateway/ftp/ftp-protocol.js');
    const stranger = await gateway.connectFtp();
    await stranger.reply();
    for (const verb of Object.keys(COMMANDS_AFTER_LOGIN))
      expect(await stranger.send(`${verb} /`), verb).toMatch(/^530/);
    stranger.socket.destroy();
  });

  it('shows neither restricted files, other subscribers nor the uploads of others, and changes no folder', async () => {
    await sessions.osaka!.sftp.put('/send/OPEN/theirs.part', 'a\n');
    for (const top of ['/send', '/receive', '/received']) expect(await sftp.names(top)).not.toContain('SECRET');
    expect(await sftp.names('/send/OPEN')).toEqual([]);
    expect(await sftp.names('/../..')).toEqual(['receive', 'received', 'send']);
    await expect(sftp.call('rename', '/send/OPEN/theirs.part', '/send/OPEN/mine')).rejects.toThrow('There is no');
    await expect(sftp.put('/receive/OPEN/a', 'a')).rejects.toThrow('cannot be written');
    await expect(sftp.put('/send/OPEN/OSAKA', 'a')).rejects.toThrow('cannot be a file');
    await expect(sftp.put('/send/OPEN/NOBODY/a', 'a')).rejects.toThrow('not defined');
    await expect(sftp.call('rmdir', '/send/OPEN')).rejects.toThrow('cannot be removed');
    await expect(sftp.call('symlink', '/a', '/send/OPEN/b')).rejects.toThrow('does not offer');
    expect(JSON.stringify(await gateway.host.api('GET', 'audit?action=access.refused'))).toContain('cannot be removed');
  });

  it('takes a right away at once, and ends the sessions of a disabled user', async () => {
    const { trusted } = sessions;
    const handle = await trusted!.sftp.call('open', '/send/SECRET/late.txt', 'w');
    await gateway.host.apply({ users: [user('trusted', 'TOKYO')] });
    await expect(trusted!.sftp.call('close', handle)).rejects.toThrow('There is no file SECRET');
    await gateway.host.apply({ users: [user('trusted', 'TOKYO', { disabled: true })] });
    expect(await trusted!.ftp.reply()).toMatch(/^421 .*changed or removed/);
    await trusted!.sftp.closed;
  });
});

describe('uploads', () => {
  it('takes writes in any order, and refuses holes, short files and appends', async () => {
    const file = gateway.newFile();
    const upload = async (flags: string, writes: [string, number][], attributes = {}) => {
      const handle = await sftp.call('open', `/send/${file}/a.txt`, flags, attributes);
      for (const [text, at] of writes) await sftp.write(handle, text, at).catch(() => undefined);
      await sftp.call('close', handle);
    };
    await expect(upload('w', [['b\n', 2]])).rejects.toThrow('lacks the bytes from 0');
    await expect(upload('w', [['a\n', 0]], { size: 4 })).rejects.toThrow('lacks the bytes from 2');
    await expect(
      upload('w', [
        ['a\n', 0],
        ['b', 2 ** 20],
      ]),
    ).rejects.toThrow('ZASHIKI_MAX_FILE_MIB');
    await expect(ftp.put(`STOR /send/${file}/a.txt`, Buffer.alloc(2 ** 20 + 1, 'a\n'))).rejects.toThrow(
      'ZASHIKI_MAX_FILE_MIB',
    );
    await upload('w', [
      ['b\n', 2],
      ['a\n', 0],
    ]);
    await expect(upload('a', [['c\n', 4]])).rejects.toThrow('no unfinished upload');
    await expect(ftp.put(`APPE /send/${file}/a.txt`, 'c\n')).rejects.toThrow('no unfinished upload');
    await expect(ftp.put(`STOR /send/${file}/a.txt`, 'c\n', 'REST 4')).rejects.toThrow('no unfinished upload');
    expect(await gateway.host.entries(file)).toMatchObject([{ sha256: sha256('a\nb\n'), comment: 'a.txt' }]);
  });

  it('counts a temporary name once, when it is renamed by any connection of its user', async () => {
    const [file, careful] = [gateway.newFile(), sessions.careful!];
    await expect(careful.sftp.put(`/send/${file}/a.txt`, 'a\n')).rejects.toThrow('temporary name');
    for (const suffix of ['part', 'FILEPART', 'tmp', 'partial'])
      await careful.sftp.put(`/send/${file}/a.${suffix}`, 'a\nxxx');
    await expect(careful.ftp.put(`STOR /send/${file}/a.tmp`, 'b\n', 'REST 9')).rejects.toThrow('only 5 bytes');
    await careful.ftp.put(`STOR /send/${file}/a.part`, 'b\n', 'REST 2');
    expect(await gateway.states(file)).toEqual([]);
    await careful.ftp.send(`RNFR /send/${file}/a.part`);
    await Promise.allSettled([
      careful.ftp.send(`RNTO /send/${file}/a.txt`),
      careful.sftp.call('rename', `/send/${file}/a.part`, `/send/${file}/a.txt`),
    ]);
    expect(await gateway.host.entries(file)).toMatchObject([{ sha256: sha256('a\nb\n'), comment: 'a.txt' }]);
  });

  it('stores nothing after ABOR or a reset of the data connection', async () => {
    const file = gateway.newFile();
    (await ftp.begin(`STOR /send/${file}/a.txt`)).end('a\n');
    expect([await ftp.send('ABOR'), await ftp.reply()].map((reply) => reply.slice(0, 3))).toEqual(['426', '226']);
    const data = await ftp.begin(`STOR /send/${file}/a.txt`);
    data.write('a\n', () => data.resetAndDestroy());
    expect(await ftp.reply()).toMatch(/^426/);
    expect(await gateway.states(file)).toEqual([]);
  });

  it('follows the catalog', async () => {
    await expect(sftp.put('/send/RULED/a.txt', '')).rejects.toThrow('whenEmpty');
    expect(await gateway.host.api('GET', 'audit?target=/send/RULED/a.txt')).toMatchObject([
      { action: 'upload.refused' },
    ]);
    await sftp.put('/send/RULED/a.txt', 'a\n');
    expect(await gateway.host.entries('RULED')).toMatchObject([{ comment: '月次' }]);
    for (const text of ['a\n', 'b\n']) await sftp.put('/send/REPLACED/a.txt', text);
    expect(await gateway.states('REPLACED')).toEqual(['erased', 'pending']);
  });

  it('reads CP932 names, and refuses binary data in TYPE A', async () => {
    const [file, binary, osaka] = [gateway.newFile(), gateway.newFile('B'), sessions.osaka!.ftp];
    await osaka.send('TYPE A');
    await osaka.put(iconv.encode(`STOR /send/${file}/表ソ.txt`, 'cp932'), iconv.encode('給与\r\n', 'cp932'));
    expect(await gateway.host.entries(file)).toMatchObject([{ comment: '表ソ.txt', code: 'shift_jis', records: 1 }]);
    await expect(osaka.put(`STOR /send/${binary}/a`, 'a')).rejects.toThrow('binary mode');
    await expect(osaka.get(`RETR ${await gateway.offer(binary, 'a', 'OSAKA')}`)).rejects.toThrow('binary mode');
    await osaka.send('TYPE I');
  });
});

describe('downloads', () => {
  const read = (handle: Buffer, at: number, length: number) =>
    sftp.call('read', handle, Buffer.alloc(length), 0, length, at);

  it('lists converted sizes beside an entry that cannot be converted', async () => {
    const [file, osaka] = [gateway.newFile(), sessions.osaka!];
    const [bad, good] = [await gateway.offer(file, '😀\n', 'OSAKA'), await gateway.offer(file, '給与明細\n', 'OSAKA')];
    expect(await osaka.sftp.call('readdir', folderOf(good))).toMatchObject([
      { filename: nameOf(bad) },
      { attrs: { size: 10 } },
    ]);
    await expect(osaka.sftp.call('readFile', bad)).rejects.toThrow('U+1F600');
    await expect(osaka.ftp.get(`RETR ${bad}`)).rejects.toThrow('U+1F600');
    expect(await osaka.ftp.get(`RETR ${good}`)).toEqual(iconv.encode('給与明細\r\n', 'cp932'));
    expect(await gateway.states(file)).toEqual(['pending', 'done']);
    expect(await osaka.sftp.call('stat', good)).toMatchObject({ size: 10 });
    expect(await osaka.sftp.names(folderOf(good))).toEqual([nameOf(bad)]);
    await expect(osaka.sftp.call('readFile', good)).rejects.toThrow('There is no');
  });

  it('holds an entry for parallel ranges, and makes it done when they cover it', async () => {
    const file = gateway.newFile('B');
    const path = await gateway.offer(file, seededBytes(300));
    const handles = [];
    for (const at of [200, 0, 100]) await read((handles[at / 100] = await sftp.call('open', path, 'r')), at, 100);
    await expect(sessions.careful!.sftp.call('readFile', path)).rejects.toThrow('being output elsewhere');
    await expect(sessions.careful!.sftp.call('unlink', path)).rejects.toThrow('being output elsewhere');
    for (const at of [2, 0]) await sftp.call('close', handles[at]);
    expect(await gateway.host.states(file)).toEqual(['outgoing']);
    await sftp.call('close', handles[1]);
    expect(await gateway.states(file)).toEqual(['done']);
  });

  it('leaves a small file pending that was sent whole but not taken', async () => {
    const file = gateway.newFile('B');
    const path = await gateway.offer(file, seededBytes(300));
    const [lost, dying] = [await gateway.sftp('tokyo'), await gateway.ftp('tokyo')];
    await lost.call('read', await lost.call('open', path, 'r'), Buffer.alloc(300), 0, 300, 0);
    await lost.end();
    expect(await gateway.states(file)).toEqual(['pending']);
    const data = await dying.begin(`RETR ${path}`);
    await once(data, 'data');
    dying.socket.destroy();
    data.destroy();
    expect(await gateway.states(file)).toEqual(['pending']);
    await sftp.call('close', await sftp.call('open', path, 'r'));
    expect(await gateway.states(file)).toEqual(['pending']);
  });

  it('counts only the delete under requireDelete, and audits what changes nothing', async () => {
    const [file, careful] = [gateway.newFile(), sessions.careful!];
    const path = await gateway.offer(file, 'a\n');
    await careful.ftp.get(`RETR ${path}`);
    expect(await gateway.states(file)).toEqual(['pending']);
    await careful.sftp.call('unlink', path);
    const [done] = await gateway.host.entries(file);
    expect(done!.state).toBe('done');
    const again = path.replace('receive', 'received');
    expect(String(await sftp.call('readFile', again))).toBe('a\n');
    await expect(sftp.call('unlink', again)).rejects.toThrow('Nothing can be deleted');
    expect(await gateway.host.entries(file)).toEqual([done]);
    expect(await gateway.host.api('GET', `audit?action=entry.read&target=${done!.id}`)).toHaveLength(2);
  });
});

describe('guards', () => {
  it('makes data connections only with the peer', async () => {
    let visits = 0;
    const other = createServer((socket) => (visits++, socket.destroy()));
    await once(other.listen(0, '127.0.0.2'), 'listening');
    const { port } = other.address() as AddressInfo;
    for (const command of [`PORT 127,0,0,2,${port >> 8},${port & 255}`, `EPRT |1|127.0.0.2|${port}|`]) {
      expect(await ftp.send(command)).toMatch(/^504/);
      expect(await ftp.send('LIST')).toMatch(/^425/);
    }
    // Only named: no transfer follows, so nothing is connected to.
    expect(await ftp.send('EPRT |1|127.0.0.1|1023|')).toMatch(/^504/);
    other.close();
    expect(visits).toBe(0);

    const passive = { host: '127.0.0.1', port: await ftp.passivePort() };
    expect(await ftp.send('NLST /')).toMatch(/^150/);
    expect(await connect({ ...passive, localAddress: '127.0.0.2' }).toArray()).toEqual([]);
    expect(String(await connect(passive).toArray())).toContain('/send');
    expect(await ftp.reply()).toMatch(/^226/);
  });

  it('answers each of a seeded flood of odd commands', async () => {
    const random = seededRandom('ftp commands');
    const pick = <T>(items: T[]) => items[Math.floor(random() * items.length)]!;
    const verbs = 'CWD MKD SIZE MDTM MLST MFMT SITE DELE RNFR RNTO REST TYPE RETR STOR LIST OPTS PROT USER x'.split(
      ' ',
    );
    const words = [
      '',
      '/',
      '..',
      '/send/',
      '/receive/',
      'T39',
      '/',
      '\0',
      '\xff',
      '*',
      '%s',
      '9'.repeat(300),
      '\r',
      '\x95\x5c',
    ];
    const lines = Array.from({ length: 500 }, () => `${pick(verbs)} ${pick(words)}${pick(words)}${pick(words)}\r\n`);
    const client = await gateway.ftp('tokyo');
    client.socket.write(lines.join(''), 'latin1');
    for (const line of lines) expect(await client.reply(), line).toMatch(/^(?!451)[2-5]\d\d /);
    expect(await client.send(`NOOP ${'x'.repeat(5000)}`)).toMatch(/^421 .*4096 bytes/);
    await client.closed;
  });

  it('limits SFTP handles and packets, and outlives malformed ones', async () => {
    const greedy = await gateway.sftp('tokyo');
    for (let count = 0; count < 64; count++) await greedy.call('opendir', '/');
    await expect(greedy.call('opendir', '/')).rejects.toThrow('64 files and folders');
    greedy.client.subsys('sftp', (_, channel) => {
      channel.resume();
      for (let type = 0; type < 256; type++)
        channel.write(Buffer.from([0, 0, 0, 9, type, ...seededBytes(8, `${type}`)]));
      channel.write(Buffer.from([255, 255, 255, 255]));
    });
    await greedy.closed;
    expect(await sftp.names('/')).toHaveLength(3);
  });

  it('stops with transfers open, which then change nothing', async () => {
    const file = gateway.newFile();
    const { fingerprint } = gateway.started('sftp');
    await sftp.call('open', await gateway.offer(file, 'a\n'), 'r');
    (await ftp.begin(`STOR /send/${file}/a.txt`)).write('a\n');
    expect(await gateway.host.stop()).toBe(0);
    await gateway.host.serve();
    expect(await gateway.host.states(file)).toEqual(['pending']);
    expect(gateway.started('sftp').fingerprint).toBe(fingerprint);
  });
});
