import { type FileHandle, open as openFile, rm } from 'node:fs/promises';
import { detect } from '../formats/records/detect-code.js';
import { readRecords } from '../formats/records/read-records.js';
import type { Framing, OpenBytes, Shape } from '../formats/records/shape.js';
import { refuseUnicode } from '../formats/records/validate.js';
import { isBare } from '../formats/text/codecs/codec-for.js';
import type { Code, TextCode } from '../formats/text/codes.js';
import type { SiteTables } from '../formats/text/site-tables.js';
import { decodeText, TextError } from '../formats/text/text.js';
import { DataError, oneLine, UsageError } from '../platform/errors.js';
import { CHUNK_BYTES, writeAll } from '../platform/files.js';
import type { PluginInput } from './api.js';

const LINES: Framing = { kind: 'lines' };

export interface Source {
  label: string;
  code?: Code;
  framing?: Framing;
  shifts?: boolean;
  open: OpenBytes;
  /** The output of another plugin, which cannot be read ahead to detect its code. */
  once?: boolean;
  /** Called for each record, since a slow plugin may spend long on one chunk. */
  progress?: () => void;
}

/** A plugin's input. It sees to it that no plugin drops data by stopping early or by swallowing an error. */
export class StepInput {
  private state: 'new' | 'taken' | 'ended' | { error: unknown } = 'new';
  private copy?: FileHandle;

  constructor(
    private readonly source: Source,
    private readonly tables: SiteTables | undefined,
  ) {}

  forPlugin(): PluginInput {
    const { label, code, framing } = this.source;
    return {
      label,
      code,
      framing,
      bytes: () => this.take(this.bytes()),
      records: () => this.take(this.records()),
      lines: () => this.take(this.lines()),
    };
  }

  /** The input as text that can be read again. Another plugin's output is first copied to a file at `path`. */
  async reopenable(path: string): Promise<{ open: OpenBytes; shape: Shape }> {
    const shape = await this.textShape();
    this.state = 'ended';
    if (!this.source.once) return { open: this.source.open, shape };
    const copy = (this.copy = await openFile(path, 'wx+', 0o600));
    // Without a name, it is gone however the process ends.
    await rm(path);
    for await (const chunk of this.source.open()) await writeAll(copy, chunk);
    return { open: () => chunksOf(copy), shape };
  }

  async close(): Promise<void> {
    await this.copy?.close();
  }

  /** To be called when the plugin's output has ended. */
  checkEnded(): void {
    if (typeof this.state === 'object') throw this.state.error;
    if (this.state !== 'ended') throw new TypeError(`it did not read all of ${this.source.label}`);
  }

  private take<T>(batches: AsyncIterable<T[]>): AsyncIterable<T> {
    if (this.state !== 'new') throw new TypeError('it tried to read its input twice');
    this.state = 'taken';
    return this.watch(batches);
  }

  private async *watch<T>(batches: AsyncIterable<T[]>): AsyncGenerator<T> {
    try {
      for await (const batch of batches) {
        for (const item of batch) {
          this.source.progress?.();
          yield item;
        }
      }
      this.state = 'ended';
    } catch (error) {
      this.state = { error };
      throw error;
    }
  }

  private async *bytes(): AsyncGenerator<Buffer[]> {
    for await (const chunk of this.source.open()) yield [chunk];
  }

  private async *records(): AsyncGenerator<Buffer[]> {
    const { code, framing = LINES, open } = this.source;
    yield* readRecords(open(), {
      code: code ?? (framing.kind === 'lines' ? await this.detect(framing) : 'binary'),
      framing,
    });
  }

  private async textShape(): Promise<Shape & { code: TextCode }> {
    const { label, shifts, open, once, code: given } = this.source;
    // Text that was stored as binary has blocks only for counting.
    const framing = this.source.framing?.kind === 'blocks' ? LINES : (this.source.framing ?? LINES);
    const code = given && given !== 'binary' ? given : await this.detect(framing);
    if (isBare(code, shifts)) {
      throw new DataError(
        oneLine(
          `${label} is ${code} without shifts (KIKO=N), which does not show which bytes are kanji, so a plugin cannot read it as text. Put AZTXCVAP with its layout first in PLUGIN.`,
        ),
      );
    }
    if (code === given && framing.kind === 'lines' && !once) await this.labelled(refuseUnicode(open, code));
    return { code, framing };
  }

  private async *lines(): AsyncGenerator<string[]> {
    const { label, open } = this.source;
    const { code, framing } = await this.textShape();
    let count = 0;
    const decode = (record: Buffer): string => {
      count++;
      try {
        return decodeText(record, code, { tables: this.tables });
      } catch (error) {
        throw error instanceof TextError ? error.within(oneLine(`${label}, line ${count}`)) : error;
      }
    };
    for await (const records of readRecords(open(), { code, framing })) yield records.map(decode);
  }

  private async detect(framing: Framing): Promise<TextCode> {
    const { label, open, once } = this.source;
    if (once)
      throw new UsageError(oneLine(`${label} is binary, and the next plugin reads text. Check the order in PLUGIN.`));
    return (await this.labelled(detect(open, framing, { headers: 'keep', tables: this.tables }))).code;
  }

  private async labelled<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      throw error instanceof DataError
        ? new DataError(oneLine(`${this.source.label}: ${error.message}`), error.status)
        : error;
    }
  }
}

async function* chunksOf(file: FileHandle): AsyncGenerator<Buffer> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(CHUNK_BYTES), position });
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
