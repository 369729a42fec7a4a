import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { connect } from '../../../src/transports/connect.js';
import { TransportError, type Endpoint, type Transport } from '../../../src/transports/transport.js';

type Connection = Pick<Endpoint, 'protocol' | 'host' | 'port' | 'user'> &
  Partial<Endpoint> & { privateKeyFile?: string; caFile?: string };

export const CREATE = { kind: 'create' } as const;

/** The endpoint for a site file's `connection:`. */
export function endpointOf({ privateKeyFile, caFile, ...rest }: Connection, changes: Partial<Endpoint> = {}): Endpoint {
  return {
    dataMode: 'passive',
    nameCode: 'utf-8',
    timeoutSeconds: 20,
    privateKey: privateKeyFile && readFileSync(privateKeyFile, 'utf8'),
    ca: caFile && readFileSync(caFile, 'utf8'),
    ...rest,
    ...changes,
  };
}

/** Connects for the length of the running test. */
export async function open(endpoint: Endpoint): Promise<Transport> {
  const transport = await connect(endpoint);
  onTestFinished(() => transport.close());
  return transport;
}

/** Stops a server when the running test ends. */
export async function forThisTest<T extends { stop(): Promise<void> }>(starting: Promise<T>): Promise<T> {
  const server = await starting;
  onTestFinished(() => server.stop());
  return server;
}

export function dataOf(...chunks: (string | Buffer)[]): AsyncIterable<Buffer> {
  return Readable.from(chunks.map((chunk) => Buffer.from(chunk)));
}

export function readAll(transport: Transport, path: string, offset?: number): Promise<Buffer> {
  return buffer(transport.read(path, offset));
}

export async function failureOf(work: Promise<unknown>): Promise<TransportError> {
  try {
    await work;
  } catch (error) {
    if (error instanceof TransportError) return error;
    throw error;
  }
  throw new Error('expected a TransportError, but the operation succeeded');
}
