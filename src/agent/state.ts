import { randomUUID } from 'node:crypto';
import Sqlite from 'better-sqlite3';
import { codeOf, messageOf, UsageError, ZashikiError } from '../platform/errors.js';

/** Each run writes three rows, one after the other. */
const KEPT_ROWS = 30_000;

/** A run of the Acceptor's command. */
export interface AcceptorRun {
  startedAt: number;
  pid?: number;
  ended?: boolean;
  remark?: string;
}

/** What the agent remembers across kills. SQLite's lock also keeps a second agent off, and ends with the process. */
export class AgentState {
  readonly id: string;
  private readonly database: Sqlite.Database;

  constructor(path: string) {
    try {
      this.database = new Sqlite(path, { timeout: 1000 });
      for (const pragma of ['locking_mode = EXCLUSIVE', 'journal_mode = WAL', 'synchronous = FULL'])
        this.database.pragma(pragma);
      this.database.exec(`
        BEGIN EXCLUSIVE;
        CREATE TABLE IF NOT EXISTS facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
        CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, run TEXT NOT NULL);
        COMMIT`);
      this.database.prepare(`INSERT OR IGNORE INTO facts VALUES ('id', ?)`).run(randomUUID());
      this.id = this.fact('id')!;
    } catch (error) {
      if (codeOf(error) === 'SQLITE_BUSY')
        throw new ZashikiError('conflict', `Another agent is using ${path}. Stop it first.`);
      throw new UsageError(`${path} cannot be used (${messageOf(error)}). Set stateFile to a file on a local disk.`);
    }
  }

  /** An upload with LOOP is waiting for its reply. */
  get looping(): boolean {
    return this.fact('looping') === 'true';
  }

  set looping(value: boolean) {
    this.database.prepare(`INSERT OR REPLACE INTO facts VALUES ('looping', ?)`).run(String(value));
  }

  run(key: string): AcceptorRun | undefined {
    const text = this.database.prepare('SELECT run FROM runs WHERE key = ?').pluck().get(key) as string | undefined;
    return text === undefined ? undefined : (JSON.parse(text) as AcceptorRun);
  }

  recordRun(key: string, run: AcceptorRun): void {
    this.database.transaction(() => {
      const insert = this.database.prepare('INSERT OR REPLACE INTO runs VALUES (?, ?)');
      const { lastInsertRowid } = insert.run(key, JSON.stringify(run));
      this.database.prepare('DELETE FROM runs WHERE rowid < ?').run(Number(lastInsertRowid) - KEPT_ROWS);
    })();
  }

  private fact(name: string): string | undefined {
    return this.database.prepare('SELECT value FROM facts WHERE name = ?').pluck().get(name) as string | undefined;
  }
}
