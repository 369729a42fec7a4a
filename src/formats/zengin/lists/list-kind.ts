import { oneLine, UsageError } from '../../../platform/errors.js';
import type { Row } from '../../tables/table.js';
import type { BankLayout } from '../layout.js';
import { DEBIT, TRANSFER } from '../layouts/requests.js';
import { findHeading, headingKey } from './columns.js';
import { DEBIT_AMOUNTS, PAYMENT_AMOUNTS, payeeColumns } from './payee-columns.js';

const DEBIT_WORDS = /引き?落|口座振替|振替日/;

/** Whether a list pays or collects. Its titles and heading must leave no doubt, since the money moves the other way. */
export function kindOfList(first: Row[]): BankLayout {
  const heading = findHeading([...payeeColumns(TRANSFER), ...payeeColumns(DEBIT)], first);
  if (!heading) return TRANSFER;
  const amount = (names: string[]): string | undefined =>
    heading.cells.find((cell) => names.includes(headingKey(cell)));
  const [collects, pays] = [amount(DEBIT_AMOUNTS), amount(PAYMENT_AMOUNTS)];
  if (collects && !pays) return DEBIT;
  const above = first.slice(0, first.indexOf(heading) + 1).flatMap(({ cells }) => cells);
  const doubt = pays ? collects : above.find((cell) => DEBIT_WORDS.test(headingKey(cell)));
  if (!doubt) return TRANSFER;
  throw new UsageError(
    oneLine(
      `"${doubt}" suggests 口座振替. Say --format debit to collect the amounts, or --format transfer to pay them.`,
    ),
  );
}
