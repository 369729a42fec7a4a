import type { OpenBytes, Shape, Tally } from '../formats/records/shape.js';
import type { SiteTables } from '../formats/text/site-tables.js';
import type { Convert, Plugin, PluginSettings } from './api.js';
import type { Loaded } from './site-plugins.js';

/** What the product's own plugins get beyond the public API. */
export interface Inside {
  /** Takes the input, in place of its three methods, as text that can be read several times. */
  reopenable: () => Promise<{ open: OpenBytes; shape: Shape }>;
  tables?: SiteTables;
  substitute?: string;
  tally: Tally;
  progress: () => void;
}

export type InsideConvert = (...args: [...Parameters<Convert>, inside: Inside]) => ReturnType<Convert>;

export interface BuiltInPlugin extends Omit<Plugin, 'prepare'> {
  /** The site's plugins that it would run with these settings. */
  parts?: {
    named(settings: PluginSettings): boolean;
    load(settings: PluginSettings, folder?: string): Promise<Loaded[]>;
  };
  prepare(
    settings: PluginSettings,
    chain: { chainOptions: Record<string, string | true>; pluginFolder?: string },
  ): InsideConvert | Promise<InsideConvert>;
}

export const BUILT_IN = new Map<string, () => Promise<BuiltInPlugin>>([
  ['AZTXCVAP', async () => (await import('./fixed/fixed-to-table.js')).fixedToTable],
  ['AZTXCVPA', async () => (await import('./fixed/table-to-fixed.js')).tableToFixed],
  ['REPORT', async () => (await import('./report/report-plugin.js')).reportPlugin],
]);
