import type { Framing, Shape, Tally } from '../formats/records/shape.js';
import type { Code, TextCode } from '../formats/text/codes.js';
import type { SiteTables } from '../formats/text/site-tables.js';

export interface PluginChain {
  names: string[];
  /** `PLUGOPT`, keys in upper case. `A.KEY` is for plugin A alone. */
  options: Record<string, string | true>;
  /** The decoded text of `PLUGPRM` and `PLUGPRM2`. */
  parameters?: string;
  parameters2?: string;
}

export interface PipelineLimits {
  /** How long the chain may go without reading or writing anything. */
  idleSeconds: number;
  memoryMiB: number;
  /** The output may pass 200 times the input by this much. It stops a plugin that writes for ever. */
  outputSlackMiB: number;
}

export const DEFAULT_LIMITS: PipelineLimits = { idleSeconds: 120, memoryMiB: 768, outputSlackMiB: 256 };

export interface PipelineJob {
  chain: PluginChain;
  input: { path: string; label: string; code?: Code; framing?: Framing; shifts?: boolean };
  /** Must not exist. */
  outputPath: string;
  wanted?: { code?: TextCode; recordSize?: number };
  /** The output will be joined to that of an earlier job. */
  continuation?: boolean;
  pluginFolder?: string;
  tables?: SiteTables;
  substitute?: string;
  limits?: Partial<PipelineLimits>;
  signal?: AbortSignal;
}

export interface PipelineResult {
  shape: Shape;
  /** `records` counts the output; `cut` counts records with data that a plugin left out. */
  tally: Tally;
  /** The output is in its final code and form: write it byte for byte. */
  verbatim?: boolean;
}
