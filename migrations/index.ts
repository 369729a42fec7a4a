import { Exchange1797724800000 } from './1797724800000-exchange.js';

/** Oldest first. A released migration is never edited. */
export const migrations = [Exchange1797724800000];
