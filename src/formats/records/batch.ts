/** A run of whole records as they lie in the source, with their line ends or prefixes. */
export class Batch {
  private found?: number[];
  private counted?: number;

  constructor(
    readonly bytes: Buffer,
    /** The number of records before this run. */
    readonly before: number,
    /** The place of `bytes` in the source. */
    readonly offset: number,
    private readonly findBounds: (bytes: Buffer) => number[],
  ) {}

  /** The start and the end of each record, in turn. Found on demand: bulk conversion does without. */
  get bounds(): number[] {
    return (this.found ??= this.findBounds(this.bytes));
  }

  get count(): number {
    return this.counted ?? this.bounds.length / 2;
  }

  /** For a reader that has counted the records by itself, and so spares the search for them. */
  set count(records: number) {
    this.counted = records;
  }
}
