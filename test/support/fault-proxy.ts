import { connect, createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { listenOnLoopback, LOOPBACK } from './ports.js';

export interface Fault {
  /** From 1. What would have been this step is not forwarded. */
  step: number;
  kind: 'cut' | 'silence';
}

export interface FaultProxy {
  readonly port: number;
  /** Counted over all sessions since the last `arm` or `reset`. */
  readonly steps: number;
  readonly fired: boolean;
  /** Sessions accepted since the last `reset`. FTP's data connections are not counted. */
  readonly connections: number;
  /** Bytes forwarded since the last `reset`, towards the server and from it. */
  readonly bytesUp: number;
  readonly bytesDown: number;
  /** Starts counting steps afresh. The fault fires once, on the session that makes the step. */
  arm(fault: Fault): void;
  disarm(): void;
  /** Disarms and zeroes every count. The throttle stays. */
  reset(): void;
  /** For each direction of each connection. */
  throttle(bytesPerSecond: number | undefined): void;
  /** Forwards nothing until the function that it returns is called. */
  pause(): () => void;
  /** Cuts the session that carries the last of this many further bytes, counted over both directions. */
  cutAfterBytes(bytes: number): void;
  stop(): Promise<void>;
}

/** A client's connection to the server, with the data connections that it opened. */
interface Session {
  state: 'open' | 'cut' | 'silence';
  lastEvent: string;
  sockets: Set<Socket>;
  listeners: Set<Server>;
}

type Direction = 'up' | 'down';

/**
 * A loopback proxy that breaks a conversation at a chosen step: each change of direction,
 * and for FTP the opening, the data and the end of each passive data connection. It cannot look into FTPS.
 */
export async function startFaultProxy(target: { port: number; protocol: 'sftp' | 'ftp' }): Promise<FaultProxy> {
  const proxy = new Proxy(target.port, target.protocol === 'ftp');
  await proxy.listen();
  return proxy;
}

class Proxy implements FaultProxy {
  port = 0;
  steps = 0;
  fired = false;
  connections = 0;
  bytesUp = 0;
  bytesDown = 0;
  private fault: Fault | undefined;
  private budget = Infinity;
  private rate: number | undefined;
  private paused: Promise<void> | undefined;
  private readonly sessions = new Set<Session>();
  private readonly server = createServer({ noDelay: true, allowHalfOpen: true }, (client) => this.accept(client));

  constructor(
    private readonly targetPort: number,
    private readonly isFtp: boolean,
  ) {}

  async listen(): Promise<void> {
    this.port = await listenOnLoopback(this.server);
  }

  arm(fault: Fault): void {
    this.fault = fault;
    this.steps = 0;
    this.fired = false;
    for (const session of this.sessions) session.lastEvent = '';
  }

  disarm(): void {
    this.fault = undefined;
    this.budget = Infinity;
  }

  reset(): void {
    this.arm({ step: 0, kind: 'cut' });
    this.disarm();
    this.connections = this.bytesUp = this.bytesDown = 0;
  }

  throttle(bytesPerSecond: number | undefined): void {
    this.rate = bytesPerSecond;
  }

  pause(): () => void {
    let goOn!: () => void;
    this.paused = new Promise((resolve) => (goOn = resolve));
    return goOn;
  }

  cutAfterBytes(bytes: number): void {
    this.budget = bytes;
    this.fired = false;
  }

  stop(): Promise<void> {
    for (const session of this.sessions) this.end(session);
    return new Promise((resolve) => this.server.close(() => resolve()));
  }

  private accept(client: Socket): void {
    const session: Session = { state: 'open', lastEvent: '', sockets: new Set(), listeners: new Set() };
    this.sessions.add(session);
    this.connections++;
    this.join(session, client, this.targetPort, 'control');
  }

  private join(session: Session, client: Socket, port: number, channel: 'control' | 'data'): void {
    const server = connect({ host: LOOPBACK, port, noDelay: true, allowHalfOpen: true });
    for (const socket of [client, server]) {
      session.sockets.add(socket);
      socket.on('error', () => undefined).on('close', () => session.sockets.delete(socket));
    }
    const up = this.pump(session, client, server, channel, 'up');
    const down = this.pump(session, server, client, channel, 'down');
    if (channel === 'data') return;
    // In a silence, this is the client giving up.
    void up.then(async () => {
      if (session.state === 'open') await down;
      this.end(session);
    });
  }

  private async pump(session: Session, from: Socket, to: Socket, channel: string, direction: Direction): Promise<void> {
    try {
      for await (const chunk of from.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        await this.paused;
        if (!this.passes(session, `${channel} ${direction}`)) continue;
        const isReply = this.isFtp && channel === 'control' && direction === 'down';
        await this.forward(session, to, isReply ? await this.redirect(session, chunk) : chunk, direction);
      }
      // The second side to close only acknowledges the first.
      const isStep = channel === 'data' && !from.writableEnded;
      if (isStep ? this.passes(session, 'data end') : session.state === 'open') to.end();
    } catch {
      if (session.state === 'open') reset(to);
    }
  }

  /** Counts a step if the event differs from the one before. False when nothing may be forwarded. */
  private passes(session: Session, event: string): boolean {
    if (session.state !== 'open') return false;
    if (event === session.lastEvent) return true;
    session.lastEvent = event;
    if (++this.steps !== this.fault?.step) return true;
    this.fire(session, this.fault.kind);
    return false;
  }

  private fire(session: Session, kind: Fault['kind']): void {
    this.disarm();
    this.fired = true;
    session.state = kind;
    if (kind === 'cut') this.end(session);
  }

  private async forward(session: Session, to: Socket, chunk: Buffer, direction: Direction): Promise<void> {
    for (let at = 0; at < chunk.length && session.state === 'open';) {
      const { rate } = this;
      const piece = chunk.subarray(at, at + Math.min(this.budget, rate ? Math.ceil(rate / 20) : Infinity));
      at += piece.length;
      this.budget -= piece.length;
      const exhausted = this.budget === 0;
      if (exhausted) this.budget = Infinity;
      this[direction === 'up' ? 'bytesUp' : 'bytesDown'] += piece.length;
      await new Promise((resolve) => to.write(piece, resolve));
      if (exhausted) this.fire(session, 'cut');
      else if (rate) await sleep((piece.length / rate) * 1000);
    }
  }

  /** Points a reply to PASV or EPSV at a port of ours. */
  private async redirect(session: Session, chunk: Buffer): Promise<Buffer> {
    const text = chunk.toString('latin1');
    const match = /^227 .*\((?:\d+,){4}(\d+),(\d+)\)|^229 .*\(\|\|\|(\d+)\|\)/m.exec(text);
    if (!match) return chunk;
    const serverPort = match[3] ? Number(match[3]) : Number(match[1]) * 256 + Number(match[2]);
    // Reading ahead makes the kernel widen its buffer, and a throttled upload would then seem to stand still.
    const listener = createServer({ noDelay: true, allowHalfOpen: true, highWaterMark: 0 }, (client) => {
      listener.close();
      session.listeners.delete(listener);
      this.join(session, client, serverPort, 'data');
      this.passes(session, 'data open');
    });
    const port = await listenOnLoopback(listener);
    session.listeners.add(listener);
    if (!this.sessions.has(session)) listener.close();
    const reply = match[3] ? `229 Passive (|||${port}|)` : `227 Passive (127,0,0,1,${port >> 8},${port & 255})`;
    return Buffer.from(text.replace(match[0], reply), 'latin1');
  }

  private end(session: Session): void {
    this.sessions.delete(session);
    for (const listener of session.listeners) listener.close();
    for (const socket of session.sockets) reset(socket);
  }
}

function reset(socket: Socket): void {
  // A socket that is connecting or shutting down cannot be reset.
  if (socket.destroyed || socket.connecting || socket.writableEnded) socket.destroy();
  else socket.resetAndDestroy();
}
