/** Hosts store samples, and a shorter one counts as complete, so this must never change. */
const SAMPLE_SIZE = 256;

/**
 * The lowest hashes of a set of payments, ascending. Hashes are spread evenly, so two samples overlap as their sets do,
 * whatever the size of those.
 */
export type Sample = number[];

export function addToSample(sample: Sample, hash: number): void {
  if (hash > ceilingOf(sample)) return;
  const at = sample.findLastIndex((other) => other <= hash);
  if (sample[at] === hash) return;
  sample.splice(at + 1, 0, hash);
  if (sample.length > SAMPLE_SIZE) sample.pop();
}

/** Up to this hash, the sample has every payment of its set. */
const ceilingOf = (sample: Sample): number => (sample.length < SAMPLE_SIZE ? Infinity : sample.at(-1)!);

/** One or two payments may be the same by chance, or be sent again because they failed. */
const FEW = 2;

/** `most`: more than half of the smaller set is in the other too. */
export function overlapOf(a: Sample, b: Sample): 'none' | 'some' | 'most' {
  const ceiling = Math.min(ceilingOf(a), ceilingOf(b));
  const known = (sample: Sample): Sample => sample.filter((hash) => hash <= ceiling);
  const [ours, theirs] = [known(a), new Set(known(b))];
  const shared = ours.filter((hash) => theirs.has(hash)).length;
  if (shared === 0) return 'none';
  return shared > FEW && shared * 2 > Math.min(ours.length, theirs.size) ? 'most' : 'some';
}
