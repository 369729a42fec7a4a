import { createHash } from 'node:crypto';
import type { RecordKind } from './layout.js';
import type { PlacedField, Plan, Plans } from './plan.js';
import { addToSample, type Sample } from './sample.js';

const MULTIPLIERS = [0x01000193, 0x5bd1e995, 0x27d4eb2f, 0x165667b1];

const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 32);

/**
 * Names the payments of each subfile, whatever their order, code, line ends or spelling of names.
 * Fingerprints are stored, so the way they are made must never change.
 */
export class Fingerprints {
  /**
   * Of the payments of each client and date, by a fingerprint of those two. None where the header names no date: a
   * statement may well repeat the rows of the one before.
   */
  readonly samples = new Map<string, Sample>();
  /** Of each subfile whose header names a date, without that date. Complete after `finish`. */
  readonly undated: string[] = [];
  private sample: Sample | undefined;
  private readonly made: string[] = [];
  private readonly fields = new Map<Plan, PlacedField[]>();
  private header = '';
  private client: string | undefined;
  private rows = 0;
  /** Sums of four hashes of each row: a sum does not depend on the order. */
  private readonly sums = new Int32Array(MULTIPLIERS.length);

  constructor(private readonly plans: Plans) {}

  add(kind: RecordKind, bytes: Buffer, start: number): void {
    const { identity } = this.plans.layout;
    if (!identity || (kind !== 'header' && kind !== 'data')) return;
    const plan = this.plans.of(kind, bytes, start);
    let fields = this.fields.get(plan);
    if (!fields) this.fields.set(plan, (fields = identity[kind].flatMap((key) => plan.field(key) ?? [])));
    if (kind === 'header') {
      this.close();
      this.header = JSON.stringify(fields.map((field) => field.read(bytes, start)));
      if (!fields.some(({ spec }) => spec.date)) return;
      this.client = JSON.stringify(fields.map((field) => (field.spec.date ? null : field.read(bytes, start))));
      const key = digestOf(this.header);
      this.samples.set(key, (this.sample = this.samples.get(key) ?? []));
      return;
    }
    this.rows++;
    let wide = 0;
    for (let lane = 0; lane < MULTIPLIERS.length; lane++) {
      const multiplier = MULTIPLIERS[lane]!;
      let hash = multiplier;
      for (const { offset, spec } of fields) {
        for (let at = start + offset, end = at + spec.size; at < end; at++) {
          hash = Math.imul(hash ^ bytes[at]!, multiplier);
          hash ^= hash >>> 15;
        }
      }
      this.sums[lane]! += hash;
      if (lane < 2) wide = wide * 2 ** 26 + (hash >>> 6);
    }
    if (this.sample) addToSample(this.sample, wide);
  }

  /** One for each subfile that has rows. */
  finish(): string[] {
    this.close();
    return this.made;
  }

  private close(): void {
    if (this.rows === 0) return;
    const payments = `${this.rows} ${this.sums.join()}`;
    this.made.push(digestOf(`${this.header} ${payments}`));
    if (this.client) this.undated.push(digestOf(`${this.client} ${payments}`));
    this.rows = 0;
    this.sums.fill(0);
  }
}
