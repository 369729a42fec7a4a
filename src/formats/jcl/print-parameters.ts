import { UsageError } from '../../platform/errors.js';
import { ID_LENGTH, parseId } from './identifiers.js';
import { id } from './shared-parameters.js';
import { choice, field, type Parameter, whole } from './values.js';

const sequence = (slot: number): Parameter =>
  field(
    `sequence${slot}`,
    'id/t',
    'a control sequence, sent before the set-up (t=0), after it (1, default) or last (9)',
    (value) => {
      const [, name, timing = '1'] = /^([^/]*)(?:\/([019]))?$/.exec(value) ?? [];
      if (name === undefined) throw new UsageError(`"${value}" is not allowed. Write the ID, then /0, /1 or /9.`);
      return { id: parseId(name, ID_LENGTH), timing: Number(timing) };
    },
  );

const banner = (name: string, help: string): Parameter =>
  choice(name, { 'Y|YES': 'Y', 'N|NO': 'N', 'E|EMPTY': 'E' }, help);

export const COPYNO = whole('copies', 0, 999, 'print the report n times (0 is once)');

/** What `lset` and its header records can say over the report definition. */
export const REPORT_ATTRIBUTES = {
  LISTNM: field('name', "'text'", 'name of the report (帳票名称)'),
  LTYPE: field('paperType', 'xx', 'paper type (用紙種別); default C'),
  LATYPE: field('paperType', 'xx', 'the same as LTYPE'),
  FORMAT: field('format', 'name', 'SSF, ASA, TEXT or a reader of the site (default: detected)'),
  LINE: whole('lines', 1, 99, 'lines on a page (default 66)'),
  COLUMNS: whole('columns', 1, 255, 'half-width columns in a line (default 136)'),
  SLD: choice('spacing', { 'W|1/6': '1/6', 'U|1/8': '1/8' }, 'line spacing: 1/6 inch (default) or 1/8'),
  HOF: whole('firstLine', 0, 99, 'first line of the body'),
  FF1: whole('lastLine', 0, 99, 'last line of the body'),
  CP: choice('kanjiPitch', { 0: 0.2, 2: 0.15 }, 'kanji pitch: 0.2 inch (default) or 0.15'),
  EMODE: choice(
    'editMode',
    { N: 'N', F: 'F', A: 'A', S: 'S' },
    'one size (default), enlarged, as near as the printer can, or control codes as spaces',
  ),
  STARTMSG: banner('startMessage', 'a banner page first: always, never (default), or when empty'),
  ENDMSG: banner('endMessage', 'a banner page last: always, never, or when empty (default)'),
  FORMSET: id('formSet', 'the control sequence of a form overlay'),
  FORMLIB: id('formLibrary', 'its library'),
  TCT1: sequence(1),
  TCT2: { ...sequence(2), help: 'a second one' },
  TCT3: { ...sequence(3), help: 'a third one' },
  COPYNO,
  PCOPY: whole('pageCopies', 0, 999, 'print each page n times (0 is once)'),
};

const output = choice('output', { 'Y|YES': 'print', 'S|SEND': 'deliver', 'N|NO': 'none' }, '');

export const REPORT_OUTREQ: Parameter = {
  form: output.form,
  help: 'with PRTID: print it (default), deliver it as a file, or only store it',
  read: (value) => ({ print: output.read(value).output === 'print', deliver: output.read(value).output === 'deliver' }),
};

export const PAGE: Parameter = {
  form: 'n-m',
  help: 'with FUNC=PRINT: only these pages; n- is from n to the end',
  read: (value) => {
    const [, first, dash, last] = /^([1-9]\d{0,8})(?:(-)([1-9]\d{0,8})?)?$/.exec(value) ?? [];
    if (!first || Number(last ?? first) < Number(first))
      throw new UsageError(`"${value}" is not a range of pages. Write 3, 3-5 or 3-.`);
    return { firstPage: Number(first), lastPage: dash && !last ? undefined : Number(last ?? first) };
  },
};
