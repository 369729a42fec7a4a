import { z } from 'zod';
import type { Form, Page } from '../formats/report/page.js';
import { LAST_PREVIEW_RECORD, PREVIEW_CHARACTERS } from './limits.js';

export const recordsQuerySchema = z.strictObject({
  from: z.coerce.number().int().min(1).max(LAST_PREVIEW_RECORD).default(1).describe('The first record to show'),
});

export const recordsPreviewSchema = z.object({
  records: z.array(
    z.object({
      text: z.string(),
      hex: z.boolean().describe('The record is not text in its code, so its bytes are shown'),
      cut: z.boolean().describe(`Only the first ${PREVIEW_CHARACTERS} characters are shown`),
    }),
  ),
});
export type RecordsPreview = z.infer<typeof recordsPreviewSchema>;

export const pageQuerySchema = z.strictObject({ page: z.coerce.number().int().min(1).default(1) });

export interface PagePreview {
  form: Form;
  page: Page;
}
