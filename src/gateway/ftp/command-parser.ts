export const MAX_LINE_BYTES = 4096;

export interface Command {
  /** In upper case. Empty for a line that is no command. */
  verb: string;
  argument: Buffer;
}

/** Cuts the bytes of a control connection into commands. It never holds more than one line. */
export class CommandParser {
  /** A line was too long. Nothing after it is read. */
  overflowed = false;
  private rest: Buffer = Buffer.alloc(0);

  push(chunk: Buffer): Command[] {
    const commands: Command[] = [];
    let bytes = this.overflowed ? Buffer.alloc(0) : Buffer.concat([this.rest, chunk]);
    for (;;) {
      const length = lineLength(bytes);
      this.overflowed ||= (length || bytes.length) > MAX_LINE_BYTES;
      if (length === 0 || this.overflowed) break;
      const command = parseLine(bytes.subarray(0, length));
      if (command) commands.push(command);
      bytes = bytes.subarray(length);
    }
    this.rest = this.overflowed ? Buffer.alloc(0) : Buffer.from(bytes);
    return commands;
  }
}

/** Python's ftplib sends ABOR as urgent data, which takes its last byte out of the stream. */
function lineLength(bytes: Buffer): number {
  return bytes.toString('latin1', 0, 5) === 'ABOR\r' ? 5 : bytes.indexOf(0x0a) + 1;
}

function parseLine(line: Buffer): Command | undefined {
  let [start, end] = [0, line.length];
  // BSD's ftp and lftp put Telnet's "interrupt" and "synch" before ABOR.
  while (start < end && line[start]! >= 0xf0) start++;
  while (end > start && (line[end - 1] === 0x0a || line[end - 1] === 0x0d)) end--;
  if (start === end) return undefined;
  const [head = '', verb = ''] = /^([a-z]{3,4})(?: |$)/i.exec(line.toString('latin1', start, end)) ?? [];
  return { verb: verb.toUpperCase(), argument: line.subarray(start + head.length, end) };
}

export interface Endpoint {
  address: string;
  port: number;
}

/** `h1,h2,h3,h4,p1,p2` */
export function parsePort(text: string): Endpoint | undefined {
  const numbers = /^\d{1,3}(,\d{1,3}){5}$/.test(text) ? text.split(',').map(Number) : [];
  if (numbers.length === 0 || numbers.some((number) => number > 255)) return undefined;
  return { address: numbers.slice(0, 4).join('.'), port: numbers[4]! * 256 + numbers[5]! };
}

/** `|family|address|port|`, with any delimiter. */
export function parseExtendedPort(text: string): Endpoint | undefined {
  const [, family, address, port = '', ...rest] = text.split(text[0] ?? '|');
  const valid = (family === '1' || family === '2') && /^\d{1,5}$/.test(port) && Number(port) <= 65535;
  return valid && address && rest.length === 1 ? { address, port: Number(port) } : undefined;
}
