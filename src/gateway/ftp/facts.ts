import type { Item } from '../folders/item.js';

/** YYYYMMDDHHMMSS in UTC. */
export const timeValue = (time: number): string => new Date(time).toISOString().replace(/\D/g, '').slice(0, 14);

/** A line of MLSD or MLST. */
export const factsOf = ({ name, folder, size, time }: Item): string =>
  `${folder ? 'type=dir' : `type=file;size=${size}`};modify=${timeValue(time)}; ${name}`;
