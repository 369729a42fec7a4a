import { isDeepStrictEqual } from 'node:util';
import { DataError } from '../../../platform/errors.js';
import { resolveDate } from '../dates.js';
import type { FormFlags } from '../flags.js';
import type { BankRecord, Subfile } from '../model.js';
import { blocksOf, toMime } from './financial-edi.js';
import { escapeXml, leaf, nest } from './xml-writer.js';

// The records of 総合振込 as the elements of pain.001, in the order of the schema.

export const ID_LENGTH = 35;
const PLAIN_LINE = /.{1,140}/gu;

/** A text of the record's `extra`, which may come from a JSON file that someone edited. */
export function extraOf({ extra }: BankRecord, key: string, most = Infinity): string | undefined {
  const value = extra?.[key];
  if (value === undefined || value === null || value === '') return undefined;
  if (typeof value === 'string' && value.length <= most) return value;
  throw new DataError(`${key} must be text${most === Infinity ? '' : ` of at most ${most} characters`}. Correct it.`);
}

const organisation = (...ids: [id: string | undefined, kind: 'Cd' | 'Prtry', scheme: string][]): string =>
  nest(
    'Id/OrgId',
    ...ids.map(([id, kind, scheme]) => (id ? nest('Othr', leaf('Id', id), leaf(`SchmeNm/${kind}`, scheme)) : '')),
  );

const account = (name: string, { accountNumber, accountType }: BankRecord['values']): string =>
  nest(name, leaf('Id/Othr/Id', accountNumber), leaf('Tp/Prtry', accountType));

function agent(name: string, values: BankRecord['values'], system?: string): string {
  const member = nest('ClrSysMmbId', leaf('ClrSysId/Cd', system), leaf('MmbId', values.bankCode));
  const bank = nest('FinInstnId', member, leaf('Nm', values.bankName), leaf('Othr/Id', values.clearingHouse));
  return nest(
    name,
    bank || '<FinInstnId/>',
    nest('BrnchId', leaf('Id', values.branchCode), leaf('Nm', values.branchName)),
  );
}

export const lines = (...parts: string[]): string => parts.map((part) => part && `${part}\r\n`).join('');

export function blockStart(
  header: BankRecord,
  subfile: Subfile,
  paymentId: string,
  today: string,
  flags: FormFlags,
): string {
  const { values } = header;
  const stated = extraOf(header, 'fullDate');
  const date = stated?.slice(5).replace('-', '') === values.date ? stated : resolveDate('MMDD', values.date!, today);
  const corporateNumber = flags.corporateNumber ?? extraOf(header, 'clientCorporateNumber', 13);
  return lines(
    '<PmtInf>',
    leaf('PmtInfId', extraOf(header, 'paymentId', ID_LENGTH) ?? paymentId),
    leaf('PmtMtd', 'TRF'),
    leaf('NbOfTxs', String(subfile.count)),
    leaf('CtrlSum', String(subfile.amount)),
    leaf('PmtTpInf/CtgyPurp/Cd', 'OTHR'),
    leaf('ReqdExctnDt', date),
    nest('Dbtr', organisation([values.clientCode, 'Cd', 'BANK'], [corporateNumber, 'Cd', 'TXID'])),
    account('DbtrAcct', values),
    agent('DbtrAgt', values, 'JPZGN'),
    leaf('UltmtDbtr/Nm', values.clientName),
  );
}

export function payment(
  record: BankRecord,
  number: number,
  headerFiller: string,
  financialEdi: string | undefined,
): string {
  const { values } = record;
  const isEdi = values.ediFlag === 'Y';
  const ids = organisation(
    [extraOf(record, 'payeeCorporateNumber', 13), 'Cd', 'TXID'],
    [isEdi ? '' : values.customerCode1, 'Prtry', 'Customer Code1'],
    [isEdi ? '' : values.customerCode2, 'Prtry', 'Customer Code2'],
  );
  const instruction = [(values.ediFlag ?? '').padEnd(1), (values.filler ?? '').padEnd(7), headerFiller.padEnd(17)];
  const remittance = financialEdi ? toMime(financialEdi) : (extraOf(record, 'remittance')?.match(PLAIN_LINE) ?? []);
  return lines(
    '<CdtTrfTxInf>',
    leaf('PmtId/EndToEndId', extraOf(record, 'endToEndId', ID_LENGTH) ?? String(number)),
    `<Amt><InstdAmt Ccy="JPY">${escapeXml(values.amount!)}</InstdAmt></Amt>`,
    agent('CdtrAgt', values),
    nest('Cdtr', leaf('Nm', values.name), ids),
    account('CdtrAcct', values),
    leaf('InstrForCdtrAgt/InstrInf', values.transferType),
    leaf('InstrForDbtrAgt', instruction.join(':')),
    leaf('Purp/Prtry', values.newCode),
    leaf('RltdRmtInf/RmtId', isEdi ? values.edi : ''),
    nest('RmtInf', ...remittance.map((line) => leaf('Ustrd', line))),
    '</CdtTrfTxInf>',
  );
}

/** `ediItems` is only a view of the payload. An edit to it alone would be lost unseen. */
export function financialEdiOf(record: BankRecord): string | undefined {
  const payload = extraOf(record, 'financialEdi');
  const items = record.extra?.ediItems;
  if (items === undefined || isDeepStrictEqual(items, blocksOf(payload ?? ''))) return payload;
  throw new DataError(
    `${record.place ?? 'A payment'}: ediItems differs from financialEdi, which is what is written. Remove both and give the items with --edi.`,
  );
}
