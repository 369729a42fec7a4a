import { createHash } from 'node:crypto';
import type { RecordKind } from './layout.js';
import type { PlacedField, Plan, Plans } from './plan.js';

const MULTIPLIERS = [0x01000193, 0x5bd1e995, 0x27d4eb2f, 0x165667b1];

/**
 * Names the payments of each subfile, whatever their order, code, line ends or spelling of names.
 * Fingerprints are stored, so the way they are made must never change.
 */
export class Fingerprints {
  private readonly made: string[] = [];
  private readonly fields = new Map<Plan, PlacedField[]>();
  private header = '';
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
      return;
    }
    this.rows++;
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
    }
  }

  /** One for each subfile that has rows. */
  finish(): string[] {
    this.close();
    return this.made;
  }

  private close(): void {
    const text = `${this.header} ${this.rows} ${this.sums.join()}`;
    if (this.rows > 0) this.made.push(createHash('sha256').update(text).digest('hex').slice(0, 32));
    this.rows = 0;
    this.sums.fill(0);
  }
}
