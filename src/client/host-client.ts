import type { ClientRequest, IncomingMessage } from 'node:http';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { codeOf, type Fault, messageOf, ZashikiError } from '../platform/errors.js';
import { InvalidFields, type Problem } from '../platform/problems.js';
import { findHost, type HostAddress, reconnectSeconds } from './host-address.js';

const CONNECT_MS = 10_000;
const RECONNECT_PAUSE_MS = 200;

export type Method = 'GET' | 'POST' | 'DELETE';

export interface Call {
  json?: unknown;
  stream?: { type: string; chunks: AsyncIterable<Buffer> };
  commandId?: string;
}

/** The connection to the host failed, so what became of the call is not known. */
export class LinkError extends ZashikiError {
  constructor(message: string) {
    super('unreachable', message);
  }
}

export async function readJson<T>(response: IncomingMessage): Promise<T> {
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of response) chunks.push(chunk as Buffer);
  } catch (error) {
    throw new LinkError(`The connection to the host broke (${codeOf(error) ?? messageOf(error)}).`);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString()) as T;
  } catch {
    throw new LinkError(`The answer (HTTP ${response.statusCode}) is not from a Zashiki host. Check ZASHIKI_URL.`);
  }
}

async function refusal(response: IncomingMessage): Promise<ZashikiError> {
  const body = await readJson<{ fault?: Fault; status: string; message: string; problems?: Problem[] } | null>(
    response,
  );
  if (!body?.fault)
    return new LinkError(`The answer (HTTP ${response.statusCode}) is not from a Zashiki host. Check ZASHIKI_URL.`);
  return body.problems ? new InvalidFields(body.problems) : new ZashikiError(body.fault, body.message, body.status);
}

/** Resolves early when the request ends, since a refusal can come while we are still sending. */
function write(request: ClientRequest, chunk: Buffer): Promise<void> {
  return new Promise((resolve) => {
    if (request.write(chunk)) return resolve();
    const done = (): void => {
      request.off('drain', done).off('close', done);
      resolve();
    };
    request.on('drain', done).on('close', done);
  });
}

/** Calls the API with `node:http`, which starts much faster than `fetch`. */
export class HostClient {
  /** Whether a host has ever taken a connection. Until then a refused one means that none is running. */
  private reached = false;
  private readonly patienceMs = reconnectSeconds() * 1000;

  constructor(
    /** The value of ENV=, or an address. */
    private readonly host?: string | HostAddress,
    private readonly onLost: (message: string) => void = () => undefined,
  ) {}

  /** For calls that are safe to repeat: reads, and commands with an ID. */
  call<T>(method: Method, path: string, call: Call = {}): Promise<T> {
    return this.persist(() => this.callOnce<T>(method, path, call));
  }

  async callOnce<T>(method: Method, path: string, call: Call = {}): Promise<T> {
    return readJson<T>(await this.open(method, path, call));
  }

  /** Repeats `work` while the connection fails, which rides out a restart of the host. */
  async persist<T>(work: () => Promise<T>): Promise<T> {
    for (let deadline: number | undefined; ; await setTimeout(RECONNECT_PAUSE_MS)) {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof LinkError) || !this.reached) throw error;
        if (deadline === undefined) this.onLost(`${error.message} Trying again for ${this.patienceMs / 1000} seconds.`);
        deadline ??= performance.now() + this.patienceMs;
        if (performance.now() >= deadline)
          throw new LinkError(
            `The connection to the host broke, and it did not come back in ${this.patienceMs / 1000} seconds.`,
          );
      }
    }
  }

  /** Adds what to do when the host was lost with a command's outcome unknown. */
  async advising<T>(advice: string, work: Promise<T>): Promise<T> {
    return work.catch((error: unknown) => {
      throw error instanceof LinkError && this.reached ? new LinkError(`${error.message} ${advice}`) : error;
    });
  }

  /** Every item of a paged list. */
  async *pages<T extends { cursor: number }>(
    path: string,
    query: Record<string, string | boolean | undefined>,
  ): AsyncIterable<T[]> {
    const given = Object.entries(query).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, String(value)]],
    );
    for (let after = 0; ;) {
      const page = await this.call<T[]>(
        'GET',
        `${path}?${new URLSearchParams([...given, ['after', String(after)]] as [string, string][]).toString()}`,
      );
      if (page.length === 0) return;
      yield page;
      after = page.at(-1)!.cursor;
    }
  }

  /** Resolves with a successful response whose body is still to be read. */
  async open(method: Method, path: string, { json, stream, commandId }: Call = {}): Promise<IncomingMessage> {
    const { url, token, ca } = typeof this.host === 'object' ? this.host : findHost(this.host);
    const { request: send } =
      url.protocol === 'https:' ? process.getBuiltinModule('node:https') : process.getBuiltinModule('node:http');
    const user = process.env.USER ?? process.env.USERNAME ?? 'job';
    const request = send(`${url.origin}${url.pathname.replace(/\/$/, '')}/api/v1/${path}`, {
      method,
      agent: false,
      ...(ca && { ca }),
      headers: {
        authorization: `Bearer ${token}`,
        // The host must not close on us while it refuses an upload that we are still sending.
        connection: stream ? 'keep-alive' : 'close',
        'zashiki-actor': `${user}@${hostname()}`.replace(/[^!-~]/g, '_'),
        ...(commandId && { 'idempotency-key': commandId }),
        ...((stream ?? json) !== undefined && { 'content-type': stream?.type ?? 'application/json' }),
      },
    });
    let connected = false;
    request.on('socket', (socket) => {
      socket.setTimeout(CONNECT_MS, () => request.destroy(new Error('no answer')));
      socket.once('connect', () => {
        this.reached = connected = true;
        socket.setTimeout(0).setKeepAlive(true, 30_000);
      });
    });

    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on('response', resolve).on('error', (error) => {
        const cause = codeOf(error) ?? error.message;
        if (/CERT|UNABLE_TO_VERIFY/.test(cause)) {
          const remedy = 'Set ZASHIKI_CA to its certificate, and use a name that the certificate carries.';
          return reject(
            new ZashikiError('unreachable', `The certificate of ${url.origin} is not trusted (${cause}). ${remedy}`),
          );
        }
        const unreached = `The host at ${url.origin} cannot be reached (${cause}). Start it with zashiki serve, or check ZASHIKI_URL.`;
        reject(new LinkError(connected ? `The connection to the host broke (${cause}).` : unreached));
      });
      if (!stream) return void request.end(json === undefined ? undefined : JSON.stringify(json));
      (async () => {
        for await (const chunk of stream.chunks) {
          if (request.destroyed) return;
          await write(request, chunk);
        }
        request.end();
      })().catch((error: Error) => {
        reject(error);
        request.destroy();
      });
    });
    if (stream) response.once('end', () => request.destroy());
    if (response.statusCode !== 200) throw await refusal(response);
    return response;
  }
}
