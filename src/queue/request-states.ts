import { ZashikiError } from '../platform/errors.js';

export const REQUEST_STATES = ['queued', 'waiting', 'running', 'done', 'failed', 'cancelled', 'in-doubt'] as const;
export type RequestState = (typeof REQUEST_STATES)[number];

/** Where a request can go from each state. */
export const REQUEST_TRANSITIONS: Record<RequestState, readonly RequestState[]> = {
  queued: ['running', 'waiting', 'cancelled', 'in-doubt'],
  // An operator can tell that a print which seemed to fail is complete.
  waiting: ['queued', 'cancelled', 'done'],
  running: ['done', 'queued', 'waiting', 'failed', 'cancelled', 'in-doubt'],
  // Only a restore's stand-in is cancelled from here.
  'in-doubt': ['done', 'queued', 'failed', 'cancelled'],
  // A rerun finishes what a failed request had begun, such as its notice file.
  failed: ['queued'],
  cancelled: ['queued'],
  done: [],
};

export const hasEnded = (state: RequestState): boolean =>
  state === 'done' || state === 'failed' || state === 'cancelled';

/** Nothing more happens without an operator or a rerun, so `WAIT=YES` stops waiting. */
export const isSettled = (state: RequestState): boolean => hasEnded(state) || state === 'in-doubt';

export function checkTransition(request: { id: number; state: RequestState }, next: RequestState): void {
  if (!REQUEST_TRANSITIONS[request.state].includes(next)) {
    throw new ZashikiError('conflict', `Request ${request.id} is ${request.state}, and cannot become ${next}.`);
  }
}
