import { ZashikiError } from '../platform/errors.js';

export const ENTRY_STATES = ['incoming', 'pending', 'outgoing', 'done', 'erased', 'held'] as const;
export type EntryState = (typeof ENTRY_STATES)[number];

/** Everything that can happen to an entry: for each event, the states it leaves and where it leads. */
export const TRANSITIONS = {
  stored: { incoming: 'pending' },
  held: { incoming: 'held' },
  released: { held: 'pending' },
  rejected: { held: 'erased' },
  taken: { pending: 'outgoing', done: 'outgoing' },
  output: { outgoing: 'done' },
  'output-and-erased': { outgoing: 'erased' },
  'returned-pending': { outgoing: 'pending' },
  'returned-done': { outgoing: 'done' },
  erased: { pending: 'erased', done: 'erased' },
  'marked-done': { pending: 'done', erased: 'done' },
  'marked-pending': { done: 'pending', erased: 'pending' },
} as const satisfies Record<string, Partial<Record<EntryState, EntryState>>>;

export type EntryEventName = keyof typeof TRANSITIONS;

export function nextState(entry: { id: string; state: EntryState }, event: EntryEventName): EntryState {
  const from: Partial<Record<EntryState, EntryState>> = TRANSITIONS[event];
  const next = from[entry.state];
  if (next) return next;
  if (entry.state === 'held') {
    throw new ZashikiError(
      'conflict',
      `Entry ${entry.id} is held, because its payments have arrived before. Use zashiki zengin confirm or reject.`,
    );
  }
  throw new ZashikiError(
    'conflict',
    `Entry ${entry.id} is ${entry.state}; it can be ${event.replace('-', ' ')} only when ${Object.keys(from).join(' or ')}.`,
  );
}
