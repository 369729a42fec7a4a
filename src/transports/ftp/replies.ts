/** A complete reply. `message` starts with the code and holds the server's bytes as latin1. */
export interface Reply {
  code: number;
  message: string;
}

export function isPositive({ code }: Reply): boolean {
  return code >= 200 && code < 300;
}

export function isUnsupported({ code }: Reply): boolean {
  return code === 500 || code === 502 || code === 504 || code === 202;
}

/** The port of a 227 or 229 reply. The address in a 227 is ignored: behind NAT it is often not the server's. */
export function passivePort({ code, message }: Reply): number | undefined {
  const parts = code === 227 ? /(?:\d+, ?){4}(\d+), ?(\d+)/.exec(message) : null;
  const port = parts ? Number(parts[1]) * 256 + Number(parts[2]) : Number(/\((.)\1\1(\d+)\1\)/.exec(message)?.[2]);
  return port > 0 && port < 65_536 ? port : undefined;
}

/** The folder of a 257 reply, in which a quotation mark is doubled. */
export function quotedFolder({ message }: Reply): string | undefined {
  return /"((?:[^"\n]|"")+)"/.exec(message)?.[1]?.replaceAll('""', '"');
}

export function sizeIn({ code, message }: Reply): number | undefined {
  const digits = code === 213 ? /^213 +(\d+)\s*$/m.exec(message)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}

/** The length that many servers give when they start a download. */
export function announcedSize({ message }: Reply): number | undefined {
  const digits = /\((\d+) bytes\)\.?\s*$/i.exec(message)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

const ABSENT = /no such file|not found|cannot find the (file|path)|does not exist|doesn't exist/i;
const DENIED = /denied|permi|access|allowed|privilege|unavailable|\bor\b(?! directory| folder)/i;

/**
 * Whether a 550 says "not there" and nothing else: the code itself also stands for "not allowed".
 * Servers echo the path, which may hold any of these words.
 */
export function saysAbsent({ code, message }: Reply, path: string): boolean {
  const text = message.replace(`${path}:`, '');
  return code === 550 && !ABSENT.test(path) && ABSENT.test(text) && !DENIED.test(text);
}

/** vsftpd's words when SIZE is allowed and stat(2) found no regular file. A denied SIZE has other words. */
export function saysNoRegularFile({ message }: Reply): boolean {
  return message === '550 Could not get file size.';
}
