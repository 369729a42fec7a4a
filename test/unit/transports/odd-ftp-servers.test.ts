import { once } from 'node:events';
import { connect as dial } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { connect } from '../../../src/transports/connect.js';
import { probeEndpoint } from '../../../src/transports/probe.js';
import type { Endpoint, Transport } from '../../../src/transports/transport.js';
import { CREATE, dataOf, failureOf, forThisTest, open, readAll } from '../../support/mocks/endpoints.js';
import { startMockFtp, type Answer } from '../../support/mocks/ftp-server.js';

const FILE_LINE = '-rw-r--r-- 1 ftp ftp 12 Jan 01 10:00 other\r\n';
const WITH_MLST = '211-Features\r\n MLST type*;size*;modify*;\r\n211 End';

async function serverThat(answers: Record<string, Answer>, changes: Partial<Endpoint> = {}): Promise<Transport> {
  return open({ ...(await forThisTest(startMockFtp(answers))).endpoint, ...changes });
}

describe('data connections', () => {
  it('ignores the address in a PASV reply', async () => {
    const transport = await serverThat({
      PASV: async (_, session) => `227 Passive (127,0,0,9,${await session.listen()})`,
      RETR: (_, session) => session.send('order'),
    });
    expect(String(await readAll(transport, 'file'))).toBe('order');
  });

  it('takes an active connection only from the server', async () => {
    let port = 0;
    const transport = await serverThat(
      {
        PORT: (argument) => {
          const [high = 0, low = 0] = argument.split(',').slice(4).map(Number);
          port = high * 256 + low;
          return '200 OK';
        },
        RETR: async (_, { control }) => {
          control.write('150 Sending\r\n');
          const stranger = dial({ host: '127.0.0.1', port, localAddress: '127.0.0.9' }).resume();
          await once(stranger, 'close');
          dial({ host: '127.0.0.1', port }).end('order');
          return '226 Done';
        },
      },
      { dataMode: 'active' },
    );
    expect(String(await readAll(transport, 'file'))).toBe('order');
  });

  it('gives up on an active connection that never comes', async () => {
    const transport = await serverThat(
      { PORT: '200 OK', STOR: '150 Go on' },
      { dataMode: 'active', timeoutSeconds: 0.5 },
    );
    const error = await failureOf(transport.write('file', dataOf('x'), CREATE));
    expect(error).toMatchObject({
      kind: 'connection',
      untouched: false,
      message: expect.stringContaining('data connection'),
    });
  });

  it.for([
    { opening: '150 Sending file (9 bytes).', SIZE: '502 No' },
    { opening: '150 Sending', SIZE: '213 9' },
  ])('fails a download that ends early under a 226: $opening', async ({ opening, SIZE }) => {
    const transport = await serverThat({ RETR: (_, session) => session.send('half', opening), SIZE });
    expect((await failureOf(readAll(transport, 'file'))).message).toContain('4 of 9 bytes');
  });

  it("reports the server's reason for ending an upload, and stays usable", async () => {
    const transport = await serverThat({ STOR: '150 Go on\r\n552 Quota exceeded', SIZE: '213 0' });
    const error = await failureOf(transport.write('file', dataOf(Buffer.alloc(20_000_000)), CREATE));
    expect(error).toMatchObject({
      kind: 'refused',
      untouched: false,
      message: expect.stringContaining('Quota exceeded'),
    });
    expect(await transport.stat('file')).toEqual({ size: 0 });
  });

  it('resets the data connection when the data fails, so that half a file does not pass for a whole one', async () => {
    let ending = 'still open';
    const transport = await serverThat({
      STOR: (_, session) =>
        session.receive().then(
          () => (ending = 'orderly'),
          (error: Error) => (ending = error.message),
        ),
    });
    async function* data(): AsyncGenerator<Buffer> {
      yield Buffer.from('half');
      await sleep(50);
      throw new Error('bad record');
    }
    await expect(transport.write('file', data(), CREATE)).rejects.toThrow('bad record');
    await expect.poll(() => ending).toContain('ECONNRESET');
  });

  it('lets the probe see a 226 for less than was sent', async () => {
    let stored = false;
    const { endpoint } = await forThisTest(
      startMockFtp({
        STOR: (_, session) => session.receive().then(() => ((stored = true), '226 Done')),
        SIZE: () => (stored ? '213 7' : '550 No such file'),
      }),
    );
    const steps = await probeEndpoint(endpoint, { tempPath: 't', finalPath: 'f', publish: 'direct', readOnly: false });
    expect(steps.find(({ step }) => step === 'size')).toMatchObject({
      outcome: 'failed',
      detail: expect.stringContaining('7 bytes'),
    });
  });
});

describe('replies', () => {
  it('waits for the rest of a line', async () => {
    const SIZE: Answer = async (_, { control }) => {
      control.write('213 12');
      return sleep(50, '34');
    };
    expect(await (await serverThat({ SIZE })).stat('file')).toEqual({ size: 1234 });
  });

  it('notices the 421 of an idle server', async () => {
    const transport = await serverThat({ DELE: '250 Done\r\n421 Timeout' });
    await transport.remove('file').catch(() => undefined);
    await expect.poll(() => transport.closed).toBe(true);
  });

  it('keeps an echoed password out of the message, which is one short line', async () => {
    const PASS: Answer = (password) => `530-Bad password ${password}\r\n\x1b[31m${'x'.repeat(5000)}\r\n530 Sorry`;
    const error = await failureOf(connect((await forThisTest(startMockFtp({ PASS }))).endpoint));
    expect(error.kind).toBe('trust');
    expect(error.message).toMatch(/^\P{Cc}{1,400}$/u);
    expect(error.message).not.toContain('branch-secret');
  });

  it('takes a full house for a passing trouble', async () => {
    const { endpoint } = await forThisTest(
      startMockFtp({ PASS: '530 Sorry, the maximum number of clients (5) are connected' }),
    );
    expect((await failureOf(connect(endpoint))).kind).toBe('connection');
  });

  it('never falls back from TLS to the clear', async () => {
    const { endpoint, commands } = await forThisTest(startMockFtp({}));
    expect((await failureOf(connect({ ...endpoint, protocol: 'ftps' }))).kind).toBe('trust');
    expect(commands.join()).not.toMatch(/USER|PASS/);
  });
});

describe('stat', () => {
  it.for([
    ['550 file: No such file or directory', 'missing'],
    ['550 The system cannot find the file specified.', 'missing'],
    ['550 File not found or access denied', 'unknown'],
    ['550 Requested action not taken. File unavailable (e.g., file not found, no access)', 'unknown'],
    ['450 No such file just now', 'unknown'],
    ['550 Failed', 'unknown'],
  ] as const)('takes "%s" as %s', async ([SIZE, expected]) => {
    expect(await (await serverThat({ SIZE })).stat('file')).toBe(expected);
  });

  it('is not misled by an echoed name', async () => {
    expect(await (await serverThat({ SIZE: (name) => `550 ${name}: Failed` })).stat('not found')).toBe('unknown');
  });

  it('trusts a listing about a dot file only if it shows dot files', async () => {
    const transport = await serverThat({ LIST: (_, session) => session.send(FILE_LINE) });
    expect(await transport.stat('other')).toMatchObject({ size: 12 });
    expect(await transport.stat('file')).toBe('missing');
    expect(await transport.stat('.file')).toBe('unknown');
    expect(await transport.stat('OTHER')).toBe('unknown');
  });

  it('trusts neither an empty listing nor one that it cannot read', async () => {
    expect(await (await serverThat({ LIST: (_, session) => session.send('') })).stat('file')).toBe('unknown');
    const transport = await serverThat({ LIST: (_, session) => session.send(`${FILE_LINE}FILE.DAT;1 3/9\r\n`) });
    expect(await transport.stat('file')).toBe('unknown');
    expect((await failureOf(transport.list(''))).kind).toBe('refused');
  });

  it('uses MLST and MLSD where they are offered', async () => {
    const transport = await serverThat({
      FEAT: WITH_MLST,
      MLST: (name) => `250-Listing\r\n Type=${name};Size=5;Modify=20260101000000; /${name}\r\n250 End`,
      MLSD: (_, session) => session.send('type=cdir; /\r\ntype=file;size=1; a b\r\ntype=dir; sub\r\n'),
    });
    expect(await transport.stat('file')).toEqual({ size: 5, modified: '20260101000000' });
    expect((await failureOf(transport.stat('dir'))).kind).toBe('refused');
    expect(await transport.list('')).toEqual(['a b']);
  });
});
