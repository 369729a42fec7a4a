import { DataError } from '../../../platform/errors.js';
import { nameOfPoint } from '../../text/text-errors.js';

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\r\n';

export const namespaceOf = (message: string): string => `urn:iso:std:iso:20022:tech:xsd:${message}`;

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export function escapeXml(text: string): string {
  const bad = NOT_XML.exec(text)?.[0];
  if (bad) throw new DataError(`XML cannot hold the character ${nameOfPoint(bad.codePointAt(0)!)}. Remove it.`);
  return text.replace(/[&<>\r]/g, (character) => ESCAPES[character]!);
}

/** Nests markup in the elements of a path. ISO 20022 has no empty values, so nothing gives nothing. */
export function nest(path: string, ...markup: string[]): string {
  const inner = markup.join('');
  return inner && path.split('/').reduceRight((held, name) => `<${name}>${held}</${name}>`, inner);
}

export const leaf = (path: string, text: string | undefined): string => (text ? nest(path, escapeXml(text)) : '');
