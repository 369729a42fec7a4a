import { renameSync, rmSync, write } from 'node:fs';
import { constants, copyFile, type FileHandle, open, realpath, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { codeOf, isDiskFull, messageOf, UsageError, ZashikiError } from '../platform/errors.js';
import { EarlySync, FileSink } from '../platform/file-sink.js';
import { stampOf, syncFolder, temporaryNameBeside, writePieces } from '../platform/files.js';

const writeTo = promisify(write);

/** OUTFILE. A regular file appears whole or not at all; standard output, a pipe or a device is written as we go. */
export class LocalOutput {
  bytes = 0;
  private written = 0;
  private readonly sink?: FileSink;
  private readonly onExit = (): void => rmSync(this.temporary!, { force: true });

  private constructor(
    private readonly path: string,
    private readonly file?: FileHandle,
    private readonly temporary?: string,
    /** Size of what the file held before an append. */
    private readonly start = 0,
    /** Unless the file is simply replaced, it must still be as it was found. */
    private readonly found?: { stamp: string | undefined },
  ) {
    if (!temporary) return;
    process.on('exit', this.onExit);
    this.sink = new FileSink((pieces) => this.putInFile(pieces), new EarlySync(file!));
  }

  /** An append goes to a copy, so that it too is whole or not at all. */
  static async open(given: string, mode: 'replace' | 'create' | 'append' = 'replace'): Promise<LocalOutput> {
    if (given === '-' || given === '/dev/stdout') return new LocalOutput('standard output');
    try {
      const existing = await stat(given).catch(() => undefined);
      if (existing && !existing.isFile()) return new LocalOutput(given, await open(given, 'w'));
      const path = existing ? await realpath(given) : given;
      const temporary = temporaryNameBeside(path);
      const found = mode === 'replace' ? undefined : { stamp: mode === 'append' ? stampOf(path) : undefined };
      const copies = mode === 'append' && existing !== undefined;
      if (copies) await copyFile(path, temporary, constants.COPYFILE_EXCL);
      const file = await open(temporary, copies ? 'r+' : 'wx', existing?.mode);
      if (existing) await file.chmod(existing.mode);
      return new LocalOutput(path, file, temporary, (await file.stat()).size, found);
    } catch (error) {
      if (isDiskFull(error)) throw failure(given, error);
      const causes: Record<string, string> = {
        ENOENT: 'its folder does not exist',
        EACCES: 'this user may not write there',
        EISDIR: 'it is a folder',
      };
      throw new UsageError(`OUTFILE ${given} cannot be written: ${causes[codeOf(error) ?? ''] ?? messageOf(error)}.`);
    }
  }

  get appends(): boolean {
    return this.start > 0;
  }

  async write(chunk: Buffer): Promise<void> {
    await (this.sink?.write(chunk) ?? this.put(chunk));
    this.bytes += chunk.length;
  }

  private async putInFile(pieces: Buffer[]): Promise<void> {
    await writePieces(this.file!, pieces, this.start + this.written).catch((error: unknown) =>
      Promise.reject(failure(this.path, error)),
    );
    for (const { length } of pieces) this.written += length;
  }

  /** Not through `process.stdout`, which blocks the whole process on a slow pipe. */
  private async put(chunk: Buffer): Promise<void> {
    for (let at = 0; at < chunk.length;) {
      try {
        at += (await writeTo(this.file?.fd ?? 1, chunk, at, chunk.length - at, null)).bytesWritten;
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN') throw failure(this.path, error);
        await setTimeout(2);
      }
    }
  }

  /** `false` when what was written cannot be taken back. */
  async restart(): Promise<boolean> {
    if (!this.temporary) return this.bytes === 0;
    await this.sink!.drain();
    await this.file!.truncate(this.start);
    this.bytes = this.written = 0;
    return true;
  }

  async commit(): Promise<void> {
    try {
      await this.sink?.drain();
      if (this.temporary) await this.file!.sync();
      await this.file?.close();
      if (!this.temporary) return;
      // No await between the look and the rename.
      if (this.found && this.found.stamp !== stampOf(this.path))
        throw new Error('another program changed the file meanwhile. Run the command again');
      renameSync(this.temporary, this.path);
      await syncFolder(dirname(this.path));
    } catch (error) {
      throw error instanceof ZashikiError ? error : failure(this.path, error);
    }
  }

  /** Removes the unfinished file. Harmless after `commit`. */
  async discard(): Promise<void> {
    await this.sink?.abandon();
    await this.file?.close().catch(() => undefined);
    if (this.temporary) await rm(this.temporary, { force: true });
    process.off('exit', this.onExit);
  }
}

function failure(path: string, error: unknown): ZashikiError {
  const cause = isDiskFull(error) ? 'the disk is full. Free some space and run the command again' : messageOf(error);
  return new ZashikiError('failed', `Writing to ${path} failed: ${cause}.`);
}
