import { readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** A branch's program: it takes every file that is not hidden, the moment that it sees one. */
export class Consumer {
  readonly taken: { name: string; text: string }[] = [];
  private readonly timer = setInterval(() => this.look(), 3);

  constructor(private readonly folder: string) {}

  stop() {
    clearInterval(this.timer);
    this.look();
    return this.taken;
  }

  private look() {
    for (const name of readdirSync(this.folder).filter((found) => !found.startsWith('.'))) {
      const own = `${this.folder}.taken`;
      try {
        renameSync(join(this.folder, name), own);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') continue;
        throw error;
      }
      this.taken.push({ name, text: readFileSync(own, 'utf8') });
      rmSync(own);
    }
  }
}
