import type { EntryListing, EntryRow, SubscriberRow, TerminalRow } from '../../../batch/listings/listing.schema.js';
import type { HostClient } from '../../../client/host-client.js';
import type { ListingType } from '../../../formats/jcl/list-parameters.js';
import type { Fields } from '../../../formats/jcl/values.js';
import { defined } from '../../../platform/objects.js';
import { localTime } from '../../listing.js';

export interface Column<Row> {
  heading: string;
  /** Half-width columns on paper. */
  width: number;
  value: (row: Row) => string | number | null;
}

export interface Listing<Row = object> {
  title: string;
  columns: Column<Row>[];
  /** A change in it starts a page, whose heading shows it in place of a column. */
  group?: Column<Row>;
  rows: AsyncIterable<Row[]>;
}

const SUBSCRIBER_KINDS = { terminal: '端末側', host: 'ホスト側', shared: '共有' };
const STATES = {
  incoming: '入力中',
  held: '確認待',
  pending: '未出力',
  outgoing: '出力中',
  done: '出力済',
  erased: '抹消済',
};

const columnOf =
  <Row>() =>
  (heading: string, width: number, value: Column<Row>['value']): Column<Row> => ({ heading, width, value });

const pathOf = (name: string, query: Fields): string =>
  `listings/${name}?${new URLSearchParams(defined(query) as Record<string, string>).toString()}`;

async function* whole<Row>(client: HostClient, path: string): AsyncIterable<Row[]> {
  yield await client.call<Row[]>('GET', path);
}

function subscribers(client: HostClient, { code, subscriberKind: kind }: Fields): Listing<SubscriberRow> {
  const column = columnOf<SubscriberRow>();
  return {
    title: '加入者情報一覧表',
    columns: [
      column('加入者コード', 16, (row) => row.code),
      column('加入者名称', 40, (row) => row.name),
      column('種別', 8, (row) => SUBSCRIBER_KINDS[row.kind]),
      column('送受信用端末', 35, (row) => row.terminals.join(' ')),
      column('プリンタ端末', 26, (row) => row.printers.join(' ')),
    ],
    rows: whole(client, pathOf('subscribers', { code, kind })),
  };
}

function terminals(client: HostClient, { id, withPrinters }: Fields): Listing<TerminalRow> {
  const column = columnOf<TerminalRow>();
  return {
    title: '送受信用端末情報一覧表',
    columns: [
      column('端末ID', 8, (row) => row.id),
      column('端末名称', 24, (row) => row.name),
      column('種別', 8, (row) => row.type),
      column('基本所属', 16, (row) => row.subscriber),
      column('拡張所属', 16, (row) => row.sharedWith.join(' ')),
      column('コード', 11, (row) => row.code),
      column('接続', 24, (row) => [row.protocol, row.host].filter(Boolean).join(' ')),
      ...(withPrinters ? [column('制御対象プリンタ', 17, (row) => row.printers.join(' '))] : []),
    ],
    rows: whole(client, pathOf('terminals', { id })),
  };
}

function entries(
  client: HostClient,
  { kind, fileId, destination, origin, range }: Fields,
  by: 'fileId' | 'destination',
): Listing<EntryRow> {
  const column = columnOf<EntryRow>();
  const file = column('ファイルID', 16, (row) => row.fileId);
  const receiver = column('宛先加入者', 16, (row) => row.destination);
  async function* rows(): AsyncIterable<EntryRow[]> {
    let after: string | undefined;
    do {
      const path = pathOf('entries', { by, kind, fileId, destination, origin, range, after });
      const page = await client.call<EntryListing>('GET', path);
      yield page.rows;
      after = page.next ?? undefined;
    } while (after);
  }
  return {
    title: `${range === 'pending' ? '未出力' : ''}ファイル明細一覧表（${by === 'fileId' ? 'ファイルID' : '宛先加入者'}別）`,
    group: by === 'fileId' ? file : receiver,
    columns: [
      by === 'fileId' ? receiver : file,
      column('発生源加入者', 16, (row) => row.origin),
      column('ファイル明細', 16, (row) => row.id),
      column('種別', 6, (row) => (row.kind === 'report' ? '帳票' : 'データ')),
      column('状態', 6, (row) => STATES[row.state]),
      column('件数', 10, (row) => row.records),
      column('頁数', 6, (row) => row.pages),
      column('バイト数', 12, (row) => row.bytes),
      column('入力日時', 19, (row) => localTime(row.inputAt)),
      column('コメント', 20, (row) => row.comment),
    ],
    rows: rows(),
  };
}

export function listingOf(type: ListingType, client: HostClient, fields: Fields): Listing {
  if (type === 'KS') return subscribers(client, fields) as Listing;
  if (type === 'WS') return terminals(client, fields) as Listing;
  return entries(client, fields, type === 'FM' ? 'fileId' : 'destination') as Listing;
}
