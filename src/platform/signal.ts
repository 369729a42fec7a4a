/** Tells listeners that rows have changed. It carries no state: listeners read the rows. */
export class Signal<T = void> {
  private readonly listeners = new Set<(value: T) => void>();

  /** `relay` passes on what is emitted here to the other nodes. */
  constructor(private readonly relay?: (value: T) => void) {}

  emit(value: T): void {
    this.tell(value);
    this.relay?.(value);
  }

  /** Only to the listeners in this process. */
  tell(value: T): void {
    for (const listener of [...this.listeners]) listener(value);
  }

  /** Returns the function that stops listening. */
  listen(listener: (value: T) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Reads until the answer is final, the time is up or `stop` fires; after the first read, only when `wakes` says so. */
  async watch<R>(
    read: () => Promise<R>,
    options: { final: (answer: R) => boolean; ms: number; stop: AbortSignal; wakes?: (value: T) => boolean },
  ): Promise<R> {
    let over = false;
    let wake = (): void => undefined;
    const end = (): void => {
      over = true;
      wake();
    };
    const timer = setTimeout(end, options.ms);
    options.stop.addEventListener('abort', end);
    const unlisten = this.listen((value) => {
      if (options.wakes?.(value) ?? true) wake();
    });
    try {
      for (;;) {
        const woken = new Promise<void>((resolve) => (wake = resolve));
        const answer = await read();
        if (over || options.stop.aborted || options.final(answer)) return answer;
        await woken;
      }
    } finally {
      clearTimeout(timer);
      options.stop.removeEventListener('abort', end);
      unlisten();
    }
  }
}
