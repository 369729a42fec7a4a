import type { Keeping } from './settings.js';

export interface Rule {
  /** For the audit log. */
  what: string;
  keeping: keyof Keeping;
  /** Selects as `id` what ended before `:before`. */
  due: string;
  /** Run in this order, with `:...ids`. Afterwards those are no longer due. */
  remove: string[];
}

/** Longer than `REMOVED`. The indexes on job output have the same condition. */
const HAS_OUTPUT = 'length(output) > 60';
const REMOVED = `'(Removed after ZASHIKI_KEEP_JOB_OUTPUT_DAYS.)'`;

const rowsOf = (table: string, time: string): Pick<Rule, 'due' | 'remove'> => ({
  due: `SELECT id FROM ${table} WHERE ${time} < :before`,
  remove: [`DELETE FROM ${table} WHERE id IN (:...ids)`],
});

const outputOf = (table: string, key: string): Pick<Rule, 'due' | 'remove'> => ({
  due: `SELECT ${key} AS id FROM ${table} WHERE ${HAS_OUTPUT} AND ended_at < :before`,
  remove: [
    `UPDATE ${table} SET output = ${REMOVED} WHERE ${key} IN (:...ids) AND ${HAS_OUTPUT} AND ended_at < :before`,
  ],
});

/** The tables whose `request_id` names a request. */
export const OF_A_REQUEST = ['request_entries', 'attempts', 'collected_sources'];

export const RULES: Rule[] = [
  {
    what: 'histories of purged entries',
    keeping: 'history',
    due: `SELECT entry_id AS id FROM entry_events WHERE event IN ('purged', 'discarded') AND at < :before`,
    remove: ['DELETE FROM entry_events WHERE entry_id IN (:...ids)'],
  },
  { what: 'runs', keeping: 'history', ...rowsOf('runs', 'ended_at') },
  {
    what: 'requests',
    keeping: 'history',
    // The record of a source that INIT could not delete is all that keeps it from being collected twice.
    due: `SELECT id FROM requests r WHERE ended_at < :before
          AND NOT EXISTS (SELECT 1 FROM collected_sources s WHERE s.request_id = r.id AND s.removal_owed)`,
    remove: [
      ...OF_A_REQUEST.map((table) => `DELETE FROM ${table} WHERE request_id IN (:...ids)`),
      'DELETE FROM requests WHERE id IN (:...ids)',
    ],
  },
  { what: 'firings', keeping: 'history', ...rowsOf('firings', 'ended_at') },
  { what: 'alerts', keeping: 'history', ...rowsOf('alerts', 'acknowledged_at') },
  { what: 'outputs of steps', keeping: 'jobOutput', ...outputOf('run_steps', 'run_id') },
  { what: 'outputs of firings', keeping: 'jobOutput', ...outputOf('firings', 'id') },
  { what: 'audit events', keeping: 'audit', ...rowsOf('audit_events', 'at') },
];
