import { UsageError } from '../../platform/errors.js';
import { necInternalCodeError, parseCode } from '../text/codes.js';
import { file } from './file-spec.js';
import { ID_LENGTH, parseId, parseSubscriber, TERMINAL_ID_LENGTH } from './identifiers.js';
import { listItems, toAssignment, unquote } from './syntax.js';
import { choice, field, ignored, type Parameter, yesNo } from './values.js';

export const id = (name: string, help: string): Parameter =>
  field(name, 'id', help, (text) => parseId(text, ID_LENGTH));

export const terminal = (name: string, help: string): Parameter =>
  field(name, 'terminal', help, (text) => parseId(text, TERMINAL_ID_LENGTH));

export const subscriber = (name: string, help: string, pattern = false): Parameter =>
  field(name, 'code', help, (text) => parseSubscriber(text, pattern));

/** `*`, the manual's word for any origin, is the same as none. */
export const anyOrigin = field('origin', 'code', 'only entries from this origin (発生源)', (text) =>
  text === '*' ? undefined : parseSubscriber(text),
);

export const range = choice(
  'range',
  { 'PART|P|NORMAL': 'pending', 'ALL|A': 'all' },
  'pending entries (default), or done ones too',
);

export const afterwards = choice(
  'afterwards',
  { 'Y|YES': 'done', 'N|NO': 'unchanged', 'D|DEL|DELETE': 'erased' },
  'afterwards the entries are done (default), unchanged or erased',
);

export const kind = choice('kind', { X: 'data', W: 'report' }, 'data files or reports');

/** `KCNV` has other letters on each command; `I`, NEC内部コード, is refused on all. */
export function kanji(name: string, values: Record<string, unknown>, help: string): Parameter {
  const parameter = choice(name, values, help);
  return {
    ...parameter,
    read: (value) => {
      if (value.toUpperCase() === 'I') throw necInternalCodeError();
      return parameter.read(value);
    },
  };
}

export const CODE = field('code', 'code', 'code of the input: utf-8, shift_jis, euc-jp, jips-e, binary…', parseCode);
export const KIKO = yesNo('shifts', 'N: JIPS without KI/KO');
export const SUBST = field(
  'substitute',
  'char',
  'write this for a character that the target lacks, instead of failing',
);
export const SCUT = yesNo('cutSpaces', 'remove trailing spaces');
export const COMN = field('comment', "'text'", 'comment on the entry');
export const FLNM = field('fileName', "'text'", 'name of the file definition, if it is new');

export const OUTPUT_TEXT = {
  OUTCODE: field('outputCode', 'code', 'code of the output', parseCode),
  NEWLINE: choice('newline', { CRLF: 'crlf', LF: 'lf', CR: 'cr' }, 'line end of the output'),
  BOM: yesNo('bom', 'start UTF-8 output with a byte-order mark'),
  LNCHK: yesNo('cutLong', 'N: cut a record that is too long, instead of failing', false),
  KIKO,
  SUBST,
  SCUT,
};

export function parsePluginNames(value: string): string[] {
  return listItems(value).map((name) => name.toUpperCase());
}

export function parsePluginOptions(value: string): Record<string, string | true> {
  const options = listItems(value).map(toAssignment);
  const twice = options.find(({ key }, at) => options.findIndex((other) => other.key === key) !== at);
  if (twice) throw new UsageError(`${twice.key} is given twice. Keep one.`);
  return Object.fromEntries(options.map(({ key, value }) => [key, value === undefined ? true : unquote(value)]));
}

export const PLUGINS = {
  PLUGIN: field(
    'pluginNames',
    'name',
    "a plugin, a chain (A,B), or NONE to skip the file definition's",
    parsePluginNames,
  ),
  PLUGOPT: field('pluginOptions', '(…)', 'options for the plugins', parsePluginOptions),
  PLUGPRM: file('pluginFile', 'parameter file of the plugins, such as a field list'),
  PLUGPRM2: file('pluginFile2', 'second parameter file, such as a copybook'),
};

export const ACOS_ONLY = ignored(
  'RIN',
  'RWK',
  'PFNID',
  'VLG',
  'DEVCLASS',
  'MEDIA',
  'SIZE',
  'INCRSZ',
  'BLOCKSZ',
  'PUBLIC',
  'SHARE',
  'CHK',
);

const ENV = field('environment', 'name', 'use the host named by ZASHIKI_URL_<name> or ZASHIKI_HOME_<name>', (text) =>
  parseId(text, ID_LENGTH),
);

export const COMMON = {
  MSGLVL: choice('messageLevel', { 1: 1, 2: 2, 3: 3 }, 'show errors, also warnings, or all messages (default)'),
  ENV,
  OCC: { ...ENV, help: 'the same as ENV' },
  ...ACOS_ONLY,
};
