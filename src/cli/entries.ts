import type { EntryDetail, EntryView } from '../entries/entry.schema.js';
import { ENTRY_FILTERS } from '../formats/jcl/commands.js';
import { ID_LENGTH, parseId } from '../formats/jcl/identifiers.js';
import { HostClient } from '../client/host-client.js';
import { print, printJson, printTable } from './console.js';
import { type JsonFlag, type ListFlags, localTime, printFields, printPages } from './listing.js';
import { assignmentsOf, COMMAND_LINE, readParameters } from './macros/invocation.js';

const pathOf = (id: string): string => `entries/${encodeURIComponent(parseId(id, ID_LENGTH))}`;

export function listEntries(args: string[], flags: ListFlags & { all?: boolean; state?: string }): Promise<void> {
  const { fields } = readParameters(assignmentsOf(args), ENTRY_FILTERS, 'entries', COMMAND_LINE);
  const pages = new HostClient().pages<EntryView>('entries', {
    ...(fields as Record<string, string>),
    all: flags.all,
    state: flags.state,
  });
  const headings = ['FMCD', 'FLID', 'AKSCD', 'HKSCD', 'STATE', 'RECORDS', 'BYTES', 'CODE', 'STORED', 'COMMENT'];
  return printPages(pages, flags, headings, (entry) => [
    ...[entry.id, entry.fileId, entry.destination, entry.origin, entry.state, entry.records, entry.bytes, entry.code],
    ...[localTime(entry.inputAt), entry.comment ?? ''],
  ]);
}

export async function showEntry(id: string, flags: JsonFlag): Promise<void> {
  const detail = await new HostClient().call<EntryDetail>('GET', pathOf(id));
  if (flags.json) return printJson(detail);
  printFields(detail.entry ?? { id, state: 'purged' });
  print('');
  printTable([
    ['TIME', 'EVENT', 'BY', 'DETAIL'],
    ...detail.history.map((event) => [localTime(event.at), event.event, event.actor, event.detail ?? '']),
  ]);
}

export async function markEntry(id: string, state: string, flags: JsonFlag): Promise<void> {
  const entry = await new HostClient().callOnce<EntryView>('POST', `${pathOf(id)}/state`, {
    json: { state: state.toLowerCase() },
  });
  if (flags.json) printJson(entry);
  else print(`Entry ${entry.id} is ${entry.state}.`);
}
