/** What went wrong, as far as the caller must tell cases apart. It decides the HTTP status and the exit code. */
export type Fault =
  'usage' | 'not-found' | 'conflict' | 'data' | 'no-space' | 'unauthorized' | 'forbidden' | 'unreachable' | 'failed';

/** An error for the user: one line with the cause, the place and the remedy. */
export class ZashikiError extends Error {
  constructor(
    readonly fault: Fault,
    message: string,
    /** The manual's status word, such as `RECNFD` or `LNERR`. */
    readonly status: string = 'ABTASK',
  ) {
    super(message);
    this.name = new.target.name;
  }
}

/** Wrong parameters or settings. Nothing was changed. */
export class UsageError extends ZashikiError {
  constructor(message: string) {
    super('usage', message, 'PRMERR');
  }
}

/** The content of a file is wrong, or cannot be written in the form asked for. Trying again does not help. */
export class DataError extends ZashikiError {
  constructor(message: string, status = 'ABTASK') {
    super('data', message, status);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or driver error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG', 'SQLITE_FULL'].includes(codeOf(error) ?? '');
}

/** Makes text from users or servers safe to show on one line of a console or log. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (char) =>
    char === '\n' ? '\\n' : char === '\r' ? '\\r' : `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Ends a message with a full stop, so that another can follow it. */
export function sentence(text: string): string {
  return /[.?]$/.test(text) ? text : `${text}.`;
}
