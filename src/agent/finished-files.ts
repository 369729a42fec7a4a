import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { matchesPattern } from '../formats/jcl/identifiers.js';
import { hasTemporaryEnding } from '../formats/jcl/remote-name.js';
import type { Watch } from './agent-file.schema.js';
import { lookAt } from './local-files.js';

/** Hidden files, the lock files of office programs, and the names that copying programs use. */
const isTemporary = (name: string): boolean => /^[.~]/.test(name) || hasTemporaryEnding(name);

/** Tells which files of a watched folder are complete. It polls, since network drives send no events. */
export class FinishedFiles {
  private seen = new Map<string, { look: string; since: number }>();

  /** `rivals` watch the same folder; a file belongs to the first of them that matches it. */
  constructor(
    private readonly watch: Watch,
    private readonly rivals: Watch[],
  ) {}

  owns(name: string): boolean {
    return this.rivals.find(({ match }) => matchesPattern(name.toUpperCase(), match.toUpperCase())) === this.watch;
  }

  /** By name. Each file is looked at just before it is yielded, however long the one before it took. */
  async *find(): AsyncIterable<string> {
    const { folder, doneSuffix, stableSeconds } = this.watch;
    const isDoneFile = (name: string): boolean =>
      this.rivals.some((rival) => rival.doneSuffix && name.toUpperCase().endsWith(rival.doneSuffix.toUpperCase()));
    const names = (await readdir(folder)).filter((name) => !isTemporary(name) && !isDoneFile(name) && this.owns(name));
    const present = new Set(names);
    this.seen = new Map([...this.seen].filter(([name]) => present.has(name)));

    for (const name of names.sort()) {
      const found = await lookAt(join(folder, name));
      if (!found?.isFile()) continue;
      if (doneSuffix !== undefined) {
        if (await lookAt(join(folder, name + doneSuffix))) yield name;
        continue;
      }
      const look = `${found.size} ${found.mtimeNs} ${found.ctimeNs}`;
      const before = this.seen.get(name);
      if (before?.look !== look) this.seen.set(name, { look, since: performance.now() });
      else if (performance.now() - before.since >= stableSeconds * 1000) {
        this.seen.delete(name);
        yield name;
      }
    }
  }
}
