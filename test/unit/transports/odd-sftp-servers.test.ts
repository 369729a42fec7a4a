import { randomBytes } from 'node:crypto';
import type { Attributes, AuthContext, SFTPWrapper } from 'ssh2';
import { describe, expect, it } from 'vitest';
import { connect } from '../../../src/transports/connect.js';
import { probeEndpoint } from '../../../src/transports/probe.js';
import { Status } from '../../../src/transports/sftp/session.js';
import type { Transport } from '../../../src/transports/transport.js';
import { CREATE, dataOf, failureOf, forThisTest, open, readAll } from '../../support/mocks/endpoints.js';
import { startMockSsh } from '../../support/mocks/ssh-server.js';

const PROBE = { tempPath: '.t', finalPath: 'f', publish: 'rename', readOnly: true } as const;

async function serverThat(serve: (sftp: SFTPWrapper) => void, closeStatus = 0): Promise<Transport> {
  const withHandles = (sftp: SFTPWrapper): void => {
    sftp.on('OPEN', (id) => sftp.handle(id, Buffer.from('h'))).on('CLOSE', (id) => sftp.status(id, closeStatus));
    serve(sftp);
  };
  return open((await forThisTest(startMockSsh({ serve: withHandles }))).endpoint);
}

describe('logging in', () => {
  const passwordChecker =
    (methods: ('password' | 'keyboard-interactive')[], seen: string[]) => (attempt: AuthContext) => {
      const judge = (password = ''): void => {
        seen.push(password);
        if (password === 'branch-secret') attempt.accept();
        else attempt.reject(methods);
      };
      if (attempt.method === 'keyboard-interactive')
        attempt.prompt([{ prompt: 'Password: ', echo: false }], ([a]) => judge(a));
      else if (attempt.method === 'password' && methods.includes('password')) judge(attempt.password);
      else attempt.reject(methods);
    };

  it('gives the password by keyboard-interactive where that is the only way', async () => {
    const seen: string[] = [];
    await open(
      (await forThisTest(startMockSsh({ authenticate: passwordChecker(['keyboard-interactive'], seen) }))).endpoint,
    );
    expect(seen).toEqual(['branch-secret']);
  });

  it('tries a wrong password once, however many ways are offered', async () => {
    const seen: string[] = [];
    const authenticate = passwordChecker(['password', 'keyboard-interactive'], seen);
    const { endpoint } = await forThisTest(startMockSsh({ authenticate }));
    const steps = await probeEndpoint({ ...endpoint, password: 'wrong' }, PROBE);
    expect(steps.map(({ step, outcome }) => `${step} ${outcome}`)).toEqual([
      'connect ok',
      'host key ok',
      'login failed',
    ]);
    expect(seen).toEqual(['wrong']);
  });

  it('sends nothing to a server with another key', async () => {
    const attempts: string[] = [];
    const { endpoint } = await forThisTest(startMockSsh({ authenticate: ({ method }) => void attempts.push(method) }));
    expect((await failureOf(connect({ ...endpoint, hostKey: 'SHA256:other' }))).kind).toBe('trust');
    expect(attempts).toEqual([]);
  });
});

describe('odd SFTP servers', () => {
  it('reads through short answers that arrive out of order', async () => {
    const content = randomBytes(400_000);
    let count = 0;
    const transport = await serverThat((sftp) =>
      sftp.on('READ', (id, _handle, position, length) => {
        const bytes = ++count % 3 === 1 ? length : Math.ceil(length / 3);
        setTimeout(
          () => {
            if (position >= content.length) sftp.status(id, Status.eof);
            else sftp.data(id, content.subarray(position, position + bytes));
          },
          (count * 7) % 5,
        );
      }),
    );
    expect((await readAll(transport, 'file')).equals(content)).toBe(true);
  });

  it('does not take an empty answer for the end of the file', async () => {
    const transport = await serverThat((sftp) => sftp.on('READ', (id) => sftp.data(id, Buffer.alloc(0))));
    expect((await failureOf(readAll(transport, 'file'))).kind).toBe('connection');
  });

  it('fails a write of which one request is refused, or whose close is', async () => {
    let count = 0;
    const flaky = await serverThat((sftp) =>
      sftp.on('WRITE', (id) => sftp.status(id, ++count === 2 ? Status.failure : 0)),
    );
    const overQuota = await serverThat((sftp) => sftp.on('WRITE', (id) => sftp.status(id, 0)), Status.failure);
    for (const transport of [flaky, overQuota]) {
      const error = await failureOf(transport.write('file', dataOf(Buffer.alloc(200_000)), CREATE));
      expect(error).toMatchObject({ kind: 'refused', untouched: false });
    }
  });

  it('appends at the end where the flag is ignored, and sends nothing after a refusal', async () => {
    const positions: number[] = [];
    const transport = await serverThat((sftp) => {
      sftp.on('FSTAT', (id) => sftp.attrs(id, { size: 100 } as Attributes));
      sftp.on('WRITE', (id, _handle, position) => sftp.status(id, positions.push(position) === 2 ? Status.failure : 0));
    });
    await failureOf(transport.write('file', dataOf('aa', 'bb', 'cc'), { kind: 'append' }));
    expect(positions).toEqual([100, 102]);
  });

  it('does not take a general failure for a missing file', async () => {
    const transport = await serverThat((sftp) => sftp.on('STAT', (id) => sftp.status(id, Status.failure)));
    expect(await transport.stat('file')).toBe('unknown');
  });
});
