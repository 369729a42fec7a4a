import type { QueryRunner } from 'typeorm';

/** One try at a transaction's work. */
export type Attempt<T> = (runner: QueryRunner) => Promise<T>;

/** How a kind of database begins, orders and commits transactions. */
export interface Gate {
  /** `alone`: no other transaction runs meanwhile, on any node. */
  run<T>(attempt: Attempt<T>, alone: boolean): Promise<T>;
  idle(): Promise<unknown>;
}
