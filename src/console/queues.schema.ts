import { z } from 'zod';
import { idField, terminalField } from '../formats/fields.schema.js';
import { terminalViewSchema } from '../queue/request.schema.js';
import { MOST_COUNTED } from './limits.js';
import { limitField } from './search.schema.js';

export const queuesSchema = z.object({
  terminals: z.array(terminalViewSchema).describe(`Each queue is counted up to ${MOST_COUNTED}`),
  subscribers: z
    .array(z.object({ code: z.string(), name: z.string().nullable(), queued: z.int() }))
    .describe('Those whose own queue holds a request'),
});
export type Queues = z.infer<typeof queuesSchema>;

export const lineQuerySchema = z
  .strictObject({
    terminal: terminalField.optional().describe("Its own queue, merged with the subscribers' that it serves"),
    subscriber: idField.optional(),
    after: z
      .string()
      .regex(/^\d{1,2}_-?\d{1,15}$/, 'must be `next` of the page before')
      .optional(),
    limit: limitField,
  })
  .refine(({ terminal, subscriber }) => !terminal !== !subscriber, 'Name either a terminal or a subscriber.');
export type LineQuery = z.infer<typeof lineQuerySchema>;
