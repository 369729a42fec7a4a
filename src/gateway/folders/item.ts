import { ZashikiError } from '../../platform/errors.js';

export interface Item {
  name: string;
  folder: boolean;
  size: number;
  time: number;
}

/** Folders always look new, so that no client trusts an old listing. */
export const folderItem = (name: string): Item => ({ name, folder: true, size: 0, time: Date.now() });

/** The same words for what is absent and for what is someone else's. */
export const notFound = (path: string): ZashikiError =>
  new ZashikiError('not-found', `There is no ${path} for this user. List the folder above it.`);

export const forbidden = (message: string): ZashikiError => new ZashikiError('forbidden', message);

/** An open upload. It ends with `finish` or `abort`. */
export interface Upload {
  readonly size: number;
  /** Whether a client may turn its line ends into others without harm. */
  readonly isText: boolean;
  write(position: number, bytes: Buffer): Promise<void>;
  /** Cuts the file here, or says that it will be this long. */
  resize(size: number): Promise<void>;
  finish(): Promise<void>;
  abort(): Promise<void>;
}

/** `closed`: in good order. `stopped`: the client did not want the rest. `cut`: the connection was lost. */
export type Ending = 'closed' | 'stopped' | 'cut';

export interface Download {
  readonly item: Item;
  /** Empty at the end of the file. */
  read(position: number, length: number): Promise<Buffer>;
  end(how: Ending): Promise<void>;
}
