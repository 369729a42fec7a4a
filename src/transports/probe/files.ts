import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { connect } from '../connect.js';
import { quoted } from '../failures.js';
import { folderOf, UNREADABLE } from '../names.js';
import { TransportError, type Endpoint, type Transport } from '../transport.js';
import { hintForDataMode, hintForNameCode } from './listing-trials.js';
import { failedStep, type ProbeStep } from './step.js';

export interface ProbeOptions {
  /** Two names that the probe may create and delete. It leaves a file that is already there alone. */
  tempPath: string;
  finalPath: string;
  publish: 'rename' | 'direct';
  /** Stops after the listing. */
  readOnly: boolean;
}

/** Both line endings, DOS's end-of-file mark and high bytes: what a transfer in text mode would change. */
const CONTENT = Buffer.from('Zashiki connection test. This file may be deleted.\r\n\n\x1a\x00\x95\x5c\xff', 'latin1');

/** The steps after the login. It closes the connection that it is given. */
export class FileProbe {
  /** Files of ours that may be on the server. */
  private readonly written = new Set<string>();

  constructor(
    private readonly endpoint: Endpoint,
    private transport: Transport,
    private readonly options: ProbeOptions,
    private readonly steps: ProbeStep[],
  ) {}

  async run(): Promise<void> {
    try {
      if ((await this.list()) && !this.options.readOnly) await this.deliver();
    } finally {
      await this.cleanUp();
      await this.transport.close();
    }
  }

  private async deliver(): Promise<void> {
    const { tempPath, finalPath, publish } = this.options;
    const first = publish === 'rename' ? tempPath : finalPath;
    if (!(await this.step('write', () => this.write(first)))) return;
    await this.step('size', () => this.checkSize(first));
    await this.step('read', () => this.readBack(first), 'files can be delivered here, but not collected');
    if (publish === 'direct') return;
    const renamed = await this.step('rename', () => this.rename(false));
    const last = this.steps.at(-1);
    if (!renamed && last && !this.transport.closed) {
      last.hint = 'allow renaming on the server, or set `publish: direct`: a consumer may then see half a file';
    }
    if (!renamed) return;
    const replace = async (): Promise<string> => {
      await this.put(tempPath);
      return this.rename(true);
    };
    await this.step(
      'replace',
      replace,
      'the server cannot replace a file in one step; the old one must be deleted first',
    );
  }

  /** False when no data can flow at all. */
  private async list(): Promise<boolean> {
    try {
      const names = await this.transport.list('');
      if (names.some((name) => name.includes(UNREADABLE))) {
        const detail = `some names in the root folder are not in ${this.endpoint.nameCode}`;
        await this.transport.close();
        this.steps.push({ step: 'list', outcome: 'warning', detail, hint: await hintForNameCode(this.endpoint) });
      } else this.steps.push({ step: 'list', outcome: 'ok', detail: `files in the root folder: ${names.length}` });
      return true;
    } catch (error) {
      if (!isRefusal(error)) {
        this.steps.push(await this.failed(this.endpoint.protocol === 'sftp' ? 'list' : 'data connection', error));
        return false;
      }
      const hint = 'files cannot be collected by wildcard; allow listing on the server if that is needed';
      this.steps.push({ ...failedStep('list', error, hint), outcome: 'warning' });
      return true;
    }
  }

  private async write(path: string): Promise<string> {
    for (const each of new Set([path, this.options.finalPath])) {
      if (typeof (await this.transport.stat(each)) !== 'string') {
        throw new Error(`${quoted(each)} is already there and was left alone; delete it if it is from an earlier test`);
      }
    }
    await this.put(path);
    return `${CONTENT.length} bytes to ${quoted(path)}`;
  }

  private put(path: string): Promise<void> {
    return this.inFolderOf(path, async () => {
      try {
        await this.transport.write(path, Readable.from([CONTENT]), { kind: 'create' });
        this.written.add(path);
      } catch (error) {
        if (!(error instanceof TransportError && error.untouched)) this.written.add(path);
        throw error;
      }
    });
  }

  /** Makes the folder only when it proves necessary, as a delivery does. */
  private async inFolderOf(path: string, action: () => Promise<void>): Promise<void> {
    try {
      await action();
    } catch (error) {
      if (!isRefusal(error) || folderOf(path) === '') throw error;
      await this.transport.makeFolder(folderOf(path));
      await action();
    }
  }

  private async checkSize(path: string): Promise<string | Omit<ProbeStep, 'step'>> {
    const found = await this.transport.stat(path);
    if (found === 'unknown') {
      const hint = 'allow SIZE or listing on the server; until then a delivery that is cut off may end in doubt';
      return { outcome: 'warning', detail: 'the server does not tell sizes, so they cannot be checked', hint };
    }
    if (found === 'missing') {
      const hint = 'the server hides the file or a consumer took it; choose another `tempName` or a `tempFolder`';
      return { outcome: 'failed', detail: `${quoted(path)} was gone right after it was written`, hint };
    }
    if (found.size === CONTENT.length) return `${found.size} bytes, as sent`;
    const hint = "check the server's free space, and that it does not convert line endings";
    return { outcome: 'failed', detail: `the server has ${found.size} bytes of ${CONTENT.length} sent`, hint };
  }

  private async readBack(path: string): Promise<string | Omit<ProbeStep, 'step'>> {
    if (CONTENT.equals(await buffer(this.transport.read(path)))) return 'the same bytes came back';
    return { outcome: 'failed', detail: 'other bytes came back', hint: 'turn off text conversion on the server' };
  }

  private async rename(replace: boolean): Promise<string> {
    const { tempPath, finalPath } = this.options;
    try {
      await this.inFolderOf(finalPath, () => this.transport.rename(tempPath, finalPath, replace));
    } catch (error) {
      // Without an answer, the rename may have happened.
      if (this.transport.closed) this.written.add(finalPath);
      throw error;
    }
    this.written.delete(tempPath);
    this.written.add(finalPath);
    return replace ? 'a rename replaces an existing file' : `to ${quoted(finalPath)}`;
  }

  private async cleanUp(): Promise<void> {
    if (this.written.size === 0) return;
    const names = [...this.written].map(quoted).join(' and ');
    const remove = async (): Promise<string> => {
      for (const path of this.written) await this.transport.remove(path);
      return names;
    };
    await this.step('delete', remove, `delete ${names} by hand; the host cannot clear up files on this server`);
  }

  /** With `tolerated`, a refusal is only a warning, and that is its hint. */
  private async step(
    step: string,
    action: () => Promise<string | Omit<ProbeStep, 'step'>>,
    tolerated?: string,
  ): Promise<boolean> {
    try {
      if (this.transport.closed) this.transport = await connect(this.endpoint);
      const result = await action();
      this.steps.push(typeof result === 'string' ? { step, outcome: 'ok', detail: result } : { step, ...result });
      return true;
    } catch (error) {
      if (tolerated && isRefusal(error)) this.steps.push({ ...failedStep(step, error, tolerated), outcome: 'warning' });
      else this.steps.push(await this.failed(step, error));
      return false;
    }
  }

  private async failed(step: string, error: unknown): Promise<ProbeStep> {
    const mayBeDataMode = step === 'data connection' && error instanceof TransportError && error.kind === 'connection';
    const result = failedStep(step, error, mayBeDataMode ? await hintForDataMode(this.endpoint) : undefined);
    if (step !== 'write' || !isRefusal(error)) return result;
    const names = this.options.publish === 'rename' ? '; if the server forbids such names, change `tempName`' : '';
    return { ...result, hint: `check \`root\` and the user's right to write there${names}` };
  }
}

function isRefusal(error: unknown): boolean {
  return error instanceof TransportError && (error.kind === 'refused' || error.kind === 'missing');
}
