import { z } from 'zod';
import { idField, labelField } from '../formats/fields.schema.js';

const path = z.string().min(1);

const passiveSchema = z.strictObject({
  root: path,
  folders: z.record(z.string().regex(/^[\w-]{1,64}$/), path).default({}),
  subscriberQueues: z.boolean().default(false),
  when: z.enum(['always', 'loop']).default('always'),
});

const watchSchema = z.strictObject({
  folder: path,
  match: z.string().min(1).max(255).default('*'),
  fileId: idField,
  destination: idField.optional(),
  origin: idField.optional(),
  comment: labelField.optional(),
  stableSeconds: z.number().min(0).max(3600).default(5),
  doneSuffix: z
    .string()
    .regex(/^[\w.-]{1,32}$/, 'must be 1 to 32 letters, digits and . _ -')
    .optional(),
  sentFolder: path.optional(),
  refusedFolder: path.optional(),
  loop: z.boolean().default(false),
});

const commandSchema = z.strictObject({
  command: z.tuple([z.string().min(1)], z.string(), { error: 'must be a list: the program, then its arguments' }),
  timeoutSeconds: z.number().min(0.1).max(86_400).default(600),
});

const acceptorSchema = commandSchema.extend({ fileId: idField.optional() });

export const agentFileSchema = z.strictObject({
  url: z.url({ protocol: /^https?$/, error: 'must be a URL such as https://host.example:8720' }),
  token: z.string().regex(/^[!-~]+$/, 'must be a token from zashiki token create NAME --terminal ID'),
  caFile: path.optional(),
  stateFile: path.optional(),
  pollSeconds: z.number().min(0.01).max(3600).default(2),
  reconnectSeconds: z.number().min(0.05).max(3600).default(30),
  passive: passiveSchema.optional(),
  initiator: z.array(watchSchema).default([]),
  acceptor: z.array(acceptorSchema).default([]),
  printer: commandSchema.optional(),
});

export type AgentFile = z.infer<typeof agentFileSchema>;
export type Watch = z.infer<typeof watchSchema>;
export type LocalCommand = z.infer<typeof commandSchema>;
export type AcceptorRule = z.infer<typeof acceptorSchema>;
