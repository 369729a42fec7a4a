import fc from 'fast-check';
import { createTask } from 'node-cron';
import { expect, test } from 'vitest';
import { deadlineAfter, Timetable } from '../../../src/automation/schedules/timetable.js';
import { checkSpan } from '../../../src/formats/calendar/closures.js';
import { bankHoliday } from '../../../src/formats/calendar/holidays.js';
import { wallTime } from '../../../src/platform/clock.js';

const TOKYO = 'Asia/Tokyo';
const at = (wall: string) => Date.parse(`${wall}+09:00`);

function daysOf(timing: object, from: string, count: number, calendar = {}) {
  const times = new Timetable({ cron: '0 2 * * *', ...timing }, calendar, TOKYO).after(at(`${from}T00:00`), count);
  return times.map((time) => wallTime(time, TOKYO).slice(5, 10)).join(' ');
}

test.each([
  [{}, '2026-12-30', '12-30 12-31 01-01'],
  [{ days: 'business' }, '2026-04-28', '04-28 04-30 05-01 05-07 05-08 05-11'],
  [{ days: 'business' }, '2026-09-18', '09-18 09-24'],
  [{ days: 'business' }, '2027-12-29', '12-29 12-30 01-04'],
  [{ days: 'first-business' }, '2027-01-01', '01-04 02-01 03-01 04-01 05-06 06-01 07-01 08-02'],
  [{ days: 'last-business' }, '2027-01-01', '01-29 02-26 03-31 04-30 05-31 06-30 07-30 08-31 09-30 10-29 11-30 12-30'],
  [{ cron: '0 9 25 * *', shift: 'before' }, '2027-03-01', '03-25 04-23 05-25 06-25 07-23'],
  [{ cron: '0 9 3 * *', shift: 'before' }, '2026-12-04', '12-30 02-03 03-03 04-02 04-30'],
  [{ cron: '0 9 3 * *', shift: 'after' }, '2027-01-01', '01-04 02-03 03-03 04-05 05-06'],
  [{ cron: '0 9 L * *', shift: 'after' }, '2026-12-02', '01-04 02-01 03-01 03-31'],
  [{ cron: '0 9 25 * *', days: 'business' }, '2027-03-01', '03-25 05-25'],
  [{ shift: 'after' }, '2027-04-30', '04-30 05-06 05-07'],
  [{ cron: '0 9 * * mon#2' }, '2027-01-01', '01-11 02-08'],
  [{ cron: '@monthly' }, '2027-01-02', '02-01 03-01'],
])('%j from %s runs on %s', (timing, from, days) => {
  expect(daysOf(timing, from, days.split(' ').length)).toBe(days);
});

test("a site's own closures, open days and weekend", () => {
  const business = { days: 'business' };
  expect(daysOf(business, '2027-08-12', 3, { closed: ['08-13..08-16', '2027-08-18'] })).toBe('08-12 08-17 08-19');
  expect(daysOf(business, '2026-12-28', 2, { closed: ['12-29..01-05'] })).toBe('12-28 01-06');
  expect(daysOf(business, '2027-05-01', 3, { open: ['2027-05-04'], weekend: ['sun'] })).toBe('05-01 05-04 05-06');
  expect(daysOf(business, '2026-12-31', 2, { bankHolidays: false, publicHolidays: false })).toBe('12-31 01-01');
  expect(['2026-05-06', '2026-12-31', '2026-12-26', '2026-12-28'].map(bankHoliday)).toEqual([
    expect.stringContaining('休日'),
    '年末年始',
    '土曜日',
    undefined,
  ]);
});

test.each(['02-30', '2027-02-29', '2027-08-16..2027-08-13', '08-13..2027-08-16', '8/13', '', '01-01..01-02..01-03'])(
  '"%s" is no closure',
  (span) => expect(() => checkSpan(span)).toThrow('is not a day'),
);

test.each([
  '* * *',
  '61 * * * *',
  '0 25 * * *',
  '0 2 30 2 *',
  '*/0 * * * *',
  '0-999999999 * * * *',
  '０ ２ * * *',
  'x',
])('"%s" is no cron line', (cron) => expect(() => new Timetable({ cron }, {}, TOKYO)).toThrow('such as "0 2 * * *"'));

test('summer time neither loses nor doubles a daily run', () => {
  const times = (cron: string, from: string) =>
    new Timetable({ cron }, {}, 'America/New_York')
      .after(Date.parse(from), 3)
      .map((t) => new Date(t).toISOString().slice(8, 16));
  expect(times('30 2 * * *', '2027-03-13T00:00Z')).toEqual(['13T07:30', '14T07:30', '15T06:30']);
  expect(times('30 1 * * *', '2027-11-06T00:00Z')).toEqual(['06T05:30', '07T05:30', '08T06:30']);
  expect(times('0 * * * *', '2027-03-14T05:30Z')).toEqual(['14T06:00', '14T07:00', '14T08:00']);
});

test('node-cron agrees with every time, and going back finds the same times', () => {
  const field = (...values: string[]) => fc.constantFrom(...values);
  const cron = fc
    .tuple(
      field('0', '*/20', '7,3'),
      field('0', '*/15', '58-59'),
      field('*', '2', '22-23'),
      field('*', '1,15', 'L'),
      field('*', '*/3'),
      field('*', '1-5', '7'),
    )
    .map((fields) => fields.join(' '));
  fc.assert(
    fc.property(cron, fc.integer({ min: 1.7e12, max: 1.9e12 }), (line, from) => {
      const timetable = new Timetable({ cron: line }, {}, TOKYO);
      const [first, second] = timetable.after(from, 2);
      const task = createTask(line, () => undefined, { timezone: TOKYO });
      expect([first > from, task.match(new Date(first)), task.match(new Date(second))]).toEqual([true, true, true]);
      expect(timetable.latest(second - 1)).toBe(first);
      void task.destroy();
    }),
    { seed: 7, numRuns: 30 },
  );
});

test('only a schedule that depends on holidays warns when their data ends', () => {
  const warning = (days: 'every' | 'business', wall: string) =>
    new Timetable({ cron: '0 2 * * *', days }, {}, TOKYO).warningAt(at(wall));
  expect(warning('business', '2200-01-05T02:00')).toContain('known only until');
  expect([warning('business', '2030-01-05T02:00'), warning('every', '2200-01-05T02:00')]).toEqual([
    undefined,
    undefined,
  ]);
});

test('a deadline is the next such time of day, or a length', () => {
  const deadlines = ['06:00', '23:30', '90m'].map((one) => deadlineAfter(at('2027-01-04T23:00'), one, TOKYO));
  expect(deadlines).toEqual([at('2027-01-05T06:00'), at('2027-01-04T23:30'), at('2027-01-05T00:30')]);
});
