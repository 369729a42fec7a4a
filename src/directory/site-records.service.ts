import { Injectable } from '@nestjs/common';
import type { z } from 'zod';
import { Cluster } from '../platform/cluster.js';
import { Database, type Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import type { Problem } from '../platform/problems.js';
import { Secrets } from '../platform/secrets.js';
import type { Signal } from '../platform/signal.js';
import type { Section } from './section.schema.js';
import { SiteRecord } from './site-record.entity.js';

/** The sections that an apply was given, by name. */
export type AppliedSections = Partial<Record<string, object[]>>;
/** Runs at the end of an apply, which has written its records and made its removals. A problem rolls all of it back. */
export type ApplyHook = (tx: Tx, applied: AppliedSections) => Promise<Problem[]>;

const ownerOf = ({ section, key }: Pick<SiteRecord, 'section' | 'key'>): string => `${section} ${key}`;

type Schema = z.ZodType<object>;

/** Keeps the records of every `Section`. */
@Injectable()
export class SiteRecords {
  /** An apply has committed. */
  readonly changed: Signal;
  private readonly hooks: ApplyHook[] = [];

  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    cluster: Cluster,
  ) {
    this.changed = cluster.signal('site');
  }

  onApply(hook: ApplyHook): void {
    this.hooks.push(hook);
  }

  /** By key, without secrets. */
  async all<S extends Schema>(tx: Tx, { name }: Section<S>): Promise<z.output<S>[]> {
    const rows = await tx.find(SiteRecord, { where: { section: name }, order: { key: 'ASC' } });
    return rows.map((row) => row.definition as z.output<S>);
  }

  /** With its secrets. */
  async find<S extends Schema>(tx: Tx, { name }: Section<S>, key: string): Promise<z.output<S> | undefined> {
    const row = await tx.findOneBy(SiteRecord, { section: name, key });
    if (!row) return undefined;
    const secrets = this.secretsOf(row);
    if (secrets) return { ...row.definition, ...secrets } as z.output<S>;
    throw new ZashikiError(
      'conflict',
      `The secrets of ${ownerOf(row)} were stored under another ZASHIKI_SECRET_KEY. Restore that key, or apply them again.`,
    );
  }

  async save(tx: Tx, section: Section, record: object): Promise<'created' | 'updated' | 'unchanged'> {
    const where = { section: section.name, key: section.keyOf(record) };
    const before = await tx.findOneBy(SiteRecord, where);
    const kept = (before && this.secretsOf(before)) ?? {};
    const fields = Object.entries(record).filter(([, value]) => value !== undefined);
    const isSecret = ([name]: [string, unknown]): boolean => section.secrets?.includes(name) ?? false;
    const definition = Object.fromEntries(fields.filter((field) => !isSecret(field)));
    const secrets = { ...kept, ...Object.fromEntries(fields.filter(isSecret)) };
    if (before && JSON.stringify([before.definition, kept]) === JSON.stringify([definition, secrets]))
      return 'unchanged';
    const sealed = Object.keys(secrets).length > 0 ? this.secrets.seal(JSON.stringify(secrets), ownerOf(where)) : null;
    await (before
      ? tx.update(SiteRecord, where, { definition, sealed })
      : tx.insert(SiteRecord, { ...where, definition, sealed }));
    return before ? 'updated' : 'created';
  }

  async remove(tx: Tx, { name }: Section, key: string): Promise<void> {
    await tx.delete(SiteRecord, { section: name, key });
  }

  async finishApply(tx: Tx, applied: AppliedSections): Promise<Problem[]> {
    const problems: Problem[] = [];
    for (const hook of this.hooks) problems.push(...(await hook(tx, applied)));
    this.database.afterCommit(tx, () => this.changed.emit());
    return problems;
  }

  /** `undefined`: sealed under another key. */
  private secretsOf(row: SiteRecord): object | undefined {
    const text = row.sealed === null ? '{}' : this.secrets.open(row.sealed, ownerOf(row));
    return text === undefined ? undefined : (JSON.parse(text) as object);
  }
}
