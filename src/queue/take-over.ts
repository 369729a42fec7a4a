import type { Journal, Placement } from './journal.js';
import type { Failure } from './retry.js';

/** Phases that write to, or move, a file which the next attempt would use too. */
const SHARED_FILE: Placement['phase'][] = ['borrowing', 'appending', 'returning', 'writing'];

const anew = (placement: Placement | undefined): Placement | undefined =>
  placement?.phase === 'uploading' ? { ...placement, signature: 'spoilt' } : placement;

/**
 * What becomes of a request whose node has gone silent. That node may be frozen with data still in its sockets, so the
 * next attempt shares no file with it. A rename is safe: the temporary file can be renamed only once.
 */
export function takeOver(journal: Journal): { journal: Journal; failure: Failure } {
  const cause = 'The node that ran the transfer lost its lease';
  const writing = [journal.data, journal.notice].some(
    (placement) => placement && SHARED_FILE.includes(placement.phase),
  );
  return {
    journal: { ...journal, data: anew(journal.data), notice: anew(journal.notice), partial: undefined },
    failure: writing
      ? {
          kind: 'doubt',
          message: `${cause} while writing to the terminal's own file. Once that node has stopped or joined again, recheck is safe.`,
        }
      : { kind: 'interrupted', message: `${cause}.` },
  };
}
