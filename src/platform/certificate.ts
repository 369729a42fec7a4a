import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { messageOf, UsageError } from './errors.js';
import { readIfPresent, writeDurably } from './files.js';
import type { Settings } from './settings.js';

const YEARS = 10;

/** The certificate of HTTPS and FTPS: the site's own, else a self-signed one that is made once in the home. */
export async function loadCertificate({
  tlsCertFile,
  tlsKeyFile,
  home,
  host,
}: Settings): Promise<{ cert: string; key: string }> {
  if (tlsCertFile && tlsKeyFile) {
    try {
      const [cert, key] = [await readFile(tlsCertFile, 'utf8'), await readFile(tlsKeyFile, 'utf8')];
      if (!new X509Certificate(cert).checkPrivateKey(createPrivateKey(key)))
        throw new Error('they do not belong together');
      return { cert, key };
    } catch (error) {
      throw new UsageError(
        `ZASHIKI_TLS_CERT and ZASHIKI_TLS_KEY must name a PEM certificate and its key: ${messageOf(error)}`,
      );
    }
  }
  const [cert, key] = [await readIfPresent(home.path('tls.crt')), await readIfPresent(home.path('tls.key'))];
  if (cert && key) return { cert, key };

  const { generate } = await import('selfsigned');
  const names = [...new Set(['localhost', '127.0.0.1', '::1', hostname(), host])].filter(
    (name) => name !== '0.0.0.0' && name !== '::',
  );
  const made = await generate([{ name: 'commonName', value: 'Zashiki' }], {
    keySize: 2048,
    algorithm: 'sha256',
    notAfterDate: new Date(Date.now() + YEARS * 365 * 86_400_000),
    extensions: [
      {
        name: 'subjectAltName',
        altNames: names.map((name) => (isIP(name) ? { type: 7, ip: name } : { type: 2, value: name })),
      },
    ],
  });
  await writeDurably(home.path('tls.key'), made.private, 0o600);
  await writeDurably(home.path('tls.crt'), made.cert, 0o600);
  return { cert: made.cert, key: made.private };
}
