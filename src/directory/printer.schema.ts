import { z } from 'zod';
import { oneOf, parsed } from '../formats/fields.schema.js';
import { checkRemoteName } from '../formats/jcl/remote-name.js';
import { renderSettingsSchema } from '../formats/report/report.schema.js';

/** What makes a terminal a printer (プリンタ端末). */
export const printerSchema = renderSettingsSchema.extend({
  paperCheck: oneOf(['always', 'never', 'on-change']).optional().describe('用紙確認. Default: on-change'),
  resumePages: z.int().min(0).max(999).optional().describe('Pages that a recovery goes back. Default: 3'),
  bufferKilobytes: z
    .int()
    .min(0)
    .max(2 ** 20)
    .optional()
    .describe('What the printer can have taken but not printed; a recovery goes back this far too. Default: 256'),
  remoteName: parsed((name) => checkRemoteName(name, 'deliver'))
    .optional()
    .describe('Over FTP and SFTP: the name of each job. Default: ????????.PRN'),
});
export type Printer = z.infer<typeof printerSchema>;
