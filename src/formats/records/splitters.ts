import { Marks } from './marks.js';
import type { Shape } from './shape.js';

export const PREFIX_BYTES = 2;
export const MAX_LIBIN_BYTES = 0xffff;

/** Finds the records of one framing. */
export interface Splitter {
  /** How many of these bytes are whole records, whatever may follow. */
  whole(bytes: Buffer): number;
  /** The start and the end of each record in turn. */
  bounds: (bytes: Buffer) => number[];
  /** What is wrong with these bytes as the last record of a file, if anything. */
  faultOfRest(rest: Buffer): string | undefined;
}

export function splitterFor({ code, framing }: Shape): Splitter {
  if (framing.kind === 'lines') return lines(new Marks(code));
  if (framing.kind === 'libin') return libin;
  return sized(framing.size, framing.kind === 'blocks');
}

function lines(marks: Marks): Splitter {
  const { width } = marks;
  return {
    whole(bytes) {
      let at = bytes.length - (bytes.length % width) - width;
      // The line feed of a CRLF may be still to come.
      if (at >= 0 && marks.isReturn(bytes, at)) at -= width;
      while (at >= 0 && marks.lineEndAt(bytes, at) === 0) at -= width;
      return at + width;
    },
    bounds: (bytes) => marks.lineBounds(bytes),
    faultOfRest: () => undefined,
  };
}

function sized(size: number, lastMayBeShort: boolean): Splitter {
  return {
    whole: (bytes) => bytes.length - (bytes.length % size),
    bounds(bytes) {
      const bounds: number[] = [];
      for (let start = 0; start < bytes.length; start += size) bounds.push(start, Math.min(start + size, bytes.length));
      return bounds;
    },
    faultOfRest(rest) {
      if (lastMayBeShort) return undefined;
      const remedy =
        rest.at(-1) === 0x0a
          ? 'The file ends with a line end; if its records are lines, leave out RECFORM=FB.'
          : 'Check RECSIZE, and that the file is complete.';
      return `the last record has ${rest.length} of ${size} bytes. ${remedy}`;
    },
  };
}

const libin: Splitter = {
  whole: (bytes) => libin.bounds(bytes).at(-1) ?? 0,
  bounds(bytes) {
    const bounds: number[] = [];
    for (let start = PREFIX_BYTES; start <= bytes.length;) {
      const end = start + bytes.readUInt16BE(start - PREFIX_BYTES);
      if (end > bytes.length) break;
      bounds.push(start, end);
      start = end + PREFIX_BYTES;
    }
    return bounds;
  },
  faultOfRest(rest) {
    const fault =
      rest.length < PREFIX_BYTES
        ? 'the file ends inside a length prefix'
        : `the prefix says ${rest.readUInt16BE(0)} bytes, but ${rest.length - PREFIX_BYTES} follow`;
    return `${fault}. Check that the file is complete and has big-endian LIBIN prefixes, or use OPT=(BIN).`;
  },
};
