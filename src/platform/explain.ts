import { isDiskFull, messageOf, ZashikiError } from './errors.js';

/** Any failure on the host as an error for the user. `undefined` marks a fault that nobody foresaw. */
export function explain(error: unknown): ZashikiError | undefined {
  if (error instanceof ZashikiError) return error;
  if (isDiskFull(error)) {
    return new ZashikiError(
      'no-space',
      'The disk of the host is full. Free some space, for example with fdel, and try again.',
    );
  }
  return undefined;
}

export function unforeseen(error: unknown): ZashikiError {
  return new ZashikiError('failed', `The host failed: ${messageOf(error)}. Its log has the details.`);
}
