import {
  type DeleteResult,
  EntityManager,
  type EntityMetadata,
  type EntityTarget,
  type FindManyOptions,
  type FindOneOptions,
  FindOperator,
  type FindOptionsWhere,
  type InsertResult,
  type ObjectLiteral,
  type QueryDeepPartialEntity,
  type QueryResult,
  type UpdateResult,
} from 'typeorm';

type Column = EntityMetadata['columns'][number];
type Where<T> = FindOptionsWhere<T> | FindOptionsWhere<T>[];

const isPlain = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);

const columnsByName = new WeakMap<EntityMetadata, Map<string, Column>>();

function columnsOf(metadata: EntityMetadata): Map<string, Column> {
  let columns = columnsByName.get(metadata);
  if (!columns)
    columnsByName.set(metadata, (columns = new Map(metadata.columns.map((one) => [one.propertyName, one]))));
  return columns;
}

/** One statement on one table. A method that meets anything but the simplest form answers `undefined`. */
class Statement {
  readonly values: unknown[] = [];
  readonly table: string;

  constructor(readonly metadata: EntityMetadata) {
    this.table = `"${metadata.tableName}"`;
  }

  where(conditions: unknown): string | undefined {
    if (typeof conditions !== 'object' || conditions === null || Array.isArray(conditions)) return undefined;
    const parts: string[] = [];
    for (const [name, value] of Object.entries(conditions)) {
      const column = this.column(name);
      const test = column && this.test(column, value);
      if (!test) return undefined;
      parts.push(`"${column.databaseName}" ${test}`);
    }
    return parts.length > 0 ? `WHERE ${parts.join(' AND ')}` : undefined;
  }

  order(order: object = {}): string | undefined {
    const parts: string[] = [];
    for (const [name, direction] of Object.entries(order)) {
      const column = this.column(name);
      if (!column || (direction !== 'ASC' && direction !== 'DESC')) return undefined;
      parts.push(`"${column.databaseName}" ${direction}`);
    }
    return parts.length > 0 ? `ORDER BY ${parts.join()}` : '';
  }

  /** Column names with their placeholders. */
  fields(record: object): [string, string][] | undefined {
    const fields: [string, string][] = [];
    for (const [name, value] of Object.entries(record)) {
      if (value === undefined) continue;
      const column = this.column(name);
      if (!column || typeof value === 'function') return undefined;
      fields.push([`"${column.databaseName}"`, this.bind(column, value)]);
    }
    return fields.length > 0 ? fields : undefined;
  }

  private column(name: string): Column | undefined {
    return columnsOf(this.metadata).get(name);
  }

  private test(column: Column, value: unknown): string | undefined {
    if (isPlain(value)) return `= ${this.operand(column, value)}`;
    if (!(value instanceof FindOperator)) return undefined;
    if (value.type === 'isNull') return 'IS NULL';
    const list = value.type === 'in' ? (value.value as unknown[]) : [];
    return list.length > 0 && list.every(isPlain)
      ? `IN (${list.map((item) => this.operand(column, item)).join()})`
      : undefined;
  }

  /** Partial indexes name states, so SQLite would prepare a statement anew for each state that is bound. */
  private operand(column: Column, value: unknown): string {
    return column.propertyName === 'state' && /^[a-z-]+$/.test(String(value))
      ? `'${String(value)}'`
      : this.bind(column, value);
  }

  private bind(column: Column, value: unknown): string {
    const { driver } = this.metadata.dataSource;
    const stored: unknown = driver.preparePersistentValue(value, column);
    return driver.createParameter(
      '',
      this.values.push(Number.isInteger(stored) ? BigInt(stored as number) : stored) - 1,
    );
  }
}

/**
 * TypeORM's manager, with a short cut for the simplest finds and writes. Its query builder costs several times as much
 * as SQLite's own work, and a small delivery makes dozens of statements.
 */
export class QuickManager extends EntityManager {
  override async find<T extends ObjectLiteral>(target: EntityTarget<T>, options?: FindManyOptions<T>): Promise<T[]> {
    return (await this.select(target, options ?? {})) ?? super.find(target, options);
  }

  override findBy<T extends ObjectLiteral>(target: EntityTarget<T>, where: Where<T>): Promise<T[]> {
    return this.find(target, { where });
  }

  override async findOne<T extends ObjectLiteral>(
    target: EntityTarget<T>,
    options: FindOneOptions<T>,
  ): Promise<T | null> {
    const rows = await this.select(target, { ...options, take: 1 });
    return rows ? (rows[0] ?? null) : super.findOne(target, options);
  }

  override findOneBy<T extends ObjectLiteral>(target: EntityTarget<T>, where: Where<T>): Promise<T | null> {
    return this.findOne(target, { where });
  }

  override async existsBy<T extends ObjectLiteral>(target: EntityTarget<T>, where: Where<T>): Promise<boolean> {
    return (await this.findOne(target, { where })) !== null;
  }

  override async insert<T extends ObjectLiteral>(
    target: EntityTarget<T>,
    record: QueryDeepPartialEntity<T> | QueryDeepPartialEntity<T>[],
  ): Promise<InsertResult> {
    if (Array.isArray(record) && record.length === 1) return this.insert(target, record[0]!);
    const statement = this.statement(target);
    const fields = Array.isArray(record) ? undefined : statement.fields(record);
    if (!fields) return super.insert(target, record);
    const {
      generatedColumns: [generated],
      primaryColumns,
    } = statement.metadata;
    // SQLite tells the new key anyway, and is slower with RETURNING.
    const returning = generated && this.dataSource.options.type === 'postgres';
    const result = await this.run(
      statement,
      `INSERT INTO ${statement.table} (${fields.map(([name]) => name).join()}) VALUES (${fields.map(([, mark]) => mark).join()})
       ${returning ? `RETURNING "${generated.databaseName}" AS id` : ''}`,
    );
    const id = returning ? (result.records[0] as { id: number }).id : (result.raw as number);
    const made = generated ? { [generated.propertyName]: id } : {};
    const whole: ObjectLiteral = Object.assign(record, made);
    const identifier = Object.fromEntries(
      primaryColumns.map(({ propertyName: name }) => [name, whole[name] as unknown]),
    );
    return { identifiers: [identifier], generatedMaps: [made], raw: result.records };
  }

  override async update<T extends ObjectLiteral>(
    target: EntityTarget<T>,
    criteria: unknown,
    changes: QueryDeepPartialEntity<T>,
  ): Promise<UpdateResult> {
    const statement = this.statement(target);
    const fields = statement.fields(changes);
    const where = statement.where(criteria);
    if (!fields || !where) return super.update(target, criteria, changes);
    const set = fields.map(([name, mark]) => `${name} = ${mark}`).join();
    const { affected } = await this.run(statement, `UPDATE ${statement.table} SET ${set} ${where}`);
    return { affected, generatedMaps: [], raw: [] };
  }

  override async delete<T extends ObjectLiteral>(target: EntityTarget<T>, criteria: unknown): Promise<DeleteResult> {
    const statement = this.statement(target);
    const where = statement.where(criteria);
    if (!where) return super.delete(target, criteria);
    return { affected: (await this.run(statement, `DELETE FROM ${statement.table} ${where}`)).affected, raw: [] };
  }

  private async select<T extends ObjectLiteral>(
    target: EntityTarget<T>,
    { where: conditions, order, take, ...rest }: FindManyOptions<T>,
  ): Promise<T[] | undefined> {
    const statement = this.statement(target);
    const where = statement.where(conditions);
    const orderBy = statement.order(order);
    if (!where || orderBy === undefined || Object.keys(rest).length > 0) return undefined;
    const limit = take === undefined ? '' : `LIMIT ${Number(take)}`;
    const { records } = await this.run(statement, `SELECT * FROM ${statement.table} ${where} ${orderBy} ${limit}`);
    const { metadata } = statement;
    const { driver } = this.dataSource;
    return (records as ObjectLiteral[]).map((row) => {
      const entity = new (metadata.target as new () => ObjectLiteral)();
      for (const column of metadata.columns)
        entity[column.propertyName] = driver.prepareHydratedValue(row[column.databaseName], column) as unknown;
      return entity as T;
    });
  }

  private statement(target: EntityTarget<ObjectLiteral>): Statement {
    return new Statement(this.dataSource.getMetadata(target));
  }

  private run({ values }: Statement, sql: string): Promise<QueryResult> {
    return this.queryRunner!.query(sql, values, true);
  }
}
