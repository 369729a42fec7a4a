import { Landmark } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BankFileState, BankFileView } from '../../entries/bank/bank-file.schema.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, useFilters } from '../kit/filters.js';
import { formatCount } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { namedColumns, statusColumn, timeColumn } from './cells.js';
import { type Label, textsOf } from './labels.js';
import { listing, pick } from './lists.js';

const TITLE = t('全銀ファイル', 'Bank files');
export const BANK_STATES: Record<BankFileState, Label> = {
  accepted: [t('検査合格', 'Accepted'), 'teal'],
  held: [t('保留 (二重の疑い)', 'Held as a duplicate'), 'orange'],
  confirmed: [t('承認済', 'Confirmed'), 'teal'],
  rejected: [t('却下', 'Rejected'), 'gray'],
  refused: [t('検査不合格', 'Refused'), 'red'],
};

export const formatYen = (amount: number): string => t(`${formatCount(amount)} 円`, `¥${formatCount(amount)}`);

const COLUMNS: Column<BankFileView>[] = [
  ...namedColumns<BankFileView>(t('ファイル', 'File'), (file) => ({
    id: file.fileId,
    name: file.name,
    href: `/bank-files/${file.id}`,
  })),
  { label: t('入力ファイル名', 'Arrived as'), wrap: true, text: (file) => file.source },
  { label: t('発生源', 'Origin'), text: (file) => file.origin },
  statusColumn((file) => BANK_STATES[file.state]),
  { label: t('件数', 'Records'), align: 'right', text: (file) => file.count, cell: (file) => formatCount(file.count) },
  {
    label: t('合計金額', 'Amount'),
    align: 'right',
    text: (file) => file.amount,
    cell: (file) => formatYen(file.amount),
  },
  { label: t('エラー', 'Errors'), align: 'right', text: (file) => file.errors },
  { label: t('警告', 'Warnings'), align: 'right', text: (file) => file.warnings },
  timeColumn(t('受付日時', 'Arrived at'), (file) => file.at),
];

export default function BankFiles(): ReactNode {
  const query = pick(useFilters()[0], 'state');
  return (
    <Page
      title={TITLE}
      description={t(
        '全銀形式として検査したファイルです。同じ振込がもう一度届くと、承認されるまで保留します。',
        'Files checked as 全銀. The same payments arriving again are held until confirmed.',
      )}
    >
      <DataTable
        name="bank-files"
        label={TITLE}
        live
        load={listing<BankFileView>('bank-files', query, 'before')}
        columns={COLUMNS}
        rowKey={(file) => file.id}
        filters={<ChoiceFilter name="state" label={t('状態', 'State')} choices={textsOf(BANK_STATES)} />}
        empty={
          <Empty
            icon={Landmark}
            title={t('該当するファイルはありません', 'No bank file matches')}
            hint={t(
              'ファイル定義に全銀形式を指定すると、入力のたびに検査されます。',
              'A file whose definition names a 全銀 format is checked on every way in.',
            )}
          />
        }
      />
    </Page>
  );
}
