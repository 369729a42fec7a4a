import type { RestoredPage } from '../operations/backup/restored.schema.js';
import { UsageError } from '../platform/errors.js';
import type { RequestDetail, RequestView } from '../queue/request.schema.js';
import { HostClient } from '../client/host-client.js';
import { type Cell, print, printJson, printTable } from './console.js';
import { type JsonFlag, type ListFlags, localTime, printFields, printPages } from './listing.js';

const HEADINGS = [
  'ID',
  'DIRECTION',
  'TERMINAL',
  'FLID',
  'AKSCD',
  'HKSCD',
  'PRTY',
  'STATE',
  'ATTEMPTS',
  'ISSUED',
  'CAUSE',
];

const cells = (request: RequestView): Cell[] => [
  ...[
    request.id,
    request.print ? 'print' : request.direction,
    request.terminal ?? 'ANY',
    request.fileId,
    request.destination,
    request.origin ?? '*',
  ],
  ...[request.priority, request.state, request.attempts, localTime(request.issuedAt), request.error ?? ''],
];

function pathOf(id: string): string {
  if (!/^\d+$/.test(id))
    throw new UsageError(`"${id}" is not the number of a request. List requests with zashiki requests.`);
  return `requests/${id}`;
}

export function listRequests(flags: ListFlags & { state?: string; terminal?: string }): Promise<void> {
  return printPages(
    new HostClient().pages<RequestView>('requests', { state: flags.state, terminal: flags.terminal }),
    flags,
    HEADINGS,
    cells,
  );
}

export async function showRequest(id: string, flags: JsonFlag): Promise<void> {
  const detail = await new HostClient().call<RequestDetail>('GET', pathOf(id));
  if (flags.json) return printJson(detail);
  const { history, ...request } = detail;
  printFields(request);
  print('');
  printTable([
    ['ATTEMPT', 'TERMINAL', 'STARTED', 'ENDED', 'OUTCOME', 'CAUSE'],
    ...history.map((attempt) => [
      attempt.number,
      attempt.terminal,
      localTime(attempt.startedAt),
      localTime(attempt.endedAt),
      attempt.outcome,
      attempt.cause ?? '',
    ]),
  ]);
}

export async function steerRequest(
  action: string,
  id: string,
  body: object | undefined,
  flags: JsonFlag,
): Promise<void> {
  const request = await new HostClient().callOnce<RequestView>('POST', `${pathOf(id)}/${action}`, { json: body });
  if (flags.json) printJson(request);
  else printTable([HEADINGS, cells(request)]);
  if (action === 'cancel' && request.state === 'done') {
    process.stderr.write(`zashiki: Request ${id} finished before it could be cancelled.\n`);
    process.exitCode = 1;
  }
}

interface RestoredFlags extends JsonFlag {
  terminal?: string;
  subscriber?: string;
  file?: string;
  yes?: boolean;
}

export async function resolveRestored(what: string, how: string, flags: RestoredFlags): Promise<void> {
  const { terminal, subscriber, file: fileId, yes = false } = flags;
  const client = new HostClient();
  const [requests, left]: [number[], number[]] = [[], []];
  for (let after: number | null = 0; after !== null;) {
    const json = { what, as: how, terminal, subscriber, fileId, dryRun: !yes, after };
    const page: RestoredPage = await client.advising(
      'Run the same command again, which finds what is left.',
      client.callOnce('POST', 'requests/resolve-restored', { json }),
    );
    // Without the cause, which is the same for all.
    const rows = [...(requests.length === 0 ? [HEADINGS] : []), ...page.requests.map(cells)].map((row) =>
      row.slice(0, -1),
    );
    if (!flags.json && page.requests.length > 0) printTable(rows);
    requests.push(...page.requests.map(({ id }) => id));
    left.push(...page.left.map(({ id }) => id));
    after = page.next;
  }
  if (flags.json) return printJson({ dryRun: !yes, requests, left });
  if (requests.length === 0) print('No request fits, and nothing was changed.');
  else if (yes) print(`${requests.length} request(s) were resolved as ${how}.`);
  else print(`Nothing was changed. Add --yes to resolve these ${requests.length} request(s) as ${how}.`);
  if (what === 'collections' && how === 'done' && requests.length > 0)
    print('The files that they collected after the backup are not in this site.');
  if (left.length > 0)
    print(`Under way at the time of the backup, and left for zashiki request resolve ID: ${left.join(' ')}`);
}
