import { parseList, type FileInfo } from 'basic-ftp';
import type { ListedEntry, Listing } from '../listing.js';
import { decodeName } from '../names.js';
import type { Endpoint } from '../transport.js';

/** Reads a Unix, DOS or MLSD listing, given as latin1. */
export function parseListing(text: string, nameCode: Endpoint['nameCode']): Listing {
  const listing: Listing = { entries: [], complete: true };
  for (const raw of text.split(/\r?\n/)) {
    // Decoded before it is parsed, since a Japanese server writes its dates with 月 and 日.
    const line = decodeName(Buffer.from(raw, 'latin1'), nameCode);
    if (/^\s*$|^(total|合計) +\S+$/.test(line)) continue;
    const entry = parseLine(line);
    if (entry) listing.entries.push(entry);
    else listing.complete = false;
  }
  return listing;
}

/** One line at a time, because basic-ftp skips the lines that it cannot read without telling. */
function parseLine(line: string): ListedEntry | undefined {
  if (/^[^\s=]+=\S*; /.test(line)) return parseFacts(line);
  if (/^d.*\d \.\.?$/.test(line)) return { name: '.', kind: 'folder' };
  let info: FileInfo | undefined;
  try {
    [info] = parseList(line);
  } catch {
    return undefined;
  }
  if (!info) return undefined;
  const kind = info.isFile ? 'file' : info.isDirectory ? 'folder' : 'other';
  return { name: info.name, kind, stat: { size: info.size, modified: info.rawModifiedAt } };
}

/** A line of MLSD or MLST. basic-ftp's parser gives a size of 0 where the server gave none. */
export function parseFacts(line: string): ListedEntry {
  const space = line.indexOf(' ');
  const fact = (name: string): string | undefined =>
    new RegExp(`(?:^|;)${name}=([^;]*)`, 'i').exec(line.slice(0, space))?.[1];
  const [type = '', size = ''] = [fact('type')?.toLowerCase(), fact('size')];
  return {
    name: line.slice(space + 1),
    kind: type === 'file' ? 'file' : /^[cp]?dir$/.test(type) ? 'folder' : 'other',
    stat: /^\d+$/.test(size) ? { size: Number(size), modified: fact('modify') } : undefined,
  };
}
