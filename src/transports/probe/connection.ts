import { connect } from '../connect.js';
import { placeOf, quoted, SettingError, type Problem } from '../failures.js';
import type { Endpoint, Transport } from '../transport.js';
import { sniffProtocol } from './sniff.js';
import { failedStep, type ProbeStep } from './step.js';

type Stage = 'connect' | 'identity' | 'login' | 'root';

const STAGES: Record<Problem, Stage> = {
  unreachable: 'connect',
  protocol: 'connect',
  algorithms: 'connect',
  data: 'connect',
  'tls-refused': 'connect',
  'host-key': 'identity',
  certificate: 'identity',
  'tls-required': 'login',
  login: 'login',
  root: 'root',
};

/** Adds the steps up to the root folder. Returns the connection, and an endpoint that reaches the same server again. */
export async function probeConnection(
  endpoint: Endpoint,
  steps: ProbeStep[],
): Promise<{ transport: Transport; endpoint: Endpoint } | undefined> {
  let seenKey: string | undefined;
  const onHostKey = async (fingerprint: string): Promise<void> => {
    seenKey = fingerprint;
    await endpoint.onHostKey?.(fingerprint);
  };
  try {
    const transport = await connect({ ...endpoint, onHostKey });
    steps.push(...passedSteps(endpoint, seenKey).values());
    return { transport, endpoint: { ...endpoint, hostKey: endpoint.hostKey ?? seenKey } };
  } catch (error) {
    const problem = problemOf(error);
    const failedStage = problem ? STAGES[problem] : 'connect';
    // Found before any connection is made.
    const isLocal = error instanceof SettingError && error.detail.startsWith('the private key');
    for (const [stage, step] of passedSteps(endpoint, seenKey)) {
      if (stage === failedStage) {
        steps.push(failedStep(step.step, error, await findHint(endpoint, problem)));
        break;
      }
      if (!isLocal) steps.push(step);
    }
    return undefined;
  }
}

function passedSteps(endpoint: Endpoint, seenKey: string | undefined): Map<Stage, ProbeStep> {
  const ok = (step: string, detail: string): ProbeStep => ({ step, outcome: 'ok', detail });
  const steps = new Map<Stage, ProbeStep>([['connect', ok('connect', placeOf(endpoint))]]);
  if (endpoint.protocol === 'sftp') {
    const detail = endpoint.hostKey ? `${endpoint.hostKey}, as expected` : `${seenKey}, seen for the first time`;
    steps.set('identity', ok('host key', detail));
  } else if (endpoint.protocol !== 'ftp') {
    steps.set('identity', ok('certificate', `trusted for ${endpoint.serverName ?? endpoint.host}`));
  }
  steps.set('login', ok('login', `as ${quoted(endpoint.user)}`));
  steps.set('root', ok('root folder', endpoint.root ? quoted(endpoint.root) : 'the login folder'));
  return steps;
}

/** A hint that rests on a trial. No trial repeats a refused password, or sends one over a weaker connection. */
async function findHint(endpoint: Endpoint, problem: Problem | undefined): Promise<string | undefined> {
  if (problem === 'tls-required') {
    const error = await trial({ ...endpoint, protocol: 'ftps' });
    if (error === undefined) return 'set `protocol: ftps`, which was tried and works';
    return `set \`protocol: ftps\`${error instanceof SettingError ? `; then ${error.detail}: ${error.remedy}` : ''}`;
  }
  if (problem === 'algorithms' && endpoint.protocol === 'sftp' && !endpoint.legacyAlgorithms) {
    const anonymous = { password: undefined, privateKey: undefined, onHostKey: undefined };
    const error = await trial({ ...endpoint, ...anonymous, legacyAlgorithms: true });
    return problemOf(error) === 'algorithms'
      ? 'the old algorithms do not match either; enable a common one on the server'
      : 'set `legacyAlgorithms: true`, with which the server answers';
  }
  if (problem === 'root' && endpoint.root?.startsWith('/')) {
    const root = endpoint.root.replace(/^\/+/, '');
    const works = (await trial({ ...endpoint, root, onHostKey: undefined })) === undefined;
    return works ? `set \`root: ${root}\`, which is there below the login folder` : undefined;
  }
  if (problem === undefined || problem === 'protocol') {
    const spoken = await sniffProtocol(endpoint);
    if (spoken === undefined || spoken === endpoint.protocol) return undefined;
    if (spoken !== 'ftp') return `this port speaks another protocol: set \`protocol: ${spoken}\``;
    if (endpoint.protocol !== 'ftps')
      return 'this port speaks FTP: set `protocol: ftps`, or `protocol: ftp` without TLS';
  }
  return undefined;
}

/** The error of connecting, if any. */
async function trial(endpoint: Endpoint): Promise<unknown> {
  try {
    await (await connect(endpoint)).close();
    return undefined;
  } catch (error) {
    return error;
  }
}

function problemOf(error: unknown): Problem | undefined {
  return error instanceof SettingError ? error.problem : undefined;
}
