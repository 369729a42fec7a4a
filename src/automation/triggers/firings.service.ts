import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Audit } from '../../auth/audit.service.js';
import { Clock, isoTime } from '../../platform/clock.js';
import { Cluster } from '../../platform/cluster.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { UsageError, ZashikiError } from '../../platform/errors.js';
import type { Signal } from '../../platform/signal.js';
import { Firing } from '../automation.entity.js';
import { newestFirst } from '../newest-first.js';
import type { FiringDetail, FiringQuery, FiringView } from './firing.schema.js';

export type NewFiring = Pick<Firing, 'source' | 'rule' | 'event' | 'action' | 'target' | 'about'> &
  Partial<Pick<Firing, 'depth' | 'state' | 'error' | 'notBefore'>>;

function viewOf(firing: Firing): FiringView {
  const { id, source, rule, event, action, target, state, fileId, attempts, exitCode, error } = firing;
  const { subject } = firing.about;
  return {
    ...{ id, cursor: id, source, rule, event, action, target, state, fileId, attempts, exitCode, error },
    destination: subject?.destination ?? null,
    origin: subject?.origin ?? null,
    terminal: subject?.terminal ?? null,
    entry: subject?.entries[0] ?? null,
    request: subject?.request ?? null,
    firedAt: isoTime(firing.firedAt),
    retryAt: state === 'queued' && firing.notBefore > 0 ? isoTime(firing.notBefore) : null,
    endedAt: isoTime(firing.endedAt),
  };
}

/** The record of what triggers, alerts and index pages owe and have done. */
@Injectable()
export class Firings {
  /** One may be ready to start. */
  readonly ready: Signal;
  readonly announce = (): void => this.ready.emit();

  constructor(
    private readonly database: Database,
    private readonly audit: Audit,
    private readonly clock: Clock,
    cluster: Cluster,
  ) {
    this.ready = cluster.signal('firings');
  }

  async add(tx: Tx, { state = 'queued', depth = 0, notBefore = 0, ...firing }: NewFiring): Promise<number> {
    const now = this.clock.now();
    const { identifiers } = await tx.insert(Firing, {
      ...firing,
      ...{ state, depth, fileId: firing.about.subject?.fileId, uid: randomUUID(), attempts: 0, output: '' },
      ...{ firedAt: now, retryFrom: Math.max(now, notBefore), notBefore, endedAt: state === 'queued' ? null : now },
    });
    this.database.afterCommit(tx, this.announce);
    return Number(identifiers[0]!.id);
  }

  async list(query: FiringQuery): Promise<FiringView[]> {
    return (await this.database.transaction((tx) => tx.find(Firing, newestFirst(query)))).map(viewOf);
  }

  detail(id: number): Promise<FiringDetail> {
    return this.database.transaction((tx) => this.detailIn(tx, id));
  }

  rerun(id: number, actor: string): Promise<FiringDetail> {
    return this.database.transaction(async (tx) => {
      const { state, action, target } = await this.detailIn(tx, id);
      if (state === 'running' || state === 'done')
        throw new ZashikiError('conflict', `Firing ${id} is ${state}. Only one that has not succeeded can be rerun.`);
      const fresh = { retryFrom: this.clock.now(), notBefore: 0, endedAt: null, error: null, exitCode: null };
      await tx.update(Firing, { id }, { state: 'queued', rerunBy: actor, ...fresh });
      await this.audit.write(tx, actor, 'firing.rerun', String(id), `${action} ${target}, was ${state}`);
      this.database.afterCommit(tx, this.announce);
      return this.detailIn(tx, id);
    });
  }

  private async detailIn(tx: Tx, id: number): Promise<FiringDetail> {
    const firing = await tx.createQueryBuilder(Firing, 'f').addSelect('f.output').where({ id }).getOne();
    if (!firing) throw new UsageError(`There is no firing ${id}. List them with zashiki firings.`);
    return { ...viewOf(firing), output: firing.output };
  }
}
