import { DAY } from '../platform/clock.js';
import type { Item } from './folders/item.js';

/** A line of `ls -l`, in UTC, which is what clients assume. */
export function longName({ name, folder, size, time }: Item): string {
  const [, day, month, year, clock] = new Date(time).toUTCString().split(' ');
  const when = Date.now() - time < 180 * DAY ? clock!.slice(0, 5) : ` ${year}`;
  const mode = folder ? 'drwxr-xr-x' : '-rw-r--r--';
  return `${mode} 1 zashiki zashiki ${String(size).padStart(12)} ${month} ${day} ${when} ${name}`;
}
