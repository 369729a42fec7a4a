import { expect, it } from 'vitest';
import { serviceOf, verificationOf } from '../../../../../src/formats/zengin/verification.js';
import { writeFixed } from '../../../../../src/formats/zengin/write-fixed.js';
import { LOCAL_TAX } from '../../../../../src/formats/zengin/layouts/local-tax.js';
import { camt, fixed, joined, read } from './support.js';

const SENDING = { day: '2026-04-20', cycle: 12, verificationCode: 'A1', cancel: false };
const FRAMING = { code: 'jis', newline: 'crlf' } as const;

async function confirm(content: string | Buffer, cancel = false) {
  const { file, errors } = await read(content);
  expect(errors).toEqual([]);
  const { layout, records } = verificationOf(file!, { ...SENDING, cancel });
  return { service: serviceOf(file!), bytes: await joined(writeFixed(layout, records, FRAMING)) };
}

it("has a row for each subfile, and counts public servants' pay as pay", async () => {
  const subfile = (date: string, yen: number) =>
    `1,71,0,7,ｱ,${date},0001,,001,,1,0000001,\n2,0001,,001,,,1,0000001,ｲ,${yen},,,,\n8,1,${yen},\n`;
  expect(await confirm(`${subfile('0424', 5)}${subfile('0427', 60)}9,\n`, true)).toEqual({
    service: '0111',
    bytes: fixed(
      120,
      '1112026042012A1    1',
      '204240000000007000001000000000005',
      '204270000000007000001000000000060',
      '8',
      '9',
    ),
  });
});

it('takes the taxpayers of 地方税 from the trailer, and the day from 納期限', async () => {
  const header = { clientCode: '7', branchCode: '001', dueDate: '080511', month: '0804', clientName: 'ｱ' };
  const row = {
    municipalityCode: '131016',
    designation: '1',
    salaryCount: '3',
    salaryAmount: '900',
    totalCount: '3',
    totalAmount: '900',
  };
  const request = await joined(
    writeFixed(
      LOCAL_TAX,
      [
        { kind: 'header', values: header },
        { kind: 'data', values: row },
      ],
      FRAMING,
    ),
  );
  expect(await confirm(request)).toEqual({
    service: '0199',
    bytes: fixed(120, '1992026042012A1', '2051100000000070000030000000009000000000003', '8', '9'),
  });
});

it('is made only of a request', () => expect(confirm(camt('054'))).rejects.toThrow('Give the file that was sent'));
