import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { type SecureContext, TLSSocket } from 'node:tls';
import { oneLine } from '../../platform/errors.js';
import { NameCode } from '../name-code.js';
import type { Visit } from '../visit.js';
import { eventOrAbort } from '../waiting.js';
import { type Command, CommandParser, MAX_LINE_BYTES } from './command-parser.js';

const MAX_WAITING_COMMANDS = 64;
/** A killed client's two connections close together, but the news of them travels apart. */
const LAST_WORD_MS = 150;

/** The control connection. It is read during transfers too, to notice ABOR and a client's death. */
export class Control extends EventEmitter<{ command: []; abort: [] }> {
  readonly names = new NameCode();
  private socket: Socket;
  private parser = new CommandParser();
  private waiting: Command[] = [];

  constructor(private readonly visit: Visit) {
    super();
    this.socket = visit.socket.on('data', this.receive);
    visit.farewell = (why) => this.reply(421, why);
  }

  get secure(): boolean {
    return this.socket instanceof TLSSocket;
  }

  /** `undefined` when the connection is over. */
  async next(): Promise<Command | undefined> {
    const { gone } = this.visit;
    // A flood of commands must leave time for other clients.
    if (this.waiting.length > 0) await setImmediate();
    if (this.socket.writableNeedDrain) await eventOrAbort(this.socket, 'drain', gone);
    while (this.waiting.length === 0 && !gone.aborted) {
      this.socket.resume();
      await eventOrAbort(this, 'command', gone);
    }
    this.visit.touch();
    return gone.aborted ? undefined : this.waiting.shift();
  }

  /** With `details`, a reply of several lines. */
  reply(code: number, text: string, details?: string[]): void {
    const lines = details
      ? [`${code}-${text}`, ...details.map((line) => ` ${line}`), `${code} End`]
      : [`${code} ${text}`];
    if (this.socket.writable)
      this.socket.write(this.names.encode(lines.map((line) => `${oneLine(line)}\r\n`).join('')));
  }

  /** Whether the client is still there, a moment from now. While we are not reading, we cannot know. */
  async outlivesData(): Promise<boolean> {
    await setTimeout(LAST_WORD_MS);
    // Timers run before the sockets are polled.
    await setImmediate();
    return !this.visit.gone.aborted && !this.socket.isPaused();
  }

  get abortAsked(): boolean {
    return this.hasAsked('ABOR');
  }

  hasAsked(wanted: string): boolean {
    return this.waiting.some(({ verb }) => verb === wanted);
  }

  startTls(secureContext: SecureContext): void {
    this.reply(234, 'Start TLS.');
    // What came in the clear behind AUTH must not pass as protected.
    this.waiting = [];
    this.parser = new CommandParser();
    this.socket.off('data', this.receive);
    const end = (): void => this.visit.end();
    this.socket = new TLSSocket(this.socket, { isServer: true, secureContext });
    this.socket.on('data', this.receive).on('error', end).on('end', end).on('close', end);
  }

  async hangUp(): Promise<void> {
    await eventOrAbort(this.socket.end(), 'finish', this.visit.gone);
    this.visit.end();
  }

  private readonly receive = (chunk: Buffer): void => {
    const commands = this.parser.push(chunk);
    if (this.parser.overflowed) return this.visit.end(`A command has at most ${MAX_LINE_BYTES} bytes.`);
    this.waiting = this.waiting.concat(commands);
    if (this.waiting.length > MAX_WAITING_COMMANDS) this.socket.pause();
    if (this.abortAsked) this.emit('abort');
    this.emit('command');
  };
}
