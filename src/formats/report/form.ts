import { UsageError } from '../../platform/errors.js';
import type { Form } from './page.js';
import type { ReportLayout } from './report.schema.js';

/** The form of a layout. Throws a `UsageError` if HOF and FF1 do not fit it. */
export function formOf(layout: ReportLayout): Form {
  const { lines = 66, columns = 136, spacing, kanjiPitch, firstLine, lastLine } = layout;
  const [first, last] = [firstLine || 1, lastLine || lines];
  if (last > lines)
    throw new UsageError(`FF1=${last} is past the ${lines} lines of the page. Lower it, or raise LINE.`);
  if (first > last) throw new UsageError(`HOF=${first} is past line ${last}, the last of the body. Lower it.`);
  return { lines, columns, linesPerInch: spacing === '1/8' ? 8 : 6, kanjiWidth: kanjiPitch === 0.15 ? 1.5 : 2 };
}
