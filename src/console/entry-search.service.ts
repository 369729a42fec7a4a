import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { viewFor } from '../entries/entry-records.service.js';
import { ENTRY_STATES, type EntryState } from '../entries/entry-states.js';
import { Entry } from '../entries/entry.entity.js';
import { type Share, sharesOf } from '../entries/visibility.js';
import { Database, query, type Tx } from '../platform/database/database.js';
import type { Principal } from '../platform/principal.js';
import { Settings } from '../platform/settings.js';
import { TransferRequest } from '../queue/request.entity.js';
import { namesIn } from './names.js';
import { endOf, startOf } from './period.js';
import { type Branch, scanPage, Terms } from './scan.js';
import type { EntryRow, EntrySearch, Page } from './search.schema.js';

function statesOf(state: EntrySearch['state']): EntryState[] {
  if (state === undefined) return ENTRY_STATES.filter((one) => one !== 'erased');
  if (state === 'all') return [...ENTRY_STATES];
  return state === 'open' ? ['pending', 'outgoing'] : state === 'failed' ? ['pending'] : [state];
}

/** Picks the narrowest index for the filter. Every condition is also sifted, so the choice only decides the speed. */
function branchesOf(terms: Terms, filter: EntrySearch, share?: Share): Branch[] {
  const states = statesOf(filter.state);
  const sift = [
    terms.sift('file_id', filter.fileId),
    terms.sift('destination', filter.destination),
    terms.sift('origin', filter.origin),
    terms.sift('kind', filter.kind),
    terms.sift('state', states),
    filter.state === 'failed' ? 'delivery_failed' : undefined,
    terms.sift('file_id', share?.fileIds),
    terms.sift('destination', share?.destination),
    terms.sift('origin', share?.origin),
    terms.sift('kind', share?.kind),
    terms.sift('input_terminal', share?.inputTerminal),
  ];
  const one = (...seek: string[]): Branch[] => [{ seek, sift }];
  const byState = (...seek: string[]): Branch[] => states.flatMap((state) => one(...seek, terms.seek('state', state)));
  const { fileId } = filter;
  const destination = share?.destination ?? filter.destination;
  const origin = share?.origin ?? filter.origin;

  if (filter.state === 'failed') return one('delivery_failed');
  if (destination && fileId) return byState(terms.seek('file_id', fileId), terms.seek('destination', destination));
  if (destination && !share?.origin) return byState(terms.seek('destination', destination));
  if (share?.origin) return one(terms.seek('origin', share.origin));
  if (!states.includes('done')) return byState(`state <> 'done'`);
  if (fileId) return one(terms.seek('file_id', fileId), 'seq > 0');
  return origin ? one(terms.seek('origin', origin)) : one();
}

const holdingRequest = ({ holder }: Entry): number => Number(/^request (\d+)$/.exec(holder ?? '')?.[1] ?? 0);

const DISMISSED = `
  SELECT entry_id AS id FROM entry_events WHERE entry_id IN (:...ids) GROUP BY entry_id
  HAVING count(*) FILTER (WHERE event = 'marked-done') > 0
    AND count(*) FILTER (WHERE event IN ('output', 'output-and-erased')) = 0`;

async function dismissedAmong(tx: Tx, entries: Entry[]): Promise<Set<string>> {
  const ids = entries.filter(({ state }) => state === 'done' || state === 'erased').map(({ id }) => id);
  return new Set(ids.length > 0 ? (await query<{ id: string }>(tx, DISMISSED, { ids })).map(({ id }) => id) : []);
}

export async function entryRows(tx: Tx, entries: Entry[], principal: Principal): Promise<EntryRow[]> {
  const names = await namesIn(tx, entries);
  const dismissed = await dismissedAmong(tx, entries);
  const requests = await tx.find(TransferRequest, {
    select: { id: true, state: true },
    where: { id: In(entries.map(holdingRequest).filter(Boolean)) },
  });
  return entries.map((entry) => {
    const request = requests.find(({ id }) => id === holdingRequest(entry));
    return {
      ...viewFor(principal, entry),
      fileName: entry.report?.name ?? names.file(entry.fileId, entry.kind),
      destinationName: names.subscriber(entry.destination),
      originName: names.subscriber(entry.origin),
      pages: entry.pages,
      printedPages: entry.report && entry.printedPages,
      deliveryFailed: entry.deliveryFailed,
      dismissed: dismissed.has(entry.id),
      hasData: entry.payload !== null,
      request: request ? { id: request.id, state: request.state } : null,
    };
  });
}

@Injectable()
export class EntrySearches {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  search(filter: EntrySearch, principal: Principal): Promise<Page<EntryRow>> {
    return this.database.transaction(async (tx) => {
      const terms = new Terms();
      const isOnSide = (share: Share): boolean => !filter.side || (filter.side === 'sent') === 'origin' in share;
      const branches = principal.terminal
        ? (await sharesOf(tx, principal))
            .filter((share) => share.fileIds.length > 0 && isOnSide(share))
            .flatMap((share) => branchesOf(terms, filter, share))
        : branchesOf(terms, filter);
      const { keys, next } = await scanPage(tx, {
        ...{ table: 'entries', key: 'seq', time: 'input_at', terms, branches },
        from: startOf(filter.from, this.settings.timeZone),
        to: endOf(filter.to, this.settings.timeZone),
        before: filter.before,
        limit: filter.limit,
      });
      const entries = await tx.find(Entry, { where: { seq: In(keys) }, order: { seq: 'DESC' } });
      return { items: await entryRows(tx, entries, principal), next };
    });
  }
}
