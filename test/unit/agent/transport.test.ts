import { once } from 'node:events';
import { mkdir, mkdtemp, readdir, readFile, rename, rm, symlink, writeFile } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { Folders } from '../../../src/agent/folders.js';
import { type Accept, Operations } from '../../../src/agent/operations.js';
import { serveLink } from '../../../src/agent/serve-link.js';
import { AgentLink } from '../../../src/transports/agent/agent-link.js';
import { AgentTransport } from '../../../src/transports/agent/agent-transport.js';
import { keepHeartbeat } from '../../../src/transports/agent/heartbeat.js';
import { type Endpoint, TransportError } from '../../../src/transports/transport.js';
import { CREATE, dataOf, endpointOf, failureOf, readAll } from '../../support/mocks/endpoints.js';
import { itKeepsTheContract } from '../transports/contract.js';

// An agent is not dialled, so for the contract "connecting" starts one on the endpoint's root.
vi.mock('../../../src/transports/connect.js', () => ({
  connect: async ({ root, timeoutSeconds }: Endpoint, signal?: AbortSignal) => {
    const { transport } = await linkTo(root!, { timeoutSeconds });
    if (signal?.aborted) throw new TransportError('connection', 'stopped');
    await transport.identify('');
    return transport;
  },
}));

let base: string;
const servers: WebSocketServer[] = [];

async function linkTo(
  root: string,
  {
    named = {},
    accept,
    timeoutSeconds = 20,
  }: { named?: Record<string, string>; accept?: Accept; timeoutSeconds?: number },
) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  servers.push(server);
  await once(server, 'listening');
  const agentSide = new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`);
  const served = serveLink(agentSide, new Operations(new Folders(root, named, 'agent'), accept));
  const [[socket, request]] = await Promise.all([once(server, 'connection'), once(agentSide, 'open')]);
  const link = new AgentLink(socket, 'T1');
  return { link, socket, request, agentSide, served, transport: new AgentTransport(link, timeoutSeconds) };
}

beforeAll(async () => {
  base = await mkdtemp(join(tmpdir(), 'zashiki-agent-'));
});

afterAll(async () => {
  for (const server of servers) {
    for (const client of server.clients) client.terminate();
    server.close();
  }
  await rm(base, { recursive: true });
});

async function newFolder(): Promise<string> {
  return mkdtemp(join(base, 'folder-'));
}

describe('the agent as a transport', () => {
  itKeepsTheContract(() => ({
    endpoint: endpointOf({ protocol: 'sftp', host: '127.0.0.1', port: 1, user: 'agent', root: base }),
    folder: base,
  }));

  it('lists more names than one frame holds', async () => {
    const root = await newFolder();
    const names = Array.from({ length: 1000 }, (_, index) => `F${index}`);
    await Promise.all(names.map((name) => writeFile(join(root, name), '')));
    expect(await (await linkTo(root, {})).transport.list('')).toEqual(names.sort());
  });
});

describe('its folders', () => {
  it('are left by no name, in any operation', async () => {
    const [root, outside] = [await newFolder(), await newFolder()];
    await writeFile(join(outside, 'secret'), 'kept');
    await writeFile(join(root, 'own'), 'own');
    await symlink(outside, join(root, 'door'));
    await symlink(join(outside, 'secret'), join(root, 'link'));
    await symlink(join(outside, 'new'), join(root, 'dangling'));
    const { transport } = await linkTo(root, { named: { A: root } });
    const up = `../${outside.slice(base.length + 1)}/secret`;
    const names = [up, `A/${up}`, `A:/${up}`, join(outside, 'secret'), up.replaceAll('/', '\\'), '.. /x', 'C:/x'];
    for (const name of [...names, 'own:stream', 'door/secret', 'door/new', 'link', 'dangling', '.zashiki-outbox/x']) {
      for (const work of [
        () => transport.stat(name),
        () => transport.list(name),
        () => transport.makeFolder(name),
        () => transport.write(name, dataOf('x'), CREATE),
        () => transport.write(name, dataOf('x'), { kind: 'append' }),
        () => readAll(transport, name),
        () => transport.rename(name, 'taken', true),
        () => transport.rename('own', name, true),
        () => transport.remove(name),
      ]) {
        expect((await failureOf(work())).kind, name).toBe('name');
      }
    }
    expect(await readdir(outside)).toEqual(['secret']);
    expect(await readFile(join(outside, 'secret'), 'utf8')).toBe('kept');
  });

  it('never show a file as missing when the folder is, and tell a new folder from the old', async () => {
    const [root, drive] = [await newFolder(), await newFolder()];
    const { transport } = await linkTo(root, { named: { A: drive } });
    const [ofRoot, ofDrive] = [await transport.identify('x'), await transport.identify('a:/x')];
    await rename(drive, `${drive}.unmounted`);
    expect((await failureOf(transport.stat('A/x'))).kind).toBe('refused');
    await mkdir(drive);
    expect(await transport.identify('A/x')).not.toBe(ofDrive);
    expect(await transport.identify('x')).toBe(ofRoot);
  });
});

describe('a link', () => {
  const delivery = { key: 'k', path: 'f', request: 1, fileId: 'F', destination: 'D', origin: '*', entries: [] };

  it('is over for the agent only when its running operation is, and what waited behind that is dropped', async () => {
    const root = await newFolder();
    await writeFile(join(root, 'temp'), 'x');
    const events: string[] = [];
    const { link, transport, agentSide, served } = await linkTo(root, {
      accept: async () => {
        link.drop('cut');
        await once(agentSide, 'close');
        await readdir(root);
        return void events.push('operation ended');
      },
    });
    const asked = [transport.accept(delivery), transport.rename('temp', 'final', true)].map(failureOf);
    await served.then(() => events.push('link ended'));
    expect(events).toEqual(['operation ended', 'link ended']);
    expect((await Promise.all(asked)).map(({ kind }) => kind)).toEqual(['connection', 'connection']);
    expect(await readdir(root)).toEqual(['temp']);
  });

  it('ends when either side sends nonsense', async () => {
    const first = await linkTo(base, {});
    first.socket.send(Buffer.from('nonsense'));
    expect((await first.served).reason).toContain('not a question');
    const second = await linkTo(base, {});
    second.agentSide.send(Buffer.from('nonsense'));
    await second.served;
    expect(second.link.closed).toBe(true);
  });

  it('ends when the agent does not answer, or the line goes silent', async () => {
    const [unanswered, silent] = [await linkTo(base, { timeoutSeconds: 0.1 }), await linkTo(base, {})];
    for (const { agentSide } of [unanswered, silent]) {
      agentSide.pause();
      onTestFinished(() => agentSide.terminate());
    }
    keepHeartbeat(silent.socket, silent.request.socket, 10);
    expect((await failureOf(unanswered.transport.stat('x'))).message).toContain('no answer');
    expect((await failureOf(silent.transport.accept(delivery))).kind).toBe('connection');
  });
});
