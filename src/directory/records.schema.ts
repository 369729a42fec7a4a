import { z } from 'zod';
import { rightsField } from '../auth/auth.schema.js';
import { checkRemoteFolder } from '../formats/jcl/remote-name.js';
import { parsePluginNames, parsePluginOptions } from '../formats/jcl/shared-parameters.js';
import { NEWLINES } from '../formats/text/codes.js';
import { findProfile } from '../formats/zengin/profiles.js';
import type { PluginChain } from '../plugins/run-pipeline.js';
import {
  codeField,
  daysField,
  idField,
  labelField,
  oneOf,
  parsed,
  pluginChainSchema,
  priorityField,
  terminalField,
} from '../formats/fields.schema.js';
import { terminalTypeField } from './terminal.schema.js';

export const DEFAULT_HOST_SUBSCRIBER = 'AZSYSTEM';
export const UNKNOWN_SUBSCRIBER = 'UNKNOWN';

export const subscriberSchema = z.strictObject({
  code: idField,
  name: labelField.optional(),
  kind: oneOf(['terminal', 'host', 'shared']).optional().describe('Default: shared'),
  rights: rightsField,
});

const checked = (read: (text: string) => unknown): z.ZodType<string, string> =>
  parsed((text) => {
    read(text);
    return text;
  });

export const pluginDefaultSchema = z.strictObject({
  plugin: checked(parsePluginNames).describe('As PLUGIN'),
  options: checked(parsePluginOptions).optional().describe('As PLUGOPT'),
  parameters: pluginChainSchema.shape.parameters.describe('The text of PLUGPRM'),
  parameters2: pluginChainSchema.shape.parameters2.describe('The text of PLUGPRM2'),
});

export function chainOf({ plugin, options, ...parameters }: z.infer<typeof pluginDefaultSchema>): PluginChain {
  return { names: parsePluginNames(plugin), options: parsePluginOptions(options ?? ''), ...parameters };
}

export const DEFAULT_DUPLICATE_DAYS = 180;
/** Less than a year: a request's date has no year, and next year's payments may well be the same. */
export const MAX_DUPLICATE_DAYS = 300;

export const bankRuleSchema = z.strictObject({
  format: z.string().min(1).max(60).describe('An ID from zashiki zengin formats, such as transfer, or a 種別コード'),
  bank: checked(findProfile).optional().describe("Check by this bank's rules"),
  duplicateDays: z
    .int()
    .min(0)
    .max(MAX_DUPLICATE_DAYS)
    .optional()
    .describe(`Hold payments that also came within so many days. Default: ${DEFAULT_DUPLICATE_DAYS}; 0: never`),
});
export type BankRule = z.infer<typeof bankRuleSchema>;

export const fileSchema = z.strictObject({
  id: idField,
  name: labelField.optional(),
  code: codeField.optional().describe('Code of what fset reads and fget writes'),
  newline: oneOf(NEWLINES).optional().describe('Line end that fget writes. Default: lf'),
  reuse: z.boolean().optional().describe('保存区分. false: the data goes as soon as an entry is erased'),
  keepDays: daysField.optional().describe('出力済保存日数: fdel keeps a done entry this long'),
  expiryDays: daysField.optional().describe('消去期限: fdel purges a pending entry after this long'),
  priority: priorityField.optional(),
  unit: oneOf(['file', 'origin', 'entry']).optional().describe('受信単位: the only output unit allowed'),
  ordered: z.boolean().optional().describe('A later entry never overtakes an earlier one'),
  restricted: z.boolean().optional().describe('A terminal user needs a right to it (アクセス権)'),
  zengin: bankRuleSchema.optional().describe('A 全銀 bank file: checked on every way in'),
  onStore: pluginDefaultSchema.optional().describe('Plugins for fset and collections'),
  onExtract: pluginDefaultSchema.optional().describe('Plugins for fget'),
});
export type FileDefinition = z.infer<typeof fileSchema>;

export const virtualDriveSchema = z
  .strictObject({
    drive: z.enum(['*', '+', '-', '/']),
    terminal: terminalField.optional(),
    type: terminalTypeField.optional(),
    device: z
      .string()
      .regex(/^[a-z0-9]$/i, 'must be one letter or digit')
      .toUpperCase()
      .optional(),
    folder: parsed(checkRemoteFolder).optional(),
  })
  .refine(({ terminal, type }) => (terminal === undefined) !== (type === undefined), 'needs either terminal or type');
export type VirtualDriveDefinition = z.infer<typeof virtualDriveSchema>;
