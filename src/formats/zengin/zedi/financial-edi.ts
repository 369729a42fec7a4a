import { isUtf8 } from 'node:buffer';
import { DataError } from '../../../platform/errors.js';
import { parseXml, XmlError } from './xml-reader.js';
import { leaf, nest } from './xml-writer.js';

export interface EdiItem {
  name: string;
  tag: string;
  /** In characters. */
  size: number;
  form?: keyof typeof FORMS;
}

const FORMS = {
  code: { pattern: /^[0-9A-Za-z]+$/, wanted: 'letters and digits' },
  date: { pattern: /^\d{4}(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/, wanted: 'a date as YYYYMMDD' },
  corporate: { pattern: /^\d{13}$/, wanted: 'a 法人番号 of 13 digits' },
  amount: { pattern: /^-?\d+$/, wanted: 'whole yen' },
  rate: { pattern: /^\d+$/, wanted: 'a whole percentage' },
};

/** The 18 items of S-ZEDI, in their order. */
export const EDI_ITEMS: readonly EdiItem[] = [
  { name: '業界区分', tag: 'SubsetSpecifiedID', size: 3, form: 'code' },
  { name: 'データ区分', tag: 'BusinessProcessSpecifiedID', size: 3, form: 'code' },
  { name: '支払通知番号', tag: 'ExchangedDocumentID', size: 40 },
  { name: '支払通知発行日', tag: 'IssueDateTime', size: 8, form: 'date' },
  { name: '請求書番号', tag: 'IssuerAssignedID', size: 40 },
  { name: '支払人企業法人コード', tag: 'PayerID', size: 13, form: 'corporate' },
  { name: '受取人企業法人コード', tag: 'PayeeID', size: 13, form: 'corporate' },
  { name: '請求先企業名', tag: 'BuyerName', size: 40 },
  { name: '請求先企業法人コード', tag: 'BuyerID', size: 13, form: 'corporate' },
  { name: '支払金額(明細)', tag: 'PaymentTotalAmount', size: 10, form: 'amount' },
  { name: '金額相殺理由', tag: 'BalanceOutReasonDescription', size: 40 },
  { name: '相殺金額', tag: 'BalanceOutCalculatedAmount', size: 10, form: 'amount' },
  { name: '税額1', tag: 'TaxCalculatedAmount1', size: 10, form: 'amount' },
  { name: '税率1', tag: 'TaxCalculatedRate1', size: 3, form: 'rate' },
  { name: '税額2', tag: 'TaxCalculatedAmount2', size: 10, form: 'amount' },
  { name: '税率2', tag: 'TaxCalculatedRate2', size: 3, form: 'rate' },
  { name: '税額(合計)', tag: 'TaxTotalAmount', size: 10, form: 'amount' },
  { name: '備考', tag: 'Content', size: 140 },
];

export const MAX_EDI_BLOCKS = 10;

/** One invoice: values by the names of `EDI_ITEMS`. */
export type EdiBlock = Record<string, string>;

const MIME_HEADERS = ['MIME-Version: 1.0', 'Content-Type: text/xml', 'Content-Transfer-Encoding: base64'];
const BASE64_LINE = /.{1,76}/g;

export function faultOfItem({ size, form }: EdiItem, value: string): [cause: string, remedy: string] | undefined {
  const { length } = [...value];
  if (form && !FORMS[form].pattern.test(value)) return [`"${value}" is not allowed.`, `Give ${FORMS[form].wanted}.`];
  if (length > size) return [`It has ${length} characters, and ${size} fit.`, 'Shorten it.'];
  return /\p{Cc}/u.test(value) ? ['It holds a line break or another control character.', 'Remove that.'] : undefined;
}

export function payloadOf(blocks: EdiBlock[]): string {
  return blocks
    .map((block, index) => nest(`EDIInf${index + 1}`, ...EDI_ITEMS.map(({ name, tag }) => leaf(tag, block[name]))))
    .join('');
}

/** `undefined` unless the payload is all S-ZEDI: industries have their own vocabularies. */
export function blocksOf(payload: string): EdiBlock[] | undefined {
  const blocks: EdiBlock[] = [];
  try {
    const roots = parseXml(payload);
    for (const { name, children } of roots) {
      if (!/^EDIInf\d+$/.test(name)) return undefined;
      const block: EdiBlock = {};
      for (const child of children) {
        const item = EDI_ITEMS.find(({ tag }) => tag === child.name);
        if (!item || item.name in block || child.children.length > 0) return undefined;
        block[item.name] = child.text;
      }
      blocks.push(block);
    }
  } catch (error) {
    if (error instanceof XmlError) return undefined;
    throw error;
  }
  return blocks;
}

/** The `Ustrd` lines that carry a payload. */
export function toMime(payload: string): string[] {
  return payload ? [...MIME_HEADERS, ...Buffer.from(payload).toString('base64').match(BASE64_LINE)!] : [];
}

/** The payload of `Ustrd` lines, or `undefined` if they are plain text. */
export function fromMime(lines: string[]): string | undefined {
  const trimmed = lines.flatMap((line) => line.split('\n')).map((line) => line.trim());
  const isHeader = (line: string): boolean => /^(MIME-Version|Content-[\w-]+)\s*:/i.test(line);
  if (!trimmed.some((line) => /^Content-Transfer-Encoding\s*:\s*base64$/i.test(line))) return undefined;
  const encoded = trimmed.filter((line) => !isHeader(line)).join('');
  // Buffer.from skips what is not base64, which would garble the payload unseen.
  if (encoded.length % 4 !== 0 || !/^[A-Za-z0-9+/]*={0,2}$/.test(encoded))
    throw new DataError('Its base64 text is damaged or incomplete.');
  const bytes = Buffer.from(encoded, 'base64');
  if (!isUtf8(bytes)) throw new DataError('The text inside the base64 is not UTF-8.');
  return bytes.toString();
}
