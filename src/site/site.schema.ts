import { z } from 'zod';
import { userSchema } from '../auth/auth.schema.js';
import { automationSections } from '../automation/sections.schema.js';
import { bankSections } from '../directory/bank.schema.js';
import { catalogRowSchema } from '../directory/catalog.schema.js';
import { menuSections } from '../directory/menu.schema.js';
import { printingSections, reportSchema } from '../directory/printing.schema.js';
import { fileSchema, pluginDefaultSchema, subscriberSchema, virtualDriveSchema } from '../directory/records.schema.js';
import type { Section } from '../directory/section.schema.js';
import { connectionSchema, terminalSchema } from '../directory/terminal.schema.js';
import { flag } from '../platform/http/query.schema.js';

/** The sections that `SiteRecords` keeps. */
export const SECTIONS: Section[] = [...printingSections, ...bankSections, ...automationSections, ...menuSections];

export const siteSchema = z
  .strictObject({
    subscribers: z.array(subscriberSchema),
    terminals: z.array(terminalSchema),
    files: z.array(fileSchema),
    reports: z.array(reportSchema),
    catalog: z.array(catalogRowSchema),
    virtualDrives: z.array(virtualDriveSchema),
    users: z.array(userSchema),
    ...(Object.fromEntries(SECTIONS.map(({ name, schema }) => [name, z.array(schema)])) as object),
  })
  .partial();
export type Site = z.infer<typeof siteSchema>;

const path = z.string().min(1).optional().describe('A path from the folder of the site file');
const pluginDefault = pluginDefaultSchema.extend({ parametersFile: path, parameters2File: path }).optional();

/** A site as its file has it: where the API takes a text, the file may name a file that holds it. */
export const siteFileSchema = siteSchema
  .extend({
    terminals: z.array(
      terminalSchema.extend({ connection: connectionSchema.extend({ privateKeyFile: path, caFile: path }).optional() }),
    ),
    files: z.array(fileSchema.extend({ onStore: pluginDefault, onExtract: pluginDefault })),
  })
  .partial()
  .meta({ title: 'Zashiki site file' });

export const applyQuerySchema = z.strictObject({
  dryRun: flag,
  prune: flag.describe('Remove the records that a given section does not list. Subscribers, files and reports stay'),
});
export type ApplyOptions = z.infer<typeof applyQuerySchema>;

export const applyResultSchema = z.object({
  dryRun: z.boolean(),
  changes: z.array(
    z.object({ section: z.string(), key: z.string(), change: z.enum(['created', 'updated', 'unchanged', 'removed']) }),
  ),
});
export type ApplyResult = z.infer<typeof applyResultSchema>;
