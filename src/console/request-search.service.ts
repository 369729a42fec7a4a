import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Database, query, type Tx } from '../platform/database/database.js';
import { Settings } from '../platform/settings.js';
import { QueueViews } from '../queue/queue-views.service.js';
import type { RequestState } from '../queue/request-states.js';
import { holderOf, TransferRequest } from '../queue/request.entity.js';
import { namesIn } from './names.js';
import { endOf, startOf } from './period.js';
import { scanPage, Terms } from './scan.js';
import type { Page, RequestRow, RequestSearch } from './search.schema.js';

const ACTIVE: RequestState[] = ['running', 'waiting', 'in-doubt'];
const REQUESTS_OF_AN_ENTRY = 20;

@Injectable()
export class RequestSearches {
  constructor(
    private readonly database: Database,
    private readonly views: QueueViews,
    private readonly settings: Settings,
  ) {}

  search(filter: RequestSearch): Promise<Page<RequestRow>> {
    return this.database.transaction((tx) => this.page(tx, filter));
  }

  /** `terminals` narrows the search further. */
  async page(tx: Tx, filter: RequestSearch, terminals?: string[]): Promise<Page<RequestRow>> {
    const { timeZone } = this.settings;
    const terms = new Terms();
    const endedFrom = startOf(filter.endedFrom, timeZone);
    const sift = [
      terms.sift('file_id', filter.fileId),
      terms.sift('subscriber', filter.subscriber),
      terms.sift('terminal', filter.terminal),
      terms.sift('terminal', terminals),
      terms.sift('direction', filter.direction),
      endedFrom === undefined ? undefined : `ended_at + 0 >= ${terms.bind(endedFrom)}`,
    ];
    const { state, before, limit } = filter;
    const states = state === 'active' ? ACTIVE : state === 'open' ? [...ACTIVE, 'queued'] : state && [state];
    const byId = filter.id === undefined ? undefined : `id = ${terms.bind(filter.id)}`;
    const byTerminal = filter.terminal && `${terms.seek('terminal', filter.terminal)} AND id > 0`;
    const branches = (states ?? [undefined]).map((one) => ({
      seek: [byId, one ? terms.seek('state', one) : byTerminal],
      sift,
    }));
    const { keys, next } = await scanPage(tx, {
      ...{ table: 'requests', key: 'id', time: 'issued_at', terms, branches, before, limit },
      from: startOf(filter.from, timeZone),
      to: endOf(filter.to, timeZone),
    });
    return { items: await this.rows(tx, keys), next };
  }

  async ofEntry(tx: Tx, entryId: string): Promise<RequestRow[]> {
    const links = await query<{ id: number }>(
      tx,
      `SELECT request_id AS id FROM request_entries WHERE entry_id = :entryId ORDER BY request_id DESC LIMIT ${REQUESTS_OF_AN_ENTRY}`,
      { entryId },
    );
    return this.rows(
      tx,
      links.map(({ id }) => id),
    );
  }

  /** In the order of `ids`. */
  async rows(tx: Tx, ids: number[]): Promise<RequestRow[]> {
    const found = new Map((await tx.findBy(TransferRequest, { id: In(ids) })).map((request) => [request.id, request]));
    const requests = ids.flatMap((id) => found.get(id) ?? []);
    const names = await namesIn(tx, requests);
    const sizes = await this.sizesOf(
      tx,
      requests.filter(({ state }) => state === 'running'),
    );
    return (await this.views.views(tx, requests)).map((view) => {
      const request = found.get(view.id)!;
      return {
        ...view,
        fileName: names.file(request.fileId, request.print ? 'report' : undefined),
        subscriber: request.subscriber,
        subscriberName: names.subscriber(request.subscriber),
        storedBytes: sizes.get(holderOf(request)) ?? null,
        severalVolumes: request.journal?.gathered !== undefined,
      };
    });
  }

  private async sizesOf(tx: Tx, requests: TransferRequest[]): Promise<Map<string, number>> {
    if (requests.length === 0) return new Map();
    const rows = await query<{ holder: string; bytes: number }>(
      tx,
      'SELECT holder, CAST(sum(bytes) AS bigint) AS bytes FROM entries WHERE holder IN (:...holders) GROUP BY holder',
      { holders: requests.map(holderOf) },
    );
    return new Map(rows.map(({ holder, bytes }) => [holder, bytes]));
  }
}
