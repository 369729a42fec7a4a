import type { z } from 'zod';

/** A section of the site file whose records `SiteRecords` keeps. */
export interface Section<Schema extends z.ZodType<object> = z.ZodType<object>> {
  name: string;
  schema: Schema;
  /** What makes two records the same record. */
  keyOf(this: void, record: z.output<Schema>): string;
  /** Top-level fields that are stored sealed and never exported. Left out on apply, they keep their value. */
  secrets?: readonly string[];
}

export const section = <const Name extends string, Schema extends z.ZodType<object>>(
  definition: Section<Schema> & { name: Name },
): Section<Schema> & { name: Name } => definition;
