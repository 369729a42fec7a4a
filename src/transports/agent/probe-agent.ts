import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { folderOf } from '../names.js';
import type { ProbeOptions } from '../probe/files.js';
import { failedStep, type ProbeStep } from '../probe/step.js';
import type { Transport } from '../transport.js';

const CONTENT = Buffer.from('Zashiki connection test. This file may be deleted.\r\n');

/** Tries each step of a transfer with an agent, up to the first that fails. Never throws. */
export async function probeAgent(
  transport: Transport | undefined,
  { tempPath, finalPath, readOnly }: ProbeOptions,
): Promise<ProbeStep[]> {
  if (!transport) {
    const hint = "run zashiki agent at the terminal, with a passive section and this terminal's token";
    return [{ step: 'connect', outcome: 'failed', detail: 'no agent is connected', hint }];
  }
  const steps: ProbeStep[] = [{ step: 'connect', outcome: 'ok', detail: 'the agent is connected' }];
  const passes = async (step: string, detail: string, action: () => Promise<unknown>): Promise<boolean> => {
    try {
      await action();
      steps.push({ step, outcome: 'ok', detail });
    } catch (error) {
      steps.push(failedStep(step, error));
    }
    return steps.at(-1)!.outcome === 'ok';
  };
  const write = async (): Promise<void> => {
    for (const path of [tempPath, finalPath]) await transport.makeFolder(folderOf(path));
    await transport.write(tempPath, Readable.from([CONTENT]), { kind: 'create' });
  };
  const readBack = async (): Promise<void> => {
    if (!CONTENT.equals(await buffer(transport.read(tempPath)))) throw new Error('other bytes came back');
  };

  const listed = await passes('list', 'the root folder', () => transport.list(''));
  if (listed && !readOnly && (await passes('write', `${CONTENT.length} bytes to "${tempPath}"`, write))) {
    await passes('read', 'the same bytes came back', readBack);
    const renamed = await passes('rename', `to "${finalPath}"`, () => transport.rename(tempPath, finalPath, false));
    await passes('delete', 'the test file', () => transport.remove(renamed ? finalPath : tempPath));
  }
  await transport.close();
  return steps;
}
