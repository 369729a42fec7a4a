import { type MacroName, MACROS } from '../../formats/jcl/commands.js';
import type { Assignment } from '../../formats/jcl/syntax.js';
import { UsageError } from '../../platform/errors.js';
import { HostClient } from '../../client/host-client.js';
import { randomHex } from '../../platform/random.js';
import { asZashikiError, exitCodeOf, Messages } from '../console.js';
import { deleteIfAsked } from '../../client/local-input.js';
import * as fdel from './fdel.js';
import * as fget from './fget.js';
import * as fset from './fset.js';
import {
  type Invocation,
  type Local,
  type MacroResult,
  type Parameters,
  readParameters,
  type Source,
} from './invocation.js';
import * as list from './list/list.js';
import { checkOutreq, runOutreq, runStatements, statementsOf } from './issue.js';

export interface MacroFlags {
  json?: boolean;
  warnExit?: number;
  commandId?: string;
  dryRun?: boolean;
}

interface Implementation {
  /** Finds what is wrong without a host and without data. */
  check: (parameters: Parameters) => unknown;
  run: (invocation: Invocation) => Promise<MacroResult>;
}

const withStatements = (macro: 'send' | 'recv'): Implementation => ({
  check: (parameters) => parameters.local.statementFile ?? statementsOf(macro, parameters),
  run: (invocation) => runStatements(macro, invocation),
});

const IMPLEMENTATIONS: Record<MacroName, Implementation> = {
  fset,
  lset: {
    check: fset.check,
    run: (invocation) => fset.run({ ...invocation, fields: { ...invocation.fields, kind: 'report' } }),
  },
  fget,
  fdel,
  list,
  send: withStatements('send'),
  recv: withStatements('recv'),
  outreq: { check: checkOutreq, run: runOutreq },
};

export async function checkMacro(
  macro: MacroName,
  assignments: Assignment[],
  source: Source,
  preset: Local = {},
): Promise<Parameters> {
  const parameters = readParameters(assignments, MACROS[macro].parameters, macro, source);
  Object.assign(parameters.local, preset);
  await IMPLEMENTATIONS[macro].check(parameters);
  return parameters;
}

/** Runs one batch command. It reports its own failure, and never rejects. */
export async function runMacro(
  macro: MacroName,
  assignments: Assignment[],
  source: Source,
  flags: MacroFlags,
  preset?: Local,
): Promise<{ result: MacroResult; exit: number }> {
  const messages = new Messages(`AZ${macro.toUpperCase()}`);
  try {
    const parameters = await checkMacro(macro, assignments, source, preset);
    const { local, fields } = parameters;
    const { commandId = randomHex(16), json = false, dryRun } = flags;
    if (!/^\w[\w.:-]{0,99}$/.test(commandId))
      throw new UsageError('--command-id takes 1 to 100 letters, digits and _ . : -');
    if (dryRun) fields.dryRun = true;
    messages.level = local.messageLevel ?? 3;
    const client = new HostClient(local.environment, (text) => messages.say('AZXW25', text));
    const result = await IMPLEMENTATIONS[macro].run({ ...parameters, client, messages, commandId, json });
    if (result.status === 'ABTASK') return { result, exit: 1 };
    await deleteIfAsked(local.workFile, (text) => messages.say('AZXW24', text));
    return { result, exit: result.status === 'DONE' ? 0 : (flags.warnExit ?? 0) };
  } catch (cause) {
    const error = asZashikiError(cause);
    messages.fail(error);
    return {
      result: {
        status: error.status,
        entries: [],
        requests: [],
        records: 0,
        bytes: 0,
        messages: [],
        error: error.message,
      },
      exit: exitCodeOf(error),
    };
  } finally {
    messages.endProgress();
  }
}
