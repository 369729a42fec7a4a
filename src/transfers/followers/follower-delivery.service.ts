import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Clock } from '../../platform/clock.js';
import type { Tx } from '../../platform/database/database.js';
import { Log } from '../../platform/log.js';
import { upTo } from '../../platform/objects.js';
import { sliceEntries } from '../../queue/delivery-slices.js';
import { Followers } from '../../queue/followers.service.js';
import { Leftover, type TransferRequest } from '../../queue/request.entity.js';
import type { Transport } from '../../transports/transport.js';
import { EntryContent } from '../entry-content.service.js';
import { hasFewNames, temporaryPath, uniquePath } from '../names.js';
import { signatureOf } from '../place.js';
import { folderOf } from '../placing.js';
import type { Run } from '../run.js';
import { vanished } from '../upload.js';
import { type Outcome, renameFollower } from './rename.js';
import { stage, type Staging } from './stage.js';

/** After trouble with its followers, a terminal's requests run one by one for so long. */
const PAUSE_MS = 10_000;

/** A follower whose intent to publish is recorded. */
interface Intended {
  file: Staging;
  request: TransferRequest;
  outcome: Outcome;
}

/** What a run has done for its followers, and has yet to record. */
export interface Followed {
  files: Staging[];
  intended: Intended[];
}

const NONE: Followed = { files: [], intended: [] };

/** The run has just had a file checked and renamed at the first try, and owes nothing more. */
function mayLead({ journal: { data, carried }, params, request }: Run): boolean {
  const plain = data?.phase === 'publishing' && data.seen === true && !data.displaced && !data.borrowed;
  return plain && request.attempts === 1 && !params.notice && !carried;
}

/**
 * Delivers the small files that wait behind a run's own, by the steps of any delivery. They share each step's
 * commit, which costs more than a small file does.
 */
@Injectable()
export class FollowerDelivery {
  private readonly pausedUntil = new Map<string, number>();

  constructor(
    private readonly followers: Followers,
    private readonly contents: EntryContent,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** Never rejects: the leader's file is published, and that must be recorded. The answer goes to `conclude`. */
  async deliver(run: Run, transport: Transport): Promise<Followed> {
    if (!mayLead(run) || performance.now() < (this.pausedUntil.get(run.terminal.id) ?? 0)) return NONE;
    const pause = (): unknown => this.pausedUntil.set(run.terminal.id, performance.now() + PAUSE_MS);
    let files: Staging[];
    let intended: Intended[];
    try {
      files = await run.commit((tx, leader) => this.reserve(tx, run, leader));
      if (files.length === 0) return NONE;
      if ((await stage(transport, files)).troubled) pause();
      intended = await run.commit((tx, leader) => this.intend(tx, run, leader, files, transport.closed));
    } catch (error) {
      this.log.error('small files were not delivered together', error, { request: run.request.id });
      pause();
      return NONE;
    }
    for (const one of intended) {
      one.outcome = await renameFollower(transport, one.request.journal!.data!);
      run.activity.enter('finishing');
      if (one.outcome === 'published') continue;
      pause();
      // Whoever took this temporary file may have taken the next ones, which must not simply be sent again.
      if (one.outcome === 'untouched' || one.outcome.kind !== 'doubt') break;
    }
    // These stay listed as leftovers, but the terminal's next run may be days away.
    for (const { temp, upload } of files.slice(intended.length))
      if (upload && !transport.closed) await transport.remove(temp).catch(() => undefined);
    return { files, intended };
  }

  /** In the transaction that ends the leader. Returns the followers that have had an attempt. */
  async conclude(tx: Tx, leader: TransferRequest, { files, intended }: Followed): Promise<TransferRequest[]> {
    const attempted: TransferRequest[] = [];
    for (const { file, request, outcome } of intended) {
      if (outcome === 'untouched') await this.followers.withdraw(tx, request, file);
      else attempted.push(await this.followers.conclude(tx, request, outcome === 'published' ? undefined : outcome));
    }
    for (const file of files.filter(({ upload }) => upload === 'vanished'))
      attempted.push(
        ...(await this.followers.fail(tx, leader, file, { kind: 'passing', message: vanished(file.temp) })),
      );
    return attempted;
  }

  /** Until its request's journal names it, a temporary file is a leftover, which the next run would remove. */
  private async reserve(tx: Tx, run: Run, leader: TransferRequest): Promise<Staging[]> {
    const line = await this.followers.of(tx, leader, run.terminal);
    // A follower that is withdrawn has used up its name.
    const files = upTo(line, ({ path }) => hasFewNames(path)).map((follower) => ({
      ...follower,
      temp: temporaryPath(run.connection, folderOf(follower.path), String(follower.request.id)),
      content: this.contents.ofData(run, sliceEntries(follower.entries, follower.params.maxRecords), follower.params),
    }));
    for (const { temp } of files) await tx.insert(Leftover, { terminal: run.terminal.id, path: temp });
    return files;
  }

  private async intend(tx: Tx, run: Run, leader: TransferRequest, files: Staging[], cut: boolean): Promise<Intended[]> {
    const checked = upTo(files, ({ upload }) => cut || upload !== 'checked');
    const ready = await this.followers.stillNext(tx, leader, run.terminal, checked);
    const intended: Intended[] = [];
    for (const file of ready) {
      const { temp, content, params } = file;
      const target = { path: file.path, writeMode: params.writeMode ?? 'create-or-replace' };
      const unique = file.path.includes('?');
      const request = await this.followers.intend(tx, leader, file, {
        ...{ phase: 'publishing', temp, content: content.measure, seen: true, signature: signatureOf(content, target) },
        path: unique ? await uniquePath(tx, file.path, this.clock.now()) : file.path,
        replace: !unique && target.writeMode === 'create-or-replace',
      });
      intended.push({ file, request, outcome: 'untouched' });
    }
    const settled = files.filter((file, at) => at < ready.length || !file.upload).map(({ temp }) => temp);
    if (settled.length > 0) await tx.delete(Leftover, { terminal: leader.terminal!, path: In(settled) });
    return intended;
  }
}
