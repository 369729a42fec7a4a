import { type Fault, messageOf, ZashikiError } from '../platform/errors.js';
import type { Watch } from './agent-file.schema.js';
import { backoffSeconds, type Context, pause } from './context.js';
import { refusedToken } from './dial.js';
import { FinishedFiles } from './finished-files.js';
import { Parcel } from './parcel.js';
import { uploadOnce } from './upload.js';

const REFUSALS: Fault[] = ['usage', 'data', 'forbidden'];
/** These are not about one file, so the later files wait and keep their order. */
const HOST_TROUBLE: Fault[] = ['unreachable', 'unauthorized', 'no-space'];

const isOneOf = (faults: Fault[], error: unknown): error is ZashikiError =>
  error instanceof ZashikiError && faults.includes(error.fault);

/** Watches folders, and uploads each finished file once. */
export class Initiator {
  private readonly watches: { watch: Watch; files: FinishedFiles }[];
  /** What went wrong in this round and the one before, so that lasting trouble is logged once. */
  private troubles = new Set<string>();
  private earlierTroubles = new Set<string>();
  private uploadFailed = false;

  constructor(private readonly context: Context) {
    const all = context.settings.initiator;
    this.watches = all.map((watch) => {
      const rivals = all.filter(({ folder }) => folder === watch.folder);
      return { watch, files: new FinishedFiles(watch, rivals) };
    });
  }

  async run(): Promise<void> {
    const { settings, stop } = this.context;
    for (let failures = 0; !stop.aborted;) {
      [this.earlierTroubles, this.troubles, this.uploadFailed] = [this.troubles, new Set(), false];
      try {
        for (const { watch, files } of this.watches) await this.attempt(watch.folder, () => this.serve(watch, files));
      } catch (error) {
        if (isOneOf(['unauthorized'], error)) throw refusedToken(settings.host);
        this.complain(settings.host.url.origin, error);
      }
      failures = this.uploadFailed ? failures + 1 : 0;
      const backoff = failures > 0 ? backoffSeconds(failures, settings.reconnectSeconds) : 0;
      await pause(Math.max(settings.pollSeconds, backoff), stop);
    }
  }

  private async serve(watch: Watch, files: FinishedFiles): Promise<void> {
    const { stop } = this.context;
    for (const parcel of await Parcel.leftIn(watch.folder)) {
      if (stop.aborted) return;
      if (files.owns(parcel.name)) await this.attempt(parcel.name, () => this.send(watch, parcel));
      else if (!this.watches.some((other) => other.watch.folder === watch.folder && other.files.owns(parcel.name)))
        this.complain(parcel.path, 'Its upload had begun, but no match fits it any more. Add one that does.');
    }
    for await (const name of files.find()) {
      if (stop.aborted) return;
      await this.attempt(name, async () => this.send(watch, await Parcel.claim(watch.folder, name, watch.doneSuffix)));
    }
  }

  private async send(watch: Watch, parcel: Parcel): Promise<void> {
    const { settings, state, log } = this.context;
    if (!(await parcel.fill())) return;
    const details = { file: parcel.name, fileId: watch.fileId };
    const result = await uploadOnce(settings.host, watch, parcel).catch((error: unknown) => {
      if (isOneOf(REFUSALS, error)) return error;
      this.uploadFailed = true;
      throw error;
    });
    if (result instanceof ZashikiError) {
      const path = await parcel.moveTo(watch.refusedFolder!, result.message);
      return log.warn('file set aside', { ...details, path, cause: result.message });
    }
    if (watch.loop || result.loop) state.looping = true;
    if (watch.sentFolder === undefined) await parcel.discard();
    else await parcel.moveTo(watch.sentFolder);
    log.info('file uploaded', { ...details, entry: result.entries[0] });
  }

  /** Trouble with one file or folder holds up no other. */
  private async attempt(place: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (isOneOf(HOST_TROUBLE, error)) throw error;
      this.complain(place, error);
    }
  }

  private complain(place: string, error: unknown): void {
    if (!this.earlierTroubles.has(place)) this.context.log.warn('upload delayed', { place, cause: messageOf(error) });
    this.troubles.add(place);
  }
}
