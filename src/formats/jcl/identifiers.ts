import { UsageError } from '../../platform/errors.js';

export const ID_LENGTH = 16;
export const TERMINAL_ID_LENGTH = 8;

/** Folds a code or ID to upper case and checks it. With `pattern`, `*` is allowed. */
export function parseId(text: string, length: number, pattern = false): string {
  const shape = pattern ? /^[a-z0-9*][\w.@#$*-]*$/i : /^[a-z0-9][\w.@#$-]*$/i;
  if (!shape.test(text) || text.length > length) {
    throw new UsageError(
      `"${text.slice(0, 40)}" is not a valid ID. Use 1 to ${length} half-width letters, digits and _ . @ # $ -, starting with a letter or digit.`,
    );
  }
  return text.toUpperCase();
}

/** A subscriber's code, or `WS:<terminal>` for that terminal's home. */
export function parseSubscriber(text: string, pattern = false): string {
  return /^WS:/i.test(text) ? `WS:${parseId(text.slice(3), TERMINAL_ID_LENGTH)}` : parseId(text, ID_LENGTH, pattern);
}

/** Subscribers and patterns of them, as one text with commas. */
export function parseSubscribers(items: string[]): string {
  if (items.length === 0) throw new UsageError('The list is empty. Name a subscriber.');
  return items.map((item) => parseSubscriber(item, true)).join(',');
}

export function isRoutingWord(terminal: string): boolean {
  return /^(ANY|AUTO(\d\d)?)$/.test(terminal);
}

/** Whether `text` fits a pattern in which `*` stands for any run of characters. */
export function matchesPattern(text: string, pattern: string): boolean {
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return text === pattern;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (const part of middle) {
    at = text.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}
