import { createServer, type Socket } from 'node:net';
import { freePort, listenOnLoopback } from './ports.js';

/** SSF of `count` pages, each of which says `PAGE-n;` and has `filler` more lines. */
export function pagesOfSsf(count: number, filler = 0) {
  const body = `      R1${'在庫 ｻﾞｲｺ 0123456789 '.repeat(5)}\n`.repeat(filler);
  return Array.from({ length: count }, (_, at) => `      T PAGE-${at + 1};\n${body}`).join('');
}

export const pagesIn = (bytes: Buffer) =>
  [...bytes.toString('latin1').matchAll(/PAGE-(\d+);/g)].map(([, n]) => Number(n));

export const upTo = (last: number, first = 1) => Array.from({ length: last - first + 1 }, (_, at) => first + at);

/** Port 9100 on loopback. Whatever it has taken beyond the page at which it fails is lost, as in a printer's buffer. */
export class RawPrinter {
  /** What each connection has put on paper. */
  jobs: Buffer[] = [];
  /** Applies to the next job that reaches this page. */
  fault?: { page: number; how: 'reset' | 'close' | 'stall' };
  stalled = false;
  port = 0;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((socket) => this.take(socket));

  async start() {
    this.port ||= await freePort();
    await listenOnLoopback(this.server, this.port);
    return this;
  }

  async stop() {
    for (const socket of this.sockets) socket.destroy();
    await new Promise((closed) => this.server.close(closed));
  }

  terminal(id: string, subscriber: string, printer: object = {}) {
    const connection = { protocol: 'raw', host: '127.0.0.1', port: this.port };
    return { id, subscriber, retrySeconds: 0.2, printer: { language: 'escp', ...printer }, connection };
  }

  /** The pages of each job since the last call. */
  printed() {
    return this.jobs.splice(0).map(pagesIn);
  }

  private take(socket: Socket) {
    this.sockets.add(socket);
    const job = this.jobs.push(Buffer.alloc(0)) - 1;
    socket.on('error', () => undefined);
    socket.on('data', (chunk: Buffer) => {
      const bytes = Buffer.concat([this.jobs[job]!, chunk]);
      const cut = this.fault ? bytes.indexOf(`PAGE-${this.fault.page};`) : -1;
      this.jobs[job] = cut < 0 ? bytes : bytes.subarray(0, cut);
      if (cut < 0) return;
      const { how } = this.fault!;
      this.fault = undefined;
      this.stalled = how === 'stall';
      if (how === 'stall') socket.pause().allowHalfOpen = true;
      else if (how === 'reset') socket.resetAndDestroy();
      else socket.destroy();
    });
  }
}
