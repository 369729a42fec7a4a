import { DataError, UsageError } from '../../platform/errors.js';
import type { CheckContext } from './field-check.js';
import { checkFixed, FixedCheck, type FixedFile, readFixed } from './fixed-file.js';
import { dropsExtra, flagsOf, refuseListOptions } from './flags.js';
import { inputForms, moreLayouts } from './forms.js';
import { fromEbcdic } from './jis8.js';
import type { BankLayout } from './layout.js';
import { LAYOUTS, layoutsNamed, typeCodesOf } from './layouts/index.js';
import type { BankFile, BankProblem, CheckResult, Finding, ReadOptions, Source } from './model.js';
import { Problems } from './problems.js';
import { findProfile, withProfile } from './profiles.js';
import { codeOfHead } from './splitter.js';
import { asShiftJis, unicodeOf } from './unicode.js';

const HEAD_BYTES = 64 * 1024;
const TRIAL_BYTES = 8 * 1024;

export interface Opened {
  result: CheckResult;
  /** Only if it is valid. */
  file?: BankFile;
  /** Only if it is valid and fixed-length. */
  fixed?: FixedFile;
}

export interface OpenOptions extends ReadOptions {
  /** The file is going to be written anew, so its code and line ends need not be what a bank takes. */
  rewriting?: boolean;
  /** Takes the problems of a CSV or XML file for which the result has no room. */
  onOverflow?: (problem: BankProblem) => void;
  /** No CSV or XML. */
  fixedOnly?: boolean;
}

async function headOf(source: Source): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of source.glimpses?.() ?? source.chunks())
    if ((head = Buffer.concat([head, chunk])).length >= HEAD_BYTES) break;
  return head.subarray(0, HEAD_BYTES);
}

function contextOf({ bank, today, rewriting, onOverflow }: OpenOptions, isFixed: boolean): CheckContext {
  const profile = bank === undefined ? undefined : findProfile(bank);
  return { problems: new Problems(isFixed, isFixed ? undefined : onOverflow), profile, today, rewriting };
}

function refused(finding: Omit<Finding, 'severity'>): Opened {
  const problems = new Problems(true);
  problems.add({ severity: 'error', ...finding });
  const counts = { records: 0, subfiles: [], errors: 1, warnings: 0 };
  return { result: { valid: false, format: null, name: null, ...counts, problems: problems.list() } };
}

/** Finds what a file is, and checks all of it. */
export async function openBankFile(given: Source, options: OpenOptions): Promise<Opened> {
  if (options.bank !== undefined) findProfile(options.bank);
  const givenHead = await headOf(given);
  const unicode = unicodeOf(givenHead);
  const source = unicode ? asShiftJis(given, unicode) : given;
  const head = unicode ? await headOf(source) : givenHead;
  const plainHead = codeOfHead(head) === 'ebcdic' ? fromEbcdic(head) : head;
  const start = plainHead.toString('latin1', 0, 24);
  // Names may hold commas, but the digits that a record starts with do not.
  const looksFixed = /^\s*1\d\d[\d ][^,\t;"\x80-\xff]{10}/.test(start);
  const named = options.format === undefined ? undefined : await layoutsFor(options.format, options.layouts);

  if (!looksFixed || named?.every(({ length }) => length === undefined)) {
    const opened = options.fixedOnly || head.length === 0 ? undefined : await openRows(given, givenHead, options);
    if (opened) return opened;
  }
  if (named?.length === 0) throw unknownFormat(options.format!, options.layouts);
  if (head.length === 0) return refused({ cause: 'The file is empty.', remedy: 'Check the step that made it.' });
  const typeCode = /^\s*1(\d\d)/.exec(start)?.[1];
  const candidates = named?.filter(({ length }) => length !== undefined) ?? (await detect(typeCode, options.layouts));
  const layouts = candidates.map((layout) => layout.fit?.(plainHead) ?? layout);
  if (layouts.length === 0 || !/^\s*[1289]/.test(start)) {
    if (typeCode && looksFixed) {
      const cause = `"${typeCode}" is not the 種別コード of a known format.`;
      return refused({ byte: 2, field: '種別コード', cause, remedy: 'Correct it, or name the format with --format.' });
    }
    const remedy = options.fixedOnly
      ? 'Make a fixed-length file of it with zashiki zengin convert --to zengin.'
      : 'Check that it is the right file, or name its format with --format.';
    return refused({ field: 'データ区分', cause: 'The file does not start with a 全銀 header record.', remedy });
  }

  refuseListOptions(options);
  let best: { fixed: FixedFile; result: CheckResult } | undefined;
  for (const layout of likeliest(layouts, head, options)) {
    const context = contextOf(options, true);
    if (unicode) {
      context.problems.add({
        severity: options.rewriting ? 'warning' : 'error',
        cause: `The file was saved as ${unicode.toUpperCase()}, and banks take Shift_JIS or EBCDIC.`,
        remedy: options.rewriting
          ? 'It is read as the same text in Shift_JIS.'
          : 'Write it anew with zashiki zengin convert --to zengin.',
      });
    }
    const fixed = { layout: withProfile(layout, context.profile), source, head };
    const result = await checkFixed(fixed, context);
    if (!best || result.errors < best.result.errors) best = { fixed, result };
    if (result.valid) return { result, fixed, file: { layout: fixed.layout, result, records: () => readFixed(fixed) } };
  }
  return { result: best!.result };
}

/** Of the layouts that share a 種別コード, those that fit the start of the file best. */
function likeliest(layouts: BankLayout[], head: Buffer, options: OpenOptions): BankLayout[] {
  if (layouts.length === 1) return layouts;
  const scores = layouts.map((layout) => {
    const context = { ...contextOf(options, true), profile: undefined };
    new FixedCheck(layout, head, context).push(head.subarray(0, TRIAL_BYTES));
    const { error, warning } = context.problems.counts;
    return error * TRIAL_BYTES + warning;
  });
  return layouts.filter((_, index) => scores[index] === Math.min(...scores));
}

async function detect(typeCode: string | undefined, own: BankLayout[] = []): Promise<BankLayout[]> {
  const fits = (layout: BankLayout): boolean =>
    !layout.namedOnly && layout.length !== undefined && typeCodesOf(layout).includes(typeCode!);
  if (typeCode === undefined) return [];
  const usual = [...own, ...LAYOUTS].filter(fits);
  return usual.length > 0 ? usual : (await moreLayouts()).filter(fits);
}

/** The layouts that a format's ID, name or 種別コード stands for. */
export async function layoutsFor(format: string, own: BankLayout[] = []): Promise<BankLayout[]> {
  const usual = layoutsNamed(format, [...own, ...LAYOUTS]);
  return usual.length > 0 ? usual : layoutsNamed(format, await moreLayouts());
}

export function unknownFormat(format: string, own: BankLayout[] = []): UsageError {
  const ids = [...own, ...LAYOUTS].map(({ id }) => id).join(', ');
  return new UsageError(`"${format}" is not a format. Use one of ${ids}; zashiki zengin formats lists all.`);
}

async function openRows(source: Source, head: Buffer, options: OpenOptions): Promise<Opened | undefined> {
  const [{ ownForms }, { checkRows, readRows, warningOfLostEdi }] = await Promise.all([
    import('./own-forms.js'),
    import('./row-file.js'),
  ]);
  try {
    for (const form of [...ownForms((format) => layoutsFor(format, options.layouts)), ...(await inputForms())]) {
      const reading = await form.open(source, head, options);
      if (!reading) continue;
      const context = contextOf(options, false);
      const layout = withProfile(reading.layout, context.profile);
      const result = await checkRows(
        dropsExtra(flagsOf(options)) ? warningOfLostEdi(reading) : reading,
        layout,
        context,
      );
      return result.valid ? { result, file: { layout, result, records: () => readRows(reading, layout) } } : { result };
    }
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    return refused({ cause: error.message, remedy: 'The file was not checked further.' });
  }
  return undefined;
}
