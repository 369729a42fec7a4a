import { randomBytes } from 'node:crypto';
import type { Database, Tx } from './database/database.js';
import { Signal } from './signal.js';

/** Cleans up the rows that belong to no node in `living`. */
export type Recovery = (tx: Tx, living: string[]) => Promise<void>;

/** The hosts that serve one site. On SQLite there is only this one. */
export class Cluster {
  /** New at each start. Work in progress carries it in a `node` column. */
  readonly node = randomBytes(6).toString('hex');

  constructor(private readonly database: Database) {}

  /** A signal that is heard on every node. Its values are small and survive JSON. */
  signal<T = void>(name: string): Signal<T> {
    void name;
    return new Signal<T>();
  }

  /** Runs `recovery` now, and again whenever a node has gone. */
  recover(recovery: Recovery): Promise<void> {
    return this.database.transaction((tx) => recovery(tx, [this.node]));
  }
}
