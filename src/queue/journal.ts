import type { Connection } from '../directory/terminal.schema.js';

/** How far one remote file has come. Each phase is recorded before the step that it names begins. */
export interface Placement {
  phase: 'uploading' | 'borrowing' | 'appending' | 'returning' | 'publishing' | 'writing' | 'placed';
  /** Relative to the terminal's root. */
  path: string;
  temp: string;
  /** Stands for the content and the name asked for. A partial copy with another signature is not ours to go on with. */
  signature: string;
  /** The rename may overwrite. */
  replace: boolean;
  /** Known once the content has been produced to its end. */
  content?: { bytes: number; records: number; notes: string[] };
  /** The server has reported on `temp`, so its later word that `temp` is missing can be trusted. */
  seen?: boolean;
  /** Size of the file before the append. */
  before?: number;
  /** `temp` is the terminal's own file, moved aside for an append. It is never deleted. */
  borrowed?: boolean;
  /** The file to be replaced may have been moved aside. */
  displaced?: boolean;
  /** What an agent said `temp` leads to. */
  folder?: string;
}

/** What a request has done at a terminal, so that the next attempt goes on and does nothing twice. */
export interface Journal {
  terminal: string;
  /** The server and root that the paths refer to. */
  server?: string;
  data?: Placement;
  notice?: Placement;
  /** The entries are recorded as delivered; only the notice file is owed. */
  delivered?: boolean;
  /** An entry has been collected. */
  collected?: boolean;
  /** A collected source is still to be deleted. */
  removing?: boolean;
  /** Our synced partial copy of a remote file. Without `name`, it is named by the request's ID. */
  partial?: { name?: string; path: string; size: number; modified: string; bytes: number };
  /** Failed attempts since the outcome became uncertain. */
  settleTries?: number;
  /** An operator has confirmed the medium in a removable drive, or the paper in a printer. */
  mounted?: boolean;
  /** What the file on its way to an agent holds. `more`: another volume follows. */
  carried?: { entries: string[]; origin: string; records: number; more: boolean };
  /** MCBYTE: the volumes delivered before the last. Their entries stay held. */
  volumes?: { count: number; records: number; bytes: number };
  /** MCCHG: the volumes read. `fresh`: none has been asked for since. `last`: the operator says that there are no more. */
  gathered?: { volumes: { sha256: string; size: number; modified?: string }[]; fresh?: boolean; last?: boolean };
  /** It was open in the backup that the site was restored from, so the rest of the journal proves nothing. */
  restored?: boolean;
  /** A restore made it, only to hold entries that were pending in the backup. It never runs. */
  standIn?: boolean;
  /** What an agent said the collected sources' folder is. */
  sourceFolder?: string;
}

const isUncertain = (placement: Placement | undefined): boolean =>
  placement !== undefined && placement.phase !== 'uploading' && placement.phase !== 'placed';

/** Something that a consumer can see may have happened, and is not yet recorded. The request must not simply fail. */
export function isCommitted(journal: Journal | null): boolean {
  return journal !== null && (isUncertain(journal.data) || isUncertain(journal.notice));
}

/** Part of the work is done, and the rest can only be done at the same terminal. */
export function isBound(journal: Journal | null): boolean {
  return (
    isCommitted(journal) || Boolean(journal?.delivered || journal?.collected || journal?.volumes || journal?.gathered)
  );
}

/** Our temporary files that may be at the terminal. */
export function temporaryFiles(journal: Journal | null): string[] {
  return [journal?.data, journal?.notice].flatMap((placement) =>
    placement && !placement.borrowed && (placement.phase === 'uploading' || placement.phase === 'publishing')
      ? [placement.temp]
      : [],
  );
}

export function serverOf({ protocol, host, port, user, root, nameCode }: Connection): string {
  return JSON.stringify([protocol, host, port, user, root, nameCode]);
}
