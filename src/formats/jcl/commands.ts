import { file, MAX_RECORD_BYTES, RECORD_FORM } from './file-spec.js';
import { parseSubscribers } from './identifiers.js';
import { LIST } from './list-parameters.js';
import { COPYNO, PAGE, REPORT_ATTRIBUTES, REPORT_OUTREQ } from './print-parameters.js';
import {
  ACOS_ONLY,
  afterwards,
  anyOrigin,
  CODE,
  COMMON,
  COMN,
  FLNM,
  id,
  kanji,
  kind,
  OUTPUT_TEXT,
  PLUGINS,
  range,
  subscriber,
  terminal,
} from './shared-parameters.js';
import { listItems } from './syntax.js';
import { COLLECTION, DELIVERY, DELIVERY_OPTIONS, DLENG, MODES, options, REPORT_FORMS } from './transfer-parameters.js';
import { choice, field, type ParameterTable, whole, yesNo } from './values.js';

const FLID = id('fileId', 'file ID');
const FMCD = id('entryId', 'one entry, by its ID');
const INFILE = file('inputFile', 'the file to read; - is standard input');
const OUTFILE = file('outputFile', 'the file to write; - is standard output');
const REQWRK = file('workFile', 'file that remembers this step, for reruns and later steps');
const LENG = whole('keepLength', 1, MAX_RECORD_BYTES, 'keep only the first n bytes of each record');
const FORCE = yesNo('force', 'take entries of a terminal subscriber elsewhere than to its own terminals');

const WAITING = {
  WAIT: yesNo('wait', 'wait until the transfers have ended'),
  TRNERR: choice(
    'continueOnFailure',
    { 'ABORT|A': false, 'CONT|C': true },
    'when a transfer fails: fail (default), or warn',
  ),
};

const ISSUING = {
  ...WAITING,
  REQERR: choice(
    'continueOnError',
    { 'ABORT|A': false, 'CONT|C': true },
    'when a request cannot be issued: issue none (default), or the rest',
  ),
  REQWRK,
  RRMD: choice(
    'issueAgain',
    { 'NORMAL|N': false, 'FORCE|F': true },
    'on a rerun: skip what has finished (default), or issue all again',
  ),
};

/** What an `AZ-HEADER` record can set for its entry. */
export const ENTRY_PARAMETERS = {
  FLID,
  AKSCD: field(
    'destination',
    'code',
    'destination (宛先), WS:<terminal> for its home, or several: (A,B) or a pattern with *',
    (value) => parseSubscribers(listItems(value)),
  ),
  HKSCD: subscriber('origin', 'origin (発生源); default AZSYSTEM'),
  ATRMID: terminal('terminal', 'the terminal to deliver to, or ANY, AUTO, AUTOnn'),
  OUTREQ: yesNo('deliver', 'queue the delivery at once (needs ATRMID)'),
  PMD: choice(
    'creation',
    { 'APPEND|A': 'append', 'DELAPP|D': 'erase-done', 'OUTPUT|O': 'replace' },
    'earlier entries: keep (default), erase done ones with REUSE=N, erase all',
  ),
  REUSE: yesNo('reuse', 'N: drop the data as soon as the entry is erased'),
  ZEROOPT: choice('keepEmpty', { 'PASS|P': false, 'CONT|C': true }, 'empty input: no entry (default), or an empty one'),
  COMN,
  FLNM,
  LENG,
  ...DELIVERY,
  RTRMID: { ...DELIVERY.RTRMID, help: 'the same as ATRMID' },
  KCNV: kanji(
    'storeCode',
    { S: 'shift_jis', O: 'iso-2022-jp', 'N|NO': undefined },
    'store as Shift_JIS, as ISO-2022-JP, or as it is (default)',
  ),
  CCNV: yesNo('storeJis8', 'map EBCDIC input to JIS8 before storing (default N)'),
  ...ACOS_ONLY,
};

const pick = <T extends ParameterTable>(table: T, ...names: (keyof T & string)[]): ParameterTable =>
  Object.fromEntries(names.map((name) => [name, table[name]!]));

/** The same for a report. */
export const REPORT_PARAMETERS = {
  LISTID: id('fileId', 'report ID (帳票ID)'),
  FLID: { ...FLID, help: 'the same as LISTID' },
  ...pick(ENTRY_PARAMETERS, 'AKSCD', 'HKSCD'),
  PRTID: terminal('terminal', 'the printer, or ANY, AUTO, AUTOnn'),
  ATRMID: terminal('terminal', 'the same as PRTID; with OUTREQ=S the terminal to deliver to'),
  OUTREQ: REPORT_OUTREQ,
  PMD: { ...ENTRY_PARAMETERS.PMD, help: 'earlier entries: keep, erase done ones with REUSE=N (default), erase all' },
  REUSE: yesNo('reuse', 'Y: the next report does not erase this one when it is done'),
  ZEROOPT: { ...ENTRY_PARAMETERS.ZEROOPT, help: 'empty input: no entry, or an empty one (default)' },
  COMN,
  ...REPORT_ATTRIBUTES,
  ...DELIVERY,
  RTRMID: { ...DELIVERY.RTRMID, help: 'the same as ATRMID' },
  ...ACOS_ONLY,
};

const HTRMID = terminal('inputTerminal', 'the terminal that started the job; its home is the default destination');

export const SEND_STATEMENT = {
  FLID,
  AKSCD: subscriber('destination', 'destination (宛先); * matches several', true),
  HKSCD: anyOrigin,
  WXKB: kind,
  ...DELIVERY,
  ATRMID: { ...DELIVERY.RTRMID, help: 'the same as RTRMID' },
  FORCE,
};

export const RECV_STATEMENT = {
  FLID,
  HKSCD: subscriber('origin', 'origin (発生源)'),
  AKSCD: subscriber('destination', 'destination (宛先); default AZSYSTEM'),
  ...COLLECTION,
};

export interface Macro {
  summary: string;
  example: string;
  parameters: ParameterTable;
}

export const MACROS = {
  fset: {
    summary: 'store a file as an entry (格納)',
    example: 'INFILE=orders.csv FLID=HACYUF ATRMID=KOYAMA OUTREQ=Y DSNM=in/HACYUF.CSV WAIT=YES',
    parameters: {
      INFILE,
      ...ENTRY_PARAMETERS,
      HTRMID,
      CODE,
      ...RECORD_FORM,
      DLENG,
      OPT: options({ ...DELIVERY_OPTIONS, DLENG }),
      HDKB: choice(
        'headers',
        { H: 'header-record', R: 'record-header', C: 'strip', N: 'keep' },
        'AZ-HEADER records (default), 60-byte record headers, strip both, keep as data',
      ),
      ...PLUGINS,
      ...WAITING,
      REQWRK,
      RRMD: ISSUING.RRMD,
      ...COMMON,
    },
  },
  lset: {
    summary: 'store a report (帳票), and print it',
    example: "INFILE=invoice.ssf LISTID=SEIKYU LISTNM='請求書' PRTID=WP5405 WAIT=YES",
    parameters: {
      INFILE,
      ...REPORT_PARAMETERS,
      HTRMID,
      CODE,
      ...RECORD_FORM,
      HDKB: choice(
        'headers',
        { H: 'header-record', C: 'strip', N: 'keep' },
        'AZ-HEADER records start reports (default), are stripped, or are printed',
      ),
      ...PLUGINS,
      ...WAITING,
      REQWRK,
      RRMD: ISSUING.RRMD,
      ...COMMON,
    },
  },
  fget: {
    summary: 'extract entries into a file (抽出)',
    example: 'FLID=JYUCHUF OUTFILE=orders.csv ZEROOPT=ABORT',
    parameters: {
      OUTFILE,
      FLID,
      WXKB: kind,
      AKSCD: subscriber('destination', 'destination (宛先); default AZSYSTEM'),
      HKSCD: anyOrigin,
      HTRMID: terminal('inputTerminal', 'only entries that came from this terminal'),
      FMCD,
      REQWRK: file('workFile', 'just the entries that the recv with this file collected'),
      GMODE: range,
      UPDATE: afterwards,
      ZEROOPT: choice(
        'failIfEmpty',
        { 'CONT|C': false, 'ABORT|A': true },
        'no entries: an empty file (default), or fail with RECNFD',
      ),
      ...OUTPUT_TEXT,
      ...RECORD_FORM,
      OLENG: { ...RECORD_FORM.RECSIZE, help: 'the same as RECSIZE' },
      HDR1: yesNo('header1', 'start each record with the 60-byte header'),
      HDR2: yesNo('header2', 'add the 30-byte header of date, time and count'),
      KCNV: kanji(
        'kanji',
        { A: 'convert', O: 'without-shifts', 'N|NO': 'keep' },
        "JIPS with KI/KO, JIPS without, or the entry's own code",
      ),
      CCNV: choice('mapBytes', { 'A|Y|YES': true, 'N|NO': false }, 'write EBCDIC, or leave single bytes as JIS8'),
      OPT: options({ ...MODES, ...REPORT_FORMS }),
      FORCE,
      ...PLUGINS,
      ...COMMON,
    },
  },
  send: {
    summary: 'deliver all matching entries as one file (配信)',
    example: 'FLID=HACYUF AKSCD=EIGYO01 DSNM=in/HACYUF.CSV OPT=RTMIN=30 WAIT=YES',
    parameters: {
      ...SEND_STATEMENT,
      PARFILE: file('statementFile', 'file of //SEND statements'),
      ...ISSUING,
      ...COMMON,
    },
  },
  recv: {
    summary: 'collect a file from a terminal (集信)',
    example: "FLID=JYUCHUF HKSCD=EIGYO01 'DSNM=out/*.CSV' OPT=INIT WAIT=YES",
    parameters: {
      ...RECV_STATEMENT,
      PARFILE: file('statementFile', 'file of //RECV statements'),
      ...ISSUING,
      ...COMMON,
    },
  },
  outreq: {
    summary: 'deliver each matching entry as a file of its own, or print each report',
    example: "FUNC=SEND AKSCD=EIGYO01 FLID=HACYUF 'DSNM=in/????????.CSV' WAIT=YES",
    parameters: {
      FUNC: choice('print', { SEND: undefined, PRINT: true }, 'deliver (default), or print'),
      ...SEND_STATEMENT,
      LISTID: { ...FLID, help: 'the same as FLID' },
      PRTID: { ...DELIVERY.RTRMID, help: 'the same as RTRMID' },
      FMCD,
      PAGE,
      COPYNO: { ...COPYNO, help: `with FUNC=PRINT: ${COPYNO.help}` },
      ...ISSUING,
      ...COMMON,
    },
  },
  fdel: {
    summary: 'purge entries that are no longer needed (消去)',
    example: 'WXKB=X FLID=HACYUF --dry-run',
    parameters: {
      WXKB: kind,
      FLID: { ...FLID, help: 'file ID (needs WXKB)' },
      AKSCD: subscriber('destination', 'destination (宛先)'),
      HKSCD: anyOrigin,
      FMCD,
      MODE: choice('force', { 'NORMAL|N': false, 'FORCE|F': true }, 'FORCE also purges every pending entry'),
      DLNISSU: whole('expiryDays', 0, 99_999, 'also purge pending entries that are n days old'),
      ...COMMON,
    },
  },
  list: {
    summary: 'list subscribers, entries or terminals as a report (管理ファイルリスト)',
    example: "TYPE=FM 'FLID=HAC*' GMODE=PART PRFILE=pending.txt",
    parameters: LIST,
  },
} satisfies Record<string, Macro>;

export type MacroName = keyof typeof MACROS;

export const CONVERT: Macro = {
  summary: 'convert a file between codes and layouts; needs no host',
  example: 'INFILE=host.dat CODE=jips-e RECSIZE=120 OUTFILE=out.txt OUTCODE=shift_jis NEWLINE=CRLF',
  parameters: {
    INFILE,
    OUTFILE,
    CODE,
    RECFORM: RECORD_FORM.RECFORM,
    RECSIZE: { ...RECORD_FORM.RECSIZE, help: 'the input has fixed-length records of n bytes' },
    LENG,
    OLENG: DELIVERY.OLENG,
    ...OUTPUT_TEXT,
    KCNV: kanji(
      'kanji',
      { S: 'shift_jis', O: 'iso-2022-jp', A: 'jips-e', 'N|NO': 'keep' },
      "write Shift_JIS, ISO-2022-JP, JIPS(E), or the input's own code",
    ),
    CCNV: choice(
      'byteMap',
      { 'Y|YES': 'jis8', A: 'ebcdic', 'N|NO': undefined },
      'map bytes one by one: EBCDIC to JIS8, JIS8 to EBCDIC, or not at all (default)',
    ),
    DLENG,
    OPT: { ...options({ ...MODES, DLENG }), help: 'the form of the input, listed below' },
    OUTOPT: choice(
      'outputMode',
      { 'TEXT|(TEXT)': 'text', 'BIN|(BIN)': 'binary', 'LIBIN|(LIBIN)': 'libin' },
      'the form of the output (default TEXT)',
    ),
    ...PLUGINS,
    MSGLVL: COMMON.MSGLVL,
  },
};

export const UPLOAD: Macro = {
  summary: "with a terminal's token: upload a file by the catalog (送信)",
  example: 'FLID=JYUCHUF',
  parameters: {
    FLID,
    INFILE: { ...INFILE, help: "the file to read (default: the catalog's DSNM)" },
    AKSCD: id('destination', 'destination (宛先); default AZSYSTEM'),
    HKSCD: id('origin', "one of the terminal's subscribers; default its home"),
    ...pick(MACROS.fset.parameters, 'COMN', 'PMD', 'CODE', 'KIKO', 'RECSIZE', 'DLENG', 'MSGLVL', 'ENV'),
    OPT: options(MODES),
  },
};

export const DOWNLOAD: Macro = {
  summary: "with a terminal's token: download by the catalog (受信), or one entry (選択受信)",
  example: 'FLID=HACYUF',
  parameters: {
    FLID,
    FMCD,
    OUTFILE: { ...OUTFILE, help: "the file to write (default: the catalog's DSNM)" },
    AKSCD: id('destination', "one of the terminal's subscribers; default its home"),
    HKSCD: anyOrigin,
    ZEROOPT: { ...MACROS.fget.parameters.ZEROOPT, help: 'no entries: write nothing (default), or fail with RECNFD' },
    ...pick(
      MACROS.fget.parameters,
      'WXKB',
      'GMODE',
      'UPDATE',
      'OUTCODE',
      'NEWLINE',
      'BOM',
      'SUBST',
      'OLENG',
      'OPT',
      'MSGLVL',
      'ENV',
    ),
  },
};

export const ENTRY_FILTERS = {
  FLID,
  AKSCD: id('destination', 'destination (宛先)'),
  HKSCD: id('origin', 'origin (発生源)'),
};
