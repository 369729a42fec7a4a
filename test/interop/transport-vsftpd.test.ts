import { chmod, mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { connect } from '../../src/transports/connect.js';
import { probeEndpoint, type ProbeStep } from '../../src/transports/probe.js';
import type { Endpoint } from '../../src/transports/transport.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { CREATE, dataOf, endpointOf, failureOf, forThisTest, open, readAll } from '../support/mocks/endpoints.js';
import { freePort } from '../support/ports.js';
import { startVsftpd, type VsftpdOptions } from '../support/vsftpd.js';

async function start(options?: VsftpdOptions): Promise<{ endpoint: Endpoint; folder: string }> {
  const { connection, folder } = await forThisTest(startVsftpd(options));
  return { endpoint: endpointOf(connection), folder };
}

async function troubles(endpoint: Endpoint, publish: 'rename' | 'direct' = 'rename'): Promise<ProbeStep[]> {
  const steps = await probeEndpoint(endpoint, { tempPath: '.t', finalPath: 'f', publish, readOnly: false });
  return steps.filter(({ outcome }) => outcome !== 'ok');
}

const hinting = (step: string, text: string): object[] => [{ step, hint: expect.stringContaining(text) }];

describe('stat', () => {
  it.for([
    { config: ['cmds_denied=SIZE,MDTM'], here: { size: 3 }, gone: 'missing' },
    { config: ['dirlist_enable=NO'], here: { size: 3 }, gone: 'missing' },
    { config: ['cmds_denied=SIZE,MDTM', 'dirlist_enable=NO'], here: 'unknown', gone: 'unknown' },
    { config: ['cmds_denied=SIZE,MDTM', 'hide_file={*.part}'], here: 'unknown', gone: 'missing' },
    { config: ['cmds_denied=CWD'], here: { size: 3 }, gone: 'missing', fromTop: true },
    { config: ['download_enable=NO'], here: { size: 3 }, gone: 'missing' },
  ])('under $config', async ({ config, here, gone, fromTop }) => {
    const { endpoint, folder } = await start({ config });
    await writeFile(join(folder, fromTop ? '..' : '.', '.here.part'), 'abc', { mode: 0o600 });
    const transport = await open({ ...endpoint, root: fromTop ? undefined : endpoint.root });
    expect([await transport.stat('.here.part'), await transport.stat('.gone.part')]).toMatchObject([here, gone]);
  });

  it.for([
    { config: [], mode: 0o000 },
    { config: ['cmds_denied=SIZE'], mode: 0o333 },
  ])('does not call a file missing in a folder of mode $mode', async ({ config, mode }) => {
    const { endpoint, folder } = await start({ config });
    await mkdir(join(folder, 'box'));
    await writeFile(join(folder, 'box', 'file'), 'abc');
    await chmod(join(folder, 'box'), mode);
    const transport = await open(endpoint);
    const [found, listing] = [await transport.stat('box/file'), await failureOf(transport.list('box'))];
    await chmod(join(folder, 'box'), 0o777);
    expect([found, listing.kind]).toEqual(['unknown', 'refused']);
  });
});

describe('transfers', () => {
  it('carries CP932 names, with 0x5C as a second byte', async () => {
    const { endpoint, folder } = await start();
    const transport = await open({ ...endpoint, nameCode: 'shift_jis' });
    await transport.makeFolder('ソ');
    await transport.write('ソ/.t', dataOf('x'), CREATE);
    await transport.rename('ソ/.t', 'ソ/表ボ', false);
    await transport.write('表', dataOf('y'), CREATE);
    expect((await readdir(folder, 'buffer')).map((name) => name.toString('hex')).sort()).toEqual(['835c', '955c']);
    expect(await transport.list('ソ')).toEqual(['表ボ']);
    expect(String(await readAll(transport, 'ソ/表ボ'))).toBe('x');
    for (const name of ['😀', 'a*', 'last ']) expect((await failureOf(transport.stat(name))).kind).toBe('name');
    expect(await troubles(endpoint)).toMatchObject(hinting('list', '`nameCode: shift_jis`'));
  });

  it('resumes and reads from an offset without REST, over EPSV', async () => {
    const { endpoint, folder } = await start({ config: ['cmds_denied=REST,PASV'] });
    const transport = await open(endpoint);
    await transport.write('file', dataOf('one'), CREATE);
    await transport.write('file', dataOf('two'), { kind: 'resume', offset: 3 });
    expect((await failureOf(transport.write('file', dataOf('x'), { kind: 'resume', offset: 1 }))).untouched).toBe(true);
    expect(await readFile(join(folder, 'file'), 'utf8')).toBe('onetwo');
    expect(String(await readAll(transport, 'file', 4))).toBe('wo');
  });

  it('does not let the offset of a denied read shift the next write', async () => {
    const { endpoint, folder } = await start({ config: ['download_enable=NO'] });
    const transport = await open(endpoint);
    await failureOf(readAll(transport, 'file', 4));
    await transport.write('file', dataOf('whole'), CREATE);
    expect(await readFile(join(folder, 'file'), 'utf8')).toBe('whole');
  });

  it('listens within activePorts, by EPRT if PORT is denied', async () => {
    const { endpoint } = await start({ config: ['cmds_denied=PORT'] });
    const port = await freePort();
    expect(await (await open({ ...endpoint, dataMode: 'active', activePorts: [port, port] })).list('')).toEqual([]);
    const taken = await open({ ...endpoint, dataMode: 'active', activePorts: [endpoint.port, endpoint.port] });
    expect((await failureOf(taken.list(''))).message).toContain('`activePorts`');
  });
});

describe('FTPS on a bad line', () => {
  it('reports a cut at any step of the control connection as a lost connection', async () => {
    const { endpoint } = await start({ tls: 'explicit' });
    // As opaque to the proxy as SSH is. The data connections go round it.
    const proxy = await forThisTest(startFaultProxy({ port: endpoint.port, protocol: 'sftp' }));
    const exchange = async (name: string): Promise<void> => {
      const transport = await open({ ...endpoint, port: proxy.port });
      await transport.write(name, dataOf('order'), CREATE);
      expect(String(await readAll(transport, name))).toBe('order');
    };
    let step = 0;
    do {
      proxy.arm({ step: ++step, kind: 'cut' });
      await exchange(`file-${step}`).catch((error) =>
        expect(error, `step ${step}`).toMatchObject({ kind: 'connection' }),
      );
    } while (proxy.fired);
    expect(step).toBeGreaterThan(20);
  });

  it('fails a write and a read when the server dies under them', async () => {
    const server = await forThisTest(startVsftpd({ tls: 'explicit' }));
    await writeFile(join(server.folder, 'large'), Buffer.alloc(64 * 1024 * 1024));
    const endpoint = endpointOf(server.connection);
    const [writer, reader] = [await open(endpoint), await open(endpoint)];
    const chunks = reader.read('large')[Symbol.asyncIterator]();
    await chunks.next();
    async function* data(): AsyncGenerator<Buffer> {
      yield Buffer.from('half');
      await server.stop();
    }
    expect((await failureOf(writer.write('file', data(), CREATE))).kind).toBe('connection');
    expect((await failureOf(buffer({ [Symbol.asyncIterator]: () => chunks }))).kind).toBe('connection');
  });
});

describe('the probe names the setting that helps', () => {
  it('dataMode', async () => {
    const { endpoint } = await start({ config: ['pasv_enable=NO'] });
    expect(await troubles(endpoint)).toMatchObject(hinting('data connection', '`dataMode: active`, which was tried'));
  });

  it('publish', async () => {
    const { endpoint, folder } = await start({ config: ['cmds_denied=RNFR,RNTO'] });
    expect(await troubles(endpoint)).toMatchObject(hinting('rename', '`publish: direct`'));
    expect(await troubles(endpoint, 'direct')).toEqual([]);
    expect(await readdir(folder)).toEqual([]);
  });

  it('nothing but warnings for a drop box', async () => {
    const { endpoint } = await start({ config: ['cmds_denied=SIZE,MDTM,RETR,DELE', 'dirlist_enable=NO'] });
    const expected = ['list', 'size', 'read', 'delete'].map((step) => ({ step, outcome: 'warning' }));
    expect(await troubles(endpoint)).toMatchObject(expected);
  });

  it('protocol, caFile and serverName', async () => {
    const { endpoint } = await start({ tls: 'explicit', certificateNames: 'DNS:branch.example' });
    const named = { ...endpoint, serverName: 'branch.example' };
    expect((await failureOf(connect(endpoint))).kind).toBe('trust');
    expect(await troubles(endpoint)).toMatchObject(hinting('certificate', '`serverName`'));
    expect(await troubles({ ...named, ca: undefined })).toMatchObject(hinting('certificate', '`caFile`'));
    expect(await troubles({ ...named, protocol: 'ftp' })).toMatchObject(hinting('login', '`protocol: ftps`, which'));
    for (const protocol of ['sftp', 'ftps-implicit'] as const) {
      expect(await troubles({ ...named, protocol })).toMatchObject(hinting('connect', '`protocol: ftps`'));
    }
    expect(await troubles(named)).toEqual([]);
  });

  it('implicit TLS', async () => {
    const { endpoint } = await start({ tls: 'implicit' });
    const steps = await troubles({ ...endpoint, protocol: 'ftps', timeoutSeconds: 3 });
    expect(steps).toMatchObject(hinting('connect', '`protocol: ftps-implicit`'));
  });

  it('password, root and port; and it leaves a file that is not its own alone', async () => {
    const { endpoint, folder } = await start();
    expect(await troubles({ ...endpoint, password: 'wrong' })).toMatchObject(hinting('login', '`password`'));
    expect(await troubles({ ...endpoint, root: '/nowhere' })).toMatchObject(hinting('root folder', '`root`'));
    expect(await troubles({ ...endpoint, port: await freePort() })).toMatchObject(hinting('connect', '`port`'));
    await writeFile(join(folder, 'f'), 'payroll');
    expect(await troubles(endpoint)).toMatchObject([{ step: 'write', outcome: 'failed' }]);
    expect(await readFile(join(folder, 'f'), 'utf8')).toBe('payroll');
  });
});
