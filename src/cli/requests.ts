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
