import { randomUUID } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { readIfPresent, syncFolder, writeDurably } from '../platform/files.js';
import { lookAt, makeFolderDurably, moveDurably, OUTBOX, renameDurably } from './local-files.js';

const ID = /^\d{15}-[\da-f-]{36}$/;

/** When a file was first sent, and a digest of the token that it was sent with. */
export interface FirstTry {
  at: number;
  by: string;
}

const namesIn = async (folder: string): Promise<string[]> => ((await lookAt(folder)) ? readdir(folder) : []);

/**
 * A file on its way up. One rename takes it out of the watched folder and gives it the ID under which the host
 * stores it once, so a new file of the same name can never be mistaken for it.
 */
export class Parcel {
  private readonly home: string;
  readonly path: string;

  private constructor(
    private readonly watched: string,
    readonly id: string,
    readonly name: string,
  ) {
    this.home = join(watched, OUTBOX, id);
    this.path = join(this.home, 'data', name);
  }

  static async claim(watched: string, name: string, doneSuffix: string | undefined): Promise<Parcel> {
    const parcel = new Parcel(watched, `${String(Date.now()).padStart(15, '0')}-${randomUUID()}`, name);
    await makeFolderDurably(join(parcel.home, 'data'));
    if (doneSuffix === undefined) await renameDurably(join(watched, name), parcel.path);
    else {
      // The done-file goes first: left behind it would vouch for the next, unfinished file. Here it records the intent.
      await makeFolderDurably(join(parcel.home, 'intent'));
      await renameDurably(join(watched, name + doneSuffix), join(parcel.home, 'intent', name));
    }
    return parcel;
  }

  /** The parcels that earlier tries have left, oldest first. Empty ones are cleared away. */
  static async leftIn(watched: string): Promise<Parcel[]> {
    const parcels: Parcel[] = [];
    for (const id of (await namesIn(join(watched, OUTBOX))).filter((name) => ID.test(name)).sort()) {
      const home = join(watched, OUTBOX, id);
      const [name] = [...(await namesIn(join(home, 'data'))), ...(await namesIn(join(home, 'intent')))];
      if (name === undefined) await rm(home, { recursive: true });
      else parcels.push(new Parcel(watched, id, name));
    }
    return parcels;
  }

  /** Completes a claim that began with a done-file. `false` if the file itself has gone meanwhile. */
  async fill(): Promise<boolean> {
    const intent = join(this.home, 'intent');
    if (!(await lookAt(intent))) return true;
    const source = join(this.watched, this.name);
    if (!(await lookAt(this.path)) && (await lookAt(source))) await renameDurably(source, this.path);
    await rm(intent, { recursive: true });
    await syncFolder(this.home);
    return (await lookAt(this.path)) !== undefined;
  }

  async firstTry(): Promise<FirstTry | undefined> {
    const text = await readIfPresent(join(this.home, 'tried'));
    return text === undefined ? undefined : (JSON.parse(text) as FirstTry);
  }

  recordFirstTry(first: FirstTry): Promise<void> {
    return writeDurably(join(this.home, 'tried'), JSON.stringify(first), 0o666);
  }

  /** Never replaces a file. Returns the new path. */
  async moveTo(folder: string, cause?: string): Promise<string> {
    await makeFolderDurably(folder);
    const { name: stem, ext } = parse(this.name);
    let target = join(folder, this.name);
    if (await lookAt(target)) target = join(folder, `${stem.slice(0, 60)}.${this.id.slice(2, 24)}${ext}`);
    if (cause !== undefined) await writeDurably(`${target}.error.txt`, `${cause}\n`, 0o666);
    await moveDurably(this.path, target);
    await this.discard();
    return target;
  }

  /** The data goes before the record of its first try. */
  async discard(): Promise<void> {
    await rm(this.path, { force: true });
    await rm(this.home, { recursive: true });
  }
}
