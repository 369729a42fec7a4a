import { countUnconverted, type Tally } from './records/shape.js';

interface NotedTally extends Tally {
  /** Whatever else was left out, in words. */
  notes?: string[];
}

const MAX_NOTES = 10;
const MORE_NOTES = 'More was left out than these notes name.';

export function addNotes(tally: NotedTally, notes: string[]): void {
  if (notes.length === 0) return;
  const all = [...new Set([...(tally.notes ?? []), ...notes])];
  tally.notes = all.length > MAX_NOTES ? [...all.slice(0, MAX_NOTES), MORE_NOTES] : all;
}

/** Carries the changes of an earlier stage over. Records are counted by the last stage alone. */
export function addTally(total: Tally, stage: NotedTally): void {
  total.substituted += stage.substituted;
  total.cut += stage.cut;
  if (stage.unconverted) countUnconverted(total, stage.unconverted);
  addNotes(total, stage.notes ?? []);
}

/** What a conversion changed on request, or could not change, in words for a warning. */
export function tallyNotes(tally: NotedTally): string[] {
  return [
    ...(tally.substituted > 0 ? [`${tally.substituted} character(s) were substituted (SUBST).`] : []),
    ...(tally.cut > 0
      ? [`${tally.cut} record(s) lost data that lies outside LENG, the record size (LNCHK=N) or the layout's fields.`]
      : []),
    ...(tally.unconverted
      ? [
          `${tally.unconverted} file(s) were not converted as asked, being binary or taken with OPT=(BIN) or (LIBIN). To convert one, store it as text with CODE=.`,
        ]
      : []),
    ...(tally.notes ?? []),
  ];
}
