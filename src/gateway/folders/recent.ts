/** A map that forgets what is old, and the oldest when it is full. */
export class Recent<T> {
  private readonly items = new Map<string, { value: T; until: number }>();

  constructor(
    private readonly most: number,
    private readonly lifeMs: number,
  ) {}

  get(key: string): T | undefined {
    const item = this.items.get(key);
    return item && item.until > Date.now() ? item.value : undefined;
  }

  set(key: string, value: T): void {
    this.items.delete(key);
    this.items.set(key, { value, until: Date.now() + this.lifeMs });
    for (const [oldest, { until }] of this.items) {
      if (this.items.size <= this.most && until > Date.now()) break;
      this.items.delete(oldest);
    }
  }

  delete(key: string): void {
    this.items.delete(key);
  }

  keys(): string[] {
    return [...this.items.keys()];
  }
}
