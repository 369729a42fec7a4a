import { DataError, oneLine } from '../../../platform/errors.js';
import type { Reader } from './reader.js';

const FEEDS: Record<string, number> = { '+': 0, '': 1, ' ': 1, '0': 2, '-': 3 };

export const isAsaControl = (control: string): boolean => control === '1' || Object.hasOwn(FEEDS, control);

export const asaReader: Reader = (record) => {
  const [control, text] = [record.charAt(0), record.slice(1)];
  if (control === '1') return [{ move: 'page', text }];
  if (isAsaControl(control)) return [{ move: 'feed', count: FEEDS[control]!, text }];
  throw new DataError(
    `"${oneLine(control)}" is not an ASA control. Column 1 must be a space, 0, -, + or 1; for other input give FORMAT.`,
  );
};
