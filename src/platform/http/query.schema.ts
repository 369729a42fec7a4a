import { z } from 'zod';

/** A yes or no in a query string. */
export const flag = z.stringbool().default(false);

export const MAX_PAGE = 1000;

export const pageFields = {
  after: z.coerce.number().int().min(0).default(0).describe('The cursor of the last item of the page before'),
  limit: z.coerce.number().int().min(1).max(MAX_PAGE).default(MAX_PAGE),
};
