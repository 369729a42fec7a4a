import { parseId, TERMINAL_ID_LENGTH } from '../formats/jcl/identifiers.js';
import { oneLine } from '../platform/errors.js';
import type { TerminalView } from '../queue/request.schema.js';
import type { TerminalTestResult } from '../transfers/terminal-test.schema.js';
import { HostClient } from '../client/host-client.js';
import { printJson, printTable } from './console.js';
import { type JsonFlag, localTime } from './listing.js';

const LABELS: Record<TerminalView['status'], string> = {
  unused: '未使用',
  idle: '待機中',
  'awaiting-medium': '媒体確認待',
  'awaiting-volume': '媒体交換待',
  preparing: '準備中',
  delivering: '受信中',
  collecting: '送信中',
  'awaiting-paper': '用紙確認待',
  printing: '印刷中',
  'awaiting-recovery': '障害回復待',
  finishing: '終了処理中',
  cancelling: '取消処理中',
  failing: '異常終了中',
};

const pathOf = (id: string): string => `terminals/${encodeURIComponent(parseId(id, TERMINAL_ID_LENGTH))}`;

function printTerminals(terminals: TerminalView[]): void {
  printTable([
    ['ID', 'SUBSCRIBER', 'PROTOCOL', 'STATUS', 'HELD', 'REQUEST', 'QUEUED', 'UNREACHABLE AT'],
    ...terminals.map((terminal) => [
      ...[terminal.id, terminal.subscriber, terminal.protocol, `${terminal.status} (${LABELS[terminal.status]})`],
      ...[terminal.held ? 'yes' : 'no', terminal.request, terminal.queued, localTime(terminal.unreachableAt)],
    ]),
  ]);
}

export async function listTerminals(flags: JsonFlag): Promise<void> {
  const terminals = await new HostClient().call<TerminalView[]>('GET', 'terminals');
  if (flags.json) printJson(terminals);
  else printTerminals(terminals);
}

export async function switchTerminal(action: string, id: string, flags: JsonFlag): Promise<void> {
  const terminal = await new HostClient().call<TerminalView>('POST', `${pathOf(id)}/${action}`);
  if (flags.json) printJson(terminal);
  else printTerminals([terminal]);
}

export async function testTerminal(
  id: string,
  { json, ...test }: JsonFlag & { folder?: string; readOnly?: boolean },
): Promise<void> {
  const result = await new HostClient().callOnce<TerminalTestResult>('POST', `${pathOf(id)}/test`, { json: test });
  if (json) printJson(result);
  else
    printTable(
      result.steps.flatMap(({ outcome, step, detail, hint }) => [
        [outcome, step, detail],
        ...(hint ? [['', '', `→ ${hint}`]] : []),
      ]),
    );
  const failed = result.steps.find((step) => step.outcome === 'failed');
  if (!failed) return;
  process.stderr.write(
    `zashiki: ${oneLine(`${result.terminal} failed at "${failed.step}": ${failed.detail} ${failed.hint ?? ''}`.trim())}\n`,
  );
  process.exitCode = 1;
}
