import { chmod, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeCertificate } from './certificates.js';
import { findProgram, startDaemon } from './daemon.js';
import { FIRST_EPHEMERAL_PORT, LOOPBACK } from './ports.js';

export interface VsftpdOptions {
  /** Lines of vsftpd.conf. They win over the defaults. */
  config?: string[];
  /** TLS is then required, and so is session reuse on data connections. */
  tls?: 'explicit' | 'implicit';
  /** The certificate's subjectAltName. */
  certificateNames?: string;
  port?: number;
}

export interface Vsftpd {
  /**
   * When the tests run as root, the server works as `ftp`: a file or folder that a test puts here
   * needs mode 0666 or 0777 if the server is to write to it.
   */
  folder: string;
  port: number;
  /** The site file's `connection:`. */
  connection: {
    protocol: 'ftp' | 'ftps' | 'ftps-implicit';
    host: string;
    port: number;
    user: string;
    password: string;
    root: string;
    caFile?: string;
  };
  /** Ends the server and deletes its folder. */
  stop(): Promise<void>;
}

const PASSWORD = 'branch-secret';
const PROTOCOLS = { none: 'ftp', explicit: 'ftps', implicit: 'ftps-implicit' } as const;

const COMMON = [
  'listen=YES',
  `listen_address=${LOOPBACK}`,
  'background=NO',
  `pasv_min_port=${FIRST_EPHEMERAL_PORT}`,
  'anonymous_enable=YES',
  'secure_email_list_enable=YES',
  'delay_failed_login=0',
  'write_enable=YES',
  'anon_upload_enable=YES',
  'anon_mkdir_write_enable=YES',
  'anon_other_write_enable=YES',
  'anon_world_readable_only=NO',
  'anon_umask=000',
  'max_clients=0',
  'max_per_ip=0',
  // Containers allow neither new namespaces nor the system calls of vsftpd's own filter.
  'isolate=NO',
  'isolate_network=NO',
  'seccomp_sandbox=NO',
];

/** A real vsftpd. Its anonymous user has a password, so no system account is needed. */
export async function startVsftpd(options: VsftpdOptions = {}): Promise<Vsftpd> {
  const vsftpd = findProgram('vsftpd', 'vsftpd');
  const base = await mkdtemp(join(tmpdir(), 'zashiki-vsftpd-'));
  const folder = join(base, 'top', 'exchange');
  await mkdir(folder, { recursive: true });
  await mkdir(join(base, 'empty'));
  for (const path of [base, join(base, 'top')]) await chmod(path, 0o755);
  await chmod(folder, 0o777);
  await writeFile(join(base, 'passwords'), `${PASSWORD}\n`);
  const certificate = options.tls && (await makeCertificate(base, options.certificateNames));
  // Only root can chroot and change user.
  const isRoot = process.getuid?.() === 0;

  const daemon = await startDaemon(async (port) => {
    const lines = [
      ...COMMON,
      `listen_port=${port}`,
      `anon_root=${join(base, 'top')}`,
      `secure_chroot_dir=${join(base, 'empty')}`,
      `email_password_file=${join(base, 'passwords')}`,
      `run_as_launching_user=${isRoot ? 'NO' : 'YES'}`,
      ...(certificate
        ? [
            'ssl_enable=YES',
            'allow_anon_ssl=YES',
            'force_anon_logins_ssl=YES',
            'force_anon_data_ssl=YES',
            'require_ssl_reuse=YES',
            'ssl_ciphers=HIGH',
            `implicit_ssl=${options.tls === 'implicit' ? 'YES' : 'NO'}`,
            `rsa_cert_file=${certificate.certFile}`,
            `rsa_private_key_file=${certificate.keyFile}`,
          ]
        : []),
      // vsftpd takes the last value of each setting.
      ...(options.config ?? []),
    ];
    await writeFile(join(base, 'vsftpd.conf'), lines.join('\n') + '\n');
    return [vsftpd, join(base, 'vsftpd.conf')];
  }, options.port);

  const { port } = daemon;
  return {
    folder,
    port,
    connection: {
      protocol: PROTOCOLS[options.tls ?? 'none'],
      host: LOOPBACK,
      port,
      user: 'anonymous',
      password: PASSWORD,
      root: isRoot ? '/exchange' : folder,
      ...(certificate && { caFile: certificate.certFile }),
    },
    async stop() {
      await daemon.stop();
      await rm(base, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
