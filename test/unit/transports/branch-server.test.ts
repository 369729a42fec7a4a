import { mkdir, mkdtemp, readdir, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { startBranchServer, type BranchServer } from '../../../src/cli/demo/branch-server.js';
import { connect } from '../../../src/transports/connect.js';
import { TransportError, type Endpoint } from '../../../src/transports/transport.js';
import { CREATE, dataOf, endpointOf, failureOf, open, readAll } from '../../support/mocks/endpoints.js';
import { itKeepsTheContract } from './contract.js';
import { itSurvivesFaults } from './faults.js';

const login = { user: 'koyama', password: 'branch-secret' };
let base: string;
let folder: string;
let server: BranchServer;
let endpoint: Endpoint;

beforeAll(async () => {
  base = await mkdtemp(join(tmpdir(), 'zashiki-branch-'));
  folder = join(base, 'served');
  await mkdir(folder);
  server = await startBranchServer({ folder, ...login });
  endpoint = endpointOf({ protocol: 'sftp', host: '127.0.0.1', port: server.port, hostKey: server.hostKey, ...login });
});

afterAll(async () => {
  await server.close();
  await rm(base, { recursive: true });
});

describe('SFTP to the branch server', () => {
  itKeepsTheContract(() => ({ endpoint, folder }));
  itSurvivesFaults(() => ({ endpoint, folder }));

  it('refuses a wrong password without repeating it', async () => {
    const error = await failureOf(connect({ ...endpoint, password: 'wrong-secret' }));
    expect(error).toMatchObject({ kind: 'trust', message: expect.stringContaining('`password`') });
    expect(error.message).not.toContain('wrong-secret');
  });

  it('reports a first host key, and goes no further if it cannot be recorded', async () => {
    const onHostKey = vi.fn(() => Promise.resolve());
    await open({ ...endpoint, hostKey: undefined, onHostKey });
    expect(onHostKey.mock.calls).toEqual([[server.hostKey]]);
    const veto = new TransportError('trust', 'another key was recorded');
    await expect(connect({ ...endpoint, hostKey: undefined, onHostKey: () => Promise.reject(veto) })).rejects.toBe(
      veto,
    );
  });

  it('refuses a changed host key, and shows the new one', async () => {
    const error = await failureOf(connect({ ...endpoint, hostKey: `SHA256:${'A'.repeat(43)}` }));
    expect(error).toMatchObject({ kind: 'trust', message: expect.stringContaining(server.hostKey) });
  });

  it('refuses a Japanese name in a code other than UTF-8', async () => {
    const transport = await open({ ...endpoint, nameCode: 'shift_jis' });
    expect((await failureOf(transport.stat('発注'))).kind).toBe('name');
    expect(await transport.stat('HACYU')).toBe('missing');
  });
});

describe('the branch server', () => {
  it('is confined to its folder', async () => {
    await writeFile(join(base, 'outside'), 'private');
    await symlink(base, join(folder, 'exit'));
    await symlink(join(base, 'planted'), join(folder, 'dangling'));
    const transport = await open({ ...endpoint, root: '../..' });
    expect(await transport.stat('outside')).toBe('missing');
    expect((await failureOf(readAll(transport, 'exit/outside'))).kind).toBe('refused');
    expect((await failureOf(transport.write('dangling', dataOf('x'), CREATE))).kind).toBe('refused');
    expect((await readdir(base)).sort()).toEqual(['outside', 'served']);
  });

  it('drops connections when it closes, and keeps its key when it starts again', async () => {
    const transport = await open(endpoint);
    await server.close();
    await expect.poll(() => transport.closed).toBe(true);
    expect((await failureOf(connect(endpoint))).message).toContain('ECONNREFUSED');
    server = await startBranchServer({ folder, ...login, port: endpoint.port });
    expect(server.hostKey).toBe(endpoint.hostKey);
  });
});
