import { z } from 'zod';
import { catalogRowSchema } from '../../directory/catalog.schema.js';
import { idField, labelField, oneOf, parsed, terminalField } from '../../formats/fields.schema.js';
import { ID_LENGTH, parseId } from '../../formats/jcl/identifiers.js';
import { checkRemoteFolder, splitRemoteName } from '../../formats/jcl/remote-name.js';
import { jobNameField, jobOptions, retryMinutesField, secretField, serverOf, webhookField } from '../fields.schema.js';

export const ANY = '*';
const idOrAny = parsed((text) => (text === ANY ? text : parseId(text, ID_LENGTH)));

/** Each action, with the fields that only it reads. */
const ACTIONS = {
  job: ['args', 'timeoutSeconds', 'rerun'],
  webhook: ['secret', 'retryMinutes'],
  forward: ['params'],
} as const;
type Action = keyof typeof ACTIONS;
const ACTION_NAMES = Object.keys(ACTIONS) as Action[];

export const triggerSchema = z
  .strictObject({
    on: oneOf(['input', 'output', 'waiting']).describe(
      'input: store, collect. output: deliver, print. waiting: a request waits for an operator',
    ),
    outcome: oneOf(['success', 'failure']).optional().describe('Default: success'),
    file: idOrAny.describe('A file ID, or * for every file that has no trigger of its own'),
    destination: idOrAny.optional().describe('Key of an input row. Default: *'),
    origin: idOrAny.optional().describe('Key of an output row. Default: *'),
    match: catalogRowSchema.shape.match,
    id: idField.optional().describe('Tells apart several jobs, webhooks or forwards for the same event'),
    job: jobNameField.optional(),
    ...jobOptions,
    webhook: webhookField.optional(),
    secret: secretField,
    retryMinutes: retryMinutesField,
    forward: terminalField.optional().describe('The terminal to deliver the entry to'),
    params: z.string().max(4096).optional().describe('Of the forwarded delivery, as on the command line'),
  })
  .superRefine((trigger, context) => {
    const problem = (path: string[], message: string): void => context.addIssue({ code: 'custom', path, message });
    if (ACTION_NAMES.filter((action) => trigger[action] !== undefined).length !== 1)
      problem([], 'needs exactly one of job, webhook and forward. For two actions write two triggers');
    for (const action of ACTION_NAMES.filter((name) => trigger[name] === undefined)) {
      for (const key of ACTIONS[action]) if (trigger[key] !== undefined) problem([key], `is only for a ${action}`);
    }
    if (trigger.origin !== undefined && trigger.on !== 'output')
      problem(['origin'], "is only for on: output; name the terminal's side with match");
    if (trigger.destination !== undefined && trigger.on !== 'input')
      problem(['destination'], "is only for on: input; name the terminal's side with match");
    if (trigger.on === 'waiting' && trigger.outcome) problem(['outcome'], 'does not belong with on: waiting');
    if (trigger.forward && (trigger.on !== 'input' || trigger.outcome === 'failure'))
      problem(['forward'], 'is only for a successful input: after an output it could loop');
  });
export type TriggerDefinition = z.infer<typeof triggerSchema>;

export const actionOf = (trigger: TriggerDefinition): Action =>
  ACTION_NAMES.find((action) => trigger[action] !== undefined) ?? 'job';

export const targetOf = ({ job, forward, webhook }: TriggerDefinition): string => job ?? forward ?? serverOf(webhook!);

/**
 * Without the target, so that applying another job replaces the old one and does not run beside it.
 * The outbox relies on its first three words.
 */
export function triggerKey(trigger: TriggerDefinition): string {
  const { on, outcome = 'success', file, destination, origin, match, id } = trigger;
  return [on, on !== 'waiting' && outcome, file, destination ?? origin ?? ANY, match, actionOf(trigger), id]
    .filter(Boolean)
    .join(' ');
}

export const indexPageSchema = z.strictObject({
  terminal: terminalField,
  folder: parsed((folder) => splitRemoteName(checkRemoteFolder(folder)).join('/'))
    .optional()
    .describe("Below the terminal's root, which is /. Default: every folder that is delivered to"),
  name: z
    .string()
    .regex(/^\w[\w.-]{0,99}$/, 'must be a file name of letters, digits and . _ -')
    .optional()
    .describe('Default: index.html'),
  title: labelField.optional(),
  template: z.string().min(1).max(262_144).optional().describe('ひな型, in Mustache. Default: a plain table'),
});
export type IndexPageDefinition = z.infer<typeof indexPageSchema>;

export const indexPageKey = ({ terminal, folder }: Pick<IndexPageDefinition, 'terminal' | 'folder'>): string =>
  folder === undefined ? terminal : `${terminal} /${folder}`;
