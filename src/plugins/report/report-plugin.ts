import { basename } from 'node:path';
import { placeOf } from '../../formats/records/record-errors.js';
import type { Shape } from '../../formats/records/shape.js';
import { addNotes } from '../../formats/tally-notes.js';
import { UsageError } from '../../platform/errors.js';
import type { PluginSettings } from '../api.js';
import type { BuiltInPlugin } from '../built-in.js';
import { optionsFor } from '../plugin-options.js';
import { readReportOptions, REPORT_OPTIONS } from './options.js';
import { countChanges } from './job.js';
import { loadSiteParts, type PartName, siteParts } from './parts.js';
import { checkSettings, Report } from './report.js';

const LINES: Shape = { code: 'utf-8', framing: { kind: 'lines' } };
const BYTES: Shape = { code: 'binary', framing: { kind: 'blocks', size: 256 } };

function partsOf(given: PluginSettings): PartName[] {
  const { settings, output } = readReportOptions(given);
  return siteParts(settings, output);
}

const headerNote = (place: string): string =>
  `AZ-HEADER records, the first in ${place}, start a new page and are left out. Only lset applies their parameters; PLUGOPT=(HDKB=N) prints them.`;

/** `PLUGIN=REPORT`: the report pipeline as one step of a chain. */
export const reportPlugin: BuiltInPlugin = {
  apiVersion: 1,
  options: REPORT_OPTIONS,

  parts: {
    named: (given) => partsOf(given).length > 0,
    load: (given, folder) => loadSiteParts(partsOf(given), folder),
  },

  async prepare(given, { chainOptions, pluginFolder }) {
    const { settings, title, keepHeaders, ...order } = readReportOptions(given);
    const { output } = order;
    for (const [target, parts] of [
      [settings, siteParts(settings)],
      [output, siteParts({}, output)],
    ] as const) {
      for (const loaded of await loadSiteParts(parts, pluginFolder)) {
        const own = Object.entries(optionsFor(loaded, chainOptions));
        const addressed = own.map(([key, value]) => [`${loaded.name}.${key}`, value] as const);
        target.pluginOptions = { ...target.pluginOptions, ...Object.fromEntries(addressed) };
      }
    }
    await checkSettings(settings, output, pluginFolder);

    return async ({ label }, { continuation }, { reopenable, tables, substitute, tally, progress }) => {
      if (continuation && (output.language === 'pdf' || output.language === 'html'))
        throw new UsageError(
          `TO=${output.language} makes one file of one report. To join entries, give OPT=XSM=H or XSM=P in place of PLUGIN.`,
        );
      let firstHeader: number | undefined;
      const onHeader = keepHeaders ? undefined : (record: number): void => void (firstHeader ??= record);
      const report = new Report({ ...(await reopenable()), label, tables, onHeader }, settings, pluginFolder, progress);
      const facts = { title: title ?? basename(label) };
      const pieces = report.render({ ...order, facts, output: { substitute, ...output } });
      async function* bytes(): AsyncGenerator<Buffer> {
        if (continuation && output.language === 'text') yield Buffer.from('\f');
        for await (const piece of pieces) {
          if (piece.kind === 'end') countChanges(tally, piece);
          yield piece.bytes;
        }
        if (firstHeader !== undefined) addNotes(tally, [headerNote(placeOf(label, firstHeader))]);
      }
      return output.language === 'text'
        ? { bytes: bytes(), shape: LINES }
        : { bytes: bytes(), shape: BYTES, verbatim: true };
    };
  },
};
