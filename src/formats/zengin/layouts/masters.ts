import { type BankLayout, type FieldOptions, RECORD_KINDS } from '../layout.js';
import { LOCAL_TAX } from './local-tax.js';
import { DEBIT } from './requests.js';

// A bank registers payers or municipalities from a file in the shape of a request, and reads only some of its fields.

const NUMBER: FieldOptions = { blank: 'error' };
const OPTIONAL: FieldOptions = { blank: 'ok', positive: false };

function master(request: BankLayout, id: string, name: string, used: Record<string, FieldOptions>): BankLayout {
  const records = { ...request.records };
  for (const kind of RECORD_KINDS) {
    records[kind] = request.records[kind]!.map((field) => {
      const options = field.key === 'recordType' ? {} : used[`${kind}.${field.key}`];
      return { ...field, ...(options ? { ...options, short: true } : { unchecked: true }) };
    });
  }
  return { id, name, length: 120, namedOnly: true, records, amount: request.amount, limits: { subfiles: 1 } };
}

export const DEBTOR_MASTER = master(DEBIT, 'debtor-master', '請求先ファイル', {
  'header.typeCode': {},
  'header.codeType': {},
  'data.bankCode': NUMBER,
  'data.bankName': {},
  'data.branchCode': NUMBER,
  'data.branchName': {},
  'data.accountType': { values: ['1', '2', '4', '9'], tolerated: [] },
  'data.accountNumber': NUMBER,
  'data.name': { blank: 'ok' },
  'data.amount': OPTIONAL,
  'data.customerNumber': {},
});

export const TAX_MASTER = master(LOCAL_TAX, 'tax-master', '納付先ファイル', {
  'data.municipalityCode': NUMBER,
  'data.municipalityName': { blank: 'error' },
  'data.designation': { blank: 'error' },
  'data.salaryCount': OPTIONAL,
  'data.salaryAmount': OPTIONAL,
});
