import { z } from 'zod';
import { MOST_COUNTED } from './limits.js';

export const dashboardSchema = z.object({
  since: z.iso.datetime().describe('18:00 yesterday, where last night begins'),
  counts: z
    .object({
      failed: z.int().describe('Requests that have failed since then'),
      undelivered: z.int().describe('Entries that are still pending after a failed delivery'),
      inDoubt: z.int(),
      waiting: z.int(),
      running: z.int(),
      queued: z.int(),
    })
    .describe(`Each is counted up to ${MOST_COUNTED}`),
  night: z.object({
    from: z.iso.datetime().describe('Later than `since` when there were too many requests to add up'),
    subscribers: z.array(
      z.object({
        code: z.string(),
        name: z.string().nullable(),
        delivered: z.int(),
        collected: z.int(),
        failed: z.int(),
        cancelled: z.int(),
        open: z.int().describe('Not ended yet, among the latest requests'),
        bytes: z.int(),
        lastAt: z.iso.datetime().nullable(),
      }),
    ),
  }),
  hours: z
    .array(z.object({ at: z.iso.datetime(), inputs: z.int(), outputs: z.int(), failures: z.int() }))
    .describe('The last 24, less those that lie too many events back to be counted whole'),
});
export type Dashboard = z.infer<typeof dashboardSchema>;
