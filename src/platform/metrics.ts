import { Signal } from './signal.js';

/** What this process has done, told to whoever counts it. Emit only what has committed. */
export const measured = {
  /** An attempt has ended. `state` is the request's state afterwards. */
  attempt: new Signal<{ direction: string; state: string; bytes: number }>(),
  /** `event` is the name in the entry's history. */
  entry: new Signal<{ event: string; bytes: number }>(),
};
