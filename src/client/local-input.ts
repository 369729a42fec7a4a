import { open, rm, stat } from 'node:fs/promises';
import type { FileSpec } from '../formats/jcl/file-spec.js';
import { codeOf, DataError, messageOf, UsageError, ZashikiError } from '../platform/errors.js';
import { CHUNK_BYTES, stampOf } from '../platform/files.js';

const MAX_DOCUMENT_BYTES = 8 * 2 ** 20;

const CAUSES: Record<string, string> = {
  ENOENT: 'does not exist. Check the path, and the step that should have made it',
  ENOTDIR: 'does not exist: part of the path is not a folder',
  EACCES: 'may not be read by this user',
  EISDIR: 'is a folder. Name a file',
};

function unreadable(what: string, path: string, error: unknown): UsageError {
  return new UsageError(`${what} ${path} ${CAUSES[codeOf(error) ?? ''] ?? `cannot be read: ${messageOf(error)}`}.`);
}

/** A file on the caller's machine, or its standard input. */
export interface LocalInput {
  name: string;
  /** Known for a regular file, which can also be read again. */
  size?: number;
  chunks: () => AsyncIterable<Buffer>;
}

export async function openInput(what: string, path: string): Promise<LocalInput> {
  if (path === '-') return { name: 'standard input', chunks: () => process.stdin };
  const found = await stat(path).catch((error: unknown) => Promise.reject(unreadable(what, path, error)));
  if (found.isDirectory()) throw unreadable(what, path, { code: 'EISDIR' });
  async function* chunks(): AsyncIterable<Buffer> {
    const file = await open(path).catch((error: unknown) => Promise.reject(unreadable(what, path, error)));
    try {
      for (;;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, null);
        if (bytesRead === 0) break;
        yield buffer.subarray(0, bytesRead);
      }
      const after = await file.stat();
      if (found.isFile() && (after.size !== found.size || after.mtimeMs !== found.mtimeMs)) {
        throw new DataError(
          `${what} ${path} changed while it was being read. Run this step when the file is complete.`,
        );
      }
    } catch (error) {
      throw error instanceof ZashikiError
        ? error
        : new ZashikiError('failed', `${what} ${path} cannot be read: ${messageOf(error)}.`);
    } finally {
      await file.close();
    }
  }
  return { name: path, size: found.isFile() ? found.size : undefined, chunks };
}

/** A small text that a person wrote, in whatever code they saved it. */
export async function readDocument(what: string, path: string): Promise<string> {
  const input = await openInput(what, path);
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of input.chunks()) {
    bytes += chunk.length;
    if (bytes > MAX_DOCUMENT_BYTES)
      throw new UsageError(
        `${what} ${input.name} is larger than ${MAX_DOCUMENT_BYTES / 2 ** 20} MiB. Is it the right file?`,
      );
    chunks.push(chunk);
  }
  const { decodeDocument } = await import('../formats/text/document.js');
  return decodeDocument(Buffer.concat(chunks), input.name);
}

/** `NORMAL=DELETE`. The work is done by now, so a failure is only a warning: an error would invite a rerun. */
export async function deleteIfAsked(
  spec: FileSpec | undefined,
  warn: (text: string) => void,
  stampWhenRead?: string,
): Promise<void> {
  if (!spec?.deleteAfter || spec.path === '-') return;
  if (stampWhenRead && (stampOf(spec.path) ?? stampWhenRead) !== stampWhenRead) {
    return warn(`${spec.path} was written again after it had been read, and is not deleted.`);
  }
  await rm(spec.path, { force: true }).catch((error: unknown) =>
    warn(`${spec.path} was not deleted: ${messageOf(error)}`),
  );
}
