import { z } from 'zod';
import { rightsField } from '../auth/auth.schema.js';
import { isRoutingWord } from '../formats/jcl/identifiers.js';
import { checkRemoteFolder, checkRemoteName } from '../formats/jcl/remote-name.js';
import { type Code, NEWLINES, type Newline } from '../formats/text/codes.js';
import { UsageError } from '../platform/errors.js';
import { codeField, idField, labelField, oneOf, parsed, terminalField } from '../formats/fields.schema.js';
import { printerSchema } from './printer.schema.js';

const port = z.int().min(1).max(65535);
const line = z
  .string()
  .min(1)
  .max(1024)
  .regex(/^[^\p{Cc}]*$/u, 'must not hold line breaks or control characters');
const pem = z
  .string()
  .min(1)
  .max(2 ** 18);

function fileNameTemplate(template: string, placeholders: string[]): string {
  const bare = placeholders.reduce((text, name) => text.replaceAll(`{${name}}`, 'x'), template);
  if (/[{}/\\¥￥]/.test(bare)) {
    throw new UsageError(
      `must be a file name without a folder. It may hold ${placeholders.map((name) => `{${name}}`).join(', ')}.`,
    );
  }
  checkRemoteName(bare, 'deliver');
  return template;
}

export const credentialFields = {
  password: line.optional(),
  privateKey: pem.optional().describe('The text of an SSH private key'),
  passphrase: line.optional(),
};

const connectionFields = z.strictObject({
  protocol: oneOf(['sftp', 'ftp', 'ftps', 'ftps-implicit', 'agent', 'raw', 'lpr']),
  host: z
    .string()
    .regex(/^[\w.:-]{1,253}$/, 'must be a host name or an address, without protocol or path')
    .optional(),
  port: port.optional().describe('Default: 22, 21, 990 for ftps-implicit, 9100 for raw, 515 for lpr'),
  user: line.optional(),
  ...credentialFields,
  hostKey: z
    .string()
    .regex(/^SHA256:[A-Za-z0-9+/]{43}=?$/, 'must be a fingerprint as ssh-keygen -l prints it: SHA256:…')
    .optional()
    .describe('Absent: the first key seen is recorded and then required'),
  legacyAlgorithms: z.boolean().optional(),
  ca: pem.optional().describe('PEM certificates to trust for FTPS'),
  serverName: line.optional(),
  root: line.optional().describe('Every remote name stays below it. Default: the login folder'),
  dataMode: oneOf(['passive', 'active']).optional(),
  activePorts: z
    .tuple([port, port])
    .refine(([first, last]) => first <= last, 'must be [first, last]')
    .optional(),
  nameCode: codeField.pipe(z.enum(['utf-8', 'shift_jis', 'euc-jp'])).optional(),
  timeoutSeconds: z
    .number()
    .min(0.1)
    .max(3600)
    .optional()
    .describe('Without progress. Default: 60; for raw and lpr 600'),
  stableSeconds: z.number().min(0).max(3600).optional().describe('How long a remote file must hold still. Default: 2'),
  publish: oneOf(['rename', 'direct']).optional().describe('direct: for servers that cannot rename'),
  append: oneOf(['in-place', 'aside']).optional().describe('aside: hide the file while appending to it'),
  tempName: parsed((template) => {
    if (!template.includes('{id}') || template.includes('?')) throw new UsageError('must hold {id}, and no ?.');
    return fileNameTemplate(template, ['id']);
  }).optional(),
  tempFolder: parsed(checkRemoteFolder).optional(),
  removableDrives: z
    .array(z.string().regex(/^[A-Z0-9]$/, 'must be one capital letter or digit'))
    .max(36)
    .optional()
    .describe("An agent's drives whose transfers wait for request confirm (媒体確認)"),
  queue: z
    .string()
    .regex(/^[!-~]{1,64}$/, 'must be 1 to 64 half-width characters without spaces')
    .optional()
    .describe('For lpr: the name of the queue. Default: lp'),
});

const AGENT_FIELDS = new Set([
  ...['protocol', 'timeoutSeconds', 'stableSeconds', 'publish', 'append'],
  ...['tempName', 'tempFolder', 'removableDrives'],
]);

const SOCKET_FIELDS = new Set(['protocol', 'host', 'port', 'timeoutSeconds', 'queue']);

/** Only a printer is reached this way. */
export const isPrintProtocol = (protocol: string | undefined): protocol is 'raw' | 'lpr' =>
  protocol === 'raw' || protocol === 'lpr';

export const connectionSchema = connectionFields.superRefine((connection, context) => {
  const refuse = (name: string, message: string): void => context.addIssue({ code: 'custom', path: [name], message });
  if (connection.protocol === 'agent') {
    for (const name of Object.keys(connection))
      if (!AGENT_FIELDS.has(name)) refuse(name, 'is not for protocol agent, whose own file names its folders');
    return;
  }
  if (connection.queue !== undefined && connection.protocol !== 'lpr') refuse('queue', 'is only for protocol lpr');
  if (isPrintProtocol(connection.protocol)) {
    for (const name of Object.keys(connection))
      if (!SOCKET_FIELDS.has(name)) refuse(name, `is not for protocol ${connection.protocol}`);
    if (connection.host === undefined) refuse('host', 'is needed');
    return;
  }
  for (const name of ['host', 'user'] as const) if (connection[name] === undefined) refuse(name, 'is needed');
  if (connection.removableDrives) refuse('removableDrives', 'is only for protocol agent');
});

export const terminalTypeField = z
  .string()
  .regex(/^[a-z][a-z0-9]{0,7}$/i, 'must be 1 to 8 letters and digits, such as PFS')
  .toUpperCase();

export const terminalSchema = z.strictObject({
  id: terminalField.refine((id) => !isRoutingWord(id), 'ANY, AUTO and AUTOnn are not IDs of a terminal'),
  name: labelField.optional(),
  subscriber: idField.describe('Home subscriber (基本所属)'),
  sharedWith: z.array(idField).max(1000).optional().describe('Other subscribers (拡張所属)'),
  servesSubscriberQueues: z.boolean().optional().describe('false: takes no ANY requests'),
  type: terminalTypeField.optional().describe('P… defaults to shift_jis and crlf, U… to utf-8 and lf. Default: PFS'),
  code: codeField.optional(),
  newline: oneOf(NEWLINES).optional(),
  retrySeconds: z.number().min(0.1).max(86_400).optional().describe('Longest pause between retries. Default: 120'),
  driveStyle: oneOf(['none', 'folder', 'colon']).optional().describe('DV=C as nothing, /C/ or C:'),
  noticeNames: z
    .record(
      z.string().regex(/^[A-Z0-9]$/),
      parsed((template) => fileNameTemplate(template, ['name', 'stem', 'fileId'])),
    )
    .optional()
    .describe('Name of the notice file for each ACPT letter'),
  rights: rightsField,
  printer: printerSchema.optional().describe('Makes it a printer (プリンタ端末), which takes only print requests'),
  printers: z
    .array(terminalField)
    .max(1000)
    .optional()
    .describe("The printers that it controls (制御対象プリンタ), its default first. Default: its subscribers'"),
  connection: connectionSchema.optional(),
});

export type Connection = z.infer<typeof connectionSchema>;
export type Credentials = Pick<Connection, keyof typeof credentialFields>;
export type TerminalDefinition = z.infer<typeof terminalSchema>;

export const hasAgent = (terminal: TerminalDefinition): boolean => terminal.connection?.protocol === 'agent';

export const typeOf = (terminal: TerminalDefinition): string => terminal.type ?? 'PFS';

export function textStyleOf(terminal: TerminalDefinition): { code: Code; newline: Newline } {
  const unix = typeOf(terminal).startsWith('U');
  return { code: terminal.code ?? (unix ? 'utf-8' : 'shift_jis'), newline: terminal.newline ?? (unix ? 'lf' : 'crlf') };
}

export const subscribersOf = (terminal: TerminalDefinition): string[] => [
  ...new Set([terminal.subscriber, ...(terminal.sharedWith ?? [])]),
];

/** A printer that is out of paper takes nothing until someone has refilled it, and then goes on by itself. */
export const timeoutSecondsOf = (connection: { protocol?: string; timeoutSeconds?: number } | undefined): number =>
  connection?.timeoutSeconds ?? (isPrintProtocol(connection?.protocol) ? 600 : 60);
