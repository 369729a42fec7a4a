import { DataError, oneLine, UsageError } from '../../../platform/errors.js';
import type { Row } from '../../tables/table.js';
import { dropsExtra, flagsOf } from '../flags.js';
import { type BankLayout, type FieldSpec, fieldsOf, type RecordKind } from '../layout.js';
import type { BankRecord, Reading, ReadOptions, Report } from '../model.js';
import { grouped } from '../problems.js';
import { parseAmount, plain } from './cells.js';
import { type ColumnMap, mapColumns, rankOf, repeatsHeading, unusedHeadings } from './columns.js';
import {
  cleanHeaderCell,
  type HeaderCells,
  headerOfFlags,
  headerOfTitles,
  headerRecord,
  missingOptions,
} from './list-header.js';
import { ediColumns, HEADER_COLUMNS, payeeColumns } from './payee-columns.js';
import { Repeats } from './payee-faults.js';
import { BranchNames, type Say } from './payee-names.js';
import { payeeRecord } from './payee-row.js';
import { type TextTable, withoutPadding } from './text-table.js';

const REQUIRED = ['bankCode', 'branchCode', 'accountType', 'accountNumber', 'name', 'amount'];
const TOTAL = /^(小計|合計|総計|総合計|計|合計金額|合計額|TOTAL)(?![\p{L}])|(集計|小計|合計)$/iu;
const TOTAL_ALONE = /^(小計|合計|総計|総合計)$/;
/** As in 金額(千円) and 単位:万円, but not in the note 3万円以上. */
const OTHER_UNIT =
  /(単位\W*|[([【]|額|^)((千|万|百万)円|(米|US)?ドル|USD|EUR)(単位)?([)\]】]|$)|単位\W*(千|万|百万)円/i;

const squeezed = (cell: string): string => plain(cell).replace(/\s/g, '');
const labelIn = (cell: string): string => squeezed(cell).replace(/[【】[\]]/g, '');

const fieldMap = (layout: BankLayout, kind: RecordKind): Map<string, FieldSpec> =>
  new Map(fieldsOf(layout, kind).map((field) => [field.key, field]));

function refuseOtherUnit({ cells, place }: Row): void {
  const unit = cells.find((cell) => OTHER_UNIT.test(squeezed(cell)));
  if (unit !== undefined)
    throw new DataError(
      oneLine(`${place}: "${unit}" says that the amounts are not in yen. Write them in yen, and remove that.`),
    );
}

/** A list that a person keeps in a spreadsheet, as a request. `columns` stands in for `--columns`. */
export function openPayeeList(
  table: TextTable,
  layout: BankLayout,
  options: ReadOptions,
  columns = flagsOf(options).columns,
): Reading {
  const flags = flagsOf(options);
  const own = payeeColumns(layout);
  const takesEdi = layout.id === 'transfer' && !dropsExtra(flags);
  const map = mapColumns([...own, ...HEADER_COLUMNS, ...(takesEdi ? ediColumns(true) : [])], table.first, columns);
  // Most banks collect only from their own branches, so a list of debits may name no bank.
  const mayLackBank = layout.id === 'debit' && !map.at.has('bankName');
  const missing = own.filter(
    ({ key }) => REQUIRED.includes(key) && !map.at.has(key) && !(key === 'bankCode' && mayLackBank),
  );
  if (missing.length > 0) {
    const labels = missing.map(({ label }) => label);
    throw new DataError(
      oneLine(
        `The list has no column for ${labels.join(', ')}. Add the heading, or name the column with --columns ${labels[0]!}=NUMBER.`,
      ),
    );
  }
  const titles = table.first.slice(0, map.heading ? table.first.indexOf(map.heading) : 0);
  const amountHeading = map.heading?.cells[map.at.get('amount')!] ?? '';
  if (map.heading) refuseOtherUnit({ ...map.heading, cells: [amountHeading] });
  for (const title of titles) {
    refuseOtherUnit(title);
    const known = own.filter((spec) => title.cells.some((cell) => rankOf(spec, cell) >= 0));
    if (
      !repeatsHeading(map, title) &&
      ['accountNumber', 'name', 'amount'].every((key) => known.some((spec) => spec.key === key))
    )
      throw new DataError(
        `${title.place} and ${map.heading!.place} are different headings. Give all rows the same columns, under one heading.`,
      );
  }
  const header = { flags: headerOfFlags(flags), titles: headerOfTitles(titles) };
  const lacking = missingOptions((key) => key in header.flags || key in header.titles || map.at.has(key));
  if (lacking.length > 0 && (flags.to === 'xml' || dropsExtra(flags) || Object.keys(header.flags).length > 0))
    throw new UsageError(`A list needs the values of the header record. Add ${lacking.join(', ')}.`);
  const list = {
    table,
    map,
    layout,
    options,
    titles: map.heading ? titles.length + 1 : 0,
    titleRows: titles,
    header: lacking.length === 0 ? header : undefined,
    lacking: Object.keys(header.titles).length > 0 || HEADER_COLUMNS.some(({ key }) => map.at.has(key)) ? lacking : [],
  };
  return {
    layout: list.header ? layout : { ...layout, length: undefined, records: { data: layout.records.data } },
    totals: 'computed',
    records: (report) => new ListPass(list, report).records(),
  };
}

interface List {
  table: TextTable;
  map: ColumnMap;
  layout: BankLayout;
  options: ReadOptions;
  /** The rows up to the heading. */
  titles: number;
  titleRows: Row[];
  /** Absent: only the rows are read. */
  header?: { flags: HeaderCells; titles: HeaderCells };
  /** The options that would complete a header of which the list has a part. */
  lacking: string[];
}

class ListPass {
  private readonly names = new BranchNames();
  private readonly sums = { all: 0, sinceTotal: 0, isSure: true };
  private readonly overridden = new Set<string>();
  private readonly repeats = new Repeats();
  /** The cells that a row may have: some programs end every row with a separator. */
  private readonly mostCells: number;
  private row!: Row;
  private subfile?: { key: string; bankCode?: string };

  constructor(
    private readonly list: List,
    private readonly report: Report,
  ) {
    const { table, map, titles } = list;
    const widths = table.first
      .slice(titles)
      .map(({ cells }) => cells.length)
      .filter((width) => width >= map.width);
    this.mostCells = widths.length > 0 ? Math.min(...widths) : map.width;
  }

  async *records(): AsyncGenerator<BankRecord> {
    const { table, map, layout, options, titles } = this.list;
    const context = {
      fields: fieldMap(layout, 'data'),
      names: this.names,
      mayCut: flagsOf(options).cutNames ?? false,
      isDebit: layout.id === 'debit',
    };
    let [rows, payments] = [0, 0];
    for await (const row of table.rows()) {
      this.row = row;
      if (++rows === titles) this.noteUnused();
      if (repeatsHeading(map, row) || (rows <= titles && !this.looksLikePayment()) || this.isNoPayment()) continue;
      if (rows < titles)
        this.say(
          'warning',
          undefined,
          'The row stands above the heading, and is read as a payment.',
          'Check that it is one.',
        );
      if (row.cells.some((cell) => cell.includes('計') && TOTAL_ALONE.test(labelIn(cell))))
        this.say(
          'error',
          undefined,
          'The row is marked as a total, but has an account.',
          'Remove the account or the mark.',
        );
      this.checkWidth();
      const header = this.header(context.mayCut);
      if (header) yield header;
      const record = payeeRecord(
        (key) => this.cell(key) ?? (key === 'bankCode' ? this.subfile?.bankCode : undefined),
        context,
        this.say,
      );
      const earlier = this.repeats.note(this.subfile?.key ?? '', record.values, row.place);
      if (earlier)
        this.say('warning', undefined, `The account and amount are those of ${earlier}.`, 'Check that both are meant.');
      this.sums.isSure &&= record.values.amount !== '';
      this.sums.all += Number(record.values.amount);
      this.sums.sinceTotal += Number(record.values.amount);
      payments++;
      yield { ...record, place: row.place };
    }
    if (payments === 0) throw new DataError('The list has no payment. Check that it is the right sheet.');
  }

  private readonly say: Say = (severity, field, cause, remedy) =>
    this.report({ severity, field, place: this.row.place, cause, remedy });

  private cell(key: string): string | undefined {
    const index = this.list.map.at.get(key);
    return index === undefined ? undefined : (this.row.cells[index] ?? '');
  }

  private hasDigits(key: string): boolean {
    return /^\d+$/.test(plain(this.cell(key) ?? ''));
  }

  /** Sorting a sheet may put payments above the heading. One with a fault must be named, not taken for a title. */
  private looksLikePayment(): boolean {
    const marks = [
      this.hasDigits('accountNumber'),
      this.hasDigits('branchCode'),
      /^[^\d]?[\d,.]+円?\)?$/.test(plain(this.cell('amount')!)),
    ];
    return marks.filter(Boolean).length >= 2 && Object.keys(headerOfTitles([this.row])).length === 0;
  }

  private noteUnused(): void {
    const { lacking, map } = this.list;
    if (!map.at.has('bankCode'))
      this.say(
        'warning',
        undefined,
        "The list has no 銀行コード, so every account is taken to be at the header's bank.",
        'If not, add that column.',
      );
    if (lacking.length > 0)
      this.say(
        'warning',
        undefined,
        'The header is not complete, so only the rows are read.',
        `Add ${lacking.join(', ')}.`,
      );
    const unused = unusedHeadings(this.list.map);
    if (unused.length > 0)
      this.say(
        'warning',
        undefined,
        `These columns are not used: ${unused.join(', ')}.`,
        'If one is needed, name it with --columns.',
      );
  }

  /** A total, which must agree with the rows above it, or a note. Neither has a branch or an account. */
  private isNoPayment(): boolean {
    if (this.hasDigits('accountNumber') || this.hasDigits('branchCode')) return false;
    const { cells } = this.row;
    const amountCell = this.cell('amount')!;
    const filled = cells.filter((cell) => cell.trim() !== '');
    const isTotal = cells.some((cell) => TOTAL.test(labelIn(cell)));
    refuseOtherUnit(this.row);
    this.checkLateTitle();
    if (amountCell.trim() === '') {
      if (!isTotal && filled.length > 2) return false;
      this.say(
        'warning',
        undefined,
        `"${filled.join(' ')}" has no account and no amount, and is left out.`,
        'Check that it is no payee.',
      );
      return true;
    }
    const stated = parseAmount(amountCell);
    if (stated === undefined || (!isTotal && filled.length > 1)) return false;
    const { all, sinceTotal, isSure } = this.sums;
    if (isSure && ![all, sinceTotal].includes(Number(stated))) {
      const cause = `The list's total is ${grouped(Number(stated))}, but the rows above it add up to ${grouped(all)}.`;
      this.say('error', undefined, cause, 'Look for a lost, doubled or changed row.');
    }
    this.sums.sinceTotal = 0;
    return true;
  }

  /** The title of a second table must not leave its rows with the day or the account of the first. */
  private checkLateTitle(): void {
    const above = headerOfTitles(this.list.titleRows);
    for (const [key, value = ''] of Object.entries(headerOfTitles([this.row]))) {
      if (cleanHeaderCell(key, value) === cleanHeaderCell(key, above[key] ?? '')) continue;
      const { label } = HEADER_COLUMNS.find((spec) => spec.key === key)!;
      const cause = `${label} "${value}" stands below the heading, where it has no effect.`;
      this.say('error', undefined, cause, 'Make a column of it, or a list for each value.');
    }
  }

  /** `1,000` without quotes is two cells, and would pay 1 yen. */
  private checkWidth(): void {
    const { map, table } = this.list;
    const { cells } = this.row;
    const next = map.at.get('amount')! + 1;
    const maySplit =
      table.separator === ',' &&
      /^[¥\\]?\d{1,3}$/.test(plain(cells[next - 1] ?? '')) &&
      /^\d{3}円?$/.test(cells[next] ?? '');
    const remedy = 'Put a cell that holds a comma in quotes, as in "1,000".';
    const isShifted = table.separator === ',' && cells.length > this.mostCells;
    if ((maySplit || isShifted ? cells : withoutPadding(cells)).length > map.width)
      this.say('error', undefined, `The row has ${cells.length} cells, and the list has ${map.width} columns.`, remedy);
    else if (maySplit && !['bankCode', 'branchCode'].some((key) => map.at.get(key) === next))
      this.say(
        cells[next]!.startsWith('0') ? 'error' : 'warning',
        undefined,
        `"${cells[next - 1]!}" and "${cells[next]!}" may be one amount, split at its comma.`,
        remedy,
      );
  }

  /** A new subfile starts where the date, or another value of the header, changes. */
  private header(mayCut: boolean): BankRecord | undefined {
    const { header, layout, options } = this.list;
    const varies = HEADER_COLUMNS.some(({ key }) => this.list.map.at.has(key));
    if (!header || (this.subfile && !varies)) return undefined;
    const cells: HeaderCells = {};
    for (const { key, label } of HEADER_COLUMNS) {
      const listed = this.cell(key)?.trim() || (header.titles[key] ?? this.cell(key));
      const given = header.flags[key];
      if ((given ?? listed) !== undefined) cells[key] = given ?? listed;
      if (
        given === undefined ||
        !listed ||
        this.overridden.has(key) ||
        cleanHeaderCell(key, given) === cleanHeaderCell(key, listed)
      )
        continue;
      this.overridden.add(key);
      this.say(
        'warning',
        label,
        `The list says "${listed}", and the option "${given}", which is used.`,
        'Check which is meant.',
      );
    }
    const key = Object.entries(cells)
      .map(([name, cell]) => cleanHeaderCell(name, cell!))
      .join('\n');
    if (key === this.subfile?.key) return undefined;
    const place = varies ? `header for ${this.row.place}` : 'header';
    const context = { fields: fieldMap(layout, 'header'), names: this.names, mayCut, today: options.today };
    const record = headerRecord(cells, context, (severity, field, cause, remedy) =>
      this.report({ severity, field, place, cause, remedy }),
    );
    this.subfile = { key, bankCode: record.values.bankCode };
    return { ...record, place };
  }
}
