import { parse, YAMLParseError } from 'yaml';
import { z } from 'zod';
import { labelField } from '../../formats/fields.schema.js';
import {
  pageRangeSchema,
  renderSettingsSchema,
  type ReportSettings,
  reportSettingsSchema,
  sequenceSchema,
} from '../../formats/report/report.schema.js';
import { oneLine, UsageError } from '../../platform/errors.js';
import { pathText } from '../../platform/problems.js';
import type { PluginSettings } from '../api.js';
import { choice, textOf, YES_NO } from '../fixed/options.js';
import type { RenderOrder } from './job.js';

type Options = PluginSettings['options'];
type Read = (options: Options, key: string) => unknown;

const orderSchema = z.strictObject({
  report: reportSettingsSchema,
  printer: renderSettingsSchema,
  title: labelField.optional(),
  sequences: z.array(sequenceSchema).optional(),
  range: pageRangeSchema.optional(),
  test: z.boolean().optional(),
  keepHeaders: z.boolean().optional(),
});

const among =
  (values: Record<string, unknown>): Read =>
  (options, key) =>
    choice(options, key, values);
const letters = (...words: string[]): Read => among(Object.fromEntries(words.map((word) => [word, word])));

const count: Read = (options, key) => {
  const text = textOf(options, key)!;
  if (/^\d{1,6}$/.test(text)) return Number(text);
  throw new UsageError(oneLine(`PLUGOPT ${key}=${text} is not a number. Give digits.`));
};

const range: Read = (options, key) => {
  const [whole, from, dash, to] = /^(\d*)(-?)(\d*)$/.exec(textOf(options, key)!) ?? [];
  if (!whole || whole === '-') throw new UsageError(`PLUGOPT ${key} is not a range of pages. Write 3, 3-5, 3- or -5.`);
  const numberOf = (digits?: string): number | undefined => (digits ? Number(digits) : undefined);
  return { from: numberOf(from), to: numberOf(dash ? to : from) };
};

/** Each key of PLUGOPT, its place in `orderSchema`, and how its value is read. */
const OPTIONS: Record<string, [path: string, read: Read]> = {
  TO: ['printer.language', textOf],
  FORMAT: ['report.format', textOf],
  LINE: ['report.lines', count],
  COLUMNS: ['report.columns', count],
  SLD: ['report.spacing', among({ W: '1/6', U: '1/8', '1/6': '1/6', '1/8': '1/8' })],
  HOF: ['report.firstLine', count],
  FF1: ['report.lastLine', count],
  CP: ['report.kanjiPitch', among({ '0': 0.2, '2': 0.15 })],
  EMODE: ['report.editMode', letters('N', 'F', 'A', 'S')],
  STARTMSG: ['report.startMessage', letters('Y', 'N', 'E')],
  ENDMSG: ['report.endMessage', letters('Y', 'N', 'E')],
  COPYNO: ['report.copies', count],
  PCOPY: ['report.pageCopies', count],
  PAGEPLUG: ['report.pagePlugins', (options, key) => textOf(options, key)!.split('+')],
  LISTNM: ['title', textOf],
  PAGES: ['range', range],
  TEST: ['test', among(YES_NO)],
  HDKB: ['keepHeaders', among({ H: false, N: true })],
  SETUP: ['printer.setup', among(YES_NO)],
  FF: ['printer.formFeed', among({ AFTER: 'after', BEFORE: 'before' })],
  PAPER: ['printer.paper', letters(...renderSettingsSchema.shape.paper.unwrap().options)],
  LANDSCAPE: ['printer.landscape', among(YES_NO)],
  SUBST: ['printer.substitute', textOf],
};
export const REPORT_OPTIONS = Object.keys(OPTIONS);

export interface ReportOptions extends Omit<RenderOrder, 'facts'> {
  settings: ReportSettings;
  title?: string;
  keepHeaders?: boolean;
}

/** PLUGPRM is YAML, for what is too long for PLUGOPT. PLUGOPT beats it. */
export function readReportOptions({ options, parameters }: PluginSettings): ReportOptions {
  const file = readYaml(parameters);
  const given: Record<string, unknown> = { ...file, report: { ...file.report }, printer: { ...file.printer } };
  const keys = new Map<string, string>();
  for (const [key, [path, read]] of Object.entries(OPTIONS)) {
    if (options[key] === undefined) continue;
    const [group, field] = path.split('.') as [string, string?];
    const target = (field ? given[group] : given) as Record<string, unknown>;
    target[field ?? group] = read(options, key);
    keys.set(path, key);
  }
  if (!('language' in (given.printer as object)))
    throw new UsageError('PLUGIN=REPORT needs TO. Give PLUGOPT=(TO=pdf), or escp, pr201, npdl, text or html.');

  const result = orderSchema.safeParse(given);
  if (!result.success) {
    const { path, message } = result.error.issues[0]!;
    const place = pathText(path as string[]);
    const key = [...keys].find(([start]) => place.startsWith(start))?.[1];
    const where = key ? `PLUGOPT ${key}=${String(options[key])}` : `PLUGPRM ${place}`.trim();
    throw new UsageError(oneLine(`${where}: ${message}. Correct it.`));
  }
  const { report, printer, ...rest } = result.data;
  return { settings: report, output: printer, ...rest };
}

function readYaml(text: string | undefined): { report?: object; printer?: object } {
  let value: unknown;
  try {
    value = parse(text ?? '');
  } catch (error) {
    const line = error instanceof YAMLParseError ? ` line ${error.linePos?.[0].line}` : '';
    throw new UsageError(`PLUGPRM${line} is not valid YAML. Check the indentation, quotes and brackets.`);
  }
  // Anything but a mapping is meant for another plugin of the chain, such as a field list.
  return typeof value === 'object' && !Array.isArray(value) ? (value ?? {}) : {};
}
