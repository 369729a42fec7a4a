import { checkPrimeSync, randomInt } from 'node:crypto';

/**
 * On Ctrl-C OpenSSH's sftp closes its upload as if it were whole, and a batch even goes on to rename it. But it writes
 * in pieces of the length that the server names, and only a file's last piece is shorter. So we name an unlikely
 * length, and refuse an upload that ends on a full piece. A whole file does that about once in 230,000 uploads,
 * and passes on the next connection, which has another length. A prime, so that fixed records make it no likelier.
 */
export function unlikelyWriteLength(): number {
  for (;;) {
    const length = randomInt(200_000, 260_000);
    if (checkPrimeSync(BigInt(length))) return length;
  }
}
