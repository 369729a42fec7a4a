/** Something wrong with a site or a backup. */
export interface Finding {
  kind: 'missing' | 'damaged' | 'orphan' | 'stranded' | 'key' | 'database';
  /** The entry's ID, if it is about one. */
  entry?: string;
  message: string;
}

const MAX_LISTED = 1000;

/** Counts every finding, and keeps the first ones: a wrong store folder makes one of each entry. */
export class Findings {
  problemCount = 0;
  readonly problems: Finding[] = [];

  add(finding: Finding): void {
    if (this.problemCount++ < MAX_LISTED) this.problems.push(finding);
  }
}

/** `payloads` and `bytes` count the files that were read and found whole. */
export interface Checked extends Pick<Findings, 'problems' | 'problemCount'> {
  payloads: number;
  bytes: number;
}

export interface BackedUp extends Checked {
  folder: string;
  takenAt: string;
  /** `false`: the secret key is in ZASHIKI_SECRET_KEY, and must be kept apart. */
  hasSecretKey: boolean;
}

export interface Restored extends Checked {
  takenAt: string;
  /** Those that were open, and those that hold the entries that were pending. */
  requestsInDoubt: number;
  /** What else the operator must know before the host starts. */
  notes: string[];
}

export interface Moved {
  /** Rows, by table. */
  tables: Record<string, number>;
  /** Where the SQLite database is now. */
  formerDatabase: string;
}
