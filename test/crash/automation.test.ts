import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addJob, firingsOf } from '../support/automation.js';
import { until } from '../support/host.js';
import { startSite } from '../support/nodes.js';

let site: Awaited<ReturnType<typeof startSite>>;
beforeAll(async () => {
  site = await startSite(2, 5);
});
afterAll(() => site.close());

const linesOf = (name: string) => readFileSync(site.nodes[0].path(name), 'utf8').trimEnd().split('\n');

test('a job that sets itself off is stopped, whichever nodes run it', async () => {
  const [node] = site.nodes;
  for (const each of site.nodes) addJob(each, 'again', 'echo x | azfset INFILE=- FLID=LOOP');
  await node.api('POST', 'site', { triggers: [{ on: 'input', file: 'LOOP', job: 'again' }] });
  await node.store('x\n', { fileId: 'LOOP' });
  expect((await firingsOf(node, 'LOOP', 9)).map(({ state }) => state)).toEqual([...Array(8).fill('done'), 'skipped']);
});

test('two nodes run each due time and each trigger once, and one finishes the run of the other', async () => {
  const [first] = site.nodes;
  for (const node of site.nodes) {
    addJob(node, 'note', `echo "$AZ_DUE$AZ_FMCD" >>'${first.folder}'/$1`);
    addJob(node, 'slow', `while ! test -e '${first.path('go')}'; do sleep 0.1; done`);
  }
  const tick = { id: 'TICK', cron: '* * * * * *', run: ['job note ticks'] };
  const steps = ['job note before', { job: 'slow', rerun: true }, 'job note after'];
  await first.api('POST', 'site', {
    schedules: [tick, { id: 'LONG', cron: '@daily', enabled: false, run: steps }],
    triggers: [{ on: 'input', file: 'F', job: 'note', args: ['entries'] }],
  });
  const stored = await Promise.all(
    Array.from({ length: 20 }, (_, index) => site.nodes[index % 2].store(`${index}\n`, { fileId: 'F' })),
  );
  await firingsOf(first, 'F', 20);
  expect(linesOf('entries').sort()).toEqual(stored.flatMap(({ entries }) => entries).sort());

  const { id } = await first.api('POST', 'schedules/LONG/run');
  await until(async () => (await first.api('GET', `runs/${id}`)).steps[1].state === 'running');
  const [{ node: owner }] = await site.query(`SELECT node FROM runs WHERE id = ${id}`);
  const [dead, alive] = site.idOf(first) === owner ? site.nodes : [...site.nodes].reverse();
  await dead.stop('SIGKILL');
  first.write('go', '');
  await until(async () => (await alive.api('GET', `runs/${id}`)).state === 'done');
  expect([linesOf('before').length, linesOf('after').length]).toEqual([1, 1]);

  await alive.api('POST', 'site', { schedules: [{ ...tick, enabled: false }] });
  await until(async () => (await site.query('SELECT 1 FROM runs WHERE ended_at IS NULL')).length === 0);
  const runs = await site.query(`SELECT due_at, state FROM runs WHERE schedule = 'TICK' ORDER BY due_at`);
  expect(runs.map((run) => (run.due_at - runs[0].due_at) / 1000)).toEqual(runs.map((_, index) => index));
  // The kill may have cut one off before or after it wrote its line.
  const timesOf = (state: string) =>
    runs.filter((run) => run.state === state).map((run) => new Date(Number(run.due_at)).toISOString());
  expect(linesOf('ticks').filter((time) => !timesOf('failed').includes(time))).toEqual(timesOf('done'));
});
