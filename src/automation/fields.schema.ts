import { z } from 'zod';

export const DEFAULT_JOB_SECONDS = 3600;

export const jobNameField = z
  .string()
  .regex(
    /^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,99}$/u,
    "must be the name of a file in the home's jobs/, without a folder or arguments",
  )
  .describe("An executable in the home's jobs/");

export const jobOptions = {
  args: z
    .array(
      z
        .string()
        .max(1024)
        .regex(/^[^\p{Cc}]*$/u, 'must not hold line breaks or control characters'),
    )
    .max(64)
    .optional()
    .describe("The job's arguments. No shell reads them"),
  timeoutSeconds: z.number().positive().max(604_800).optional().describe(`Default: ${DEFAULT_JOB_SECONDS}`),
  rerun: z.boolean().optional().describe('It is safe to start the job again after a crash has cut it off'),
};

export const jobSchema = z.strictObject({ job: jobNameField, ...jobOptions });
export type Job = z.infer<typeof jobSchema>;

function isWebhook(text: string): boolean {
  if (!/^https?:\/\/\S+$/i.test(text) || !URL.canParse(text)) return false;
  const { username, password } = new URL(text);
  return !username && !password;
}

export const webhookField = z
  .string()
  .max(2000)
  .refine(isWebhook, 'must be an http:// or https:// URL without a user or password');

/** A webhook's path may be its password, so records name only the server. */
export const serverOf = (url: string): string => new URL(url).origin;

export const secretField = z
  .string()
  .min(1)
  .max(1000)
  .optional()
  .describe("Signs the webhook. Default: the home's webhook.secret");

export const DEFAULT_RETRY_MINUTES = 1440;
export const retryMinutesField = z
  .int()
  .min(0)
  .max(99_999)
  .optional()
  .describe(`How long a failed call is retried. Default: ${DEFAULT_RETRY_MINUTES}`);

export const rowIdField = z.coerce.number({ error: 'must be a number' }).int().min(1);

/** These lists come newest first. */
export const newestFirstFields = {
  after: z.coerce.number().int().min(0).default(0).describe('The cursor of the last item of the page before'),
  limit: z.coerce.number().int().min(1).max(200).default(50),
};
