import { DataError, oneLine } from '../../../platform/errors.js';
import type { Row } from '../../tables/table.js';
import { plain } from '../lists/cells.js';
import { type ColumnMap, type ColumnSpec, mapColumns, unusedHeadings } from '../lists/columns.js';
import { ediBlockOf } from '../lists/edi-cells.js';
import { ediColumns } from '../lists/payee-columns.js';
import { openTextTable, withoutPadding } from '../lists/text-table.js';
import type { BankRecord, Report, Source } from '../model.js';
import { type EdiBlock, MAX_EDI_BLOCKS, payloadOf } from './financial-edi.js';

const KEYS: ColumnSpec[] = [
  { key: 'payment', label: '明細番号', headings: [] },
  { key: 'accountNumber', label: '口座番号', headings: [] },
];

/** `--edi`: a row for each invoice, in the order of the payments, read in step with them. */
export class EdiList {
  private constructor(
    private readonly name: string,
    private readonly map: ColumnMap,
    private readonly rows: AsyncIterator<Row>,
    private next: Row | undefined,
  ) {}

  static async open(source: Source, report: Report): Promise<EdiList> {
    const table = await openTextTable(source);
    const map = mapColumns([...KEYS, ...ediColumns(false)], table.first, undefined);
    if (!map.at.has('payment'))
      throw new DataError(
        oneLine(`${source.name} has no heading 明細番号. Add that column: the number of the payment, from 1.`),
      );
    const unused = unusedHeadings(map);
    if (unused.length > 0) {
      const cause = `These columns are no S-ZEDI items, and are left out: ${unused.join(', ')}.`;
      report({ severity: 'warning', record: 1, place: source.name, cause, remedy: 'Check their headings.' });
    }
    const list = new EdiList(source.name, map, table.rows()[Symbol.asyncIterator](), undefined);
    while ((await list.advance())?.place !== map.heading!.place);
    await list.advance();
    return list;
  }

  async payloadFor(payment: number, { values }: BankRecord): Promise<string> {
    const blocks: EdiBlock[] = [];
    for (let row = this.next; row; row = await this.advance()) {
      const cellOf = (key: string): string | undefined => row.cells[this.map.at.get(key) ?? -1];
      const number = plain(cellOf('payment') ?? '');
      if (!/^\d+$/.test(number) || Number(number) < payment)
        this.fail(`明細番号 is "${number}". Give the numbers of the payments, from 1, in rising order.`);
      if (Number(number) > payment) break;
      if (withoutPadding(row.cells).length > this.map.width)
        this.fail('The row has more cells than the heading. Put a cell with a comma in quotes.');
      const account = plain(cellOf('accountNumber') ?? '');
      if (account && account.padStart(7, '0') !== values.accountNumber)
        this.fail(`口座番号 is ${account}, but payment ${payment} goes to ${values.accountNumber!}. Check 明細番号.`);
      const block = ediBlockOf(cellOf, (_, field, cause, remedy) => this.fail(`${field!}: ${cause} ${remedy}`));
      if (block && blocks.push(block) > MAX_EDI_BLOCKS)
        this.fail(`Payment ${payment} has more than ${MAX_EDI_BLOCKS} rows. Join some.`);
    }
    return payloadOf(blocks);
  }

  end(payments: number): void {
    if (this.next) this.fail(`The file has only ${payments} payment(s). Check 明細番号.`);
  }

  private async advance(): Promise<Row | undefined> {
    const next = await this.rows.next();
    return (this.next = next.done ? undefined : next.value);
  }

  private fail(problem: string): never {
    throw new DataError(oneLine(`${this.name}, ${this.next!.place}: ${problem}`));
  }
}
