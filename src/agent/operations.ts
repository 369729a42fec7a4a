import { readdir, rename, unlink } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codeOf, messageOf } from '../platform/errors.js';
import { syncFolder } from '../platform/files.js';
import { type Answer, type Delivery, NAMES_A_PAGE, type Question } from '../transports/agent/protocol.js';
import { TransportError } from '../transports/transport.js';
import { type Folders, quoted } from './folders.js';
import { lookAt, makeFolderDurably } from './local-files.js';
import { OpenFiles } from './open-files.js';

/** Runs the Acceptor for a delivered file. Resolves with a remark if the command failed. */
export type Accept = (delivery: Delivery, localPath: string) => Promise<string | undefined>;

/** A change was made but could not be synced. Neither yes nor no would be true, so the link must end unanswered. */
class UnsyncedError extends Error {}

/** Carries out the host's questions for one link. */
export class Operations {
  readonly files = new OpenFiles();

  constructor(
    private readonly folders: Folders,
    private readonly accept?: Accept,
    private readonly print?: (localPath: string) => Promise<void>,
  ) {}

  async answer(question: Question, data: Buffer): Promise<Answer> {
    try {
      return (await this.perform(question, data)) ?? {};
    } catch (error) {
      if (error instanceof UnsyncedError) throw error;
      if (error instanceof TransportError)
        return { error: { kind: error.kind as 'refused' | 'missing' | 'name', message: error.message } };
      const what = `${question.op} ${'path' in question ? quoted(question.path) : 'the file'}`;
      if (codeOf(error) === 'ENOENT') return { error: { kind: 'missing', message: `Cannot ${what}: it is missing.` } };
      const message = `Cannot ${what} (${codeOf(error) ?? messageOf(error)}). Check the disk and the agent's rights.`;
      return { error: { kind: 'refused', message } };
    }
  }

  private async perform(question: Question, data: Buffer): Promise<Answer | void> {
    const { folders, files } = this;
    switch (question.op) {
      case 'identify':
        return { text: await folders.identify(question.path) };
      case 'stat': {
        const found = await lookAt(await folders.file(question.path));
        return { stat: found ? { size: Number(found.size), modified: String(found.mtimeNs) } : 'missing' };
      }
      case 'list': {
        const entries = await readdir(await folders.folder(question.path), { withFileTypes: true });
        const names = entries.filter((entry) => entry.isFile() && entry.name > question.after).map(({ name }) => name);
        return { names: names.sort().slice(0, NAMES_A_PAGE) };
      }
      case 'makeFolder': {
        const local = await folders.folder(question.path);
        if ((await lookAt(local))?.isDirectory() === false)
          throw new TransportError('refused', `${quoted(question.path)} is a file. Name a folder.`);
        return makeFolderDurably(local);
      }
      case 'rename':
        return this.rename(question.path, question.to, question.replace);
      case 'remove': {
        const local = await folders.file(question.path);
        if (!(await lookAt(local))) return;
        await unlink(local);
        return syncNames(local);
      }
      case 'open':
        return files.open(await folders.file(question.path), question);
      case 'read':
        return { data: await files.read(question.file) };
      case 'write':
        return files.write(question.file, data);
      case 'commit':
        return files.commit(question.file);
      case 'close':
        return files.close(question.file);
      case 'checkPrinter':
      case 'print':
        if (!this.print)
          throw new TransportError('refused', "There is no print command. Add printer to the agent's file.");
        return question.op === 'print' ? this.print(await folders.file(question.path)) : undefined;
      case 'accept':
        return { text: await this.accept?.(question.delivery, await folders.file(question.delivery.path)) };
    }
  }

  private async rename(path: string, to: string, replace: boolean): Promise<void> {
    const [source, target] = [await this.folders.file(path), await this.folders.file(to)];
    if (!(await lookAt(dirname(target))))
      throw new TransportError('refused', `The folder of ${quoted(to)} is missing. Make it first.`);
    if (!replace && (await lookAt(target)))
      throw new TransportError('refused', `${quoted(to)} already exists, and must not be replaced.`);
    await rename(source, target);
    await syncNames(target, source);
  }
}

async function syncNames(...paths: string[]): Promise<void> {
  for (const folder of new Set(paths.map((path) => dirname(path)))) {
    await syncFolder(folder).catch((error: unknown) => {
      throw new UnsyncedError(`${folder} cannot be synced (${messageOf(error)}). Check its disk.`);
    });
  }
}
