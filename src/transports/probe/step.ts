import { messageOf, oneLine } from '../../platform/errors.js';
import { SettingError } from '../failures.js';

export interface ProbeStep {
  step: string;
  outcome: 'ok' | 'warning' | 'failed';
  detail: string;
  hint?: string;
}

/** Without a hint of the caller's, the error's own remedy serves. */
export function failedStep(step: string, error: unknown, hint?: string): ProbeStep {
  const cause = originOf(error);
  if (cause instanceof SettingError)
    return { step, outcome: 'failed', detail: cause.detail, hint: hint ?? cause.remedy };
  // A transport's message reads "place: cause; remedy".
  const message = oneLine(messageOf(cause));
  const [, detail = message, remedy] = /^\S+:\/\/\S+: (.*); (.*)$/.exec(message) ?? [];
  return { step, outcome: 'failed', detail, hint: hint ?? remedy };
}

/** The error behind a copy that was marked `untouched`. */
export function originOf(error: unknown): unknown {
  return error instanceof Error && error.cause instanceof SettingError ? error.cause : error;
}
