import { wallTime } from '../../../platform/clock.js';
import { DataError, UsageError } from '../../../platform/errors.js';
import { flagsOf, LINE_ENDS, type FormFlags } from '../flags.js';
import { TRANSFER } from '../layouts/requests.js';
import type { BankFile, BankRecord, OutputForm, ReadOptions, Report, Subfile } from '../model.js';
import { EdiList } from './edi-list.js';
import { blockStart, extraOf, financialEdiOf, ID_LENGTH, lines, payment } from './pain-markup.js';
import { DECLARATION, leaf, namespaceOf, nest } from './xml-writer.js';

const MESSAGE = 'pain.001.001.03';
const MOST_PAYMENTS = 50_000;
const USUAL_BYTES = 10_000_000;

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

function documentStart(flags: FormFlags, subfiles: Subfile[], messageId: string, now: number): string {
  const created = wallTime(now, 'Asia/Tokyo').replace(' ', 'T');
  const group = [leaf('MsgId', messageId), leaf('CreDtTm', created), leaf('NbOfTxs', String(subfiles.length))];
  return (
    applicationHeader(flags, subfiles, messageId, now) +
    DECLARATION +
    lines(`<Document xmlns="${namespaceOf(MESSAGE)}">`, '<CstmrCdtTrfInitn>', nest('GrpHdr', ...group, '<InitgPty/>'))
  );
}

async function* markup(file: BankFile, options: ReadOptions, report: Report): AsyncGenerator<string> {
  const flags = flagsOf(options);
  const { subfiles } = file.result;
  const now = Date.now();
  const stamp = wallTime(now, 'Asia/Tokyo').replace(/\D/g, '');
  const list = flags.edi && (await EdiList.open(await flags.edi(), report));
  let [blocks, payments] = [0, 0];
  let header!: BankRecord;
  let hasBegun = false;
  for await (const record of file.records()) {
    if (record.kind === 'header') [header, hasBegun] = [record, false];
    else if (record.kind === 'trailer') yield lines('</PmtInf>');
    if (record.kind !== 'data') continue;
    if (!hasBegun) {
      hasBegun = true;
      // CSV has no row for a header, and keeps its extra values with each payment.
      const whole = { ...header, extra: header.extra ?? record.extra };
      if (blocks === 0)
        yield documentStart(
          flags,
          subfiles,
          flags.messageId ?? extraOf(whole, 'messageId', ID_LENGTH) ?? `${stamp}001`,
          now,
        );
      const subfile = subfiles[blocks++]!;
      yield blockStart(whole, subfile, stamp + String(blocks).padStart(3, '0'), options.today, flags);
    }
    const [own, listed] = [financialEdiOf(record), await list?.payloadFor(payments + 1, record)];
    if (own && listed)
      throw new DataError(`Payment ${payments + 1} has 金融EDI情報 already, and --edi gives it more. Keep one.`);
    yield payment(record, ++payments, header.values.filler ?? '', listed || own);
  }
  list?.end(payments);
  yield lines('</CstmrCdtTrfInitn>', '</Document>');
}

export const PAIN_FORM: OutputForm = {
  async *write(file, options, report) {
    if (file.layout.id !== TRANSFER.id)
      throw new DataError(
        `Only 総合振込 can be written as XML, and this is ${file.layout.name}. Convert it to csv or json.`,
      );
    const { subfiles } = file.result;
    checkWritable(subfiles);
    const { outCode = 'utf-8', newline = 'crlf' } = flagsOf(options);
    if (!/^utf-?8$/i.test(outCode)) throw new UsageError('ZEDI is written in UTF-8. Leave out --out-code.');
    let bytes = 0;
    for await (const text of markup(file, options, report)) {
      bytes += Buffer.byteLength(text);
      yield text.replaceAll('\r\n', LINE_ENDS[newline]);
    }
    const warn = (cause: string): void =>
      report({ severity: 'warning', record: 1, cause, remedy: 'Split it, or ask the bank.' });
    if (subfiles.reduce((sum, { count }) => sum + count, 0) > MOST_PAYMENTS)
      warn('The file has more than the 50,000 payments that a ZEDI connection takes.');
    if (bytes > USUAL_BYTES) warn('The file is over 10 MB. Some banks take no more, and none over 100 MB.');
  },
};
