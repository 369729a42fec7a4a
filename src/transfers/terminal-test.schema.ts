import { z } from 'zod';
import { checkRemoteFolder } from '../formats/jcl/remote-name.js';
import { parsed } from '../formats/fields.schema.js';

export const terminalTestSchema = z.strictObject({
  folder: parsed(checkRemoteFolder).optional().describe('Where to try writing. Default: the root'),
  readOnly: z.boolean().optional(),
});
export type TerminalTest = z.infer<typeof terminalTestSchema>;

export const terminalTestResultSchema = z.object({
  terminal: z.string(),
  ok: z.boolean(),
  steps: z.array(
    z.object({
      step: z.string(),
      outcome: z.enum(['ok', 'warning', 'failed']),
      detail: z.string(),
      hint: z.string().optional(),
    }),
  ),
});
export type TerminalTestResult = z.infer<typeof terminalTestResultSchema>;
