import { createHash } from 'node:crypto';

export interface HostKey {
  type: string;
  /** `SHA256:…`, as OpenSSH prints it. */
  fingerprint: string;
}

/** Describes a public key in SSH's wire format, which starts with its type. */
export function describeKey(blob: Buffer): HostKey {
  const digest = createHash('sha256').update(blob).digest('base64');
  return { type: blob.toString('latin1', 4, 4 + blob.readUInt32BE(0)), fingerprint: `SHA256:${unpadded(digest)}` };
}

export function matches(key: HostKey, pinned: string): boolean {
  return key.fingerprint === unpadded(pinned.trim());
}

function unpadded(base64: string): string {
  return base64.replace(/=+$/, '');
}
