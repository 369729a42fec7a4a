import { UsageError } from '../../platform/errors.js';
import { MAX_RECORD_BYTES } from './file-spec.js';
import { checkRemoteName } from './remote-name.js';
import { afterwards, CODE, COMN, FLNM, kanji, KIKO, OUTPUT_TEXT, range, terminal } from './shared-parameters.js';
import { listItems, toAssignment } from './syntax.js';
import {
  choice,
  field,
  ignored,
  type Parameter,
  type ParameterTable,
  translate,
  whole,
  word,
  yesNo,
} from './values.js';

export const DEVICE = /^[A-Z0-9*+/-]$/;
export const NOTICE = /^[A-Z0-9][*+/-]?$/;

const matching = (shape: RegExp, remedy: string) => (value: string) => {
  if (!shape.test(value.toUpperCase())) throw new UsageError(`"${value}" is not allowed. ${remedy}`);
  return value.toUpperCase();
};

export const MODES = {
  TEXT: word({ mode: 'text' }, 'convert code and line ends (default)'),
  BIN: word({ mode: 'binary' }, 'byte for byte'),
  LIBIN: word({ mode: 'libin' }, 'binary, with a two-byte length before each record'),
};
/** How a report is written as a file. */
export const REPORT_FORMS = {
  XSM: choice(
    'reportForm',
    { 'H|BH|HTML': 'html', 'P|PDF': 'pdf', 'T|TEXT': 'text' },
    'a report as HTML, PDF or plain text (default)',
  ),
  PRTLANG: field(
    'printerLanguage',
    'name',
    "a report with BIN: escp, pr201 or npdl (default: as the terminal's first printer, else escp)",
  ),
};
export const DLENG = whole('blockSize', 1, MAX_RECORD_BYTES, 'record length of binary input (default 256)');

const BOTH_WAYS = {
  ...MODES,
  RTMIN: whole('retryMinutes', 0, 99_999, 'retry a failure for this many minutes'),
  ANMKB: choice('leaveOnSuccess', { C: false, E: true }, "after success an agent's passive mode goes on, or ends"),
  AERKB: choice('leaveOnFailure', { C: false, E: true }, "after failure an agent's passive mode goes on, or ends"),
  // These steer the manual's own terminal program. LOOP means something only to a collection.
  ...ignored('LOOP', 'FB', 'CHK'),
  RJE: {
    form: '',
    help: '',
    read: () => {
      throw new UsageError(
        'An uploaded file is never run as a job. Triggers (処理起動) run jobs that the host itself holds: see docs/automation.md.',
      );
    },
  },
};

const DELIVERY_CODES = {
  KCNV: kanji(
    'kanji',
    { 'Y|YES|S': 'convert', O: 'iso-2022-jp', 'N|NO': 'keep' },
    "the terminal's code (default), ISO-2022-JP, or the entry's own",
  ),
  CCNV: yesNo('mapBytes', 'with BIN: map an EBCDIC entry to JIS8 (default Y)'),
};

const COLLECTION_CODES = {
  KCNV: kanji(
    'kanji',
    { 'Y|YES': 'convert', C: 'without-shifts', 'N|NO': 'keep' },
    'store as JIPS(E), as JIPS without KI/KO, or as it comes (default)',
  ),
  CCNV: yesNo('mapBytes', 'with BIN: map JIS8 to EBCDIC (default N)'),
};

export const DELIVERY_OPTIONS = {
  ...BOTH_WAYS,
  ...DELIVERY_CODES,
  ...REPORT_FORMS,
  DLENG: {
    form: 'n',
    help: '',
    read: () => {
      throw new UsageError('It cuts binary input into records, on fset and recv. For fixed-length output give OLENG.');
    },
  },
  ACPT: field(
    'notice',
    'xy',
    'after the data, a notice file of kind x on virtual drive y',
    matching(NOTICE, 'Use a letter, then perhaps one of * + - /.'),
  ),
  EMA: word({ notice: 'E*' }, 'the same as ACPT=E*'),
  MHCNT: whole('maxRecords', 1, 999_999_999, 'deliver at most n records, the rest next time'),
};

export const COLLECTION_OPTIONS = {
  ...BOTH_WAYS,
  ...COLLECTION_CODES,
  DLENG,
  LOOP: word({ loop: true }, 'in a catalog row: after its upload an agent waits for the reply'),
  INIT: word({ deleteSource: true }, 'delete the source after collecting it'),
  OUTPUT: word({ creation: 'replace' }, 'erase earlier entries of this file and origin'),
  APPEND: word({ creation: 'append' }, 'keep earlier entries (default)'),
  DONE: field('doneSuffix', 'suffix', 'take a file only when <name><suffix> exists'),
};

export function options(table: ParameterTable): Parameter {
  return {
    form: '(…)',
    help: 'options, listed below',
    items: table,
    sets: Object.values(table).flatMap((option) => option.sets ?? []),
    read: (value) => translate(listItems(value).map(toAssignment), table, 'known option here'),
  };
}

const PLACE = {
  DV: field(
    'device',
    'x',
    'drive, or a virtual drive * + - /',
    matching(DEVICE, 'Use one letter or digit, or one of * + - /.'),
  ),
  PRTY: whole('priority', 1, 5, 'priority, from 1 (first) to 5 (default)'),
  RTRMID: terminal('terminal', 'the terminal, or ANY (default), AUTO, AUTOnn'),
};

/** What a command, an entry or a catalog row can say about a delivery. */
export const DELIVERY = {
  DSNM: field(
    'remoteName',
    'path',
    'remote name (default: the first 8 characters of FLID); ???????? becomes unique',
    (name) => checkRemoteName(name, 'deliver'),
  ),
  ...PLACE,
  OMODE: range,
  OUPD: afterwards,
  OPMD: choice(
    'writeMode',
    { C: 'create-or-replace', O: 'replace', N: 'create', A: 'append', E: 'create-or-append' },
    'create or replace (default), replace, create, append, create or append',
  ),
  OLENG: field(
    'outputSize',
    'n',
    'write fixed-length records of n bytes',
    (value) => whole('size', 0, MAX_RECORD_BYTES, '').read(value).size || undefined,
  ),
  ...OUTPUT_TEXT,
  ...DELIVERY_CODES,
  OPT: options(DELIVERY_OPTIONS),
  MCBYTE: field(
    'volumeKilobytes',
    'n',
    'to an agent: volumes of at most n KB, with request confirm between them',
    (value) => whole('size', 0, 999_999_999, '').read(value).size || undefined,
  ),
};

/** What a command or a catalog row can say about a collection. */
export const COLLECTION = {
  DSNM: field(
    'remoteName',
    'path',
    'remote name (default: the first 8 characters of FLID); * matches several files',
    (name) => checkRemoteName(name, 'collect'),
  ),
  ...PLACE,
  CODE: { ...CODE, help: "code of the remote file (default: the terminal's)" },
  KIKO,
  RECSIZE: whole('inputSize', 1, MAX_RECORD_BYTES, 'the file has fixed-length records of n bytes'),
  COMN,
  FLNM,
  ...COLLECTION_CODES,
  OPT: options(COLLECTION_OPTIONS),
  MCCHG: yesNo('severalVolumes', 'from an agent: join volumes into one entry, with request confirm between them'),
};
