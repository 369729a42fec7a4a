import { decodeText, encodeText } from '../../text/text.js';
import type { BankLayout } from '../layout.js';
import type { BankRecord, Report, Source } from '../model.js';
import { CAMT_052 } from './camt-layouts.js';
import { agentOf, checkAmount, child, idOf, placeOf, present, remittanceOf, yen } from './parts.js';
import { readElements } from './xml-input.js';
import { findAll, textAt, type XmlElement, XmlError } from './xml-reader.js';

// No camt file of a bank was at hand, so a value is looked for wherever ISO 20022 has room for it.

const SIDES = [
  { name: 'CRDT', direction: '1', summary: 'TtlCdtNtries' },
  { name: 'DBIT', direction: '2', summary: 'TtlDbtNtries' },
];

const dayAt = (element: XmlElement, ...paths: string[]): string => textAt(element, ...paths).slice(0, 10);

function balanceOf(account: XmlElement, ...types: string[]): string {
  const balances = findAll(account, 'Bal');
  const found = types.flatMap((type) => balances.filter((one) => textAt(one, 'Tp/CdOrPrtry/Cd') === type))[0];
  return (textAt(found, 'CdtDbtInd') === 'DBIT' ? '-' : '') + yen(textAt(found, 'Amt'));
}

const headerOf = (account: XmlElement): BankRecord => ({
  kind: 'header',
  place: placeOf(account),
  values: {
    date: dayAt(account, 'CreDtTm'),
    fromDate: dayAt(account, 'FrToDt/FrDtTm'),
    toDate: dayAt(account, 'FrToDt/ToDtTm'),
    ...agentOf(child(account, 'Acct/Svcr')),
    accountType: textAt(account, 'Acct/Tp/Prtry', 'Acct/Tp/Cd'),
    accountNumber: textAt(account, 'Acct/Id/Othr/Id', 'Acct/Id/IBAN'),
    accountName: textAt(account, 'Acct/Nm', 'Acct/Ownr/Nm'),
    openingBalance: balanceOf(account, 'OPBD', 'PRCD', 'OPAV'),
    closingBalance: balanceOf(account, 'CLBD', 'ITBD', 'CLAV'),
  },
});

const ownAmount = (detail: XmlElement): string =>
  yen(textAt(detail, 'Amt', 'AmtDtls/TxAmt/Amt', 'AmtDtls/InstdAmt/Amt'));

/** An entry that bundles transactions is a row for each, if their amounts add up to it. */
function* rowsOf(entry: XmlElement, report: Report): Generator<BankRecord> {
  checkAmount(child(entry, 'Amt'), '金額', report);
  const amount = yen(textAt(entry, 'Amt'));
  const details = findAll(entry, 'NtryDtls/TxDtls');
  const amounts = details.map(ownAmount);
  const splits =
    amounts.length > 1 &&
    !amounts.includes('') &&
    amounts.reduce((sum, one) => sum + Number(one), 0) === Number(amount);
  if (details.length > 1 && !splits) {
    report({
      severity: 'warning',
      place: placeOf(entry),
      cause: `The entry has ${details.length} transactions whose amounts do not add up to it, so only the first is shown.`,
      remedy: 'Read the others in the XML.',
    });
  }
  const side = textAt(entry, 'CdtDbtInd');
  for (const detail of splits ? details : [details[0]]) {
    const sender = child(detail, 'RltdPties/Dbtr');
    const { bankName, branchName } = agentOf(child(detail, 'RltdAgts/DbtrAgt'));
    yield {
      kind: 'data',
      place: placeOf(entry),
      values: {
        reference: textAt(detail, 'Refs/AcctSvcrRef', 'Refs/Prtry/Ref') || textAt(entry, 'AcctSvcrRef', 'NtryRef'),
        bookingDate: dayAt(entry, 'BookgDt/Dt', 'BookgDt/DtTm'),
        valueDate: dayAt(entry, 'ValDt/Dt', 'ValDt/DtTm'),
        direction: SIDES.find(({ name }) => name === side)?.direction ?? '',
        amount: splits ? ownAmount(detail!) : amount,
        uncleared: yen(textAt(detail, 'AmtDtls/PrtryAmt/Amt')),
        cancelled: /^(true|1)$/.test(textAt(entry, 'RvslInd')) ? '1' : '',
        status: textAt(entry, 'Sts/Cd', 'Sts'),
        transactionKind: textAt(entry, 'BkTxCd/Prtry/Cd') || textAt(detail, 'BkTxCd/Prtry/Cd'),
        billNumber: textAt(detail, 'Refs/ChqNb'),
        senderCode: idOf(sender, 'BANK', '') || textAt(sender, 'Id/OrgId/Othr/Id'),
        senderName: textAt(detail, 'RltdPties/Dbtr/Nm', 'RltdPties/Dbtr/Pty/Nm', 'RltdPties/UltmtDbtr/Nm'),
        senderBank: bankName,
        senderBranch: branchName,
        remarks: textAt(detail, 'AddtlTxInf') || textAt(entry, 'AddtlNtryInf'),
        edi: textAt(detail, 'RltdRmtInf/RmtId'),
      },
      extra: present(remittanceOf(detail, 'warning', report)),
    };
  }
}

type Tally = Record<string, { count: number; amount: number } | undefined>;

/** Only a warning: what a bank counts in each total is unconfirmed. */
function checkSummary(account: XmlElement, tally: Tally, report: Report): void {
  for (const { name, summary } of SIDES) {
    const stated = child(account, `TxsSummry/${summary}`);
    const { count = 0, amount = 0 } = tally[name] ?? {};
    for (const [path, found] of [['NbOfNtries', count] as const, ['Sum', amount] as const]) {
      const value = textAt(stated, path);
      if (value === '' || Number(value) === found) continue;
      const cause = `${summary}/${path} is ${value}, and the entries give ${found}.`;
      report({
        severity: 'warning',
        place: placeOf(stated!),
        cause,
        remedy: 'Ask the bank whether entries are missing.',
      });
    }
  }
}

/** Fields hold one line of Shift_JIS. Text that has more is kept whole in `extra`. */
function fitted(record: BankRecord, report: Report): BankRecord {
  for (const [key, value = ''] of Object.entries(record.values)) {
    if (/^[ -~｡-ﾟ]*$/.test(value)) continue;
    const line = value.replace(/\s*\p{Cc}\s*/gu, ' ');
    const text = (record.values[key] = decodeText(encodeText(line, 'shift_jis', { substitute: '〓' }), 'shift_jis'));
    if (text === line) continue;
    record.extra = { ...record.extra, [`${key}Original`]: value };
    const remedy = `The original is kept as ${key}Original.`;
    report({ severity: 'warning', place: record.place, cause: `"${line}" is shown as "${text}".`, remedy });
  }
  return record;
}

/** A subfile for each account. */
export async function* readCamt(source: Source, { id }: BankLayout, report: Report): AsyncGenerator<BankRecord> {
  const [root, holder] = id === CAMT_052.id ? ['BkToCstmrAcctRpt', 'Rpt'] : ['BkToCstmrDbtCdtNtfctn', 'Ntfctn'];
  let begun: XmlElement | undefined;
  let tally: Tally = {};
  for await (const elements of readElements(source.chunks(), ['Ntry', holder])) {
    for (const element of elements) {
      if (!element.parent && (element.name === 'AppHdr' || child(element, root))) continue;
      const account = element.name === 'Ntry' ? element.parent : element;
      if (account?.name !== holder || account.parent?.name !== root)
        throw new XmlError(
          element.line,
          `${element.name} is no part of a ${root}. Keep one kind of message in a file.`,
        );
      if (begun !== account) {
        [begun, tally] = [account, {}];
        yield fitted(headerOf(account), report);
      }
      if (element === account) {
        checkSummary(account, tally, report);
        continue;
      }
      const side = (tally[textAt(element, 'CdtDbtInd') === 'DBIT' ? 'DBIT' : 'CRDT'] ??= { count: 0, amount: 0 });
      side.count++;
      side.amount += Number(textAt(element, 'Amt'));
      for (const row of rowsOf(element, report)) yield fitted(row, report);
    }
  }
}
