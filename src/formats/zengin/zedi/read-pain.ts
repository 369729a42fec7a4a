import { isDay } from '../../calendar/day.js';
import { yearWarning } from '../lists/day-of-payment.js';
import type { BankRecord, ReadOptions, Report, Source } from '../model.js';
import { shapeChecker } from './pain-shape.js';
import { agentOf, checkAmount, child, idOf, placeOf, present, remittanceOf, yen } from './parts.js';
import { readElements } from './xml-input.js';
import { textAt, type XmlElement, XmlError } from './xml-reader.js';

/** 識別表示, the filler of the data record and that of the header. */
const INSTRUCTION = /^(.?):(.{0,7}):(.{0,17})$/;

const instructionOf = (payment: XmlElement | undefined): string[] | undefined =>
  INSTRUCTION.exec(textAt(payment, 'InstrForDbtrAgt') || '::')
    ?.slice(1)
    .map((part) => part.trimEnd());

function headerOf(
  block: XmlElement,
  first: XmlElement | undefined,
  { today }: ReadOptions,
  report: Report,
): BankRecord {
  const place = placeOf(block);
  const group = child(block.parent, 'GrpHdr');
  const debtor = child(block, 'Dbtr');
  const date = textAt(block, 'ReqdExctnDt').replace(/(Z|[+-]\d\d:\d\d)$/, '');
  const warning = isDay(date) && yearWarning(date, today);
  if (warning) report({ ...warning, place });
  if (!isDay(date))
    report({
      severity: 'error',
      field: '取組日',
      place,
      cause: `ReqdExctnDt is "${date}".`,
      remedy: 'Give a day as YYYY-MM-DD.',
    });
  if (textAt(block, 'PmtMtd') !== 'TRF')
    report({
      severity: 'error',
      place,
      cause: 'PmtMtd is not TRF.',
      remedy: 'ZEDI carries only transfers: write TRF.',
    });
  return {
    kind: 'header',
    place,
    values: {
      clientCode: idOf(debtor, 'BANK', '') || idOf(child(group, 'InitgPty'), 'BANK', ''),
      clientName: textAt(block, 'UltmtDbtr/Nm', 'Dbtr/Nm'),
      date: date.slice(5).replace('-', ''),
      ...agentOf(child(block, 'DbtrAgt')),
      accountType: textAt(block, 'DbtrAcct/Tp/Prtry'),
      accountNumber: textAt(block, 'DbtrAcct/Id/Othr/Id'),
      filler: instructionOf(first)?.[2],
    },
    extra: present({
      messageId: textAt(group, 'MsgId'),
      paymentId: textAt(block, 'PmtInfId'),
      fullDate: date,
      clientCorporateNumber: idOf(debtor, 'TXID'),
    }),
  };
}

function dataOf(payment: XmlElement, report: Report): BankRecord {
  const place = placeOf(payment);
  const creditor = child(payment, 'Cdtr');
  checkAmount(child(payment, 'Amt/InstdAmt'), '振込金額', report);
  const instruction = instructionOf(payment);
  if (!instruction) {
    const cause = 'InstrForDbtrAgt is not 識別表示 and the two fillers, with colons between them.';
    report({ severity: 'error', field: '識別表示', place, cause, remedy: 'Correct it, or leave it out.' });
  }
  const [flag = '', filler] = instruction ?? [];
  const remittance = remittanceOf(payment, 'error', report);
  const codes = { customerCode1: idOf(creditor, 'Customer Code1'), customerCode2: idOf(creditor, 'Customer Code2') };
  const hasCodes = Boolean(codes.customerCode1 || codes.customerCode2);
  const edi = textAt(payment, 'RltdRmtInf/RmtId') || (flag === 'Y' && !hasCodes ? shortEdi(remittance.ediItems) : '');
  if (hasCodes && edi) {
    const cause = 'The payment has both EDI情報 and a 顧客コード, which share their 20 bytes.';
    report({ severity: 'error', field: 'EDI情報', place, cause, remedy: 'Keep one.' });
  }
  return {
    kind: 'data',
    place,
    values: {
      ...agentOf(child(payment, 'CdtrAgt')),
      clearingHouse: textAt(payment, 'CdtrAgt/FinInstnId/Othr/Id'),
      accountType: textAt(payment, 'CdtrAcct/Tp/Prtry'),
      accountNumber: textAt(payment, 'CdtrAcct/Id/Othr/Id'),
      name: textAt(creditor, 'Nm'),
      amount: yen(textAt(payment, 'Amt/InstdAmt')),
      newCode: textAt(payment, 'Purp/Prtry') || undefined,
      transferType: textAt(payment, 'InstrForCdtrAgt/InstrInf'),
      // Some programs set Y for 金融EDI情報 too, and then the 20 bytes are still the codes.
      ...(edi || (flag === 'Y' && !hasCodes) ? { ediFlag: 'Y', edi } : { ediFlag: flag === 'Y' ? '' : flag, ...codes }),
      filler,
    },
    extra: present({
      endToEndId: textAt(payment, 'PmtId/EndToEndId'),
      payeeCorporateNumber: idOf(creditor, 'TXID'),
      ...remittance,
    }),
  };
}

/** Some programs carry the 20-byte EDI情報 as the 備考 of a lone block. */
function shortEdi([block, second]: Record<string, string>[] = []): string {
  const text = block && !second && Object.keys(block).length === 1 ? (block.備考 ?? '') : '';
  return /^[0-9A-Z ().\-/ｦｱ-ﾟ]{1,20}$/.test(text) ? text.trimEnd() : '';
}

interface Sums {
  blocks: number;
  payments: number;
  amount: bigint;
}

function checkGroup(document: XmlElement, sums: Sums, record: number, report: Report): void {
  const group = child(document, 'CstmrCdtTrfInitn/GrpHdr');
  if (!group || sums.blocks === 0)
    throw new XmlError(
      document.line,
      'this document is no pain.001 with a GrpHdr and a PmtInf. Export the file again.',
    );
  const say = (severity: 'error' | 'warning', cause: string, remedy: string): void =>
    report({ severity, record, place: placeOf(group), cause, remedy });
  for (const name of ['MsgId', 'CreDtTm'])
    if (!textAt(group, name)) say('error', `GrpHdr has no ${name}.`, 'Export the file again.');
  const count = textAt(group, 'NbOfTxs');
  if (Number(count) !== sums.blocks) {
    const cause = `GrpHdr/NbOfTxs is "${count}", and ZEDI counts the PmtInf blocks there.`;
    say(
      Number(count) === sums.payments ? 'warning' : 'error',
      cause,
      `Write ${sums.blocks}, unless a block is missing.`,
    );
  }
  const sum = yen(textAt(group, 'CtrlSum'));
  if (sum && sum.replace(/^0+(?=\d)/, '') !== String(sums.amount))
    say(
      'error',
      `GrpHdr/CtrlSum is ${sum}, and the payments add up to ${sums.amount}.`,
      'Find the missing or changed payment.',
    );
}

/** pain.001 as the records of 総合振込: a subfile for each PmtInf. An application header is passed over, with its password. */
export async function* readPain(source: Source, options: ReadOptions, report: Report): AsyncGenerator<BankRecord> {
  const checkShape = shapeChecker(report);
  let sums: Sums = { blocks: 0, payments: 0, amount: 0n };
  let begun: { block: XmlElement; children: number } | undefined;
  let records = 0;
  for await (const elements of readElements(source.chunks(), ['CdtTrfTxInf', 'PmtInf'])) {
    for (const element of elements) {
      if (!element.parent) {
        if (element.name === 'AppHdr') continue;
        checkGroup(element, sums, records, report);
        sums = { blocks: 0, payments: 0, amount: 0n };
        continue;
      }
      const isPayment = element.name === 'CdtTrfTxInf';
      const block = isPayment ? element.parent : element;
      if (block.name !== 'PmtInf' || block.parent?.name !== 'CstmrCdtTrfInitn')
        throw new XmlError(element.line, `${element.name} is in the wrong place. Export the file again.`);
      if (begun?.block !== block) {
        begun = { block, children: isPayment ? element.index : block.children.length };
        checkShape(block);
        if (!isPayment)
          report({
            severity: 'error',
            place: placeOf(block),
            cause: 'This PmtInf has no payment.',
            remedy: 'Remove it.',
          });
        yield headerOf(block, isPayment ? element : undefined, options, report);
        records++;
        sums.blocks++;
      }
      if (isPayment) {
        checkShape(element);
        const record = dataOf(element, report);
        sums.payments++;
        if (/^\d{1,18}$/.test(record.values.amount!)) sums.amount += BigInt(record.values.amount!);
        yield record;
      } else {
        const late = block.children[begun.children];
        if (late)
          throw new XmlError(late.line, `${late.name} comes after a payment. Put it before the first CdtTrfTxInf.`);
        const values = {
          count: textAt(block, 'NbOfTxs') || undefined,
          amount: yen(textAt(block, 'CtrlSum')) || undefined,
        };
        yield { kind: 'trailer', place: placeOf(block), values };
      }
      records++;
    }
  }
  yield { kind: 'end', values: {} };
}
