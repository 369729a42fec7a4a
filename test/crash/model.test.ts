import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RequestCommands } from '../../dist/src/batch/request-commands.service.js';
import { StoreService } from '../../dist/src/batch/store.service.js';
import { EntryRecords } from '../../dist/src/entries/entry-records.service.js';
import { ExtractionsService } from '../../dist/src/entries/extractions.service.js';
import { PurgeService } from '../../dist/src/entries/purge.service.js';
import { ZashikiError } from '../../dist/src/platform/errors.js';
import { ClaimService } from '../../dist/src/queue/claim.service.js';
import { OperatorService } from '../../dist/src/queue/operator.service.js';
import { RequestsService } from '../../dist/src/queue/requests.service.js';
import { SettleService } from '../../dist/src/queue/settle.service.js';
import { SiteService } from '../../dist/src/site/site.service.js';
import { CALLER, openServices } from '../support/in-process.js';
import { SEED } from '../support/random.js';

// The real services on a real database, with the test in the place of the workers. Beside them runs a model of
// what each entry's state must be. Database triggers record every change of state, whatever code made it.

/** The exchange rules' table, written out again so that the product's own table is tested too. */
const ALLOWED = [
  ...['incoming>pending', 'pending>outgoing', 'pending>done', 'pending>erased'],
  ...['outgoing>done', 'outgoing>erased', 'outgoing>pending'],
  ...['done>outgoing', 'done>pending', 'done>erased', 'erased>pending', 'erased>done'],
];

const pick = fc.nat(50);
const where = { fileId: fc.constantFrom('F1', 'F2'), destination: fc.constantFrom('S1', 'S2') };
const output = { range: fc.constantFrom('pending', 'all'), afterwards: fc.constantFrom('done', 'unchanged', 'erased') };
const issuing = {
  ...where,
  ...output,
  terminal: fc.constantFrom('ANY', 'AUTO', 'T1', 'T2'),
  retryMinutes: fc.constantFrom(0, 30),
};
const op = (weight: number, name: string, fields = {}) => ({
  weight,
  arbitrary: fc.record({ name: fc.constant(name), ...fields }),
});

const operations = fc.array(
  fc.oneof(
    op(6, 'store', {
      ...where,
      creation: fc.constantFrom('append', 'append', 'erase-done', 'replace'),
      reuse: fc.boolean(),
    }),
    op(3, 'send', issuing),
    op(3, 'outreq', issuing),
    op(7, 'claim'),
    op(4, 'intend', { pick }),
    op(3, 'succeed', { pick }),
    op(4, 'fail', { pick, kind: fc.constantFrom('unreachable', 'passing', 'lasting', 'doubt') }),
    op(2, 'cancel', { pick }),
    op(1, 'move', { pick, terminal: issuing.terminal }),
    op(1, 'confirm', { pick }),
    op(3, 'resolve', { pick, as: fc.constantFrom('done', 'resend', 'failed', 'recheck') }),
    op(2, 'extract', { ...where, ...output }),
    op(2, 'endExtraction', { pick, complete: fc.boolean() }),
    op(3, 'mark', { pick, state: fc.constantFrom('pending', 'done', 'erased') }),
    op(1, 'purge', { force: fc.boolean() }),
    op(1, 'restart'),
    op(2, 'wait', { minutes: fc.constantFrom(1, 40) }),
  ),
  { minLength: 40, maxLength: 120 },
);

interface ModelEntry {
  id: string;
  fileId: string;
  destination: string;
  state: string;
  reuse: boolean;
  was?: string;
}

async function play(steps, seen: Set<string>) {
  const { app, platform, time, close } = await openServices({ ZASHIKI_LEASE_SECONDS: '3600' });
  // With this a blocked extraction answers at once.
  platform.shutdown.begin();
  const sql = (text: string) => platform.database.transaction((tx) => tx.query(text));
  const [operator, settle, requests, extractions] = [
    OperatorService,
    SettleService,
    RequestsService,
    ExtractionsService,
  ].map((type) => app.get(type));

  let model: ModelEntry[] = [];
  /** By request or extraction ID. */
  const outputs = new Map<number | string, { entries: ModelEntry[]; afterwards: string }>();
  const inRange = ({ fileId, destination, range }, state: keyof ModelEntry = 'state') =>
    model.filter(
      (entry) =>
        entry.fileId === fileId &&
        entry.destination === destination &&
        (entry[state] === 'pending' || (range === 'all' && entry[state] === 'done')),
    );
  const take = (id, entries: ModelEntry[], afterwards: string) => {
    for (const entry of entries) Object.assign(entry, { was: entry.state, state: 'outgoing' });
    outputs.set(id, { entries, afterwards });
  };
  const release = (id, succeeded: boolean) => {
    const { entries, afterwards } = outputs.get(id)!;
    for (const entry of entries)
      Object.assign(entry, { state: succeeded && afterwards !== 'unchanged' ? afterwards : entry.was, was: undefined });
    outputs.delete(id);
  };
  const withRequest = async (condition: string, index: number, work) => {
    const rows = await sql(`SELECT id FROM requests WHERE ${condition} ORDER BY id`);
    if (rows.length > 0) await work(rows[index % rows.length].id);
  };
  const asWorker = (condition: string, index: number, work) =>
    withRequest(`state = 'running' AND ${condition}`, index, (id) =>
      platform.database.transaction(async (tx) => work(tx, await requests.get(tx, id))),
    );
  const mayBeRefused = (work: Promise<unknown>) =>
    work.then(
      () => true,
      (error) => (error instanceof ZashikiError && error.fault === 'conflict' ? false : Promise.reject(error)),
    );

  const actions = {
    async store({ fileId, destination, creation, reuse }) {
      const { entries } = await app
        .get(StoreService)
        .store({ fileId, destination, creation, reuse }, Readable.from([Buffer.from('x\n')]), CALLER);
      for (const entry of inRange({ fileId, destination, range: 'all' })) {
        if (creation === 'replace' || (creation === 'erase-done' && entry.state === 'done' && !entry.reuse))
          entry.state = 'erased';
      }
      model.push({ id: entries[0], fileId, destination, reuse, state: 'pending' });
    },
    async send(statement) {
      const result = await app.get(RequestCommands).deliver({ statements: [statement] }, CALLER);
      expect(result.entries).toEqual(inRange(statement).map(({ id }) => id));
      for (const id of result.requests) take(id, inRange(statement), statement.afterwards);
    },
    async outreq(command) {
      const result = await app.get(RequestCommands).deliverEach(command, CALLER);
      const entries = inRange(command);
      expect(result.entries).toEqual(entries.map(({ id }) => id));
      result.requests.forEach((id, index) => take(id, [entries[index]], command.afterwards));
    },
    async claim() {
      await app.get(ClaimService).reviewWaiting();
      const claim = await app.get(ClaimService).claim();
      if (!('request' in claim) || claim.request.fileId !== 'F2' || claim.request.committed) return;
      const place = (id) => model.indexOf(outputs.get(id)!.entries[0]);
      const rivals = [...outputs].filter(
        ([id, { entries }]) =>
          typeof id === 'number' && entries[0].fileId === 'F2' && entries[0].destination === claim.request.destination,
      );
      expect(Math.min(...rivals.map(([id]) => place(id))), 'an ordered file is not overtaken').toBe(
        place(claim.request.id),
      );
    },
    intend: ({ pick }) =>
      asWorker('NOT cancelling', pick, (tx, request) => {
        const data = {
          phase: 'publishing',
          path: 'P',
          temp: `T${request.id}`,
          signature: '',
          replace: true,
          content: { bytes: 2, records: 1, notes: [] },
        };
        return requests.update(tx, request, { journal: { ...request.journal, data } });
      }),
    succeed: ({ pick }) =>
      asWorker('committed', pick, async (tx, request) => {
        await settle.delivered(tx, request);
        await settle.succeed(tx, request);
        release(request.id, true);
      }),
    fail: ({ pick, kind }) =>
      asWorker(kind === 'doubt' ? 'committed' : 'true', pick, async (tx, request) => {
        const uncertain = request.committed;
        await settle.fail(tx, request, { kind, message: 'test' });
        if (uncertain)
          expect(['queued', 'in-doubt'], 'what may have arrived is never given back').toContain(request.state);
      }),
    cancel: ({ pick }) => withRequest('true', pick, (id) => mayBeRefused(operator.cancel(id, 'test', 0))),
    move: ({ pick, terminal }) =>
      withRequest('ended_at IS NULL', pick, (id) => mayBeRefused(operator.move(id, { terminal }, 'test'))),
    confirm: ({ pick }) => withRequest(`state = 'waiting'`, pick, (id) => operator.confirm(id, 'test')),
    resolve: ({ pick, as }) =>
      withRequest(`state = 'in-doubt'`, pick, async (id) => {
        await operator.resolve(id, as, 'test');
        if (as === 'done') release(id, true);
      }),
    async extract(command) {
      const view = await extractions.begin(command, CALLER);
      expect(view.state).toBe(inRange(command, 'was').length > 0 ? 'blocked' : 'open');
      if (view.state === 'blocked') return;
      expect(view.entries).toEqual(inRange(command).map(({ id }) => id));
      take(view.id, inRange(command), command.afterwards);
    },
    async endExtraction({ pick, complete }) {
      const open = [...outputs.keys()].filter((id) => typeof id === 'string');
      const id = open[pick % open.length];
      if (id === undefined) return;
      const text = Buffer.concat(await Readable.from(await extractions.read(id, CALLER)).toArray()).toString();
      expect(text).toBe('x\n'.repeat(outputs.get(id)!.entries.length));
      await (complete ? extractions.complete(id, CALLER) : extractions.abandon(id, CALLER));
      release(id, complete);
    },
    async mark({ pick, state }) {
      const entry = model[pick % model.length];
      if (!entry) return;
      const allowed = entry.state !== 'outgoing' && entry.state !== state && (entry.state !== 'erased' || entry.reuse);
      expect(await mayBeRefused(app.get(EntryRecords).mark(entry.id, { state }, 'test'))).toBe(allowed);
      if (allowed) entry.state = state;
    },
    async purge({ force }) {
      await app.get(PurgeService).purge({ force }, 'test');
      model = model.filter(({ state }) => state === 'outgoing' || (state === 'pending' && !force));
    },
    restart: () => sql(`UPDATE requests SET node = 'an earlier one'`).then(() => settle.onModuleInit()),
    async wait({ minutes }) {
      for (const id of outputs.keys()) if (typeof id === 'string') await extractions.renew(id, CALLER);
      time.now += minutes * 60_000;
    },
  };

  try {
    await sql('CREATE TABLE moves (move text)');
    await sql(
      `CREATE TRIGGER watch AFTER UPDATE OF state ON entries BEGIN INSERT INTO moves VALUES (old.state || '>' || new.state); END`,
    );
    const connection = { protocol: 'sftp', host: '127.0.0.1', user: 'u', password: 'p' };
    const terminals = [
      { id: 'T1', subscriber: 'S1', sharedWith: ['S2'], connection },
      { id: 'T2', subscriber: 'S2', connection },
    ];
    await app
      .get(SiteService)
      .apply(
        { subscribers: [{ code: 'S1' }, { code: 'S2' }], terminals, files: [{ id: 'F2', ordered: true }] },
        {},
        'test',
      );

    for (const { name, ...fields } of steps) {
      await actions[name](fields);
      const rows = await sql('SELECT id, state, terminal FROM requests');
      for (const { id, state } of rows) {
        seen.add(state);
        if (['failed', 'cancelled'].includes(state) && outputs.has(id)) release(id, false);
        expect(outputs.has(id), `request ${id} is ${state}`).toBe(!['done', 'failed', 'cancelled'].includes(state));
      }
      const running = rows.filter(({ state }) => state === 'running').map(({ terminal }) => terminal);
      expect(running).toEqual([...new Set(running)]);

      const holders = (entry: ModelEntry) =>
        [...outputs]
          .filter(([, { entries }]) => entries.includes(entry))
          .map(([id]) => (typeof id === 'number' ? `request ${id}` : `extraction ${id} of test`));
      const stored = await sql('SELECT id, state, holder FROM entries ORDER BY seq');
      expect(stored.map(({ id, state, holder }) => [id, state, holder === null ? [] : [holder]])).toEqual(
        model.map((entry) => [entry.id, entry.state, holders(entry)]),
      );
    }
    for (const { move } of await sql('SELECT DISTINCT move FROM moves')) {
      expect(ALLOWED).toContain(move);
      seen.add(move);
    }
  } finally {
    await close();
  }
}

test('under any sequence of operations only the listed transitions happen, and no two outputs hold one entry', async () => {
  const seen = new Set<string>();
  await fc.assert(
    fc.asyncProperty(operations, (steps) => play(steps, seen)),
    { seed: SEED, numRuns: 60 },
  );
  // The sequences were rich enough to mean something.
  expect([...seen].sort()).toEqual(
    [...ALLOWED, 'queued', 'waiting', 'running', 'done', 'failed', 'cancelled', 'in-doubt'].sort(),
  );
});
