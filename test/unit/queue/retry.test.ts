import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sliceEntries } from '../../../src/queue/delivery-slices.js';
import { judge, pauseMs } from '../../../src/queue/retry.js';
import { SEED } from '../../support/random.js';

const MINUTE = 60_000;
const RTMIN = { resolved: { retryMinutes: 30 } };

test.each([
  ['no RTMIN', {}, 'unreachable', 0, 'failed'],
  ['within RTMIN', RTMIN, 'passing', 29, 'retry'],
  ['RTMIN is over', RTMIN, 'unreachable', 30, 'failed'],
  ['a refused login', RTMIN, 'lasting', 1, 'failed'],
  ["the host's own stop", {}, 'interrupted', 99, 'resume'],
  ['an uncertain outcome, without RTMIN', { committed: true }, 'unreachable', 99, 'retry'],
  ['an outcome that stays uncertain', { committed: true, journal: { settleTries: 5 } }, 'unreachable', 99, 'in-doubt'],
  ['an uncertain outcome and a refused login', { ...RTMIN, committed: true }, 'lasting', 1, 'in-doubt'],
  ['a cut before the notice file', { journal: { delivered: true } }, 'unreachable', 99, 'retry'],
  ['a cancel', { ...RTMIN, cancelling: true }, 'interrupted', 1, 'cancelled'],
  ['a cancel during an append', { cancelling: true, committed: true }, 'interrupted', 1, 'in-doubt'],
])('%s', (_, fields, kind, minutes, verdict) => {
  expect(
    judge({ retryFrom: 0, journal: {}, ...fields } as never, { kind, message: '' } as never, minutes * MINUTE),
  ).toBe(verdict);
});

test('pauses double up to the longest, and jitter only shortens them', () => {
  expect([0, 1, 2, 6, 7, 5000].map((failures) => pauseMs(failures, 120, 0))).toEqual([
    1000, 2000, 4000, 64_000, 120_000, 120_000,
  ]);
  expect(pauseMs(7, 120, 1)).toBe(90_000);
});

test('MHCNT slices carry the first n undelivered records, and cut only the last entry', () => {
  const entry = fc
    .tuple(fc.nat(9), fc.nat(9))
    .map(([done, left]) => ({ records: done + left, deliveredRecords: done }));
  fc.assert(
    fc.property(fc.array(entry), fc.integer({ min: 1, max: 40 }), (entries, most) => {
      const range = (index: number, from: number, to: number) =>
        Array.from({ length: to - from }, (_, at) => `${index}:${from + at}`);
      const slices = sliceEntries(entries as never, most);
      const carried = slices.flatMap(({ entry, skip, take }, index) =>
        range(index, skip, take === undefined ? entry.records : skip + take),
      );
      expect(carried).toEqual(
        entries
          .flatMap(({ records, deliveredRecords }, index) => range(index, deliveredRecords, records))
          .slice(0, most),
      );
      expect(slices.slice(0, -1).filter(({ take }) => take !== undefined)).toEqual([]);
    }),
    { seed: SEED },
  );
});
