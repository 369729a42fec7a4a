import { randomBytes } from 'node:crypto';
import { chmod, mkdir, mkdtemp, readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, it } from 'vitest';
import { connect } from '../../../src/transports/connect.js';
import { probeEndpoint } from '../../../src/transports/probe.js';
import type { Endpoint, Transport } from '../../../src/transports/transport.js';
import { CREATE, dataOf, failureOf, open, readAll } from '../../support/mocks/endpoints.js';

export interface Subject {
  endpoint: Endpoint;
  /** The local path of the endpoint's root. */
  folder: string;
}

const LARGE = randomBytes(9 * 1024 * 1024 + 13);

/** What every transport must do, against any server that allows everything. */
export function itKeepsTheContract(subject: () => Subject): void {
  let endpoint: Endpoint;
  let folder: string;
  let transport: Transport;
  const stored = (path: string): Promise<Buffer> => readFile(join(folder, path));
  const place = async (path: string, content: string | Buffer): Promise<void> => {
    await writeFile(join(folder, path), content);
    await chmod(join(folder, path), 0o666);
  };

  beforeEach(async () => {
    folder = await mkdtemp(join(subject().folder, 'case-'));
    await chmod(folder, 0o777);
    endpoint = { ...subject().endpoint, root: `${subject().endpoint.root ?? ''}/${basename(folder)}` };
    transport = await connect(endpoint);
    return () => transport.close();
  });

  it('carries empty, small and large files both ways, byte for byte', async () => {
    for (const content of [Buffer.alloc(0), Buffer.from('a\r\nb\n\x1a\0\xff', 'latin1'), LARGE, Buffer.from('x')]) {
      await transport.write('file', dataOf(content.subarray(0, 5), '', content.subarray(5)), CREATE);
      expect((await stored('file')).equals(content)).toBe(true);
      expect(await transport.stat('file')).toMatchObject({ size: content.length, modified: expect.any(String) });
      expect((await readAll(transport, 'file')).equals(content)).toBe(true);
    }
  });

  it('loses nothing while its reader lags', async () => {
    await place('file', LARGE);
    const chunks: Buffer[] = [];
    for await (const chunk of transport.read('file')) if (chunks.push(chunk) % 16 === 1) await sleep(30);
    expect(Buffer.concat(chunks).equals(LARGE)).toBe(true);
  });

  it('appends, resumes and reads from an offset', async () => {
    await transport.write('log', dataOf('one'), { kind: 'append' });
    await transport.write('log', dataOf('two', 'three'), { kind: 'append' });
    await transport.write('log', dataOf('THREE!'), { kind: 'resume', offset: 6 });
    expect(String(await stored('log'))).toBe('onetwoTHREE!');
    expect(String(await readAll(transport, 'log', 3))).toBe('twoTHREE!');
    expect(await readAll(transport, 'log', 12)).toHaveLength(0);
  });

  it('will not resume beyond the end of a file, or a file that is gone', async () => {
    await place('short', 'abc');
    for (const path of ['short', 'gone']) {
      expect((await failureOf(transport.write(path, dataOf('x'), { kind: 'resume', offset: 9 }))).untouched).toBe(true);
    }
    expect(await readdir(folder)).toEqual(['short']);
    expect(String(await stored('short'))).toBe('abc');
  });

  it('tells a missing file from a folder', async () => {
    await mkdir(join(folder, 'sub'));
    for (const path of ['none', '.none.part', 'sub/none', 'no/such/folder'])
      expect(await transport.stat(path)).toBe('missing');
    expect((await failureOf(transport.stat('sub'))).kind).toBe('refused');
    expect((await failureOf(readAll(transport, 'sub'))).kind).toBe('refused');
    expect((await failureOf(transport.remove('sub'))).kind).toBe('refused');
    expect((await failureOf(readAll(transport, 'none'))).kind).toBe('missing');
    expect((await failureOf(transport.list('none'))).kind).toBe('missing');
  });

  it('stays usable after a missing folder, and makes it', async () => {
    for (const work of [() => transport.write('a/b/file', dataOf('x'), CREATE), () => readAll(transport, 'a/b/file')]) {
      expect(await failureOf(work())).toMatchObject({
        kind: expect.stringMatching(/missing|refused/),
        untouched: true,
      });
    }
    for (const path of ['a/b', 'a/b', '']) await transport.makeFolder(path);
    await transport.write('a/b/file', dataOf('x'), CREATE);
    expect(await transport.list('a/b')).toEqual(['file']);
    expect((await failureOf(transport.makeFolder('a/b/file'))).kind).toBe('refused');
  });

  it('lists regular files only, dot files too', async () => {
    expect(await transport.list('')).toEqual([]);
    const names = ['.hidden', ...Array.from({ length: 230 }, (_, index) => `order ${index}.txt`)];
    for (const name of names) await place(name, '');
    await mkdir(join(folder, 'sub'));
    await symlink('.hidden', join(folder, 'link'));
    expect((await transport.list('')).sort()).toEqual(names.sort());
  });

  it('renames and removes', async () => {
    await place('.temp', 'new');
    expect((await failureOf(transport.rename('.temp', 'no/folder', true))).kind).toBe('refused');
    await transport.rename('.temp', 'final', false);
    expect(await readdir(folder)).toEqual(['final']);
    expect((await failureOf(transport.rename('.temp', 'other', true))).kind).toBe('missing');
    await transport.remove('final');
    await transport.remove('final');
    expect(await readdir(folder)).toEqual([]);
  });

  it('carries awkward names exactly', async () => {
    for (const name of ['発注 表ソ①.txt', ' leading', '-l', '~home', '[a]{b}', 'a"b\'c', 'total 5', 'a -> b']) {
      await transport.makeFolder(name);
      await transport.write(`${name}/${name}`, dataOf(name), CREATE);
      expect(String(await stored(`${name}/${name}`))).toBe(name);
      expect(await transport.list(name)).toEqual([name]);
      expect(String(await readAll(transport, `${name}/${name}`))).toBe(name);
      await transport.remove(`${name}/${name}`);
      expect(await transport.stat(`${name}/${name}`)).toBe('missing');
    }
  });

  it('refuses names that could reach another file', async () => {
    for (const name of ['', '../up', '/top', 'a//b', 'a\r\nDELE b', 'a\0b', '..\\up', 'a\uFFFD']) {
      const error = await failureOf(transport.write(name, dataOf('x'), CREATE));
      expect(error).toMatchObject({ kind: 'name', untouched: true });
      expect(error.message).not.toMatch(/[\r\n\0]/);
    }
    expect(await transport.list('')).toEqual([]);
  });

  it('passes on the failure of the data as it is', async () => {
    const broken = new Error('the payload cannot be read');
    async function* data(): AsyncGenerator<Buffer> {
      yield LARGE;
      throw broken;
    }
    await expect(transport.write('file', data(), CREATE)).rejects.toBe(broken);
  });

  it('fails a write at once when destroyed, even while its data hangs', async () => {
    async function* data(): AsyncGenerator<Buffer> {
      yield Buffer.from('x');
      setImmediate(() => transport.destroy());
      await new Promise(() => undefined);
    }
    expect(await failureOf(transport.write('file', data(), CREATE))).toMatchObject({
      kind: 'connection',
      untouched: false,
    });
    expect(transport.closed).toBe(true);
    expect((await failureOf(transport.stat('file'))).kind).toBe('connection');
    expect((await failureOf(transport.write('file', dataOf('x'), CREATE))).untouched).toBe(true);
  });

  it('fails a read that is destroyed, and lets a reader stop early', async () => {
    await place('file', LARGE);
    const destroyed = async (): Promise<void> => {
      for await (const chunk of transport.read('file')) if (chunk.length > 0) transport.destroy();
    };
    expect((await failureOf(destroyed())).kind).toBe('connection');
    const other = await open(endpoint);
    for await (const chunk of other.read('file')) if (chunk.length > 0) break;
    expect(other.closed).toBe(true);
  });

  it('does not count the time that our own side takes', async () => {
    await place('old', 'slow');
    const impatient = { ...endpoint, timeoutSeconds: 2 };
    const [writer, reader] = [await open(impatient), await open(impatient)];
    async function* data(): AsyncGenerator<Buffer> {
      yield Buffer.from('slow');
      await sleep(2600);
    }
    const reading = async (): Promise<void> => {
      for await (const chunk of reader.read('old')) expect(await sleep(2600, String(chunk))).toBe('slow');
    };
    await Promise.all([writer.write('new', data(), CREATE), reading()]);
    expect(String(await stored('new'))).toBe('slow');
  });

  it('refuses a root that is not there', async () => {
    const error = await failureOf(connect({ ...endpoint, root: `${endpoint.root}/unmounted` }));
    expect(error).toMatchObject({ kind: 'refused', message: expect.stringContaining('`root`') });
  });

  it('stops connecting when told to', async () => {
    const controller = new AbortController();
    const connecting = connect(endpoint, controller.signal);
    controller.abort();
    expect((await failureOf(connecting)).kind).toBe('connection');
    const later = new AbortController();
    const connected = await connect(endpoint, later.signal);
    later.abort();
    expect(await connected.stat('none')).toBe('missing');
    await connected.close();
  });

  it('passes the probe, which leaves no file behind', async () => {
    const steps = await probeEndpoint(endpoint, {
      tempPath: 'tmp/.t',
      finalPath: 'f',
      publish: 'rename',
      readOnly: false,
    });
    expect(steps.filter(({ outcome }) => outcome === 'failed')).toEqual([]);
    expect(steps.map(({ step }) => step).slice(-7)).toEqual([
      'list',
      'write',
      'size',
      'read',
      'rename',
      'replace',
      'delete',
    ]);
    expect(await readdir(folder, { recursive: true })).toEqual(['tmp']);
  });
}
