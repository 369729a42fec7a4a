import type { Algorithms, ServerHostKeyAlgorithm } from 'ssh2';
import type { Endpoint } from '../transport.js';

const HOST_KEY_ALGORITHMS: ServerHostKeyAlgorithm[] = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-rsa',
];

/** The host key algorithms to offer, less those for the types of key already seen. */
export function hostKeyAlgorithms(endpoint: Endpoint, seenTypes: string[]): ServerHostKeyAlgorithm[] {
  const all = HOST_KEY_ALGORITHMS.concat(endpoint.legacyAlgorithms ? ['ssh-dss'] : []);
  return all.filter((name) => !seenTypes.includes(name.startsWith('rsa-') ? 'ssh-rsa' : name));
}

export function algorithmsFor(endpoint: Endpoint, serverHostKey: ServerHostKeyAlgorithm[]): Algorithms {
  if (!endpoint.legacyAlgorithms) return { serverHostKey };
  const rest = { prepend: [], remove: [] };
  return {
    serverHostKey,
    kex: {
      ...rest,
      append: ['diffie-hellman-group14-sha1', 'diffie-hellman-group-exchange-sha1', 'diffie-hellman-group1-sha1'],
    },
    cipher: { ...rest, append: ['aes256-cbc', 'aes192-cbc', 'aes128-cbc', '3des-cbc'] },
    hmac: { ...rest, append: ['hmac-sha1-96', 'hmac-md5'] },
  };
}
