import { type BankLayout, type Condition, type FieldSpec, number, text } from '../layout.js';

// No camt file of a bank was at hand, so these take any text of the lengths that ISO 20022 allows.

const free = (labels: Record<string, string>): FieldSpec[] =>
  Object.entries(labels).map(([key, label]) => text(key, label, key === 'remarks' ? 1000 : 280, { charset: 'any' }));

const directed = (value: string): Condition => ({ field: 'direction', is: [value] });

const layout = (id: string, name: string): BankLayout => ({
  id,
  name,
  namedOnly: true,
  // A notice sums what came in; its debits are cancellations.
  amount: { sum: ['amount'], ...(id === 'camt-054' && { where: directed('1') }) },
  limits: { rows: 999_999, subfiles: 4999 },
  records: {
    header: free({
      date: '作成日',
      fromDate: '勘定日(自)',
      toDate: '勘定日(至)',
      bankCode: '銀行コード',
      bankName: '銀行名',
      branchCode: '支店コード',
      branchName: '支店名',
      accountType: '預金種目',
      accountNumber: '口座番号',
      accountName: '口座名',
      openingBalance: '取引前残高',
      closingBalance: '取引後残高',
    }),
    data: [
      ...free({ reference: '照会番号', bookingDate: '勘定日', valueDate: '起算日' }),
      text('direction', '入払区分', 1, { values: ['1', '2'] }),
      number('amount', '金額', 15),
      ...free({
        uncleared: 'うち他店券金額',
        cancelled: '取消区分',
        status: '状態',
        transactionKind: '取引区分',
        billNumber: '手形・小切手番号',
        senderCode: '振込依頼人コード',
        senderName: '振込依頼人名',
        senderBank: '仕向銀行名',
        senderBranch: '仕向店名',
        remarks: '摘要内容',
        edi: 'EDI情報',
      }),
    ],
    trailer: [
      number('inCount', '入金件数', 6, { total: { count: 'data', where: directed('1') } }),
      number('inAmount', '入金額合計', 15, { total: { sum: ['amount'], where: directed('1') } }),
      number('outCount', '出金件数', 6, { total: { count: 'data', where: directed('2') } }),
      number('outAmount', '出金額合計', 15, { total: { sum: ['amount'], where: directed('2') } }),
    ],
    end: [],
  },
});

export const CAMT_052 = layout('camt-052', '入出金取引明細 (camt.052)');
export const CAMT_054 = layout('camt-054', '振込入金通知 (camt.054)');
