import { oneLine } from '../../platform/errors.js';
import { untouched } from '../failures.js';
import { quiet } from '../lifeline.js';
import { type RemoteStat, type Transport, TransportError, type WriteMode } from '../transport.js';
import type { AgentLink } from './agent-link.js';
import { type Answer, type Delivery, NAMES_A_PAGE, PIECE_BYTES, type Question, WINDOW } from './protocol.js';

const MAX_NAMES = 100_000;

/**
 * One transfer's use of an agent's link. Ending it leaves the link up: the agent works in order,
 * so whatever this transport had asked for is over before the next one's first question.
 */
export class AgentTransport implements Transport {
  readonly unsafeTail = PIECE_BYTES * WINDOW;
  private error?: TransportError;
  private readonly waits = new Set<(error: TransportError) => void>();
  private readonly openFiles = new Set<number>();

  constructor(
    private readonly link: AgentLink,
    private readonly timeoutSeconds: number,
  ) {}

  get closed(): boolean {
    return this.error !== undefined || this.link.closed;
  }

  async identify(path: string): Promise<string> {
    return this.needed((await this.ask({ op: 'identify', path })).text);
  }

  /** Resolves when the Acceptor's command has ended, with a remark if it failed. */
  async accept(delivery: Delivery): Promise<string | undefined> {
    const { text } = await this.ask({ op: 'accept', delivery });
    return text && oneLine(text);
  }

  /** Fails unless the agent has a print command. */
  async checkPrinter(): Promise<void> {
    await this.ask({ op: 'checkPrinter' });
  }

  /** Resolves when the print command has succeeded with this file, which the agent then removes. */
  async print(path: string): Promise<void> {
    await this.ask({ op: 'print', path });
  }

  async stat(path: string): Promise<RemoteStat | 'missing'> {
    return this.needed((await this.ask({ op: 'stat', path })).stat);
  }

  async list(path: string): Promise<string[]> {
    for (const names: string[] = []; names.length < MAX_NAMES;) {
      const page = this.needed((await this.ask({ op: 'list', path, after: names.at(-1) ?? '' })).names);
      names.push(...page);
      if (page.length < NAMES_A_PAGE) return names;
    }
    throw new TransportError('refused', `"${path}" holds more than ${MAX_NAMES} files. Move some away.`);
  }

  async makeFolder(path: string): Promise<void> {
    await this.ask({ op: 'makeFolder', path });
  }

  async write(path: string, data: AsyncIterable<Buffer>, mode: WriteMode): Promise<void> {
    const file = await this.open(path, mode.kind, mode.kind === 'resume' ? mode.offset : 0);
    const source = data[Symbol.asyncIterator]();
    const underWay: Promise<Answer>[] = [];
    try {
      for (let next; !(next = await this.whileOpen(source.next())).done;) {
        for (let at = 0; at < next.value.length; at += PIECE_BYTES) {
          if (underWay.length === WINDOW) await underWay.shift();
          underWay.push(quiet(this.ask({ op: 'write', file }, next.value.subarray(at, at + PIECE_BYTES))));
        }
      }
      await Promise.all([...underWay, this.ask({ op: 'commit', file })]);
    } finally {
      this.release(file);
      // Not awaited: a source that is stuck would hold the failure back.
      void quiet(Promise.resolve().then(() => source.return?.()));
    }
  }

  async *read(path: string, offset = 0): AsyncIterable<Buffer> {
    const file = await this.open(path, 'read', offset);
    const underWay: Promise<Answer>[] = [];
    let stoppedEarly = true;
    try {
      for (let window = 2; ; window = WINDOW) {
        while (underWay.length < window) underWay.push(quiet(this.ask({ op: 'read', file })));
        const piece = (await this.whileOpen(underWay.shift()!)).data!;
        if (piece.length === 0) break;
        yield piece;
      }
      stoppedEarly = false;
    } catch (error) {
      stoppedEarly = false;
      throw error;
    } finally {
      this.release(file);
      if (stoppedEarly) this.destroy();
    }
  }

  async rename(path: string, to: string, replace: boolean): Promise<void> {
    await this.ask({ op: 'rename', path, to, replace });
  }

  async remove(path: string): Promise<void> {
    await this.ask({ op: 'remove', path });
  }

  close(): Promise<void> {
    this.destroy();
    return Promise.resolve();
  }

  destroy(): void {
    this.error ??= new TransportError('connection', `The transfer with ${this.link.terminal} was stopped.`);
    for (const file of this.openFiles) this.release(file);
    for (const reject of this.waits) reject(this.error);
  }

  private async open(path: string, kind: WriteMode['kind'] | 'read', offset: number): Promise<number> {
    if (this.error) throw untouched(this.error);
    const file = this.link.nextFile();
    const sent = !this.link.closed;
    this.openFiles.add(file);
    try {
      await this.ask({ op: 'open', file, path, kind, offset });
      return file;
    } catch (error) {
      this.release(file);
      // Without an answer, the file may have been made or emptied.
      throw sent && this.closed ? error : untouched(error);
    }
  }

  private release(file: number): void {
    if (this.openFiles.delete(file)) void quiet(this.link.ask({ op: 'close', file }, this.timeoutSeconds));
  }

  private ask(question: Question, data?: Buffer): Promise<Answer> {
    return this.error ? Promise.reject(this.error) : this.whileOpen(this.link.ask(question, this.timeoutSeconds, data));
  }

  private whileOpen<T>(work: Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.error) reject(this.error);
      this.waits.add(reject);
      void work.then(resolve, reject).then(() => this.waits.delete(reject));
    });
  }

  private needed<T>(value: T | undefined): T {
    if (value !== undefined) return value;
    throw new TransportError('trust', `The agent of ${this.link.terminal} gave an incomplete answer. Update it.`);
  }
}
