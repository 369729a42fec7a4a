import { z } from 'zod';
import { labelField } from '../fields.schema.js';

// These are stored with entries and in the site file. No field has a default here, so that a command's values can be
// spread over a definition's; `form.ts` fills in the rest.

export const FONTS = [
  'KM-7P',
  'KM-9P',
  'KM-12P',
  'KM-18P',
  'KM-24P',
  'KMF-18P',
  'KMF-24P',
  'KMT-12P',
  'KMT-18P',
] as const;
export type Font = (typeof FONTS)[number];

export const MAX_COLUMNS = 255;

/** A built-in reader or renderer, or a plugin of the site. */
export const partNameField = z
  .string()
  .regex(/^[\w-]{1,64}$/, 'must be a name of letters, digits, - and _')
  .toLowerCase();
export const hexField = z
  .string()
  .max(65_536)
  .regex(/^ *([\da-f]{2} *)*$/i, 'must be pairs of hex digits, such as "1B 40"');

const pluginOptionsField = z.record(z.string().toUpperCase(), z.union([z.string(), z.literal(true)]));
const markField = z.string().min(1).max(16);
const letterField = z.string().regex(/^[!-~]$/, 'must be one ASCII character');

/** The site's own SSF header letters and codes within the text, in place of ours. */
export const reportCodesSchema = z.strictObject({
  /** Column 7 of an SSF header. */
  headers: z.partialRecord(z.enum(['page', 'feed', 'line', 'header', 'footer']), letterField).optional(),
  /** Three digits follow it. */
  column: markField.optional(),
  fonts: z.partialRecord(z.enum(['normal', ...FONTS]), markField).optional(),
  rules: z.partialRecord(z.enum(['under', 'over', 'none']), markField).optional(),
});
export type ReportCodes = z.infer<typeof reportCodesSchema>;

/** All that decides what is on which page. */
export const reportLayoutSchema = z.strictObject({
  /** FORMAT: `ssf`, `asa`, `text` or a site's reader. Absent: detected. */
  format: partNameField.optional(),
  /** LINE */
  lines: z.int().min(1).max(99).optional(),
  /** COLUMNS: the width of the form in half-width characters. */
  columns: z.int().min(1).max(MAX_COLUMNS).optional(),
  /** SLD: W is 1/6 inch and U is 1/8. */
  spacing: z.enum(['1/6', '1/8']).optional(),
  /** HOF: the first line of the body. 0 is not set. */
  firstLine: z.int().min(0).max(99).optional(),
  /** FF1: the last line of the body. 0 is not set. */
  lastLine: z.int().min(0).max(99).optional(),
  /** CP, in inches: 0 is 0.2 and 2 is 0.15. */
  kanjiPitch: z.literal([0.2, 0.15]).optional(),
  /** EMODE */
  editMode: z.enum(['N', 'F', 'A', 'S']).optional(),
  codes: reportCodesSchema.optional(),
  pagePlugins: z.array(partNameField).max(16).optional(),
  /** For the site's reader and page plugins. */
  pluginOptions: pluginOptionsField.optional(),
});
export type ReportLayout = z.infer<typeof reportLayoutSchema>;

const bannerFields = {
  /** STARTMSG */
  startMessage: z.enum(['Y', 'N', 'E']).optional(),
  /** ENDMSG. `E`, the default: only when the report is empty. */
  endMessage: z.enum(['Y', 'N', 'E']).optional(),
};

export const reportSettingsSchema = reportLayoutSchema.extend({
  ...bannerFields,
  /** COPYNO: how many times the report is printed. 0 is once. */
  copies: z.int().min(0).max(999).optional(),
  /** PCOPY: how many times each page is printed. 0 is once. */
  pageCopies: z.int().min(0).max(999).optional(),
});
export type ReportSettings = z.infer<typeof reportSettingsSchema>;

/** What a printer, or another kind of output, says about rendering. */
export const renderSettingsSchema = z.strictObject({
  /** `escp`, `pr201`, `npdl`, `text`, `html`, `pdf` or a site's renderer. */
  language: partNameField,
  /** `false`: no reset, line spacing, page length or pitch is sent. */
  setup: z.boolean().optional(),
  formFeed: z.enum(['after', 'before']).optional(),
  /** These beat the report's. */
  ...bannerFields,
  /** For NPDL and PDF. Absent: the printer's own, or the size of the form. */
  paper: z.enum(['A3', 'A4', 'A5', 'B4', 'B5', 'LT']).optional(),
  landscape: z.boolean().optional(),
  /** Lines that the paper moves by itself for double height. */
  tallFeed: z.int().min(0).max(1).optional(),
  /** The units of an absolute position, per inch. */
  positionDots: z.int().min(20).max(360).multipleOf(20).optional(),
  /** The edition of JIS whose order the printer's kanji follow. */
  jis: z.literal([1978, 1983]).optional(),
  /** Other bytes for the language's commands, by name. */
  commands: z.record(z.string().max(64), hexField).optional(),
  /** The JIS code at which the printer has a character, such as a gaiji. */
  characters: z
    .record(
      z.string().regex(/^[^\p{ASCII}]$/u, 'must be one full-width character'),
      z.string().regex(/^(2[1-9a-f]|[3-6][\da-f]|7[\da-e]){2}$/i, 'must be a JIS code from 2121 to 7E7E'),
    )
    .optional(),
  /** SUBST: stands in for a character that the printer lacks. Absent: such a character is an error. */
  substitute: labelField.min(1).max(2).optional(),
  /** For the site's renderer. */
  pluginOptions: pluginOptionsField.optional(),
});
export type RenderSettings = z.infer<typeof renderSettingsSchema>;

/** 0: before the set-up, 1: after it, 9: at the end of the job. */
export const timingField = z.literal([0, 1, 9]);
export type Timing = z.infer<typeof timingField>;

/** The content of a control sequence (端末制御情報): one of the two. */
export const sequenceFields = {
  hex: hexField.optional(),
  text: z
    .string()
    .max(32_768)
    .regex(/^[\p{ASCII}｡-ﾟ]*$/u, 'must be ASCII or half-width kana; give anything else as hex')
    .optional(),
};
export const sequenceSchema = z
  .strictObject({ timing: timingField, ...sequenceFields })
  .refine(({ hex, text }) => (hex === undefined) !== (text === undefined), 'needs either hex or text');
export type Sequence = z.infer<typeof sequenceSchema>;

/** Pages of the report, from 1, both ends included. */
export const pageRangeSchema = z
  .strictObject({ from: z.int().min(1).optional(), to: z.int().min(1).optional() })
  .refine(({ from = 1, to = Infinity }) => from <= to, 'must not end before it starts');
export type PageRange = z.infer<typeof pageRangeSchema>;
