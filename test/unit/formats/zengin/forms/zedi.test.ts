import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  blocksOf,
  EDI_ITEMS,
  fromMime,
  payloadOf,
  toMime,
} from '../../../../../src/formats/zengin/zedi/financial-edi.js';
import { XmlReader } from '../../../../../src/formats/zengin/zedi/xml-reader.js';
import { SEED } from '../../../../support/random.js';
import { camt, convert, fixed, read, REQUEST, sjis, sourceOf, transfers } from './support.js';

const XML = (await convert(REQUEST, 'xml')).toString();
const edi = (text: string) => ({ edi: () => Promise.resolve(sourceOf(text)) });
const remitting = (...lines: string[]) =>
  XML.replace('</CdtTrfTxInf>', `<RmtInf>${lines.map((line) => `<Ustrd>${line}</Ustrd>`).join('')}</RmtInf>$&`);

describe('pain.001', () => {
  it('gives back the same fixed-length bytes', () =>
    fc.assert(
      fc.asyncProperty(transfers, async (make) => {
        const bytes = await make();
        expect((await convert(await convert(bytes, 'xml'), 'zengin')).toString('latin1')).toBe(
          bytes.toString('latin1'),
        );
      }),
      { seed: SEED, numRuns: 20 },
    ));

  it.each([
    '<NbOfTxs>1</NbOfTxs><InitgPty/>',
    '<NbOfTxs>2</NbOfTxs>\r\n<CtrlSum>251000</CtrlSum>',
    '<ReqdExctnDt>2026-04-24</ReqdExctnDt>',
    '<UltmtDbtr><Nm>ｶ)ﾐﾎﾝ</Nm></UltmtDbtr>',
    '<InstdAmt Ccy="JPY">250000</InstdAmt>',
    '<Id>B2</Id><SchmeNm><Prtry>Customer Code2</Prtry>',
    `<InstrForDbtrAgt>Y:${' '.repeat(7)}:${' '.repeat(17)}</InstrForDbtrAgt>`,
    '<RmtId>INV-0001 ABCDEF</RmtId>',
  ])('holds %s', (part) => expect(XML).toContain(part));

  it.each<[string, string | Buffer]>([
    ['a byte-order mark', `\ufeff${XML}`],
    ['UTF-16', Buffer.from(`\ufeff${XML}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(XML, 'utf16le').swap16()],
    ['declared Shift_JIS', sjis(XML.replace('UTF-8', 'Shift_JIS'))],
    ['prefixes', XML.replace(/<(\/?)(?=[A-Z])/g, '<$1p:').replace('xmlns=', 'xmlns:p=')],
    ['indentation and an end mark', `${XML.replaceAll('><', '>\n  <')}\x1a`],
    [
      'CDATA, a comment and decimals',
      XML.replace('ｶｸｳ', '<![CDATA[ｶｸ]]><!-- -->&#xFF73;').replace('>1000<', '>1000.00<'),
    ],
    ['no block totals', XML.replace(/<NbOfTxs>2.*?<\/CtrlSum>/s, '')],
  ])('is read with %s', async (_, content) => expect(await convert(content, 'zengin')).toEqual(REQUEST));

  it.each<[string, string | Buffer, RegExp]>([
    ['a wrong total', XML.replace('>251000<', '>251001<'), /合計金額: It says 251,001/],
    ['a wrong group count', XML.replace('<NbOfTxs>1<', '<NbOfTxs>3<'), /NbOfTxs is "3"/],
    ['a wrong group total', XML.replace('<InitgPty/>', '<CtrlSum>5</CtrlSum>$&'), /CtrlSum is 5, and .* 251000/],
    ['dollars', XML.replace('JPY', 'USD'), /line 18, 振込金額: The currency is USD/],
    ['sen', XML.replace('>1000<', '>1000.50<'), /振込金額: "1000.50" is not a whole number/],
    ['grouped digits', XML.replace('>1000<', '>1,000<'), /振込金額: The amount holds a comma/],
    ['one code twice', XML.replace('Customer Code2', 'Customer Code1'), /scheme Customer Code1 is given twice/],
    ['an element in a name', XML.replace('ｶｸｳ(ｶ', '<b>ｶ</b>'), /Cdtr\/Nm has elements inside it/],
    ['no amount', XML.replace(/<Amt>.*/, ''), /振込金額: It is blank/],
    ['two amounts', XML.replace(/<Amt>.*/, '$&$&'), /InstdAmt is given twice/],
    ['a day that is none', XML.replace('2026-04-24', '2026-02-30'), /ReqdExctnDt is "2026-02-30"/],
    ['a late header value', XML.replace('</PmtInf>', '<ChrgBr>DEBT</ChrgBr>$&'), /ChrgBr comes after a payment/],
    ['its end cut off', XML.slice(0, XML.indexOf('</PmtInf>')), /ends inside <PmtInf> of line 5/],
    ['undeclared Shift_JIS', sjis(XML), /line 14: the bytes are not utf-8/],
    ['a DTD', XML.replace('<Document', '<!DOCTYPE a [<!ENTITY b SYSTEM "b.txt">]>$&'), /line 2: DTDs .* are not read/],
    ['an entity', XML.replace('ｶｸｳ', '&constructor;'), /not well-formed/],
    ['deep nesting', XML.replace('ｶｸｳ', '<a>'.repeat(50)), /deeper than 40/],
    ['an endless payment', XML.replace('ｶｸｳ', 'A'.repeat(1_100_000)), /passes 1048576 characters/],
    ['unencoded EDI', remitting('<EDIInf1><Content>A</Content></EDIInf1>'), /確認用/],
    ['damaged base64', remitting(...toMime('<a>b</a>').slice(0, 3), 'PGE+Y*wvYT4='), /base64 text is damaged/],
    ['another message', '<Document><FIToFICstmrCdtTrf/></Document>', /not pain.001/],
    ['a header alone', '<AppHdr><BizMsgIdr>1</BizMsgIdr></AppHdr>', /application header alone/],
  ])('is refused with %s', async (_, content, message) =>
    expect((await read(content)).errors.join('\n')).toMatch(message),
  );

  it('names what a conversion leaves out', async () => {
    const content = remitting('INVOICE 7').replace('<CdtrAgt>', '<ChrgBr>CRED</ChrgBr>$&');
    const { warnings } = await read(content, { to: 'zengin' });
    expect(warnings).toEqual([
      expect.stringMatching(/ChrgBr has no place/),
      expect.stringMatching(/no room for 金融EDI情報/),
    ]);
    expect((await convert(content, 'xml')).toString()).toContain('<Ustrd>INVOICE 7</Ustrd>');
  });

  it('names an ID that it does not know', async () =>
    expect((await read(XML.replace('Customer Code2', 'Member'))).warnings).toEqual([
      expect.stringContaining('scheme Member has no place'),
    ]));

  it('writes and reads the application header, in several pairs', async () => {
    const pair = (
      await convert(REQUEST, 'xml', { appHeader: true, centreCode: '111', bankCentreCode: '222' })
    ).toString();
    expect(pair).toMatch(/^<\?xml.*<Id>111<.*<Id>0001:222<.*<CreDt>[\d:T-]+Z<.*<\/AppHdr>\r\n<\?xml/s);
    expect((await read(pair + pair)).result).toMatchObject({
      valid: true,
      subfiles: [{ count: 2 }, { amount: 251000 }],
    });
  });

  it('cannot hold an empty subfile, or payroll', async () => {
    const empty = Buffer.concat([REQUEST.subarray(0, 122), fixed(120, '8'.padEnd(19, '0'), '9')]);
    await expect(convert(empty, 'xml')).rejects.toThrow('Subfile 1 has no payment');
    const payroll = Buffer.concat([Buffer.from('111'), empty.subarray(3)]);
    await expect(convert(payroll, 'xml')).rejects.toThrow('Only 総合振込');
  });

  it('forgets each payment that it has handed out', () => {
    const reader = new XmlReader(['Tx']);
    const [first] = reader.write('<Root><Id>1</Id><Tx/>');
    for (let count = 0; count < 300; count++)
      expect([...reader.write(`\n<Tx>${'A'.repeat(10_000)}</Tx>`)]).toHaveLength(1);
    expect(first!.parent).toMatchObject({ text: '', children: [{ name: 'Id' }] });
  });
});

describe('金融EDI情報', () => {
  it('survives MIME, in lines of 76', () => {
    const value = fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => text.trim() !== '');
    const block = fc.dictionary(fc.constantFrom(...EDI_ITEMS.map(({ name }) => name)), value, {
      minKeys: 1,
      noNullPrototype: true,
    });
    fc.assert(
      fc.property(fc.array(block, { minLength: 1, maxLength: 10 }), (blocks) => {
        const lines = toMime(payloadOf(blocks));
        expect(lines.slice(3, -1).filter((line) => line.length !== 76)).toEqual([]);
        expect(blocksOf(fromMime(lines)!)).toEqual(blocks);
      }),
      { seed: SEED, numRuns: 50 },
    );
  });

  it('takes all 18 items, and several invoices for a payment', async () => {
    const all =
      'Z01,001,P-1,2026/4/1,A&B<1>,1234567890123,2234567890123,見本商事,3234567890123,"1,100",返品,△100,100,10%,0,8,100,備考です';
    const list = `請求一覧\n明細番号,${EDI_ITEMS.map(({ name }) => name).join()}\n2,${all}\n2,,,,,INV-2\n`;
    const { data } = await read(await convert(REQUEST, 'xml', edi(list)));
    expect(data[0]!.extra).toEqual({ endToEndId: '1' });
    const [first, second] = data[1]!.extra!.ediItems as Record<string, string>[];
    expect(Object.values(first!).join()).toBe(
      'Z01,001,P-1,20260401,A&B<1>,1234567890123,2234567890123,見本商事,3234567890123,1100,返品,-100,100,10,0,8,100,備考です',
    );
    expect(second).toEqual({ 請求書番号: 'INV-2' });
    expect(data[1]!.extra!.financialEdi).toMatch(/^<EDIInf1><SubsetSpecifiedID>Z01<.*<EDIInf2><IssuerAssignedID>/);
  });

  it.each([
    ['明細番号,備考\n2,A\n1,B', /line 3: 明細番号 is "1"/],
    ['明細番号,備考\n3,A', /only 2 payment/],
    ['明細番号,口座番号,備考\n1,7654321,A', /goes to 0123456/],
    ['明細番号,支払人企業法人コード\n1,1.23457E+12', /13 digits/],
    [`明細番号,備考${'\n1,A'.repeat(11)}`, /more than 10 rows/],
    ['請求書番号,備考\n1,A', /no heading 明細番号/],
  ])('refuses the list %j', (list, message) => expect(convert(REQUEST, 'xml', edi(list))).rejects.toThrow(message));

  it("keeps another industry's payload as it is", async () => {
    const { data } = await read(await convert(remitting(...toMime('<Order>注文</Order>')), 'xml'));
    expect(data[0]!.extra).toEqual({ endToEndId: '1', financialEdi: '<Order>注文</Order>' });
  });
});

describe('camt', () => {
  it('054 gives a row for each transaction', async () => {
    const { result, rows, data, warnings } = await read(camt('054'));
    expect(result).toMatchObject({
      format: 'camt-054',
      subfiles: [{ count: 4, amount: 1300, header: { bankCode: '0001', branchCode: '001', accountName: '見本口座' } }],
    });
    expect(rows.map(({ direction, amount, senderName }) => `${direction} ${amount} ${senderName}`)).toEqual([
      '1 1000 ｶｸｳ(ｶ',
      '1 100 ﾃｽﾄ',
      '1 200 〓見本',
      '2 50 ',
    ]);
    expect(data[0]).toMatchObject({
      values: { reference: '000001', bookingDate: '2026-04-17' },
      extra: { ediItems: [{ 請求書番号: '請求-1' }] },
    });
    expect(data[2]!.extra).toEqual({ senderNameOriginal: '𠮷見本' });
    expect(warnings).toEqual([expect.stringContaining('"𠮷見本" is shown as')]);
  });

  it('052 has a signed balance, and only warns of a summary that differs', async () => {
    const { result, warnings } = await read(camt('052').replace('>1300<', '>1400<'));
    expect(result).toMatchObject({
      valid: true,
      subfiles: [{ header: { closingBalance: '-70' }, totals: { inAmount: 1300, outAmount: 50 } }],
    });
    expect(warnings.join()).toContain('TtlCdtNtries/Sum is 1400, and the entries give 1300');
  });

  it('reads an account without entries, and refuses an entry without a direction', async () => {
    expect((await read(camt('054').replace(/<TxsSummry>.*<\/Ntry>/s, ''))).result).toMatchObject({
      valid: true,
      subfiles: [{ count: 0 }],
    });
    expect((await read(camt('054').replace('<CdtDbtInd>DBIT</CdtDbtInd>', ''))).errors).toEqual([
      expect.stringContaining('入払区分'),
    ]);
  });
});
