import { TextDecoder } from 'node:util';
import { pieces } from '../../records/pieces.js';
import { isBigEndian, markedCode } from '../../text/byte-order.js';
import { type XmlElement, XmlError, XmlReader } from './xml-reader.js';

/** The byte-order mark, else the declaration, else UTF-8. */
function encodingOf(head: Buffer): string {
  const marked = markedCode(head);
  if (marked === 'utf-8') return marked;
  if (marked || head.subarray(0, 2).includes(0)) return isBigEndian(head.subarray(0, 64)) ? 'utf-16be' : 'utf-16le';
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/i.exec(head.toString('latin1', 0, 200))?.[1];
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  return declared === undefined || /^utf-?(8|16)/i.test(declared) ? 'utf-8' : declared.replace(/^cp932$/i, 'ms932');
}

/** The start of a file as text, if it is XML. */
export function xmlHead(head: Buffer): string | undefined {
  const encoding = encodingOf(head);
  const text = new TextDecoder(encoding.startsWith('utf-') ? encoding : 'latin1').decode(head);
  return /^\s*<[?!\w]/.test(text) ? text : undefined;
}

function decoderFor(head: Buffer): TextDecoder {
  const encoding = encodingOf(head);
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new XmlError(1, `the encoding "${encoding}" is not known. Save the file as UTF-8.`);
  }
}

/** The elements that `XmlReader` hands out, in batches. */
export async function* readElements(
  source: AsyncIterable<Buffer>,
  streamed: readonly string[],
): AsyncGenerator<Iterable<XmlElement>> {
  const reader = new XmlReader(streamed);
  let decoder: TextDecoder | undefined;
  const decode = (piece?: Buffer): string => {
    try {
      return decoder?.decode(piece, { stream: piece !== undefined }) ?? '';
    } catch {
      const { encoding } = decoder!;
      // The first character may be the end of one that began in the piece before.
      const before = new TextDecoder(encoding)
        .decode(piece)
        .replace(/^\ufffd+/, '')
        .split('\ufffd')[0]!;
      const line = reader.line + before.split('\n').length - 1;
      throw new XmlError(line, `the bytes are not ${encoding}, as the file says they are. Save the file as UTF-8.`);
    }
  };
  for await (const piece of pieces(source)) {
    decoder ??= decoderFor(piece);
    yield reader.write(decode(piece));
  }
  yield reader.write(decode());
  reader.end();
}
