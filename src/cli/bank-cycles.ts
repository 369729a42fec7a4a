import { createHash } from 'node:crypto';
import { link, mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { BankFile } from '../formats/zengin/model.js';
import { fileNameOf } from '../formats/zengin/verification.js';
import { codeOf, DataError } from '../platform/errors.js';
import { readIfPresent, syncFolder, temporaryNameBeside, writeDurably } from '../platform/files.js';
import { Home } from '../platform/home.js';

const CYCLES = Array.from({ length: 99 }, (_, index) => index + 1);

/** The same for the same records, whatever their code and line ends. Secrets are left out: they are short enough to guess. */
export async function digestOf(file: BankFile): Promise<string> {
  const secrets = file.layout.records.header?.filter(({ secret }) => secret).map(({ key }) => key) ?? [];
  const hash = createHash('sha256');
  for await (const { values } of file.records())
    hash.update(
      JSON.stringify(values, (key, value: unknown) =>
        key === 'codeType' || secrets.includes(key) ? undefined : value,
      ),
    );
  return hash.digest('hex');
}

/** The cycles of one service on one day: a file for each name that was given out, holding the digest of its content. */
export class Cycles {
  private readonly folder: string;

  constructor(
    root: string | undefined,
    private readonly day: string,
    private readonly service: string,
  ) {
    this.folder = join(root ?? join(new Home(process.env.ZASHIKI_HOME).folder, 'zengin-cycles'), day);
  }

  /** The latest cycle of this content. */
  async find(digest: string): Promise<number | undefined> {
    const found = (await this.holders()).lastIndexOf(digest) + 1;
    return found === 0 ? undefined : found;
  }

  /** The cycle after the highest so far, or `wanted`. Content that has a cycle keeps it, so a rerun does not count twice. */
  async take(digest: string, wanted?: number): Promise<{ cycle: number; repeated: boolean }> {
    await mkdir(this.folder, { recursive: true });
    const draft = temporaryNameBeside(join(this.folder, 'cycle'));
    await writeDurably(draft, digest, 0o644);
    try {
      for (;;) {
        const holders = await this.holders();
        const cycle =
          wanted ?? (holders.lastIndexOf(digest) + 1 || holders.findLastIndex((holder) => holder !== undefined) + 2);
        if (holders[cycle - 1] === digest) return { cycle, repeated: true };
        if (cycle > CYCLES.length)
          throw new DataError(`All 99 cycles of ${this.day} are used. Send the file on the next day.`);
        if (holders[cycle - 1] !== undefined)
          throw new DataError(`Another file has cycle ${cycle} of ${this.day}. Leave out --cycle to get the next.`);
        if (await this.claim(draft, cycle)) return { cycle, repeated: false };
      }
    } finally {
      await rm(draft, { force: true });
    }
  }

  /** A link appears with its content and only once, however many commands run at the same time. */
  private async claim(draft: string, cycle: number): Promise<boolean> {
    try {
      await link(draft, this.pathOf(cycle));
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      throw error;
    }
    await syncFolder(this.folder);
    return true;
  }

  private holders(): Promise<(string | undefined)[]> {
    return Promise.all(CYCLES.map((cycle) => readIfPresent(this.pathOf(cycle))));
  }

  private pathOf(cycle: number): string {
    return join(this.folder, fileNameOf(this.service, cycle));
  }
}
