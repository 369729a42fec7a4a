import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { NextTimes, RunDetail, RunState, RunView, ScheduleView } from '../../automation/schedules/run.schema.js';
import { HostClient } from '../../client/host-client.js';
import { isDay, weekdayOf, WEEKDAYS } from '../../formats/calendar/day.js';
import { instantsOn } from '../../formats/calendar/wall-clock.js';
import { isoTime, wallTime } from '../../platform/clock.js';
import { UsageError } from '../../platform/errors.js';
import { type Cell, print, printJson, printTable } from '../console.js';
import { type JsonFlag, localTime, printPages } from '../listing.js';
import { newest, type NewestFlags, rowPath } from './rows.js';

const POLL_MS = 200;
const HEADINGS = ['RUN', 'SCHEDULE', 'DUE', 'ENDED', 'STATE', 'TRANSFERS', 'CAUSE'];

type WaitFlags = JsonFlag & { wait?: boolean };

const pathOf = (id: string): string => `schedules/${encodeURIComponent(id)}`;
const stateOf = ({ state, late, warnings }: { state: string; late: boolean; warnings?: number }): string =>
  [state, late && 'late', warnings && `${warnings} warning(s)`].filter(Boolean).join(', ');

function transfersOf({ counts: { total, done, open, failed } }: RunView): string | null {
  if (total === 0) return null;
  return [`${done}/${total} done`, open && `${open} open`, failed && `${failed} failed`].filter(Boolean).join(', ');
}

const cells = (run: RunView): Cell[] => [
  ...[run.id, run.schedule, localTime(run.dueAt) ?? 'by hand', localTime(run.endedAt)],
  ...[stateOf(run), transfersOf(run), run.error ?? ''],
];

function warn(answers: { warnings: string[] }[]): void {
  for (const text of new Set(answers.flatMap(({ warnings }) => warnings))) process.stderr.write(`zashiki: ${text}\n`);
}

export async function listSchedules({ json }: JsonFlag): Promise<void> {
  const schedules = await new HostClient().call<ScheduleView[]>('GET', 'schedules');
  warn(schedules);
  if (json) return printJson(schedules);
  printTable([
    ['ID', 'CRON', 'DAYS', 'NEXT', 'LAST RUN', 'STARTED', 'STATE', 'TRANSFERS', 'NAME'],
    ...schedules.map(({ id, cron, days, shift, enabled, nextAt, lastRun: run, name }) => [
      ...[id, cron, shift ? `shift ${shift}` : days, enabled ? localTime(nextAt) : 'off'],
      ...[run?.id, run && localTime(run.startedAt), run && stateOf(run), run && transfersOf(run), name ?? ''],
    ]),
  ]);
}

/** A time without an offset is on the wall clock, and a day counts from its start. */
function readFrom(text: string): string {
  const [, day = '', hour, minute = '0', second = '0'] =
    /^([\d-]{10})(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?)?$/.exec(text) ?? [];
  if (isDay(day)) {
    const seconds = hour === undefined ? -1 : Number(hour) * 3600 + Number(minute) * 60 + Number(second);
    return isoTime(instantsOn(day, [seconds], process.env.ZASHIKI_TZ || 'Asia/Tokyo')[0]!);
  }
  if (/T.*(Z|[+-]\d\d:\d\d)$/.test(text) && !Number.isNaN(Date.parse(text))) return isoTime(Date.parse(text));
  throw new UsageError(`--from "${text}" is not a time. Write 2027-04-28 or 2027-04-28T09:00.`);
}

export async function nextTimes(
  id: string | undefined,
  { json, count = 10, from }: JsonFlag & { count?: number; from?: string },
): Promise<void> {
  const client = new HostClient();
  const query = `count=${count}${from ? `&from=${readFrom(from)}` : ''}`;
  const all = id === undefined ? await client.call<ScheduleView[]>('GET', 'schedules') : [];
  const answers: (NextTimes & { schedule: string })[] = [];
  for (const schedule of id ? [id.toUpperCase()] : all.filter(({ enabled }) => enabled).map((one) => one.id))
    answers.push({ schedule, ...(await client.call<NextTimes>('GET', `${pathOf(schedule)}/next?${query}`)) });
  warn(answers);
  const times = answers
    .flatMap(({ schedule, times, timeZone }) =>
      times.map((at) => ({ schedule, at, local: wallTime(Date.parse(at), timeZone) })),
    )
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at))
    .slice(0, count);
  if (json) printJson(times);
  else printTable(times.map(({ schedule, local }) => [local, WEEKDAYS[weekdayOf(local.slice(0, 10))], schedule]));
}

function printRun(run: RunDetail): void {
  printTable([HEADINGS, cells(run)]);
  for (const { number, text, state, output } of run.steps) {
    print('');
    printTable([[`STEP ${number}`, state, text]]);
    if (output) print(output.trimEnd().replace(/^/gm, '    '));
  }
  if (run.transfers.length === 0) return;
  print('');
  printTable([
    ['REQUEST', 'STEP', 'DIRECTION', 'FLID', 'SUBSCRIBER', 'TERMINAL', 'STATE', 'ATTEMPTS', 'RECORDS', 'CAUSE'],
    ...run.transfers.map((one) => [
      ...[one.request, one.step, one.direction, one.fileId, one.subscriber, one.terminal ?? 'ANY'],
      ...[stateOf(one), one.attempts, one.records, one.error ?? ''],
    ]),
  ]);
}

async function follow(client: HostClient, started: RunDetail, { json, wait }: WaitFlags): Promise<void> {
  const open: RunState[] = wait === false ? [] : ['queued', 'running'];
  let run = started;
  while (open.includes(run.state) || (run.state === 'transferring' && (wait ?? run.counts.open === 0))) {
    // Each answer lists every transfer, so a large run is asked less often.
    await setTimeout(POLL_MS + Math.min(run.counts.total, 2000));
    run = await client.advising(`See zashiki run show ${run.id}.`, client.call<RunDetail>('GET', `runs/${run.id}`));
  }
  if (json) printJson(run);
  else printRun(run);
  if (run.state !== 'failed') return;
  process.stderr.write(`zashiki: Run ${run.id} failed. ${run.error}\n`);
  process.exitCode = 1;
}

export async function runNow(id: string, flags: WaitFlags & { commandId?: string }): Promise<void> {
  const client = new HostClient();
  const commandId = flags.commandId ?? randomUUID();
  await follow(client, await client.call<RunDetail>('POST', `${pathOf(id)}/run`, { commandId }), flags);
}

export async function rerun(id: string, flags: WaitFlags & { skip?: boolean }): Promise<void> {
  const client = new HostClient();
  const json = { skip: flags.skip };
  await follow(client, await client.callOnce<RunDetail>('POST', `${rowPath('runs', id)}/rerun`, { json }), flags);
}

export async function cancelRun(id: string, { json, transfers }: JsonFlag & { transfers?: boolean }): Promise<void> {
  const path = `${rowPath('runs', id)}/cancel`;
  (json ? printJson : printRun)(await new HostClient().callOnce<RunDetail>('POST', path, { json: { transfers } }));
}

export function listRuns(flags: NewestFlags & { schedule?: string; state?: string }): Promise<void> {
  const { schedule, state } = flags;
  return printPages(newest<RunView>('runs', { schedule, state }, flags), flags, HEADINGS, cells);
}

export async function showRun(id: string, { json }: JsonFlag): Promise<void> {
  (json ? printJson : printRun)(await new HostClient().call<RunDetail>('GET', rowPath('runs', id)));
}
