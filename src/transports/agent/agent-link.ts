import type { RawData, WebSocket } from 'ws';
import { oneLine } from '../../platform/errors.js';
import { TransportError } from '../transport.js';
import {
  type Answer,
  answerSchema,
  decodeFrame,
  encodeFrame,
  LEAVE_CODES,
  type Leaving,
  type Question,
} from './protocol.js';

const GOODBYE_MS = 2000;

interface Pending {
  /** A local command takes as long as the agent's own file allows. */
  unhurried: boolean;
  timeoutSeconds: number;
  resolve: (answer: Answer) => void;
  reject: (error: TransportError) => void;
}

/** The host's end of an agent's connection. Answers come in the order of the questions. */
export class AgentLink {
  private readonly pending: Pending[] = [];
  private error?: TransportError;
  private timer?: NodeJS.Timeout;
  private files = 0;

  constructor(
    private readonly socket: WebSocket,
    readonly terminal: string,
    private readonly onEnd: (cause: string) => void = () => undefined,
  ) {
    socket.on('message', (frame) => this.hear(frame));
    socket.on('error', (error) => this.drop(oneLine(error.message)));
    socket.on('close', () => this.end('the connection ended'));
  }

  get closed(): boolean {
    return this.error !== undefined;
  }

  nextFile(): number {
    return this.files++;
  }

  ask(question: Question, timeoutSeconds: number, data?: Buffer): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.error) return reject(this.error);
      this.pending.push({ unhurried: ['accept', 'print'].includes(question.op), timeoutSeconds, resolve, reject });
      if (this.pending.length === 1) this.watchFirst();
      this.socket.send(encodeFrame(question, data));
    });
  }

  /** Tells the agent to end passive mode. */
  leave(how: Leaving, request: number): void {
    this.socket.close(LEAVE_CODES[how], String(request));
    setTimeout(() => this.socket.terminate(), GOODBYE_MS).unref();
    this.end(`request ${request} ended passive mode`);
  }

  drop(cause: string): void {
    this.end(cause);
    this.socket.terminate();
  }

  private hear(frame: RawData): void {
    if (this.error) return;
    const answer = decodeFrame(answerSchema, frame);
    if (!answer || this.pending.length === 0) return this.drop('it sent something that is not an answer');
    const { resolve, reject } = this.pending.shift()!;
    this.watchFirst();
    const { error } = answer.head;
    if (error) reject(new TransportError(error.kind, `The agent of ${this.terminal}: ${oneLine(error.message)}`));
    else resolve({ ...answer.head, data: answer.data });
  }

  private watchFirst(): void {
    clearTimeout(this.timer);
    const [first] = this.pending;
    if (!first || first.unhurried) return;
    const { timeoutSeconds } = first;
    this.timer = setTimeout(() => this.drop(`no answer in ${timeoutSeconds} s`), timeoutSeconds * 1000);
  }

  private end(cause: string): void {
    if (this.error) return;
    const text = `The link to the agent of ${this.terminal} was lost (${cause}). Work goes on when the agent is back.`;
    this.error = new TransportError('connection', text);
    clearTimeout(this.timer);
    this.onEnd(cause);
    for (const { reject } of this.pending.splice(0)) reject(this.error);
  }
}
