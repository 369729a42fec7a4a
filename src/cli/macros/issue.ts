import type { CommandResult } from '../../batch/command.schema.js';
import { RECV_STATEMENT, SEND_STATEMENT } from '../../formats/jcl/commands.js';
import { parseStatements } from '../../formats/jcl/statements.js';
import { type Fields, ignored, translate, within } from '../../formats/jcl/values.js';
import { defined } from '../../platform/objects.js';
import { deleteIfAsked, readDocument } from '../../client/local-input.js';
import { answerOf } from './answer.js';
import { type Invocation, type MacroResult, need, type Parameters } from './invocation.js';
import { waitForRequests } from './wait.js';
import { openStep, type WorkFile } from './work-file.js';

const FOR_THE_COMMAND = ignored('REQERR', 'WAIT', 'RRMD', 'TRNERR');

const KINDS = {
  send: { route: 'deliver', verb: 'SEND', table: SEND_STATEMENT, needs: { fileId: 'FLID', destination: 'AKSCD' } },
  recv: { route: 'collect', verb: 'RECV', table: RECV_STATEMENT, needs: { fileId: 'FLID', origin: 'HKSCD' } },
} as const;

/** The statements of the PARFILE over the command's own values, or the command alone. */
export async function statementsOf(
  macro: keyof typeof KINDS,
  { fields, local, source }: Parameters,
): Promise<Fields[]> {
  const { verb, table, needs } = KINDS[macro];
  const common = defined({ ...fields, issueAgain: undefined, continueOnError: undefined });
  const complete = (statement: Fields): Fields => {
    for (const [field, parameter] of Object.entries(needs)) need(statement[field], parameter);
    return statement;
  };
  if (!local.statementFile) return [complete(common)];
  const { path } = local.statementFile;
  return parseStatements(await readDocument('PARFILE', path), verb, 'PARFILE').map(({ line, assignments }) =>
    within(`PARFILE line ${line}`, () => {
      const own = translate(source.expand(assignments), { ...table, ...FOR_THE_COMMAND }, `parameter of //${verb}`);
      return complete({ ...common, ...own, source: `PARFILE line ${line}` });
    }),
  );
}

async function issue(invocation: Invocation, route: string, body: (work?: WorkFile) => Fields): Promise<MacroResult> {
  const { client, commandId, local, messages } = invocation;
  const work = await openStep(local.workFile, route === 'collect');
  const json = { ...body(work), step: work?.step };
  const issued = await answerOf(
    invocation,
    client.call<CommandResult>('POST', `commands/${route}`, { json, commandId }),
  );
  const [first, ...more] = issued.requests;
  if (first !== undefined && !local.wait)
    messages.say('AZXN03', more.length === 0 ? `request ${first}` : `${more.length + 1} requests, from ${first}`);
  const result = await waitForRequests(invocation, issued);
  if (result.status !== 'ABTASK') await deleteIfAsked(local.statementFile, (text) => messages.say('AZXW24', text));
  return result;
}

export async function runStatements(macro: keyof typeof KINDS, invocation: Invocation): Promise<MacroResult> {
  const statements = await statementsOf(macro, invocation);
  const { issueAgain, continueOnError } = invocation.fields;
  return issue(invocation, KINDS[macro].route, () => ({ statements, issueAgain, continueOnError }));
}

export function checkOutreq({ fields, local }: Parameters): void {
  need(fields.destination ?? fields.entryId ?? local.workFile, 'AKSCD, FMCD or REQWRK');
}

export function runOutreq(invocation: Invocation): Promise<MacroResult> {
  return issue(invocation, 'deliver-each', (work) => ({ ...invocation.fields, onlyStep: work?.makesEntries }));
}
