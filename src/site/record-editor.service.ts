import { Injectable } from '@nestjs/common';
import { hasAdmin } from '../auth/first-admin.service.js';
import { SiteRecords } from '../directory/site-records.service.js';
import type { Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import { InvalidFields } from '../platform/problems.js';
import { differences } from './differences.js';
import { checkMailSecret, checkTerminalSecret } from './kept-secrets.js';
import { getRecord, viewOf } from './record-reader.service.js';
import type { Fields, RecordChange, RecordVersion, RecordView } from './record.schema.js';
import { SECTIONS, siteSchema } from './site.schema.js';
import { type Edit, isBuiltInSubscriber, SiteService } from './site.service.js';
import { deleteRecord, keyOf, type StoredRecord, storedRecords } from './stored-records.js';
import { usesOf } from './uses.js';

/** Other rows hang on these keys. */
const FIXED_KEYS = ['subscribers', 'terminals', 'files', 'reports', 'users'];
const SECRET_CHECKS: Partial<Record<string, (before: never, record: never) => void>> = {
  terminals: checkTerminalSecret,
  alerts: checkMailSecret,
};
const USES_SHOWN = 10;

const conflict = (message: string): ZashikiError => new ZashikiError('conflict', message);
const invalid = (message: string, ...path: string[]): InvalidFields => new InvalidFields([{ path, message }]);

/** A caller who sent one record wants the places of its problems within that record. */
function withinRecord(section: string, { problems }: InvalidFields): InvalidFields {
  return new InvalidFields(
    problems.map(({ path, message }) => ({
      path: path[0] === section ? path.slice(typeof path[1] === 'number' ? 2 : 1) : path,
      message,
    })),
  );
}

function parse(section: string, fields: Fields): object {
  const { data, error } = siteSchema.safeParse({ [section]: [fields] });
  if (error) throw withinRecord(section, InvalidFields.of(error.issues));
  const connection = data.terminals?.[0]?.connection;
  if (connection?.passphrase && !connection.privateKey)
    throw invalid('is stored only together with privateKey', 'connection', 'passphrase');
  return Object.values(data)[0]![0]!;
}

async function unchangedSince(tx: Tx, section: string, { key, version }: RecordVersion): Promise<StoredRecord> {
  const stored = await getRecord(tx, section, key);
  if (viewOf(stored).version === version) return stored;
  throw new ZashikiError(
    'conflict',
    `Somebody has changed ${key} since you read it. Read it again, and repeat your change.`,
    'STALE',
  );
}

async function checkIsFree(tx: Tx, section: string, key: string): Promise<void> {
  if ((await storedRecords(tx, section)).some((stored) => stored.key === key))
    throw invalid(`${key} exists already. Edit that record, or choose another key.`);
}

async function removeUnused(tx: Tx, section: string, stored: StoredRecord): Promise<void> {
  if (section === 'subscribers' && isBuiltInSubscriber(stored.key))
    throw conflict(`${stored.key} is built in, and stays.`);
  const uses = (await usesOf(tx, section, stored)).map((use) => `${use.section} ${use.key}`);
  const more = uses.length > USES_SHOWN ? ` and ${uses.length - USES_SHOWN} more` : '';
  if (uses.length > 0)
    throw conflict(
      `${stored.key} is in use by ${uses.slice(0, USES_SHOWN).join(', ')}${more}. Change or remove those first.`,
    );
  await deleteRecord(tx, stored);
}

/** Changes one record at a time, by the road that a site file takes. */
@Injectable()
export class RecordEditor {
  constructor(
    private readonly site: SiteService,
    private readonly records: SiteRecords,
  ) {}

  create(section: string, fields: Fields, actor: string): Promise<RecordView> {
    const record = parse(section, fields);
    return this.save(section, record, undefined, actor, async (tx) => {
      await checkIsFree(tx, section, keyOf(section, record));
      return [];
    });
  }

  change(section: string, change: RecordChange, actor: string): Promise<RecordView> {
    const record = parse(section, change.record);
    const key = keyOf(section, record);
    const moves = key !== change.key;
    const kept = SECTIONS.find(({ name }) => name === section);
    if (moves && FIXED_KEYS.includes(section)) throw invalid(`${change.key} cannot be renamed. Make a new record.`);
    if (change.dropSecrets && !kept) throw invalid(`The secrets of ${section} can only be replaced.`);
    return this.save(section, record, change.key, actor, async (tx) => {
      const stored = await unchangedSince(tx, section, change);
      if (stored.sealed !== null) SECRET_CHECKS[section]?.(stored.record as never, record as never);
      if (!moves && !change.dropSecrets) return [];
      if (moves) await checkIsFree(tx, section, key);
      const old = kept && !change.dropSecrets ? await this.records.find(tx, kept, change.key) : undefined;
      await (moves ? removeUnused(tx, section, stored) : deleteRecord(tx, stored));
      const removed = { section, key: change.key, change: 'removed' } as const;
      if (!kept) return [removed];
      // A trigger's key holds its event and file, so an edit may move it. Its secrets go along.
      const secrets = Object.entries(old ?? {}).filter(([name]) => kept.secrets?.includes(name));
      await this.records.save(tx, kept, { ...Object.fromEntries(secrets), ...record });
      return moves ? [removed, { section, key, change: 'created' }] : [{ section, key, change: 'updated' }];
    });
  }

  async remove(section: string, which: RecordVersion, actor: string): Promise<RecordView> {
    let view!: RecordView;
    await this.apply(section, [], actor, {
      begin: async (tx) => {
        const stored = await unchangedSince(tx, section, which);
        view = viewOf(stored);
        await removeUnused(tx, section, stored);
        return [{ section, key: which.key, change: 'removed' }];
      },
    });
    return view;
  }

  private async save(
    section: string,
    record: object,
    oldKey: string | undefined,
    actor: string,
    begin: Edit['begin'],
  ): Promise<RecordView> {
    let before: StoredRecord | undefined;
    let after!: StoredRecord;
    await this.apply(section, [record], actor, {
      begin: async (tx) => {
        if (oldKey !== undefined) before = await getRecord(tx, section, oldKey);
        return begin(tx);
      },
      end: async (tx) => {
        after = await getRecord(tx, section, keyOf(section, record));
        return before && differences(before, after);
      },
    });
    return viewOf(after);
  }

  private async apply(section: string, records: object[], actor: string, { begin, end }: Edit): Promise<void> {
    let needsAdmin = false;
    const edit: Edit = {
      begin: async (tx) => {
        needsAdmin = section === 'users' && (await hasAdmin(tx));
        return begin(tx);
      },
      end: async (tx) => {
        if (needsAdmin && !(await hasAdmin(tx)))
          throw conflict('This is the last admin who can log in. Make another admin first.');
        return end?.(tx);
      },
    };
    await this.site.apply({ [section]: records }, { dryRun: false, prune: false }, actor, edit).catch((error) => {
      throw error instanceof InvalidFields ? withinRecord(section, error) : error;
    });
  }
}
