import { badName, checkPath, encodeName } from '../names.js';
import type { Endpoint } from '../transport.js';

/** Text in the terminal's name code, as the latin1 that the control connection sends. */
export function toWire(endpoint: Endpoint, text: string): string {
  const bytes = encodeName(text, endpoint.nameCode);
  if (bytes) return bytes.toString('latin1');
  throw badName(endpoint, text, `${endpoint.nameCode} lacks one of its characters; change the name or \`nameCode\``);
}

/** A path below the root, as the argument of a command. */
export function wirePath(endpoint: Endpoint, path: string): string {
  checkPath(endpoint, path);
  // BSD's ftpd expands wildcards even for RETR and STOR, and many servers trim the line: both reach another file.
  if (/[*?]/.test(path)) throw badName(endpoint, path, 'FTP servers may expand "*" and "?"; choose another name');
  if (/ (\/|$)/.test(path)) throw badName(endpoint, path, 'FTP servers may drop its last space; remove that');
  // At the start of an argument these would be padding, an option, a home folder and a drive.
  return toWire(endpoint, /^([ ~-]|[a-z]:)/i.test(path) ? `./${path}` : path);
}
