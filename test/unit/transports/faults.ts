import { randomBytes } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { connect } from '../../../src/transports/connect.js';
import type { Endpoint } from '../../../src/transports/transport.js';
import { startFaultProxy, type FaultProxy } from '../../support/fault-proxy.js';
import { CREATE, dataOf, failureOf, forThisTest, open, readAll } from '../../support/mocks/endpoints.js';
import type { Subject } from './contract.js';

/** What every transport must do on a bad line. */
export function itSurvivesFaults(subject: () => Subject): void {
  const behindProxy = async (timeoutSeconds: number): Promise<[FaultProxy, Endpoint]> => {
    const { endpoint } = subject();
    const protocol = endpoint.protocol === 'sftp' ? 'sftp' : 'ftp';
    const proxy = await forThisTest(startFaultProxy({ port: endpoint.port, protocol }));
    return [proxy, { ...endpoint, port: proxy.port, timeoutSeconds }];
  };

  const exchange = async (endpoint: Endpoint, name: string): Promise<void> => {
    const transport = await connect(endpoint);
    try {
      await transport.write(`.${name}`, dataOf('order'), CREATE);
      expect(await transport.stat(`.${name}`)).toMatchObject({ size: 5 });
      await transport.rename(`.${name}`, name, false);
      expect(String(await readAll(transport, name))).toBe('order');
    } finally {
      transport.destroy();
    }
  };

  it.for(['cut', 'silence'] as const)('reports a %s at any step as a lost connection', async (kind) => {
    const lanes = 4;
    const walk = async (first: number): Promise<number> => {
      const [proxy, endpoint] = await behindProxy(kind === 'cut' ? 20 : 0.5);
      for (let step = first; ; step += lanes) {
        proxy.arm({ step, kind });
        const error = await exchange(endpoint, `${kind}-${step}`).catch((caught: unknown) => caught);
        if (error !== undefined) expect(error, `step ${step}`).toMatchObject({ kind: 'connection' });
        else if (!proxy.fired) return step;
      }
    };
    const ends = await Promise.all(Array.from({ length: lanes }, (_, lane) => walk(lane + 1)));
    expect(Math.min(...ends)).toBeGreaterThan(20);
  });

  it('resumes a write that was cut, and fails a read that was', async () => {
    const content = randomBytes(12 * 1024 * 1024);
    const [proxy, endpoint] = await behindProxy(20);
    proxy.cutAfterBytes(10 * 1024 * 1024);
    const error = await failureOf((await open(endpoint)).write('resumed', dataOf(content), CREATE));
    expect(error).toMatchObject({ kind: 'connection', untouched: false });

    const transport = await open(endpoint);
    const { size } = (await transport.stat('resumed')) as { size: number };
    const offset = size - transport.unsafeTail;
    expect(offset).toBeGreaterThan(0);
    await transport.write('resumed', dataOf(content.subarray(offset)), { kind: 'resume', offset });
    expect((await readFile(join(subject().folder, 'resumed'))).equals(content)).toBe(true);

    proxy.cutAfterBytes(1024 * 1024);
    expect((await failureOf(readAll(transport, 'resumed'))).kind).toBe('connection');
  });

  it('lets a slow transfer take longer than the deadline', async () => {
    const content = randomBytes(1500 * 1024);
    await writeFile(join(subject().folder, 'slow-down'), content);
    const [proxy, endpoint] = await behindProxy(2);
    const [up, down] = [await open(endpoint), await open(endpoint)];
    proxy.throttle(500 * 1024);
    const [, read] = await Promise.all([up.write('slow-up', dataOf(content), CREATE), readAll(down, 'slow-down')]);
    expect(read.equals(content)).toBe(true);
    expect((await readFile(join(subject().folder, 'slow-up'))).equals(content)).toBe(true);
  });
}
