import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../../support/random.js';
import { convert, read, REQUEST, sjis, transfers } from './support.js';

const TYPED = `1,21,0,1234567890,ｶ)ﾐﾎﾝ,0424,0001,ﾐｽﾞﾎ,001,ﾄｳｷﾖｳ,2,0012345,
2,0005,,001,,,1,0123456,ｶｸｳ(ｶ,1000,,A1,B2,,,
2,0009,,101,,,2,7654321,ﾃｽﾄ(ﾕ,250000,,INV-0001 ABCDEF,,,Y,
8,2,251000,
9,
`;

describe('CSV with record types', () => {
  it.each([
    ['as documented', TYPED],
    ['with EDI情報 in one column', TYPED.replace('ABCDEF,,', 'ABCDEF,')],
    ['with EDI情報 over two columns', TYPED.replace('INV-0001 ABCDEF,', 'INV-0001 A,BCDEF')],
    ['after Excel', TYPED.replace(/,0+(?=\d)/g, ',').replace(/^9,$/m, '9,,,,,,,,,,,,,,')],
  ])('is read %s', async (_, text) => expect(await convert(sjis(text), 'zengin')).toEqual(REQUEST));

  it('loses nothing but blanks that have a usual value', () =>
    fc.assert(
      fc.asyncProperty(transfers, async (make) => {
        const bytes = await make();
        const filled = (await read(bytes)).rows.map((row) => ({
          ...row,
          clearingHouse: row.clearingHouse || '0000',
          transferType: row.transferType || '7',
        }));
        expect((await read(await convert(bytes, 'bank-csv'))).rows).toEqual(filled);
      }),
      { seed: SEED, numRuns: 12 },
    ));

  it.each([
    [TYPED.replace('251000', '251001'), /line 4, 合計金額: It says 251,001/],
    [TYPED.replace('8,2,251000,\n9,\n', ''), /ends without its trailer and end/],
    [`支払データ\n${TYPED}`, /line 1 does not start with 1, 2, 8 or 9/],
    [TYPED.replace('ｶｸｳ', 'カクウ'), /line 2, 受取人名: "カ" is full-width/],
  ])('has the checks of a fixed-length file: %#', async (text, message) =>
    expect((await read(text)).errors.join()).toMatch(message),
  );

  it('refuses an option that would not change it', () =>
    expect(read(TYPED, { date: '0427' })).rejects.toThrow('--date has no effect'));

  it('reads payroll and 振込入金明細', async () => {
    const payroll = await read(
      '1,12,0,1234567890,ｱ,0424,0001,,001,,1,0012345,\n2,0001,,001,,,1,0000001,ｲ,5,,E1,D2,\n8,1,5,\n9,\n',
    );
    expect(payroll.rows).toMatchObject([{ amount: '5', employeeNumber: 'E1', departmentCode: 'D2' }]);
    const notice = await read(
      sjis(
        '1,01,0,080417,080417,080417,0001,みずほ,001,東京,1,0012345,見本口座,\r\n2,A00001,080417,080417,700,0,,架空商事,ﾐｽﾞﾎ,ﾎﾝﾃﾝ,0,,\r\n' +
          '2,A00002,080417,080417,50,0,,ﾃｽﾄ,,,1,,\r\n8,1,700,1,50,\r\n9,\r\n',
      ),
    );
    expect(notice.result).toMatchObject({
      valid: true,
      format: 'credit-notice-csv',
      subfiles: [{ count: 2, amount: 700 }],
    });
    expect(notice.rows[0]!.senderName).toBe('架空商事');
  });
});

describe('信用金庫 CSV', () => {
  const ROWS = '0005,,001,,1,0123456,ｶｸｳ(ｶ,1000,,1\r\n0009,,101,,2,7654321,ﾃｽﾄ(ﾕ,250000,INV-0001 ABCDEF,2\r\n';
  const HEADER = { clientCode: '1', clientName: 'ｱ', date: '0424', account: '1-1-1-1' };

  it('is written, recognised, and given a header', async () => {
    expect(await convert(REQUEST, 'shinkin-csv')).toEqual(sjis(ROWS));
    expect((await read(sjis(ROWS))).result).toMatchObject({
      valid: true,
      format: 'shinkin-transfer',
      subfiles: [{ count: 2, amount: 251000 }],
    });
    const { rows } = await read(await convert(sjis(ROWS), 'zengin', HEADER));
    expect(rows[1]).toMatchObject({ amount: '250000', ediFlag: 'Y', edi: 'INV-0001 ABCDEF' });
  });

  it('is recognised with a separator after each row', async () => {
    const padded = sjis(ROWS.replaceAll('\r\n', ',\r\n'));
    expect((await read(padded)).result.subfiles).toMatchObject([{ count: 2, amount: 251000 }]);
    expect(await convert(padded, 'zengin', HEADER)).toEqual(await convert(sjis(ROWS), 'zengin', HEADER));
  });

  it("collects from the header's bank", async () => {
    const debits = sjis('001,,1,0123456,ｶｸｳ,980,K-1,0\r\n');
    await expect(convert(debits, 'zengin', HEADER)).rejects.toThrow('add --format shinkin-debit');
    const { result, rows } = await read(await convert(debits, 'zengin', { ...HEADER, format: 'shinkin-debit' }));
    expect([result.format, rows]).toMatchObject([
      'debit',
      [{ bankCode: '0001', amount: '980', customerNumber: 'K-1' }],
    ]);
  });

  it('never turns a debit that failed into a new request unseen', async () => {
    const { errors } = await read(sjis('001,,1,0123456,ｶｸｳ,980,K-1,1\r\n'), {
      ...HEADER,
      format: 'debit',
      to: 'zengin',
    });
    expect(errors).toEqual([expect.stringContaining('振替結果コード')]);
  });

  it('refuses a row of another width', async () =>
    expect((await read(sjis(ROWS.replace('250000', '250,000')))).errors.join()).toContain(
      'line 2 has 11 column(s), not 10',
    ));
});
