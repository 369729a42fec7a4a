import { Injectable } from '@nestjs/common';
import { type EntityTarget, type FindOptionsWhere, type ObjectLiteral } from 'typeorm';
import { Accounts, type PreparedUser } from '../auth/accounts.service.js';
import { Audit } from '../auth/audit.service.js';
import { Session, User } from '../auth/auth.entity.js';
import { partyOf } from '../directory/catalog.schema.js';
import { CatalogRow, FileDefinitionRow, Subscriber, Terminal, VirtualDrive } from '../directory/directory.entity.js';
import { scopeOf } from '../directory/drives.js';
import { menus } from '../directory/menu.schema.js';
import { chainOf, DEFAULT_HOST_SUBSCRIBER, UNKNOWN_SUBSCRIBER } from '../directory/records.schema.js';
import { type AppliedSections, SiteRecords } from '../directory/site-records.service.js';
import { TerminalsService } from '../directory/terminals.service.js';
import { Conversion } from '../entries/conversion.service.js';
import { Database, type Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { InvalidFields, type Problem } from '../platform/problems.js';
import { checkSite, KEYS } from './check-site.js';
import { type ApplyOptions, type ApplyResult, SECTIONS, type Site } from './site.schema.js';
import { deleteRecord, keyOf, SECTION_NAMES, storedRecords } from './stored-records.js';
import { openRequestFor } from './uses.js';

type Changes = ApplyResult['changes'];

/** What the edit of one record adds to the transaction of its apply. Either step may refuse. */
export interface Edit {
  /** Returns the changes that it has made. */
  begin: (tx: Tx) => Promise<Changes>;
  /** Returns what the audit log says besides. */
  end?: (tx: Tx) => Promise<string | undefined>;
}

export const isBuiltInSubscriber = (code: string): boolean =>
  code === DEFAULT_HOST_SUBSCRIBER || code === UNKNOWN_SUBSCRIBER;

const definitions = <T>(rows: { definition: T }[]): T[] => rows.map((row) => row.definition);

/** Thrown to roll a dry run back. */
class DryRun extends Error {}

async function at<T>(path: Problem['path'], work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    throw error instanceof UsageError ? new InvalidFields([{ path, message: error.message }]) : error;
  });
}

async function put<T extends ObjectLiteral>(
  tx: Tx,
  table: EntityTarget<T>,
  key: Partial<T>,
  values: Partial<T>,
): Promise<Changes[number]['change']> {
  const where = key as FindOptionsWhere<T>;
  const before = await tx.findOneBy(table, where);
  if (before && Object.entries(values).every(([name, value]) => JSON.stringify(before[name]) === JSON.stringify(value)))
    return 'unchanged';
  await (before ? tx.update(table, where, values) : tx.insert(table, { ...key, ...values }));
  return before ? 'updated' : 'created';
}

@Injectable()
export class SiteService {
  constructor(
    private readonly database: Database,
    private readonly terminals: TerminalsService,
    private readonly records: SiteRecords,
    private readonly conversion: Conversion,
    private readonly accounts: Accounts,
    private readonly audit: Audit,
  ) {}

  /** All or nothing. */
  async apply(site: Site, { dryRun, prune }: ApplyOptions, actor: string, edit?: Edit): Promise<ApplyResult> {
    for (const [index, file] of (site.files ?? []).entries()) {
      for (const when of ['onStore', 'onExtract'] as const) {
        if (file[when]) await at(['files', index, when], this.conversion.check(chainOf(file[when])));
      }
    }
    const users: PreparedUser[] = [];
    for (const user of site.users ?? []) users.push(await this.accounts.prepareUser(user, edit !== undefined));
    const changes: Changes = [];
    try {
      await this.database.transaction(async (tx) => {
        changes.length = 0;
        if (edit) changes.push(...(await edit.begin(tx)));
        if (prune) await this.prune(tx, site, changes);
        const subscribers = (await tx.find(Subscriber)).map((row) => row.code);
        const terminals = await tx.find(Terminal);
        const problems = checkSite(site, {
          subscribers,
          terminals: terminals.map((row) => row.id),
          files: definitions(await tx.findBy(FileDefinitionRow, { kind: 'data' })),
          reports: definitions(await tx.findBy(FileDefinitionRow, { kind: 'report' })),
          users: definitions(await tx.find(User)),
          menus: await this.records.all(tx, menus),
        });
        if (problems.length > 0) throw new InvalidFields(problems);
        await this.write(tx, site, terminals, changes);
        for (const { name, ...user } of users) {
          changes.push({ section: 'users', key: name, change: await put(tx, User, { name }, user) });
          // Or the login on a lost PC would work again once the user is let back in.
          if (user.definition.disabled) await tx.delete(Session, { userName: name });
        }
        const refused = await this.records.finishApply(tx, site);
        if (refused.length > 0) throw new InvalidFields(refused);
        const detail = await edit?.end?.(tx);
        for (const { section, key, change } of changes)
          if (change !== 'unchanged') await this.audit.write(tx, actor, `site.${change}`, `${section} ${key}`, detail);
        this.accounts.announceAfter(tx);
        if (dryRun) throw new DryRun();
      });
    } catch (error) {
      if (!(error instanceof DryRun)) throw error;
    }
    return { dryRun, changes };
  }

  /** Without credentials. A host key that was learned is written as if it had been given. */
  export(): Promise<Site> {
    return this.database.transaction(async (tx) => {
      const site: AppliedSections = {};
      for (const section of SECTION_NAMES)
        site[section] = (await storedRecords(tx, section)).map(({ record }) => record);
      const { subscribers } = site as Required<Site>;
      return {
        ...site,
        subscribers: subscribers.filter(({ code, name }) => name !== undefined || !isBuiltInSubscriber(code)),
      };
    });
  }

  private async write(tx: Tx, site: Site, stored: Terminal[], changes: Changes): Promise<void> {
    for (const {
      code,
      name = null,
      rights = null,
      kind = code === DEFAULT_HOST_SUBSCRIBER ? 'host' : 'shared',
    } of site.subscribers ?? []) {
      changes.push({
        section: 'subscribers',
        key: code,
        change: await put(tx, Subscriber, { code }, { name, kind, rights }),
      });
    }
    // The listed terminals share out their own places, so a file that lists only some leaves the others where they are.
    const terminals = site.terminals ?? [];
    const placeOf = new Map(stored.map((row) => [row.id, row.position]));
    let last = Math.max(0, ...placeOf.values());
    const places = terminals.map(({ id }) => placeOf.get(id) ?? ++last).sort((a, b) => a - b);
    for (const [index, terminal] of terminals.entries()) {
      const change = await at(['terminals', index, 'connection'], this.terminals.save(tx, terminal, places[index]!));
      changes.push({ section: 'terminals', key: terminal.id, change });
    }
    for (const definition of site.files ?? []) {
      changes.push({
        section: 'files',
        key: definition.id,
        change: await put(tx, FileDefinitionRow, { kind: 'data', id: definition.id }, { definition }),
      });
    }
    for (const definition of site.reports ?? []) {
      const change = await put(tx, FileDefinitionRow, { kind: 'report', id: definition.id }, { definition });
      changes.push({ section: 'reports', key: definition.id, change });
    }
    for (const section of SECTIONS) {
      for (const record of (site as AppliedSections)[section.name] ?? []) {
        const change = await this.records.save(tx, section, record);
        changes.push({ section: section.name, key: section.keyOf(record), change });
      }
    }
    for (const definition of site.catalog ?? []) {
      const key = {
        direction: definition.direction,
        fileId: definition.file,
        party: partyOf(definition),
        selector: definition.match ?? '',
      };
      changes.push({
        section: 'catalog',
        key: KEYS.catalog(definition),
        change: await put(tx, CatalogRow, key, { definition }),
      });
    }
    for (const definition of site.virtualDrives ?? []) {
      const key = { scope: scopeOf(definition), drive: definition.drive };
      changes.push({
        section: 'virtualDrives',
        key: KEYS.virtualDrives(definition),
        change: await put(tx, VirtualDrive, key, { definition }),
      });
    }
  }

  private async prune(tx: Tx, site: AppliedSections, changes: Changes): Promise<void> {
    for (const section of [...SECTIONS.map(({ name }) => name), 'users', 'terminals', 'catalog', 'virtualDrives']) {
      if (!site[section]) continue;
      const listed = new Set(site[section].map((record) => keyOf(section, record)));
      for (const stored of await storedRecords(tx, section)) {
        const { key, row } = stored;
        if (listed.has(key)) continue;
        const open = row instanceof Terminal && (await openRequestFor(tx, row));
        if (open)
          throw new UsageError(
            `Terminal ${key} cannot be removed while request ${open.id} is ${open.state}. Cancel or move its requests.`,
          );
        await deleteRecord(tx, stored);
        changes.push({ section, key, change: 'removed' });
      }
    }
  }
}
