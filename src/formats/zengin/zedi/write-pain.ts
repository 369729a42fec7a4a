import { wallTime } from '../../../platform/clock.js';
import { DataError, UsageError } from '../../../platform/errors.js';
import { resolveDate } from '../dates.js';
import { flagsOf, type FormFlags } from '../flags.js';
import { TRANSFER } from '../layouts/requests.js';
import type { BankRecord, OutputForm, Subfile } from '../model.js';
import { EdiList } from './edi-list.js';
import { toMime } from './financial-edi.js';
import { DECLARATION, escapeXml, leaf, namespaceOf, nest } from './xml-writer.js';

const MESSAGE = 'pain.001.001.03';
/** The least and the most that documented banks take. */
const WARNINGS = [
  {
    payments: 50_000,
    bytes: Infinity,
    cause: 'The file has more than the 50,000 payments that a ZEDI connection takes.',
  },
  {
    payments: Infinity,
    bytes: 10_000_000,
    cause: 'The file is over 10 MB. Some banks take no more, and none over 100 MB.',
  },
];
const ID_LENGTH = 35;
const PLAIN_LINE = /.{1,140}/gu;

/** A text of the record's `extra`, which may come from a JSON file that someone edited. */
function extraOf({ extra }: BankRecord, key: string, most = Infinity): string | undefined {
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

const lines = (...parts: string[]): string => parts.map((part) => part && `${part}\r\n`).join('');

function blockStart(header: BankRecord, subfile: Subfile, paymentId: string, today: string, flags: FormFlags): string {
  const { values } = header;
  const stated = extraOf(header, 'fullDate');
  const date = stated?.slice(5).replace('-', '') === values.date ? stated : resolveDate('MMDD', values.date!, today);
  const corporateNumber = flags.corporateNumber ?? extraOf(header, 'corporateNumber', 13);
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

function payment(record: BankRecord, number: number, headerFiller: string, financialEdi: string | undefined): string {
  const { values } = record;
  const isEdi = values.ediFlag === 'Y';
  const ids = organisation(
    [extraOf(record, 'corporateNumber', 13), 'Cd', 'TXID'],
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

function applicationHeader(flags: FormFlags, subfiles: Subfile[], messageId: string, now: number): string {
  const { centreCode, bankCentreCode, businessService } = flags;
  if (!flags.appHeader) {
    if (centreCode ?? bankCentreCode ?? businessService)
      throw new UsageError('The centre codes and --business-service need --app-header.');
    return '';
  }
  if (!centreCode || !bankCentreCode) throw new UsageError('--app-header needs --centre-code and --bank-centre-code.');
  const [bank, other] = new Set(subfiles.map(({ header }) => header.bankCode));
  if (other)
    throw new DataError(`An application header names one bank, and the file pays from ${bank} and ${other}. Split it.`);
  return (
    DECLARATION +
    lines(
      `<AppHdr xmlns="${namespaceOf('head.001.001.01')}">`,
      leaf('Fr/OrgId/Id/OrgId/Othr/Id', centreCode + (process.env.ZASHIKI_ZEDI_PASSWORD ?? '')),
      leaf('To/FIId/FinInstnId/Othr/Id', `${bank}:${bankCentreCode}`),
      leaf('BizMsgIdr', messageId),
      leaf('MsgDefIdr', MESSAGE),
      leaf('BizSvc', businessService),
      leaf('CreDt', new Date(now).toISOString().replace(/\.\d+/, '')),
      '</AppHdr>',
    )
  );
}

function checkWritable(subfiles: Subfile[]): void {
  for (const [index, { count, header }] of subfiles.entries()) {
    if (count === 0) throw new DataError(`Subfile ${index + 1} has no payment, which pain.001 cannot say. Remove it.`);
    if (!header.accountNumber)
      throw new DataError(`The header of subfile ${index + 1} has no 口座番号, which pain.001 needs. Fill it in.`);
  }
}

export const PAIN_FORM: OutputForm = {
  async *write(file, options, report) {
    if (file.layout.id !== TRANSFER.id)
      throw new DataError(
        `Only 総合振込 can be written as XML, and this is ${file.layout.name}. Convert it to csv or json.`,
      );
    const flags = flagsOf(options);
    const { subfiles } = file.result;
    checkWritable(subfiles);
    const now = Date.now();
    const created = wallTime(now, 'Asia/Tokyo');
    const stamp = created.replace(/\D/g, '');
    const list = flags.edi === undefined ? undefined : await EdiList.open(await flags.edi(), report);
    const written = { blocks: 0, payments: 0, bytes: 0 };
    let [headerFiller, text] = ['', ''];
    for await (const record of file.records()) {
      if (record.kind === 'header') {
        if (written.blocks === 0) {
          const messageId = flags.messageId ?? extraOf(record, 'messageId', ID_LENGTH) ?? `${stamp}001`;
          const group = [
            leaf('MsgId', messageId),
            leaf('CreDtTm', created.replace(' ', 'T')),
            leaf('NbOfTxs', String(subfiles.length)),
          ];
          text += applicationHeader(flags, subfiles, messageId, now) + DECLARATION;
          text += lines(
            `<Document xmlns="${namespaceOf(MESSAGE)}">`,
            '<CstmrCdtTrfInitn>',
            nest('GrpHdr', ...group, '<InitgPty/>'),
          );
        }
        const subfile = subfiles[written.blocks++]!;
        text += blockStart(record, subfile, stamp + String(written.blocks).padStart(3, '0'), options.today, flags);
        headerFiller = record.values.filler ?? '';
      } else if (record.kind === 'data') {
        const own = extraOf(record, 'financialEdi');
        const listed = await list?.payloadFor(written.payments + 1, record);
        if (own && listed)
          throw new DataError(
            `Payment ${written.payments + 1} has 金融EDI情報 already, and --edi gives it more. Keep one.`,
          );
        text += payment(record, ++written.payments, headerFiller, listed || own);
      } else if (record.kind === 'trailer') text += lines('</PmtInf>');
      if (text.length < 32 * 1024) continue;
      written.bytes += Buffer.byteLength(text);
      yield text;
      text = '';
    }
    list?.end(written.payments);
    yield text + lines('</CstmrCdtTrfInitn>', '</Document>');
    for (const { payments, bytes, cause } of WARNINGS) {
      if (written.payments > payments || written.bytes > bytes)
        report({ severity: 'warning', record: 1, cause, remedy: 'Split it, or ask the bank.' });
    }
  },
};
