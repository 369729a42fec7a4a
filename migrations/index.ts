import { Exchange1797724800000 } from './1797724800000-exchange.js';
import { Access1797811200000 } from './1797811200000-access.js';
import { Volumes1797814800000 } from './1797814800000-volumes.js';

/** Oldest first. A released migration is never edited. */
export const migrations = [Exchange1797724800000, Access1797811200000, Volumes1797814800000];
