import Sqlite from 'better-sqlite3';
import { codeOf, ZashikiError } from '../errors.js';
import type { Home } from '../home.js';

/**
 * Keeps a second host off this home, since a starting host takes every running request for a crashed one.
 * SQLite's file lock works on every system and ends with the process, so a crash leaves nothing to clear.
 */
export function lockHome(home: Home): () => void {
  const lock = new Sqlite(home.path('host.lock'), { timeout: 1000 });
  try {
    lock.pragma('journal_mode = OFF');
    lock.exec('BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if (codeOf(error) !== 'SQLITE_BUSY') throw error;
    throw new ZashikiError(
      'conflict',
      `Another host is running on ${home.folder}. Stop it, or set another ZASHIKI_HOME.`,
    );
  }
  return () => lock.close();
}
