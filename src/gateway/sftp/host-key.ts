import { generateKeyPairSync } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import ssh2 from 'ssh2';
import { messageOf, UsageError } from '../../platform/errors.js';
import { readIfPresent, writeDurably } from '../../platform/files.js';
import type { Home } from '../../platform/home.js';
import { describeKey } from '../../transports/sftp/host-key.js';

/** The site's own key, else one that is made once in the home. */
export async function loadHostKey(file: string | undefined, home: Home): Promise<{ key: string; fingerprint: string }> {
  const path = file ?? home.path('ssh_host_key');
  if (!file && !(await readIfPresent(path))) {
    // From Node, since ssh2's ed25519 generator now and then makes a key that ssh2 cannot parse.
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
    await writeDurably(path, privateKey.export({ type: 'sec1', format: 'pem' }).toString(), 0o600);
  }
  try {
    const key = await readFile(path, 'utf8');
    const parsed = ssh2.utils.parseKey(key);
    if (parsed instanceof Error) throw parsed;
    if (!parsed.isPrivateKey()) throw new Error('it is a public key');
    return { key, fingerprint: describeKey(parsed.getPublicSSH()).fingerprint };
  } catch (error) {
    throw new UsageError(
      `Cannot use the host key ${path} (${messageOf(error)}). ZASHIKI_SSH_HOST_KEY must name a private key without a passphrase.`,
    );
  }
}
