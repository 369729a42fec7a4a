import type { EventEmitter } from 'node:events';

/** Resolves at the event or at the signal, whichever is first. Unlike `once`, it never rejects. */
export function eventOrAbort(emitter: EventEmitter, event: string, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const done = (): void => {
      emitter.off(event, done);
      signal.removeEventListener('abort', done);
      resolve();
    };
    emitter.on(event, done);
    signal.addEventListener('abort', done);
  });
}
