import type { Framing, Shape } from '../formats/records/shape.js';
import type { Code, TextCode } from '../formats/text/codes.js';

// Sites write plugins against this file: add to it, but never change or remove anything.

/** The default export of a plugin file. */
export interface Plugin {
  apiVersion: 1;
  /** The `PLUGOPT` keys that the plugin takes, in upper case. A key that no plugin of the chain takes is an error. */
  options?: readonly string[];
  /** Checks the settings, and throws if they are wrong. It runs before any data is read, possibly more than once. */
  prepare(settings: PluginSettings): Convert | Promise<Convert>;
}

export interface PluginSettings {
  /** A key without a value is `true`. */
  options: Readonly<Record<string, string | true | undefined>>;
  /** The text of `PLUGPRM`. */
  parameters?: string;
  /** The text of `PLUGPRM2`. */
  parameters2?: string;
}

export type Convert = (input: PluginInput, context: PluginContext) => PluginOutput | Promise<PluginOutput>;

/** Read it once, to its end, through one of the three methods. */
export interface PluginInput {
  /** Names the input in messages. */
  label: string;
  /** `code` and `framing` are absent when nobody has said what they are. */
  code?: Code;
  framing?: Framing;
  /** Records as text. An absent code is detected. */
  lines(): AsyncIterable<string>;
  /** Records as bytes, without line ends or length prefixes. */
  records(): AsyncIterable<Buffer>;
  /** The bytes as they are, in pieces of any size. */
  bytes(): AsyncIterable<Buffer>;
}

export interface PluginContext {
  /** What the user asked of the final output (`OUTCODE`, `RECSIZE`). Empty for all but the last plugin. */
  wanted: { code?: TextCode; recordSize?: number };
  /** The output will be joined to that of an earlier input, so it should have no heading. */
  continuation: boolean;
  /** Strict, with the site's tables. `shifts: false` is all double-byte, without KI/KO. */
  decode(bytes: Buffer, code: TextCode, options?: { shifts?: boolean }): string;
  encode(text: string, code: TextCode, options?: { shifts?: boolean }): Buffer;
  /** Counts one record that lost data, so that the user is told. */
  countCut(): void;
}

export type PluginOutput =
  /** Text records, without line ends. The host gives them their final code and newline. */
  | { lines: AsyncIterable<string> }
  /** Finished bytes. With `verbatim`, the command writes them as they are. */
  | { bytes: AsyncIterable<Uint8Array>; shape: Shape; verbatim?: boolean };
