import type { EntryRow } from '../../console/search.schema.js';
import { formatBytes, formatCount, formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import type { Column } from '../kit/paging.js';
import { namedColumns, timeColumn } from './cells.js';
import { KINDS } from './labels.js';

export const amountOf = ({ pages, records }: EntryRow): string =>
  pages === null
    ? t(`${formatCount(records)} 件`, `${formatCount(records)} rec.`)
    : t(`${formatCount(pages)} 頁`, `${formatCount(pages)} pp.`);

/** The parts from which the lists of entries are put together. */
export const ENTRY = {
  file: [
    { label: t('明細 ID', 'Entry'), text: (row) => row.id, csvOnly: true },
    { label: t('種別', 'Kind'), text: (row) => KINDS[row.kind], csvOnly: true },
    ...namedColumns<EntryRow>(t('ファイル', 'File'), (row) => ({
      id: row.fileId,
      name: row.fileName,
      href: `/entries/${row.id}`,
    })),
  ],
  destination: namedColumns<EntryRow>(t('宛先', 'Destination'), (row) => ({
    id: row.destination,
    name: row.destinationName,
  })),
  origin: namedColumns<EntryRow>(t('発生源', 'Origin'), (row) => ({ id: row.origin, name: row.originName })),
  size: [
    { label: t('件数・頁数', 'Amount'), align: 'right', text: (row) => row.pages ?? row.records, cell: amountOf },
    { label: t('サイズ', 'Size'), align: 'right', text: (row) => row.bytes, cell: (row) => formatBytes(row.bytes) },
  ],
  times: [
    timeColumn<EntryRow>(t('作成日時', 'Stored at'), (row) => row.inputAt),
    { label: t('出力日時', 'Output at'), text: (row) => formatTime(row.outputAt), csvOnly: true },
  ],
  comment: [{ label: t('コメント', 'Comment'), wrap: true, text: (row) => row.comment }],
} satisfies Record<string, Column<EntryRow>[]>;
