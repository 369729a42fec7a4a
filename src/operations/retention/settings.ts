import { UsageError } from '../../platform/errors.js';
import { COMMAND_ID_DAYS } from '../../platform/http/caller.js';

const MOST_DAYS = 36_500;

/** Days. `undefined` is for ever. */
export interface Keeping {
  history: number | undefined;
  audit: number | undefined;
  jobOutput: number | undefined;
}

export function readKeeping(environment: NodeJS.ProcessEnv): Keeping {
  const days = (variable: string, least: number, fallback: string): number | undefined => {
    const text = environment[variable] || fallback;
    if (text.toLowerCase() === 'forever') return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= MOST_DAYS) return Number(text);
    throw new UsageError(`${variable} must be forever, or a whole number from ${least} to ${MOST_DAYS}.`);
  };
  return {
    // The answer to a repeated command names requests, which must still be there.
    history: days('ZASHIKI_KEEP_HISTORY_DAYS', COMMAND_ID_DAYS, 'forever'),
    audit: days('ZASHIKI_KEEP_AUDIT_DAYS', 1, 'forever'),
    jobOutput: days('ZASHIKI_KEEP_JOB_OUTPUT_DAYS', 1, '400'),
  };
}
