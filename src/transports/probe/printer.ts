import { tryLprQueue } from '../lpr/print-lpr.js';
import { withPrinter } from '../print-stream.js';
import type { Endpoint } from '../transport.js';
import { failedStep, type ProbeStep } from './step.js';

const PATIENCE_SECONDS = 20;

/** Goes as far as is possible without printing. */
export async function probePrinter(given: Endpoint): Promise<ProbeStep[]> {
  const endpoint = { ...given, timeoutSeconds: Math.min(given.timeoutSeconds, PATIENCE_SECONDS) };
  const lpr = endpoint.protocol === 'lpr';
  try {
    await (lpr ? tryLprQueue(endpoint) : withPrinter(endpoint, undefined, () => Promise.resolve()));
    const detail = `${lpr ? 'the queue takes jobs' : 'the port takes connections'}; nothing was printed`;
    return [{ step: 'connect', outcome: 'ok', detail }];
  } catch (error) {
    return [failedStep('connect', error)];
  }
}
