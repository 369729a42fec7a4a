import type { Report } from '../model.js';
import { findAll, textAt, type XmlElement } from './xml-reader.js';
import { DataError } from '../../../platform/errors.js';
import { blocksOf, fromMime } from './financial-edi.js';

// What pain.001 and the camt messages share.

export const placeOf = (element: XmlElement): string => `line ${element.line}`;

/** `1000.00` is whole yen. Anything else stays as it is, for the checks to name. */
export const yen = (text: string): string => text.trim().replace(/^\+?(\d+)\.0*$/, '$1');

export function checkAmount(amount: XmlElement | undefined, field: string, report: Report): void {
  // A list may group its digits, but in XML 1,000 is no number.
  if (amount?.text.includes(','))
    report({
      severity: 'error',
      field,
      place: placeOf(amount),
      cause: 'The amount holds a comma.',
      remedy: 'Write digits only.',
    });
  const currency = amount?.attributes.Ccy;
  if (!amount || currency === 'JPY') return;
  report({
    severity: 'error',
    field,
    place: placeOf(amount),
    cause: currency ? `The currency is ${currency}.` : 'The amount has no currency.',
    remedy: 'ZEDI carries yen only: Ccy="JPY".',
  });
}

/** Leaves out what is empty. */
export function present(values: Record<string, unknown>): Record<string, unknown> | undefined {
  const kept = Object.entries(values).filter(([, value]) => value !== undefined && value !== '');
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** 金融EDI情報: the decoded payload and its S-ZEDI items, or else the plain text of the lines. */
export function remittanceOf(
  holder: XmlElement | undefined,
  severity: 'error' | 'warning',
  report: Report,
): { financialEdi?: string; ediItems?: Record<string, string>[]; remittance?: string } {
  const elements = findAll(holder, 'RmtInf/Ustrd');
  if (elements.length === 0) return {};
  const where = { severity, field: '金融EDI情報', place: placeOf(elements[0]!) };
  const lines = elements.map(({ text }) => text);
  if (elements.some(({ children, text }) => children.length > 0 || /^\s*<EDIInf\d/.test(text))) {
    report({
      ...where,
      cause: 'It is not encoded, as in the 確認用 file of S-ZEDI, which banks do not take.',
      remedy: 'Use the other download, 総合振込依頼明細ファイル.',
    });
    return { remittance: elements.map(allText).join('\n') };
  }
  try {
    const financialEdi = fromMime(lines);
    if (financialEdi !== undefined) return { financialEdi, ediItems: blocksOf(financialEdi) };
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    report({ ...where, cause: error.message, remedy: 'Export it again, as UTF-8 in base64.' });
  }
  return { remittance: lines.join('\n') };
}

const allText = ({ text, children }: XmlElement): string => [text, ...children.map(allText)].filter(Boolean).join(' ');

/** A bank and its branch. Some programs put `BrnchId` inside `FinInstnId`. */
export function agentOf(
  agent: XmlElement | undefined,
): Record<'bankCode' | 'bankName' | 'branchCode' | 'branchName', string> {
  return {
    bankCode: textAt(agent, 'FinInstnId/ClrSysMmbId/MmbId'),
    bankName: textAt(agent, 'FinInstnId/Nm'),
    branchCode: textAt(agent, 'BrnchId/Id', 'FinInstnId/BrnchId/Id'),
    branchName: textAt(agent, 'BrnchId/Nm', 'FinInstnId/BrnchId/Nm'),
  };
}

/** The ID of a party under the first of the schemes that it has. '' is an ID without a scheme. */
export function idOf(party: XmlElement | undefined, ...schemes: string[]): string {
  const ids = findAll(party, 'Id/OrgId/Othr');
  for (const scheme of schemes) {
    const found = ids.find((id) => textAt(id, 'SchmeNm/Cd', 'SchmeNm/Prtry') === scheme);
    if (found) return textAt(found, 'Id');
  }
  return '';
}

export const child = (element: XmlElement | undefined, path: string): XmlElement | undefined =>
  findAll(element, path)[0];
