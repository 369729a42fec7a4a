import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addJob, alertWith, runIn } from '../support/automation.js';
import { until } from '../support/host.js';
import { useOffice } from '../support/office.js';

const office = useOffice();
const work = (name: string) => join(office.host.home, 'work', name);
const manual = (id: string, run: unknown[], fields = {}) =>
  office.host.api('POST', 'site', { schedules: [{ id, cron: '0 2 * * *', enabled: false, run, ...fields }] });
const start = async (id: string): Promise<number> => (await office.host.api('POST', `schedules/${id}/run`)).id;
const statesOf = (run: { steps: { state: string }[] }) => run.steps.map((step) => step.state);

test('a wrong schedule is refused with its line, and a right one shows its times', async () => {
  const { host } = office;
  host.write(
    'bad.yaml',
    'schedules:\n  - id: PAY\n    cron: "0 9 25 * *"\n    run:\n      - fdel\n      - job missing\n',
  );
  expect(await host.fails(2, 'apply bad.yaml')).toMatch(/6.*There is no job missing/);
  await host.api('POST', 'site', {
    schedules: [{ id: 'pay', preset: 'daily-purge', cron: '0 9 25 * *', shift: 'before' }],
  });
  expect(await host.ok('schedule next pay --from 2027-03-25 -n 2')).toEqual([
    { schedule: 'PAY', at: '2027-03-25T00:00:00.000Z', local: '2027-03-25 09:00:00' },
    { schedule: 'PAY', at: '2027-04-23T00:00:00.000Z', local: '2027-04-23 09:00:00' },
  ]);
  const preview = { cron: '0 9 25 * *', shift: 'before', count: 1 };
  const [nextAt] = (await host.api('POST', 'schedules/preview', preview)).times;
  expect(await host.ok('schedule list')).toMatchObject([{ id: 'PAY', nextAt, steps: ['fdel'], lastRun: null }]);
  expect(await host.ok('schedule run PAY --command-id once')).toMatchObject({ id: 1, state: 'done' });
  expect(await host.ok('schedule run PAY --command-id once')).toMatchObject({ id: 1, state: 'done' });
});

test('the clock starts each due time once', async () => {
  const { host } = office;
  addJob(host, 'tick', 'echo "$AZ_DUE" >>ticks');
  await manual('TICK', ['job tick'], { cron: '* * * * * *', enabled: true });
  await until(async () => (await host.api('GET', 'runs?schedule=TICK&state=done')).length >= 2);
  await manual('TICK', ['job tick']);
  const runs = await until(async () => {
    const all = await host.api('GET', 'runs?schedule=TICK');
    return all.every((run) => run.endedAt) && all;
  });
  const done = runs.filter((run) => run.state === 'done').map((run) => `${run.dueAt}\n`);
  expect(readFileSync(work('ticks'), 'utf8')).toBe(done.reverse().join(''));
});

test('a run stops at a failure, and an operator goes on from there', async () => {
  const { host } = office;
  addJob(host, 'first', 'printf "%s|" "$@" >>order');
  addJob(host, 'flaky', 'test -e mended || { echo 在庫がありません >&2; exit 7; }');
  await manual('STOPS', ["job first 'a b' $HOME;", { job: 'flaky' }, 'fget FLID=NONE OUTFILE=none.txt']);
  const { code, stdout, stderr } = await host.run('schedule run STOPS');
  expect([code, stdout, stderr]).toEqual([
    1,
    expect.stringContaining('在庫がありません'),
    expect.stringContaining('exit code 7'),
  ]);
  const [{ id }] = await host.api('GET', 'runs?schedule=STOPS');
  expect(statesOf(await runIn(host, id, 'failed'))).toEqual(['done', 'failed', 'pending']);
  await alertWith(host, { kind: 'failure', run: id });
  host.write('home/work/mended', '');
  const rerun = await host.ok(`run rerun ${id}`);
  expect([statesOf(rerun), rerun.warnings]).toEqual([['done', 'done', 'warning'], 1]);
  expect(readFileSync(work('order'), 'utf8')).toBe('a b|$HOME;|');
});

test("a run shows each destination's result, and is late when one is undelivered at its deadline", async () => {
  const { host } = office;
  const ids = ['B1', 'B2', 'B3'];
  const terminals = ids.map((id) => office.terminal(id, id));
  await host.api('POST', 'site', { subscribers: ids.map((code) => ({ code })), terminals });
  await host.api('POST', 'terminals/B2/hold');
  office.put('B3/PRICES', 'in the way');
  await host.store('価格\n', { fileId: 'PRICES', destination: 'B*' });
  await manual('NIGHT', ['send FLID=PRICES AKSCD=B* OPMD=N'], { deadline: '1s' });
  const id = await start('NIGHT');
  await alertWith(host, { kind: 'deadline', run: id });
  const run = await until(async () => {
    const now = await runIn(host, id, 'transferring');
    return now.counts.open === 1 && now;
  });
  expect(run).toMatchObject({ late: true, counts: { total: 3, done: 1, open: 1, failed: 1 } });
  expect(run.transfers).toMatchObject([
    { subscriber: 'B1', state: 'done', records: 1 },
    { subscriber: 'B2', state: 'queued', late: true },
    { subscriber: 'B3', state: 'failed', late: true },
  ]);
  await host.api('POST', 'terminals/B2/release');
  expect((await runIn(host, id, 'failed')).error).toBe('1 of 3 transfers failed: B3 PRICES (failed).');
  expect((await host.run('schedule list')).stdout).toMatch(
    /NIGHT .* failed, late, 1 warning\(s\) +2\/3 done, 1 failed/,
  );
});

test('a run that hangs is cancelled, and its rerun collects only from the branch that is missing', async () => {
  const { host } = office;
  const terminals = ['R1', 'R2'].map((id) => office.terminal(id, id));
  await host.api('POST', 'site', { subscribers: terminals.map(({ id }) => ({ code: id })), terminals });
  await host.api('POST', 'terminals/R2/hold');
  for (const { id } of terminals) office.put(`${id}/ORDERS`, `${id}\n`);
  host.write('home/work/all.par', '//RECV HKSCD=R1\n//RECV HKSCD=R2\n');
  addJob(host, 'hang', 'echo begun; touch hanging; exec sleep 600');
  await manual('HANGS', ['recv FLID=ORDERS PARFILE=all.par WAIT=YES', 'job hang', 'job hang']);
  const id = await start('HANGS');
  await until(async () => (await host.api('GET', `runs/${id}`)).counts.done === 1);
  const cancelled = await host.ok(`run cancel ${id} --transfers`);
  expect(cancelled).toMatchObject({ state: 'failed', transfers: [{ state: 'done' }, { state: 'cancelled' }] });
  expect(cancelled.error).toMatch(/^Cancelled by .* Step 1 may be half done/);

  await host.api('POST', 'terminals/R2/release');
  await host.api('POST', `runs/${id}/rerun`);
  await until(() => existsSync(work('hanging')));
  const run = await host.api('POST', `runs/${id}/cancel`);
  expect([statesOf(run), run.steps[1].output]).toEqual([['done', 'interrupted', 'pending'], 'begun\n']);
  expect([run.counts, await host.states('ORDERS')]).toMatchObject([{ total: 2, done: 2 }, ['pending', 'pending']]);
});

test('each run begins its REQWRK anew, which its later steps and reruns share', async () => {
  const { host } = office;
  await office.add('W1');
  await manual('DAILY', [
    'recv FLID=DAILY HKSCD=W1 REQWRK=daily.wrk WAIT=YES',
    'fget REQWRK=daily.wrk OUTFILE=out/day',
  ]);
  office.put('W1/DAILY', 'monday\n');
  const monday = await start('DAILY');
  expect(statesOf(await runIn(host, monday, 'failed'))).toEqual(['done', 'failed']);
  host.write('home/work/out/day', '');
  await host.api('POST', `runs/${monday}/rerun`);
  await runIn(host, monday, 'done');
  expect(readFileSync(work('out/day'), 'utf8')).toBe('monday\n');
  office.put('W1/DAILY', 'tuesday\n');
  expect((await runIn(host, await start('DAILY'), 'done', 'failed')).error).toBeNull();
  expect(readFileSync(work('out/day'), 'utf8')).toBe('tuesday\n');
});

test('after a crash a command takes effect once, and a job is rerun only if that is safe', async () => {
  const { host } = office;
  await office.add('C1');
  await host.api('POST', 'terminals/C1/hold');
  host.write('home/work/pay.txt', 'pay\n');
  addJob(host, 'note', 'echo "$1" >>notes');
  addJob(host, 'slow', 'echo $$ >>"$1"; while ! test -e go; do sleep 0.1; done');
  const store = 'fset INFILE=(pay.txt NORMAL=DELETE) FLID=PAY ATRMID=C1 OUTREQ=Y WAIT=YES';
  await manual('COMMAND', ['job note before', store, 'job note after']);
  await manual('UNSAFE', ['job slow unsafe', 'job note never'], { deadline: '9h' });
  await manual('SAFE', [{ job: 'slow', args: ['safe'], rerun: true }]);
  const [command, unsafe, safe] = [await start('COMMAND'), await start('UNSAFE'), await start('SAFE')];
  await until(() => !existsSync(work('pay.txt')) && existsSync(work('safe')) && existsSync(work('unsafe')));
  expect(await host.fails(1, 'schedule run SAFE')).toContain('is still running');
  await host.crashAndRestart();
  expect(statesOf(await runIn(host, unsafe, 'failed'))).toEqual(['interrupted', 'pending']);
  await until(() => !isRunning(Number(readFileSync(work('unsafe'), 'utf8'))));

  host.write('home/work/go', '');
  await host.api('POST', 'terminals/C1/release');
  expect(await runIn(host, command, 'done', 'failed')).toMatchObject({ state: 'done', counts: { total: 1 } });
  await runIn(host, safe, 'done');
  expect([await host.states('PAY'), office.text('C1/PAY')]).toEqual([['done'], 'pay\n']);
  expect(readFileSync(work('notes'), 'utf8')).toBe('before\nafter\n');
  expect(readFileSync(work('safe'), 'utf8')).toMatch(/^\d+\n\d+\n$/);
  await host.api('POST', `runs/${unsafe}/rerun`, { skip: true });
  expect(statesOf(await runIn(host, unsafe, 'done'))).toEqual(['skipped', 'done']);
  expect(await host.api('GET', 'tokens')).toEqual([]);
});

/** In a container nobody may reap a killed orphan, and a signal still reaches it. */
function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
