import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingHttpHeaders, type RequestListener } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { join } from 'node:path';
import { type TestHost, until, type Workspace } from './host.js';
import { listenOnLoopback } from './ports.js';

export function addJob(host: Pick<Workspace, 'home'>, name: string, script: string, mode = 0o755) {
  mkdirSync(join(host.home, 'jobs'), { recursive: true });
  writeFileSync(join(host.home, 'jobs', name), `#!/bin/sh\n${script}\n`, { mode });
}

/** A run, once it is in one of these states. */
export const runIn = (host: TestHost, id: number, ...states: string[]) =>
  until(async () => {
    const run = await host.api('GET', `runs/${id}`);
    return states.includes(run.state) && run;
  });

/** The firings of a file, oldest first and with their output, once there are `count` and all have ended. */
export async function firingsOf(host: TestHost, fileId: string, count = 1) {
  const list = await until(async () => {
    const found = await host.api('GET', `firings?fileId=${fileId}`);
    return found.length >= count && found.every((firing: { endedAt: unknown }) => firing.endedAt) && found;
  });
  return Promise.all(list.reverse().map(({ id }: { id: number }) => host.api('GET', `firings/${id}`)));
}

export const alertWith = (host: TestHost, fields: object) =>
  until(async () =>
    (await host.api('GET', 'alerts')).find((alert: Record<string, unknown>) =>
      Object.entries(fields).every(([name, value]) => alert[name] === value),
    ),
  );

/** Self-signed, so `cert` is also what a client trusts. */
export async function loopbackCertificate() {
  const { generate } = await import('selfsigned');
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'receiver' }], {
    ...{ keyType: 'ec', algorithm: 'sha256' },
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  return { cert, key };
}

/** Answers with each of `statuses` in turn, and then with 200. With a certificate it speaks HTTPS. */
export async function startReceiver(certificate?: { cert: string; key: string }) {
  const calls: { path: string; headers: IncomingHttpHeaders; text: string; body: Record<string, unknown> }[] = [];
  const statuses: number[] = [];
  const answer: RequestListener = async (request, response) => {
    const text = Buffer.concat(await request.toArray()).toString();
    calls.push({ path: request.url!, headers: request.headers, text, body: JSON.parse(text) });
    response.writeHead(statuses.shift() ?? 200, { location: '/elsewhere' }).end();
  };
  const server = certificate ? createTlsServer(certificate, answer) : createServer(answer);
  const url = `${certificate ? 'https' : 'http'}://127.0.0.1:${await listenOnLoopback(server)}`;
  return { url, calls, statuses, stop: () => server.close() };
}
