import {
  type BankLayout,
  code,
  codeType,
  type FieldSpec,
  filler,
  number,
  recordType,
  type RecordView,
  text,
  typeCode,
} from '../layout.js';
import { grouped } from '../problems.js';
import { END_120 } from './requests.js';

const TAXES = [
  ['salary', '給与税額'],
  ['retirement', '退職税額'],
  ['total', '合計税額'],
] as const;

const pairs = (make: (key: string, label: string, isCount: boolean) => FieldSpec): FieldSpec[] =>
  TAXES.flatMap(([key, label]) => [
    make(`${key}Count`, `${label}件数`, true),
    make(`${key}Amount`, `${label}金額`, false),
  ]);

/** The last digit of a 全国地方公共団体コード: modulus 11 of the first five. */
function checkDigit(municipality: string): number {
  const sum = [...municipality.slice(0, 5)].reduce((total, digit, at) => total + Number(digit) * (6 - at), 0);
  return (11 - (sum % 11)) % 10;
}

function checkRow(row: RecordView): void {
  const expect = (key: string, what: string, ...parts: string[]): void => {
    const [stated, sum] = [row.number(key), parts.reduce((total, part) => total + row.number(part), 0)];
    if (stated !== sum && !Number.isNaN(stated + sum))
      row.problem('error', key, `It says ${grouped(stated)}, but ${what} is ${grouped(sum)}.`, 'Make them agree.');
  };
  expect('totalCount', '給与 plus 退職', 'salaryCount', 'retirementCount');
  expect('totalAmount', '給与 plus 退職', 'salaryAmount', 'retirementAmount');
  expect('retirees', '退職税額件数', 'retirementCount');
  expect('retirementAmount', '市区町村民税 plus 都道府県民税', 'municipalTax', 'prefecturalTax');
  if (row.number('retirementCount') === 0 && row.number('retirementPay') > 0)
    row.problem('error', 'retirementPay', 'It is filled in, but 退職税額件数 is 0.', 'Write 0, or add the 退職 tax.');
  if (row.text('changed') === '1' && row.number('retirementAmount') === 0)
    row.problem('warning', 'changed', 'Some banks refuse 1 where 退職税額金額 is 0.', 'Write 0, or ask your bank.');
  const municipality = row.text('municipalityCode');
  if (/^\d{6}$/.test(municipality) && Number(municipality[5]) !== checkDigit(municipality)) {
    const cause = `The check digit of "${municipality}" is wrong, and one wrong code voids the whole file.`;
    row.problem('warning', 'municipalityCode', cause, 'Compare it with the 納付書.');
  }
}

export const LOCAL_TAX: BankLayout = {
  id: 'local-tax',
  name: '地方税納付',
  length: 120,
  records: {
    header: [
      recordType('header'),
      typeCode('99'),
      codeType(),
      code('clientCode', '委託者コード', 10),
      code('branchCode', '取引支店番号', 3),
      code('dueDate', '納期限', 6, { date: 'YYMMDD', businessDay: true }),
      code('month', '納付月分', 4, { date: 'YYMM' }),
      text('clientName', '特別徴収義務者名', 40, { blank: 'warning' }),
      text('address', '特別徴収義務者の所在地', 50),
      filler(3),
    ],
    data: [
      recordType('data'),
      code('municipalityCode', '市区町村コード', 6),
      text('municipalityName', '市区町村名', 15),
      text('designation', '指定番号', 15),
      code('changed', '異動有無', 1, { values: ['0', '1'] }),
      ...pairs((key, label, isCount) => number(key, label, isCount ? 5 : 9)),
      number('retirees', '退職明細人員', 3),
      number('retirementPay', '退職明細支払金額', 10),
      number('municipalTax', '退職明細市区町村民税', 9),
      number('prefecturalTax', '退職明細都道府県民税', 9),
      filler(9),
    ],
    trailer: [
      recordType('trailer'),
      ...pairs((key, label, isCount) =>
        number(key, label.replace(/^(給与|退職)税額/, '$&合計'), isCount ? 7 : 11, { total: { sum: [key] } }),
      ),
      filler(65),
    ],
    end: END_120,
  },
  amount: { sum: ['totalAmount'] },
  identity: { header: ['clientCode', 'month'], data: ['municipalityCode', 'designation', 'totalAmount'] },
  limits: { rows: 10_000 },
  rules: () => ({ data: checkRow }),
};
