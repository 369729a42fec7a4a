import { createHash } from 'node:crypto';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { DataSource } from 'typeorm';
import { CHUNK_BYTES, syncFolder, writeAll } from '../../platform/files.js';
import type { Findings } from '../maintenance.schema.js';
import { judgePayload, payloadPath, walkPayloads } from '../payload-walk.js';

/** Copies files so that, after `finish`, they survive a power cut. */
export class Copier {
  private readonly folders = new Set<string>();

  async makeFolderOf(path: string): Promise<void> {
    if (this.folders.has(dirname(path))) return;
    const first = await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    for (let folder = dirname(path); ; folder = dirname(folder)) {
      this.folders.add(folder);
      if (first === undefined || folder.length < first.length) break;
    }
  }

  /** Returns the SHA-256 of what was read. If that is not the `expected` one, `to` is left as it was. */
  async copy(from: string, to: string, { mode = 0o600, expected = '' } = {}): Promise<string> {
    const hash = createHash('sha256');
    // Always the same name, so that a second run replaces what a killed one left.
    const unfinished = `${to}.copying`;
    const source = await open(from, 'r');
    try {
      await this.makeFolderOf(to);
      const target = await open(unfinished, 'w', 0o600);
      try {
        for await (const chunk of source.createReadStream({ highWaterMark: CHUNK_BYTES, autoClose: false })) {
          hash.update(chunk as Buffer);
          await writeAll(target, chunk as Buffer);
        }
        if (mode !== 0o600) await target.chmod(mode).catch(() => undefined);
        await target.sync();
      } finally {
        await target.close();
      }
      const sha256 = hash.digest('hex');
      await (expected && sha256 !== expected ? rm(unfinished) : rename(unfinished, to));
      return sha256;
    } catch (error) {
      await rm(unfinished, { force: true });
      throw error;
    } finally {
      await source.close();
    }
  }

  /** Copies the payloads that a database refers to. One that is missing or damaged does not hold up the others. */
  copyPayloads(source: DataSource, from: string, to: string, findings: Findings): ReturnType<typeof walkPayloads> {
    return walkPayloads(source, findings, (entry) => {
      const path = payloadPath(from, entry.payload);
      return judgePayload(entry, path, this.copy(path, payloadPath(to, entry.payload), { expected: entry.sha256 }));
    });
  }

  async finish(): Promise<void> {
    for (const folder of this.folders) await syncFolder(folder);
  }
}
