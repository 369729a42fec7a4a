const MAX_KEYS = 10_000;

/** Counts events for each key in a window that starts with the first. */
export class Throttle {
  private readonly windows = new Map<string, { count: number; until: number }>();

  constructor(
    private readonly most: number,
    private readonly windowMs: number,
  ) {}

  isFull(key: string, now: number): boolean {
    const window = this.windows.get(key);
    return window !== undefined && window.until > now && window.count >= this.most;
  }

  count(key: string, now: number): void {
    const window = this.windows.get(key);
    if (window && window.until > now) return void window.count++;
    this.windows.delete(key);
    this.windows.set(key, { count: 1, until: now + this.windowMs });
    if (this.windows.size > MAX_KEYS) this.windows.delete(this.windows.keys().next().value!);
  }

  clear(key: string): void {
    this.windows.delete(key);
  }
}
