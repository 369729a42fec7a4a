import { UsageError } from '../../platform/errors.js';
import { type Assignment, isParenthesised, LIST_PARAMETERS, listItems, toAssignment, unquote } from './syntax.js';

export type Variables = Readonly<Record<string, string | undefined>>;

const ID_PARAMETERS = new Set(['FLID', 'AKSCD', 'HKSCD', 'FMCD', 'ATRMID', 'RTRMID', 'HTRMID', 'LISTID', 'PRTID']);
const JOB_VALUE = /^(WS:)?(?:%|AZ_|V)(FLID|AKSCD|HKSCD|HTRMID|TRMID|FMCD)$/i;

/** Replaces `%FMCD`, `AZ_FLID`, `VHKSCD` and the like with what the job's environment says about its entry. */
export function expandJobValues(assignments: Assignment[], environment: Variables): Assignment[] {
  return assignments.map(({ key, value }) => {
    const found = ID_PARAMETERS.has(key) ? JOB_VALUE.exec(value ?? '') : null;
    if (!found) return { key, value };
    const variable = `AZ_${found[2]!.toUpperCase().replace(/^TRMID$/, 'HTRMID')}`;
    if (!environment[variable])
      throw new UsageError(`${key}=${value} stands for the environment variable ${variable}, which is not set.`);
    return { key, value: (found[1] ?? '') + environment[variable] };
  });
}

/** Replaces `%NAME` in a deck. A value stays one value, whatever spaces, commas or quotes it holds. `%%` is a percent sign. */
export function substitute(assignments: Assignment[], values: Variables): Assignment[] {
  const fill = (text: string, isList = false): string => {
    if (!text.includes('%')) return text;
    if (isList || isParenthesised(text)) return `(${listItems(text).map(fillItem).join(' ')})`;
    const filled = unquote(text).replace(/%(%|[a-z]\w*)/gi, (_, name: string) => {
      const value = name === '%' ? '%' : values[name.toUpperCase()];
      if (value === undefined)
        throw new UsageError(
          `%${name} has no value. Add ${name.toUpperCase()}=… to the command, or write %% for a percent sign.`,
        );
      return value;
    });
    return /[\s,()'=]/.test(filled) ? `'${filled.replaceAll("'", "''")}'` : filled;
  };
  const fillItem = (item: string): string => {
    const { key, value } = toAssignment(item);
    // An empty item keeps its place: else the attribute after an empty path would be taken for the path.
    return value === undefined || /['%]/.test(key) ? fill(item) || "''" : `${key}=${fill(value)}`;
  };
  return assignments.map(({ key, value }) => ({ key, value: value && fill(value, LIST_PARAMETERS.has(key)) }));
}
