import { countUnconverted, type Tally } from './records/shape.js';

/** Carries the changes of an earlier stage over. Records are counted by the last stage alone. */
export function addTally(total: Tally, stage: Tally): void {
  total.substituted += stage.substituted;
  total.cut += stage.cut;
  if (stage.unconverted) countUnconverted(total, stage.unconverted);
}

/** What a conversion changed on request, or could not change, in words for a warning. */
export function tallyNotes(tally: Tally): string[] {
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
  ];
}
