import { decodeDocument } from '../../formats/text/document.js';

const HEAD_BYTES = 16 * 1024;
const TAIL_BYTES = 48 * 1024;

/** Older programs write Shift_JIS. */
function textOf(bytes: Buffer): string {
  const text = bytes.toString();
  try {
    return text.includes('\ufffd') ? decodeDocument(bytes, 'the output') : text;
  } catch {
    return text;
  }
}

/** The start and the end of what a job writes, however much that is. */
export class KeptOutput {
  private head = Buffer.alloc(0);
  private tail = Buffer.alloc(0);
  private total = 0;

  readonly add = (chunk: Buffer): void => {
    this.total += chunk.length;
    const room = HEAD_BYTES - this.head.length;
    if (room > 0) this.head = Buffer.concat([this.head, chunk.subarray(0, room)]);
    this.tail = Buffer.concat([this.tail, chunk.subarray(room)]).subarray(-TAIL_BYTES);
  };

  text(): string {
    const lost = this.total - this.head.length - this.tail.length;
    const text =
      lost === 0
        ? textOf(Buffer.concat([this.head, this.tail]))
        : `${textOf(this.head)}\n[${lost} bytes left out]\n${textOf(this.tail)}`;
    // PostgreSQL cannot store NUL, and an escape sequence must not steer the reader's terminal.
    return text.replace(/\r\n?/g, '\n').replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
  }
}
