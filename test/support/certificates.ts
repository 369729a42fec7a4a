import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

export interface Certificate {
  /** Self-signed, so it is also the client's `caFile`. */
  certFile: string;
  keyFile: string;
}

/** `names` is a subjectAltName value. Needs the openssl command. */
export async function makeCertificate(folder: string, names = 'IP:127.0.0.1,DNS:localhost'): Promise<Certificate> {
  const certFile = join(folder, 'certificate.pem');
  const keyFile = join(folder, 'certificate.key');
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=zashiki-test'.split(' ');
  await promisify(execFile)('openssl', [
    ...request,
    '-addext',
    `subjectAltName=${names}`,
    '-keyout',
    keyFile,
    '-out',
    certFile,
  ]);
  return { certFile, keyFile };
}
