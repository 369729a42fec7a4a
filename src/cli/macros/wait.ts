import { slices } from '../../platform/objects.js';
import { isSettled } from '../../queue/request-states.js';
import type { RequestView } from '../../queue/request.schema.js';
import { mebibytes } from '../console.js';
import type { Invocation, MacroResult } from './invocation.js';

const describe = (request: RequestView): string =>
  `request ${request.id} FLID=${request.fileId} AKSCD=${request.destination} HKSCD=${request.origin ?? '*'} RTRMID=${request.terminal ?? 'ANY'}`;

/** `WAIT=YES`: waits for every request, across restarts of the host, and folds their outcomes into the result. */
export async function waitForRequests(
  { client, messages, local }: Invocation,
  issued: MacroResult,
): Promise<MacroResult> {
  if (!local.wait || issued.requests.length === 0) return issued;
  const settled: RequestView[] = [];
  const told = new Map<number, string | null>();
  for (let ids of slices(issued.requests)) {
    while (ids.length > 0) {
      const advice = 'The requests stay queued and go on when it is back; see zashiki requests.';
      const requests = await client.advising(
        advice,
        client.call<RequestView[]>('POST', 'requests/watch', { json: { ids, seconds: 1 } }),
      );
      const open = requests.filter((request) => !isSettled(request.state));
      settled.push(...requests.filter((request) => isSettled(request.state)));
      ids = open.map((request) => request.id);
      for (const request of open.filter(({ id, error }) => error !== null && told.get(id) !== error)) {
        messages.say(
          request.state === 'waiting' ? 'AZXW05' : 'AZXW32',
          `${describe(request)} ${request.state === 'waiting' ? 'waits' : 'will be retried'}: ${request.error}`,
        );
        told.set(request.id, request.error);
      }
      const moved = open.reduce((sum, request) => sum + request.bytes, 0);
      messages.progress(
        () => `${settled.length} of ${issued.requests.length} transfers ended, ${mebibytes(moved)} under way`,
      );
    }
  }
  messages.endProgress();

  const result = {
    ...issued,
    entries: [...new Set([...issued.entries, ...settled.flatMap((request) => request.entries)])],
    records: 0,
    bytes: 0,
  };
  if (result.status === 'UNUSED') result.status = 'DONE';
  for (const request of settled) {
    for (const note of request.notes) messages.say('AZXW22', `${describe(request)}: ${note}`);
    if (request.state !== 'done') {
      messages.say('AZXE09', `${describe(request)} ${request.state}: ${request.error}`);
      result.error ??= request.error ?? request.state;
    } else if (request.direction === 'collect' && request.entries.length === 0) {
      messages.say('AZXW07', `STATUS=EMPTY ${describe(request)} found no file to collect.`);
      if (result.status === 'DONE') result.status = 'EMPTY';
    } else if (request.print) {
      messages.say('AZXN32', `${describe(request)} printed PAGE=${request.print.printedPages} BYTE=${request.bytes}`);
    } else {
      messages.say(
        'AZXN32',
        `${describe(request)} done${request.remotePath ? ` DSNM=${request.remotePath}` : ''} CNT=${request.records} BYTE=${request.bytes}`,
      );
    }
    result.records += request.records;
    result.bytes += request.bytes;
  }
  if (result.error !== undefined) result.status = local.continueOnFailure ? 'WARNING' : 'ABTASK';
  return result;
}
