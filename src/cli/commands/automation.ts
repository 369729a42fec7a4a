import type { Command } from 'commander';
import { COMMAND_ID_HELP, CSV_HELP, sub, wholeNumber } from './options.js';

const listing = (program: Command, name: string, summary: string): Command =>
  sub(program, name, `${summary}, newest first`)
    .option('--csv', CSV_HELP)
    .option('--limit <n>', 'at most this many (default 50)', wholeNumber(1, 1e9));

function addSchedules(program: Command): void {
  const code = (): Promise<typeof import('../automation/schedules.js')> => import('../automation/schedules.js');
  const schedule = program.command('schedule').description('list schedules, show their times, or run one now');
  sub(schedule, 'list', 'every schedule, with its next time and its last run').action(async (flags: object) =>
    (await code()).listSchedules(flags),
  );
  sub(schedule, 'next [id]', 'the next due times of one schedule, or of all')
    .option('-n, --count <n>', 'how many (default 10)', wholeNumber(1, 1000))
    .option('--from <time>', 'start at this day or time, such as 2027-04-28 or 2027-04-28T09:00')
    .action(async (id: string | undefined, flags: object) => (await code()).nextTimes(id, flags));
  sub(schedule, 'run <id>', 'run it now, and wait for its steps')
    .option('--wait', 'also wait for its transfers')
    .option('--no-wait', 'only start it')
    .option('--command-id <id>', COMMAND_ID_HELP)
    .action(async (id: string, flags: object) => (await code()).runNow(id, flags));

  listing(program, 'runs', 'list runs of schedules')
    .option('--schedule <id>', 'only those of this schedule')
    .option('--state <state>', 'only queued, running, transferring, done, failed or skipped')
    .action(async (flags: object) => (await code()).listRuns(flags));
  const run = program.command('run').description('show, cancel or rerun one run of a schedule');
  sub(run, 'show <id>', "its steps and each destination's result").action(async (id: string, flags: object) =>
    (await code()).showRun(id, flags),
  );
  sub(run, 'cancel <id>', 'stop the step that is running, and start no other')
    .option('--transfers', 'also cancel the open requests that it has issued')
    .action(async (id: string, flags: object) => (await code()).cancelRun(id, flags));
  sub(run, 'rerun <id>', 'go on from the step at which it stopped')
    .option('--skip', 'leave that step out')
    .option('--wait', 'also wait for its transfers')
    .option('--no-wait', 'only start it')
    .action(async (id: string, flags: object) => (await code()).rerun(id, flags));
}

function addFirings(program: Command): void {
  const code = (): Promise<typeof import('../automation/firings.js')> => import('../automation/firings.js');
  listing(program, 'firings', 'list the jobs, webhooks, forwards, mails and index pages')
    .option('--state <state>', 'only queued, running, done, failed, interrupted or skipped')
    .option('--file <id>', 'only those of this file ID')
    .action(async (flags: object) => (await code()).listFirings(flags));
  const firing = program.command('firing').description('show or rerun one firing');
  sub(firing, 'show <id>', "the firing and its job's output").action(async (id: string, flags: object) =>
    (await code()).showFiring(id, flags),
  );
  sub(firing, 'rerun <id>', 'start again one that has not succeeded').action(async (id: string, flags: object) =>
    (await code()).rerunFiring(id, flags),
  );
}

function addAlerts(program: Command): void {
  const code = (): Promise<typeof import('../automation/alerts.js')> => import('../automation/alerts.js');
  listing(program, 'alerts', 'list open alerts')
    .option('--all', 'acknowledged ones too')
    .action(async (flags: object) => (await code()).listAlerts(flags));
  const alert = program.command('alert').description('acknowledge alerts, or test where they are sent');
  sub(alert, 'acknowledge [id...]', 'say that they have been seen')
    .alias('ack')
    .option('--all', 'every open alert')
    .action(async (ids: string[], flags: object) => (await code()).acknowledge(ids, flags));
  sub(alert, 'test <route>', "send a test message by a record of the site file's alerts").action(
    async (id: string, flags: object) => (await code()).testRoute(id, flags),
  );
}

export function addAutomation(program: Command): void {
  addSchedules(program);
  addFirings(program);
  addAlerts(program);
}
