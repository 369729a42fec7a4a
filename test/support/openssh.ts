import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram, startDaemon } from './daemon.js';
import { LOOPBACK } from './ports.js';

type KeyType = 'ed25519' | 'ecdsa' | 'rsa';

export interface OpenSshOptions {
  /** Lines of sshd_config. They win over the defaults. */
  config?: string[];
  /** Flags of internal-sftp, such as `-P posix-rename`. */
  sftpFlags?: string;
  hostKeyTypes?: KeyType[];
  /** Protects the user's key. */
  passphrase?: string;
  port?: number;
}

export interface OpenSsh {
  folder: string;
  port: number;
  /** The site file's `connection:`. It pins no host key. */
  connection: { protocol: 'sftp'; host: string; port: number; user: string; privateKeyFile: string; root: string };
  /** Fingerprints, as ssh-keygen prints them. */
  hostKeys: Partial<Record<KeyType, string>>;
  /** Ends the server and deletes its folder. */
  stop(): Promise<void>;
}

const run = promisify(execFile);

/** A real sshd that lets the current user in by a key made for it. */
export async function startOpenSsh(options: OpenSshOptions = {}): Promise<OpenSsh> {
  const sshd = findProgram('sshd', 'openssh-server');
  const keygen = findProgram('ssh-keygen', 'openssh-client');
  const base = await mkdtemp(join(tmpdir(), 'zashiki-sshd-'));
  const folder = join(base, 'exchange');
  await mkdir(folder);
  // Run by root, sshd insists on this folder, which only its service unit makes.
  if (process.getuid?.() === 0) await mkdir('/run/sshd', { recursive: true, mode: 0o755 });

  const makeKey = async (name: string, type: KeyType, passphrase = ''): Promise<string> => {
    const size = type === 'rsa' ? ['-b', '2048'] : [];
    const { stdout } = await run(keygen, ['-t', type, ...size, '-N', passphrase, '-f', join(base, name)]);
    return /SHA256:\S+/.exec(stdout)?.[0] ?? '';
  };
  const types = options.hostKeyTypes ?? ['ed25519'];
  const hostKeys: OpenSsh['hostKeys'] = {};
  for (const type of types) hostKeys[type] = await makeKey(`host-${type}`, type);
  await makeKey('user', 'ed25519', options.passphrase);
  await writeFile(join(base, 'authorized_keys'), await readFile(join(base, 'user.pub')));

  const daemon = await startDaemon(async (port) => {
    // sshd takes the first value of each keyword.
    const lines = [
      ...(options.config ?? []),
      `ListenAddress ${LOOPBACK}:${port}`,
      ...types.map((type) => `HostKey ${join(base, `host-${type}`)}`),
      `AuthorizedKeysFile ${join(base, 'authorized_keys')}`,
      'PidFile none',
      'StrictModes no',
      'UsePAM no',
      'PasswordAuthentication no',
      'KbdInteractiveAuthentication no',
      'DisableForwarding yes',
      'MaxStartups 200',
      'LogLevel ERROR',
      'Subsystem sftp internal-sftp',
      `ForceCommand internal-sftp -d ${folder} ${options.sftpFlags ?? ''}`,
    ];
    await writeFile(join(base, 'sshd_config'), lines.join('\n') + '\n');
    return [sshd, '-D', '-e', '-f', join(base, 'sshd_config')];
  }, options.port);

  const { port } = daemon;
  const privateKeyFile = join(base, 'user');
  return {
    folder,
    port,
    connection: { protocol: 'sftp', host: LOOPBACK, port, user: userInfo().username, privateKeyFile, root: folder },
    hostKeys,
    async stop() {
      await daemon.stop();
      await rm(base, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
