import { UsageError } from './errors.js';

export interface Problem {
  path: (string | number)[];
  message: string;
}

export function pathText(path: Problem['path']): string {
  return path.map((part, index) => (typeof part === 'number' ? `[${part}]` : index ? `.${part}` : part)).join('');
}

const SHOWN = 20;

/** Wrong fields of a request or site file, each with its place, so that a caller can point at the line. */
export class InvalidFields extends UsageError {
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    const shown = problems.slice(0, SHOWN);
    super(shown.map(({ path, message }) => (path.length ? `${pathText(path)}: ${message}` : message)).join('; '));
    this.problems = shown;
  }

  static of(issues: readonly { message: string; path?: readonly unknown[] }[]): InvalidFields {
    return new InvalidFields(
      issues.map(({ path = [], message }) => ({
        path: path.map((part) => (typeof part === 'number' ? part : String(part))),
        message,
      })),
    );
  }
}
