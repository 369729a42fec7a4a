import { Terminal } from '../../directory/directory.entity.js';
import type { Tx } from '../../platform/database/database.js';
import type { Journal } from '../journal.js';
import { terminalQueue, type TransferRequest } from '../request.entity.js';
import type { Failure } from '../retry.js';
import { describeSheet, type PrintJob, type PrintWait, startOf } from './print-job.js';

/** 用紙確認: whether an operator must look at the printer's paper first. */
export function needsPaperCheck(printer: Terminal, { paperType, test }: PrintJob, { mounted }: Journal): boolean {
  const { paperCheck = 'on-change' } = printer.definition.printer!;
  const changed = (printer.paperType ?? paperType) !== paperType;
  if (test || paperCheck === 'never') return false;
  // A retry goes behind other requests, which may have had the confirmed paper taken out.
  if (mounted) return changed;
  if (paperCheck === 'always' || paperType.startsWith('S')) return true;
  return changed || (!printer.paperSeen && !paperType.startsWith('C'));
}

/** Records that a print request's paper is in its printer. */
export async function notePaper(tx: Tx, { terminal, print }: TransferRequest): Promise<void> {
  if (print) await tx.update(Terminal, { id: terminal! }, { paperType: print.paperType, paperSeen: true });
}

function guidance(id: number, printer: string, job: PrintJob, awaits: PrintWait): string {
  if (awaits === 'paper')
    return `Put paper ${job.paperType} into ${printer}. Then run zashiki request confirm ${id}, or first zashiki request test-print ${id}.`;
  const taken = job.sent
    ? `had taken the report at least up to ${describeSheet(job, job.sent)}`
    : 'may have printed some pages';
  const exact = `zashiki request resume ${id} --page N${job.copies > 1 ? ' --copy N' : ''}`;
  return `${printer} ${taken}, but a printer can lose what it has taken. Find the first page that is missing on paper, and run ${exact}. Without --page it goes on from ${describeSheet(job, startOf(job))}, the first that is not certainly printed, so some may come twice.`;
}

/** The fields of a print request that waits for a person at its printer, which prints nothing else meanwhile. */
export function awaitingPrinter(
  { id, print }: TransferRequest,
  printer: string,
  awaits: PrintWait,
  cause?: string,
): Partial<TransferRequest> {
  const job = { ...print!, sending: undefined, test: undefined };
  const error = [cause, guidance(id, printer, job, awaits)].filter(Boolean).join(' ');
  return { state: 'waiting', awaits, terminal: printer, queue: terminalQueue(printer), error, print: job };
}

/** Paper cannot be taken back, so a request that may have printed something is neither retried nor given up. */
export function waitAfterFailure(
  request: TransferRequest,
  { kind }: Failure,
  cause: string,
): Partial<TransferRequest> | undefined {
  const { print, cancelling, terminal } = request;
  if (!print || cancelling) return undefined;
  if (print.test) return awaitingPrinter(request, terminal!, print.test, `The test print failed. ${cause}`);
  const begun = print.sending === true || (print.resume !== undefined && kind !== 'interrupted');
  return begun ? awaitingPrinter(request, terminal!, 'recovery', cause) : undefined;
}
