import { probeConnection } from './probe/connection.js';
import { FileProbe, type ProbeOptions } from './probe/files.js';
import { probePrinter } from './probe/printer.js';
import { failedStep, type ProbeStep } from './probe/step.js';
import type { Endpoint } from './transport.js';

export type { ProbeOptions, ProbeStep };

/** Tries each thing that an exchange needs, and says which setting would help where one fails. Never throws. */
export async function probeEndpoint(endpoint: Endpoint, options: ProbeOptions): Promise<ProbeStep[]> {
  if (endpoint.protocol === 'raw' || endpoint.protocol === 'lpr') return probePrinter(endpoint);
  const steps: ProbeStep[] = [];
  try {
    const connection = await probeConnection(endpoint, steps);
    if (connection) await new FileProbe(connection.endpoint, connection.transport, options, steps).run();
  } catch (error) {
    steps.push(failedStep('test', error));
  }
  return steps;
}
