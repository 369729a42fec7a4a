import { Exchange1797724800000 } from './1797724800000-exchange.js';
import { Access1797811200000 } from './1797811200000-access.js';
import { Volumes1797814800000 } from './1797814800000-volumes.js';
import { SiteRecords1797900000000 } from './1797900000000-site-records.js';
import { Nodes1797903600000 } from './1797903600000-nodes.js';
import { Printing1797907200000 } from './1797907200000-printing.js';
import { Automation1797910800000 } from './1797910800000-automation.js';
import { Sessions1797914400000 } from './1797914400000-sessions.js';
import { Searches1797918000000 } from './1797918000000-searches.js';
import { BankFiles1797921600000 } from './1797921600000-bank-files.js';
import { Operations1797925200000 } from './1797925200000-operations.js';

/** Oldest first. A released migration is never edited. */
export const migrations = [
  Exchange1797724800000,
  Access1797811200000,
  Volumes1797814800000,
  SiteRecords1797900000000,
  Nodes1797903600000,
  Printing1797907200000,
  Automation1797910800000,
  Sessions1797914400000,
  Searches1797918000000,
  BankFiles1797921600000,
  Operations1797925200000,
];
