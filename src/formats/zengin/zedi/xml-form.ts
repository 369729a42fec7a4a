import { DataError, UsageError } from '../../../platform/errors.js';
import { refuseListOptions } from '../flags.js';
import { layoutsNamed } from '../layouts/index.js';
import { TRANSFER } from '../layouts/requests.js';
import type { InputForm, Reading } from '../model.js';
import { readCamt } from './camt.js';
import { CAMT_052, CAMT_054 } from './camt-layouts.js';
import { readPain } from './read-pain.js';
import { xmlHead } from './xml-input.js';
import { XmlReader } from './xml-reader.js';

const LAYOUTS = { CstmrCdtTrfInitn: TRANSFER, BkToCstmrAcctRpt: CAMT_052, BkToCstmrDbtCdtNtfctn: CAMT_054 };
const ROOT = new RegExp(`<(?:[\\w.-]+:)?(${Object.keys(LAYOUTS).join('|')})[\\s/>]`);

export const XML_FORM: InputForm = {
  open(source, head, options): Promise<Reading | undefined> {
    const text = xmlHead(head);
    if (text === undefined) return Promise.resolve(undefined);
    const root = ROOT.exec(text)?.[1] as keyof typeof LAYOUTS | undefined;
    if (!root) {
      // A DTD or broken markup is the better explanation, if there is one.
      const roots = [...new XmlReader().write(text)];
      throw new DataError(
        roots.length > 0 && roots.every(({ name }) => name === 'AppHdr')
          ? 'The file is an application header alone, as a request for a statement is. Give the file that the bank returns.'
          : 'The file is XML, but not pain.001, camt.052 or camt.054. Give a ZEDI file.',
      );
    }
    refuseListOptions(options);
    const layout = LAYOUTS[root];
    if (options.format !== undefined && layoutsNamed(options.format, [layout]).length === 0)
      throw new UsageError(`${source.name} is ZEDI's ${layout.name}, not ${options.format}. Leave out --format.`);
    return Promise.resolve(
      layout === TRANSFER
        ? { layout, totals: 'given', records: (report) => readPain(source, options, report) }
        : { layout, totals: 'computed', records: (report) => readCamt(source, layout, report) },
    );
  },
};
