import { Readable } from 'node:stream';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect } from 'vitest';
import type { FormFlags } from '../../../../../src/formats/zengin/flags.js';
import { OUTPUT_FORMS } from '../../../../../src/formats/zengin/forms.js';
import { TRANSFER } from '../../../../../src/formats/zengin/layouts/requests.js';
import type { BankRecord, Finding, Source } from '../../../../../src/formats/zengin/model.js';
import { openBankFile } from '../../../../../src/formats/zengin/open.js';
import { writeFixed } from '../../../../../src/formats/zengin/write-fixed.js';

export type Flags = FormFlags & { format?: string };

export const sjis = (text: string) => iconv.encode(text, 'cp932');
export const sourceOf = (content: string | Buffer): Source => ({
  name: 'input',
  chunks: () => Readable.from([Buffer.from(content)]),
});

const optionsOf = (flags: Flags) => ({
  today: '2026-04-20',
  format: flags.format,
  flags: { ...flags },
  rewriting: true,
});

export async function read(content: string | Buffer, flags: Flags = {}) {
  const { result, file } = await openBankFile(sourceOf(content), optionsOf(flags));
  const records: BankRecord[] = [];
  for await (const record of file?.records() ?? []) records.push(record);
  const texts = (wanted: string) =>
    result.problems
      .filter(({ severity }) => severity === wanted)
      .map(({ place, field, message }) => `${[place, field].filter(Boolean).join(', ')}: ${message}`);
  const data = records.filter(({ kind }) => kind === 'data');
  return {
    result,
    file,
    records,
    data,
    rows: data.map(({ values }) => values),
    errors: texts('error'),
    warnings: texts('warning'),
  };
}

export async function joined(pieces: AsyncIterable<Buffer | string>) {
  const buffers: Buffer[] = [];
  for await (const piece of pieces) buffers.push(Buffer.from(piece));
  return Buffer.concat(buffers);
}

export async function convert(content: string | Buffer, to: string, flags: Flags = {}, findings: Finding[] = []) {
  const { file, errors } = await read(content, { ...flags, to });
  expect(errors).toEqual([]);
  if (to === 'zengin') return joined(writeFixed(file!.layout, file!.records(), { code: 'jis', newline: 'crlf' }));
  const form = await OUTPUT_FORMS[to]!();
  return joined(form.write(file!, optionsOf({ ...flags, to }), (finding) => findings.push(finding)));
}

/** Records with CRLF, each filled up with spaces to its length in bytes. */
export const fixed = (length: number, ...records: string[]) =>
  Buffer.concat(
    records.flatMap((record) => [sjis(record), Buffer.from(`${' '.repeat(length - sjis(record).length)}\r\n`)]),
  );

export const pad = (text: string, size: number) => text + ' '.repeat(size - sjis(text).length);

export const REQUEST = fixed(
  120,
  `12101234567890${pad('ｶ)ﾐﾎﾝ', 40)}04240001${pad('ﾐｽﾞﾎ', 15)}001${pad('ﾄｳｷﾖｳ', 15)}20012345`,
  `20005${pad('', 15)}001${pad('', 15)}000010123456${pad('ｶｸｳ(ｶ', 30)}00000010000${pad('A1', 10)}${pad('B2', 10)}7`,
  `20009${pad('', 15)}101${pad('', 15)}000027654321${pad('ﾃｽﾄ(ﾕ', 30)}00002500000${pad('INV-0001 ABCDEF', 20)}7Y`,
  '8000002000000251000',
  '9',
);

const digits = (count: number) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: count, maxLength: count });
const text = (most: number, symbols = '') =>
  fc.string({ unit: fc.constantFrom(...`AZ09 ｱﾝﾞﾟ()-./${symbols}`), maxLength: most }).map((one) => one.trimEnd());
const branch = { bankCode: digits(4), bankName: text(15), branchCode: digits(3), branchName: text(15) };
const account = { accountType: fc.constantFrom('1', '2'), accountNumber: digits(7) };

const header = fc.record({
  clientCode: digits(10),
  clientName: text(40),
  date: fc.constantFrom('0424', '0105'),
  ...branch,
  ...account,
});
const payment = fc
  .tuple(
    fc.record({
      ...branch,
      ...account,
      clearingHouse: fc.constantFrom('0000', '', '1301'),
      name: text(29, "&<>'").map((name) => `${name}ｱ`),
      amount: fc.integer({ min: 0, max: 9_999_999_999 }).map(String),
      newCode: fc.constantFrom('0', '1', '2'),
      transferType: fc.constantFrom('7', '8', ''),
    }),
    fc.oneof(
      fc.record({ ediFlag: fc.constant('Y'), edi: text(20) }),
      fc.record({ ediFlag: fc.constantFrom('', 'X'), customerCode1: text(10), customerCode2: text(10) }),
    ),
  )
  .map(([common, tail]) => ({ ...common, ...tail }));

/** Valid 総合振込 files. */
export const transfers = fc
  .array(fc.tuple(header, fc.array(payment, { minLength: 1, maxLength: 4 })), { minLength: 1, maxLength: 3 })
  .map((subfiles) => () => {
    const records = subfiles.flatMap(([values, rows]): BankRecord[] => [
      { kind: 'header', values },
      ...rows.map((row): BankRecord => ({ kind: 'data', values: row })),
    ]);
    return joined(writeFixed(TRANSFER, records, { code: 'jis', newline: 'crlf' }));
  });

const entry = (amount: number, side: string, details: string) =>
  `<Ntry><Amt Ccy="JPY">${amount}</Amt><CdtDbtInd>${side}</CdtDbtInd><Sts>BOOK</Sts><BookgDt><Dt>2026-04-17</Dt></BookgDt>` +
  `<BkTxCd><Prtry><Cd>11</Cd></Prtry></BkTxCd><NtryDtls>${details}</NtryDtls></Ntry>`;
const share = (amount: number, name: string) =>
  `<TxDtls><AmtDtls><TxAmt><Amt Ccy="JPY">${amount}</Amt></TxAmt></AmtDtls><RltdPties><Dbtr><Nm>${name}</Nm></Dbtr></RltdPties></TxDtls>`;

export function camt(number: '052' | '054') {
  const [root, holder] = number === '052' ? ['BkToCstmrAcctRpt', 'Rpt'] : ['BkToCstmrDbtCdtNtfctn', 'Ntfctn'];
  const balance = `<Bal><Tp><CdOrPrtry><Cd>CLBD</Cd></CdOrPrtry></Tp><Amt Ccy="JPY">70</Amt><CdtDbtInd>DBIT</CdtDbtInd><Dt><Dt>2026-04-17</Dt></Dt></Bal>`;
  const payload = Buffer.from('<EDIInf1><IssuerAssignedID>請求-1</IssuerAssignedID></EDIInf1>').toString('base64');
  const lines = ['MIME-Version: 1.0', 'Content-Type: text/xml', 'Content-Transfer-Encoding: base64', payload];
  return `<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.${number}.001.02"><${root}>
<GrpHdr><MsgId>1</MsgId><CreDtTm>2026-04-17T18:00:00</CreDtTm></GrpHdr>
<${holder}><Id>1</Id><CreDtTm>2026-04-17T18:00:00</CreDtTm>
<Acct><Id><Othr><Id>0012345</Id></Othr></Id><Tp><Prtry>1</Prtry></Tp><Nm>見本口座</Nm>
<Svcr><FinInstnId><ClrSysMmbId><MmbId>0001</MmbId></ClrSysMmbId></FinInstnId><BrnchId><Id>001</Id></BrnchId></Svcr></Acct>
${number === '052' ? balance : ''}
<TxsSummry><TtlCdtNtries><NbOfNtries>2</NbOfNtries><Sum>1300</Sum></TtlCdtNtries></TxsSummry>
${entry(1000, 'CRDT', `<TxDtls><Refs><AcctSvcrRef>000001</AcctSvcrRef></Refs><RltdPties><Dbtr><Nm>ｶｸｳ(ｶ</Nm></Dbtr></RltdPties><RmtInf>${lines.map((line) => `<Ustrd>${line}</Ustrd>`).join('')}</RmtInf></TxDtls>`)}
${entry(300, 'CRDT', share(100, 'ﾃｽﾄ') + share(200, '𠮷見本'))}
${entry(50, 'DBIT', '')}
</${holder}></${root}></Document>
`;
}
