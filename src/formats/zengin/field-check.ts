import { DataError } from '../../platform/errors.js';
import type { Day } from '../calendar/day.js';
import { bankHoliday } from '../calendar/holidays.js';
import { BAD, charsetTable, DOUBTFUL, GOOD, remedyFor } from './charsets.js';
import { isOddEra, resolveDate } from './dates.js';
import { charOf, hexOf, isBlank, isDigit, isHalfWidth, jis8, shown, SPACE } from './jis8.js';
import type { DateForm } from './layout.js';
import { isNumeric, type Matcher, type PlacedField } from './plan.js';
import type { Problems } from './problems.js';
import type { BankProfile } from './profiles.js';

export interface CheckContext {
  problems: Problems;
  profile: BankProfile | undefined;
  today: Day;
  /** The file is going to be written anew, so its framing need not be the bank's. */
  rewriting?: boolean;
}

const DATE_HINTS: Record<DateForm, string> = {
  MMDD: 'month and day, as in 0425',
  YYMMDD: 'the 和暦 year, month and day, as in 080425 for 令和8年4月25日',
  YYMM: 'the 和暦 year and month, as in 0804 for 令和8年4月',
  YYYYMMDD: 'year, month and day, as in 20260425',
  HHMM: 'hours and minutes, as in 0930',
};

const listed = (values: string[]): string =>
  values
    .map((value) => value || 'spaces')
    .join(', ')
    .replace(/, (?=[^,]*$)/, ' or ');

/** The whole check of one field. It runs only where the table of its record has found a byte that is not plain. */
export class FieldCheck {
  private readonly characters: Uint8Array;
  private readonly allowed: Matcher | undefined;
  private readonly tolerated: Matcher;
  private readonly blank: 'ok' | 'warning' | 'error';
  private goodDate = NaN;

  constructor(
    readonly field: PlacedField,
    private readonly context: CheckContext,
  ) {
    const { spec } = field;
    const free = spec.unchecked || spec.type === 'filler';
    this.characters = charsetTable(free ? 'any' : (spec.charset ?? 'name'), context.profile);
    this.allowed = spec.values && field.matcher(spec.values);
    this.tolerated = field.matcher(spec.tolerated ?? []);
    this.blank = spec.blank ?? (isNumeric(spec) ? 'error' : 'ok');
  }

  /** The bytes that need no second look at this place of the field. */
  plainAt(at: number): (byte: number) => boolean {
    const { spec } = this.field;
    if (spec.unchecked) return isHalfWidth;
    if (spec.date) return () => false;
    if (spec.values) {
      const patterns = spec.values.slice(0, spec.size === 1 ? undefined : 1).map((value) => this.field.bytesOf(value));
      return (byte) => patterns.some((pattern) => pattern[at] === byte);
    }
    if (isNumeric(spec)) return isDigit;
    if (spec.type === 'filler') return (byte) => byte === SPACE;
    return (byte) => this.characters[byte] === GOOD && (byte !== SPACE || at > 0 || this.blank === 'ok');
  }

  run(bytes: Buffer, start: number): void {
    const { spec, offset } = this.field;
    const from = start + offset;
    if (spec.unchecked) this.checkText(bytes, from);
    else if (this.allowed) this.checkValue(bytes, start);
    else if (isBlank(bytes, from, from + spec.size)) {
      if (this.blank === 'ok') return;
      const some = this.blank === 'warning' ? ', which only some banks accept' : '';
      this.report(this.blank, 0, `It is blank${some}.`, isNumeric(spec) ? 'Fill in its digits.' : 'Fill it in.');
    } else if (isNumeric(spec)) this.checkNumber(bytes, start);
    else if (this.checkText(bytes, from) && spec.type === 'filler' && !this.context.problems.skips('warning')) {
      const at = bytes.subarray(from, from + spec.size).findIndex((byte) => byte !== SPACE);
      this.report('warning', at, 'This unused area is not blank.', 'Fill it with spaces.');
    }
  }

  report(severity: 'error' | 'warning', at: number, cause: string, remedy: string): void {
    this.context.problems.inField(severity, this.field.spec.label, this.field.offset + at, cause, remedy);
  }

  /** The field in quotes, for a message. */
  quote(bytes: Buffer, start: number): string {
    const { spec, offset } = this.field;
    const text = shown(bytes, start + offset, start + offset + spec.size);
    return spec.secret ? 'The value' : text === '' ? 'A blank' : `"${text}"`;
  }

  private checkValue(bytes: Buffer, start: number): void {
    if (this.allowed!(bytes, start)) return;
    const { problems, profile } = this.context;
    const severity = this.tolerated(bytes, start) ? 'warning' : 'error';
    if (problems.skips(severity)) return;
    const verdict =
      severity === 'warning'
        ? 'is accepted only by some banks'
        : `is not allowed${profile ? ` at ${profile.name}` : ''}`;
    this.report(severity, 0, `${this.quote(bytes, start)} ${verdict}.`, `Write ${listed(this.field.spec.values!)}.`);
  }

  private checkNumber(bytes: Buffer, start: number): void {
    const { spec, offset } = this.field;
    const value = this.field.number(bytes, start);
    if (Number.isNaN(value)) {
      const at = bytes.subarray(start + offset, start + offset + spec.size).findIndex((byte) => !isDigit(byte));
      const cause = `${this.quote(bytes, start)} is not ${spec.size === 1 ? 'a digit' : `${spec.size} digits`}.`;
      this.report('error', at, cause, 'Write half-width digits only, to the right, with zeros before them.');
    } else if (spec.date && value !== this.goodDate && !(value === 0 && this.blank === 'ok')) {
      if (this.checkDate(spec.date, String(value).padStart(spec.size, '0'))) this.goodDate = value;
    }
  }

  private checkDate(form: DateForm, digits: string): boolean {
    const { today, profile } = this.context;
    const hint = `Write ${DATE_HINTS[form]}.`;
    const day = resolveDate(form, digits, today);
    const closed = profile?.businessDayOnly ? 'error' : 'warning';
    if (form === 'HHMM') {
      if (/^([01]\d|2[0-4])[0-5]\d$/.test(digits)) return true;
      this.report('error', 0, `"${digits}" is not a time.`, hint);
    } else if (!day && form === 'MMDD' && digits === '0229') {
      this.report(closed, 0, 'The nearest February has no 29th.', 'Check the date.');
    } else if (!day) this.report('error', 0, `"${digits}" is not a date.`, hint);
    else if ((form === 'YYMMDD' || form === 'YYMM') && isOddEra(digits, day, today)) {
      this.report('warning', 0, `"${digits}" means the year ${day.slice(0, 4)} in 和暦.`, hint);
    } else if (this.field.spec.businessDay && bankHoliday(day)) {
      this.report(closed, 0, `Banks are closed on ${day} (${bankHoliday(day)}).`, 'Choose a bank business day.');
    } else return true;
    return false;
  }

  /** Reports each character that is out of place, but a run of full-width ones once. */
  private checkText(bytes: Buffer, from: number): boolean {
    const { spec } = this.field;
    const { problems, profile } = this.context;
    let good = true;
    for (let at = 0; at < spec.size; at++) {
      const byte = bytes[from + at]!;
      const level = this.characters[byte];
      if (level === GOOD) continue;
      if (!isHalfWidth(byte)) return this.checkWide(bytes.subarray(from + at, from + spec.size), at) && good;
      good = false;
      if (problems.skips(level === BAD ? 'error' : 'warning')) continue;
      const char = spec.secret ? 'A character' : `"${charOf(byte)}"`;
      const remedy = remedyFor(spec.secret ? '*' : charOf(byte));
      if (level !== DOUBTFUL) this.report('error', at, `${char} is not allowed at ${profile!.name}.`, remedy);
      else {
        const verdict = profile ? `${profile.name} changes it` : 'some banks change it, and others refuse the file';
        this.report('warning', at, `${char} is not a 全銀 character: ${verdict}.`, remedy);
      }
    }
    return good;
  }

  private checkWide(rest: Buffer, at: number): boolean {
    const { spec } = this.field;
    const control = rest.findIndex((byte) => byte < SPACE || byte === 0x7f);
    if (control >= 0) {
      this.report(
        'error',
        at + control,
        `It holds the control code ${hexOf(rest[control]!)}.`,
        'Write a space instead.',
      );
      return false;
    }
    let char: string | undefined;
    try {
      char = jis8.decode(rest, 'shift_jis')[0];
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
    }
    if (char && (spec.charset === 'any' || spec.unchecked || spec.type === 'filler')) return true;
    const cause = char
      ? `${spec.secret ? 'A character' : `"${char}"`} is full-width.`
      : `It holds bytes that are no text, from ${hexOf(rest[0]!)} on.`;
    this.report('error', at, cause, 'Write half-width katakana, capitals and digits.');
    return false;
  }
}
