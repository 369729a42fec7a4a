import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { agentTerminal, TestAgent } from '../support/agent.js';
import { until } from '../support/host.js';
import { startMockFtp } from '../support/mocks/ftp-server.js';
import { useOffice } from '../support/office.js';
import { listenOnLoopback, LOOPBACK } from '../support/ports.js';
import { pagesIn, pagesOfSsf, RawPrinter } from '../support/printer.js';

const office = useOffice();
const printer = { language: 'escp' };

beforeAll(() =>
  office.host.api('POST', 'site', {
    subscribers: [{ code: 'OSAKA' }],
    controlSequences: [{ id: 'BACK', text: '<back>' }],
  }),
);

const lset = (fields: object) =>
  office.host.store(pagesOfSsf(3), { kind: 'report', fileId: 'LIST', sequence1: { id: 'BACK', timing: 9 }, ...fields });

describe('a cancel in mid-report', () => {
  const CLOSING = /^\r.{0,60}\f<back>$/s;
  const addPrinter = (id: string, connection: object) =>
    office.host.api('POST', 'site', { terminals: [{ id, subscriber: 'OSAKA', printer, connection }] });
  const cancelWhen = async (terminal: string, begun: () => boolean) => {
    const { requests } = await lset({ terminal });
    await until(begun);
    await office.host.api('POST', `requests/${requests[0]}/cancel`);
    return (await office.host.settled(requests[0]))[0]!;
  };

  test('ends the job over LPR, or says that it could not', async () => {
    const jobs: string[] = [];
    let busy = false;
    // The server inside a printer: it does not answer while it prints.
    const server = createServer((socket) => {
      let [answers, data] = [0, ''];
      socket.on('error', () => undefined);
      socket.on('data', (chunk: Buffer) => {
        if (answers++ < 4) return socket.write(busy ? '\x01' : '\0');
        data += chunk.toString('latin1');
        if (!data.endsWith('<back>\0')) return;
        jobs.push(data.slice(0, -1));
        if (!data.includes('PAGE-')) socket.write('\0');
        busy = jobs.length === 3;
      });
    });
    onTestFinished(() => void server.close());
    await addPrinter('LPR', { protocol: 'lpr', host: LOOPBACK, port: await listenOnLoopback(server) });

    expect(await cancelWhen('LPR', () => jobs.length === 1)).toMatchObject({
      state: 'cancelled',
      notes: [expect.stringContaining('the whole job')],
    });
    expect(jobs).toEqual([expect.stringContaining('PAGE-1;'), expect.stringMatching(CLOSING)]);
    expect(await cancelWhen('LPR', () => jobs.length === 3)).toMatchObject({
      state: 'cancelled',
      notes: [expect.stringContaining('the whole job'), expect.stringContaining('reset it')],
    });
  });

  test('ends the job at the FTP server inside a printer', async () => {
    const jobs: Buffer[] = [];
    const ftp = await startMockFtp({
      STOR: async (_, session) => (jobs.push(await session.receive()) > 1 ? '226 Printed' : undefined),
    });
    onTestFinished(() => ftp.stop());
    const { protocol, host, port, user, password } = ftp.endpoint;
    await addPrinter('FTP', { protocol, host, port, user, password, publish: 'direct' });

    expect(await cancelWhen('FTP', () => jobs.length === 1)).toMatchObject({
      state: 'cancelled',
      notes: [expect.stringContaining('the whole job')],
    });
    expect(jobs.map(pagesIn)).toEqual([[1, 2, 3], []]);
    expect(String(jobs[1])).toMatch(CLOSING);
  });

  test("says that an agent's print command has the whole job", async () => {
    await office.host.api('POST', 'site', {
      subscribers: [{ code: 'LPA' }],
      terminals: [agentTerminal('LPA', {}, { printer })],
    });
    const script = `const fs = require('fs'); fs.writeFileSync('begun', '');
      setInterval(() => fs.existsSync('begun') && !fs.existsSync('stop') || process.exit(), 50)`;
    const agent = await TestAgent.of(office.host, 'LPA');
    await agent.connect({
      passive: { root: 'files' },
      printer: { command: [process.execPath, '--input-type=commonjs', '-e', script] },
    });
    try {
      expect(await cancelWhen('LPA', () => existsSync(agent.path('begun')))).toMatchObject({
        state: 'cancelled',
        notes: [expect.stringContaining('the whole job')],
      });
    } finally {
      agent.put('stop', '');
      await agent.kill();
    }
  });
});

test.each([
  [undefined, 'PAGE-1;\n\fPAGE-2;\n\fPAGE-3;\n\f'],
  ['before', '\fPAGE-1;\n\fPAGE-2;\n\fPAGE-3;\n'],
])('a text printer with formFeed %s gets one for each page', async (formFeed, bytes) => {
  const raw = await new RawPrinter().start();
  onTestFinished(() => raw.stop());
  await office.host.api('POST', 'site', { terminals: [raw.terminal('TXT', 'OSAKA', { language: 'text', formFeed })] });
  await office.host.settled((await lset({ terminal: 'TXT' })).requests[0]);
  expect(raw.jobs.map(String)).toEqual([bytes]);
});

describe('a document as a file', () => {
  beforeAll(() =>
    office.host.api('POST', 'site', {
      terminals: [
        office.terminal('PC', 'OSAKA', { printers: ['PDF'] }),
        office.terminal('PDF', 'OSAKA', { printer: { language: 'pdf' } }),
      ],
      catalog: [{ direction: 'deliver', file: 'DOC', params: 'DSNM=DOC.HTM OPMD=E OPT=(XSM=H)' }],
    }),
  );

  test('is downloaded to a new file, is not appended to it, and may have no entry', async () => {
    const { host } = office;
    const { token } = await host.api('POST', 'tokens', { name: 'pc', terminal: 'PC' });
    const env = { ZASHIKI_URL: host.url, ZASHIKI_TOKEN: token };
    await lset({ fileId: 'DOC', destination: 'OSAKA' });
    await host.ok('download FLID=DOC', { env });
    const first = host.read('DOC.HTM');
    expect(String(first)).toContain('</html>');
    expect((await host.ok('fget FLID=DOC WXKB=W OUTFILE=none', { env })).status).toBe('EMPTY');

    await lset({ fileId: 'DOC', destination: 'OSAKA' });
    expect(await host.fails(1, 'download FLID=DOC', { env })).toContain('cannot be appended');
    expect(host.read('DOC.HTM')).toEqual(first);
    expect((await host.states('DOC')).at(-1)).toBe('pending');
  });

  test("is not appended when it is the language of the terminal's printer", async () => {
    const { requests } = await lset({ terminal: 'PC', deliver: true, mode: 'binary', writeMode: 'create-or-append' });
    expect(await office.host.settled(requests[0])).toMatchObject([
      { state: 'failed', error: expect.stringContaining('cannot be appended') },
    ]);
    expect(office.files('PC')).toEqual([]);
  });
});
