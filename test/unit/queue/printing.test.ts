import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import type { Terminal } from '../../../src/directory/directory.entity.js';
import type { Entry } from '../../../src/entries/entry.entity.js';
import { PAGE, REPORT_ATTRIBUTES } from '../../../src/formats/jcl/print-parameters.js';
import { printedPagesOf, type PrintJob, resumedAt } from '../../../src/queue/printing/print-job.js';
import { needsPaperCheck } from '../../../src/queue/printing/print-waits.js';
import { Ledger } from '../../../src/transfers/print/ledger.js';
import { Printout } from '../../../src/transfers/print/printout.js';
import { printLpr } from '../../../src/transports/lpr/print-lpr.js';
import type { Endpoint } from '../../../src/transports/transport.js';

const job = (fields: Partial<PrintJob> = {}): PrintJob => ({
  paperType: 'C',
  firstPage: 1,
  lastPage: 10,
  copies: 1,
  ...fields,
});

test('a recovery starts at the last sheet that both the buffer and the pages to go back allow', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 4000 }), { minLength: 1, maxLength: 60 });
  fc.assert(
    fc.property(
      sizes,
      fc.nat(8),
      fc.nat(5),
      fc.array(fc.nat(60_000), { minLength: 1 }),
      (sizes, bufferKilobytes, resumePages, looks) => {
        const ledger = new Ledger(7, { bufferKilobytes, resumePages });
        let end = 0;
        const ends = sizes.map((size) => (end += size));
        for (const at of ends) ledger.addSheet(at);
        for (const bytes of looks) ledger.taken(bytes);
        const within = (bytes: number) => ends.filter((at) => at <= bytes).length;
        const most = Math.max(...looks);
        expect(ledger.sent).toBe(6 + within(most));
        expect(ledger.unsure).toBe(
          7 + Math.max(0, Math.min(within(most - bufferKilobytes * 1024), within(most) - resumePages)),
        );
      },
    ),
    { seed: 6 },
  );
});

test('sheets are told as pages, through banners and copies', () => {
  const entry = { pages: 10, report: { startMessage: 'Y', pageCopies: 2 } } as Entry;
  const printout = new Printout(entry, job({ copies: 2 }), { language: 'escp', bufferKilobytes: 0, resumePages: 4 });
  for (let sheet = 1; sheet <= 41; sheet++) printout.ledger.addSheet(sheet * 100);
  printout.ledger.taken(2350);
  expect(printout.progress).toEqual({ sent: { copy: 2, page: 1 }, resume: { copy: 1, page: 10 } });
  const resumed = job({ copies: 2, ...printout.progress });
  expect(new Printout(entry, resumed, { language: 'escp' }).order.fromSheet).toBe(20);
  expect(() => resumedAt(resumed, { page: 1 })).toThrow('--copy');
  expect(resumedAt(resumed, { copy: 2 }).resume).toEqual({ copy: 2, page: 1 });
  expect(() => resumedAt(resumed, { copy: 2, page: 11 })).toThrow('pages 1 to 10');
});

test.each([
  ['escp', 7],
  ['pdf', 1],
])('after 9 pages of %s were taken, a recovery starts at page %i', (language, page) => {
  const printout = new Printout({ pages: 10, report: {} } as Entry, job(), { language });
  for (let sheet = 1; sheet <= 10; sheet++) printout.addSheet(sheet * 100_000);
  printout.ledger.taken(900_000);
  expect(printout.progress.resume).toEqual({ copy: 1, page });
});

test.each([
  [0, { resume: { copy: 1, page: 5 } }, 4],
  [0, { resume: { copy: 1, page: 5 }, copies: 2 }, 0],
  [0, { firstPage: 3, complete: true }, 0],
  [2, { firstPage: 3, complete: true }, 10],
  [6, { lastPage: 2, complete: true }, 6],
  [10, { lastPage: 2, complete: true }, 2],
])('%i printed pages and the job %j make %i', (printedPages, fields, count) => {
  expect(printedPagesOf({ pages: 10, printedPages } as Entry, job(fields))).toBe(count);
});

test.each([
  // paperCheck, paper in the printer, seen since the start, wanted, confirmed
  ['on-change', null, false, 'C', false, false],
  ['on-change', null, false, 'A', false, true],
  ['on-change', 'A', false, 'A', false, true],
  ['on-change', 'A', true, 'A', false, false],
  ['on-change', 'A', false, 'C', false, true],
  ['on-change', 'S1', true, 'S1', false, true],
  ['on-change', 'S1', true, 'S1', true, false],
  ['on-change', 'C', true, 'S1', true, true],
  ['always', 'C', true, 'C', false, true],
  ['never', 'C', true, 'S1', false, false],
])(
  'paper check %s with %s (seen: %s) for %s (confirmed: %s) is %s',
  (paperCheck, paperType, paperSeen, wanted, mounted, asks) => {
    const printer = { definition: { printer: { paperCheck } }, paperType, paperSeen } as Terminal;
    expect(needsPaperCheck(printer, job({ paperType: wanted }), { terminal: 'LP', mounted })).toBe(asks);
  },
);

test('page ranges and control sequences are read, or refused', () => {
  expect(['3', '3-5', '3-'].map(PAGE.read)).toEqual([
    { firstPage: 3, lastPage: 3 },
    { firstPage: 3, lastPage: 5 },
    { firstPage: 3 },
  ]);
  for (const wrong of ['0', '5-3', '-3', '1,2', 'x']) expect(() => PAGE.read(wrong)).toThrow('not a range');
  expect(REPORT_ATTRIBUTES.TCT1.read('a4/9')).toEqual({ sequence1: { id: 'A4', timing: 9 } });
  expect(() => REPORT_ATTRIBUTES.TCT1.read('A4/2')).toThrow('/0, /1 or /9');
});

test.each([
  [3, false],
  [4, true],
])('an LPR server that hangs up after %i answers fails the job (begun: %s)', async (answers, begun) => {
  let left = answers;
  const server = createServer((socket) =>
    socket.on('data', () => (left-- > 0 ? socket.write('\0') : socket.destroy())),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const endpoint = {
    protocol: 'lpr',
    host: '127.0.0.1',
    port: (server.address() as AddressInfo).port,
    timeoutSeconds: 60,
  };
  let began = false;
  const stream = { name: 'X', number: 1, size: 1, chunks: Readable.from([Buffer.from('x')]), taken: async () => {} };
  await expect(
    printLpr(endpoint as Endpoint, { ...stream, begin: async () => void (began = true) }, new AbortController().signal),
  ).rejects.toMatchObject({ kind: 'connection' });
  expect(began).toBe(begun);
});
