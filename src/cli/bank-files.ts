import { HostClient } from '../client/host-client.js';
import type { BankFileDetail, BankFileView } from '../entries/bank/bank-file.schema.js';
import { ID_LENGTH, parseId } from '../formats/jcl/identifiers.js';
import { problemLines, summaryLines } from './bank-report.js';
import { print, printJson } from './console.js';
import { type JsonFlag, type ListFlags, localTime, printFields, printPages } from './listing.js';

const PAGE = 1000;

const pathOf = (id: string): string => `bank-files/${encodeURIComponent(parseId(id, ID_LENGTH))}`;

async function* pages(state: string | undefined): AsyncIterable<BankFileView[]> {
  const client = new HostClient();
  const query = new URLSearchParams({ limit: String(PAGE), ...(state !== undefined && { state }) });
  for (;;) {
    const page = await client.call<BankFileView[]>('GET', `bank-files?${query.toString()}`);
    if (page.length === 0) return;
    yield page;
    query.set('before', String(page.at(-1)!.cursor));
  }
}

export function listBankFiles(flags: ListFlags & { state?: string }): Promise<void> {
  const headings = ['FMCD', 'FLID', 'STATE', 'FORMAT', 'COUNT', 'AMOUNT', 'ERRORS', 'WARNINGS', 'SAME AS', 'ARRIVED'];
  return printPages(pages(flags.state?.toLowerCase()), flags, headings, (file) => [
    ...[file.id, file.fileId, file.state, file.format, file.count, file.amount, file.errors, file.warnings],
    ...[file.duplicateOf, localTime(file.at)],
  ]);
}

export async function showBankFile(id: string, flags: JsonFlag): Promise<void> {
  const file = await new HostClient().call<BankFileDetail>('GET', pathOf(id));
  if (flags.json) return printJson(file);
  const { state, fileId, source, inputBy, duplicateOf, decidedBy, reason } = file;
  printFields({ id: file.id, state, fileId, source, inputBy, at: file.at, duplicateOf, decidedBy, reason });
  print(['', ...problemLines(file), ...summaryLines({ ...file, valid: file.errors === 0 })].join('\n'));
}

export async function decide(verb: string, id: string, flags: JsonFlag & { reason?: string }): Promise<void> {
  const json = { reason: flags.reason };
  const file = await new HostClient().callOnce<BankFileView>('POST', `${pathOf(id)}/${verb}`, { json });
  if (flags.json) printJson(file);
  else print(`Entry ${file.id} is ${file.state}, and now ${verb === 'confirm' ? 'pending' : 'erased'}.`);
}
