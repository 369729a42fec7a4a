import { setMaxListeners } from 'node:events';

/** Fires when the host begins to stop, so that long waits end at once. */
export class Shutdown {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;

  constructor() {
    setMaxListeners(0, this.signal);
  }

  begin(): void {
    this.controller.abort();
  }
}
