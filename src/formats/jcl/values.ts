import { UsageError } from '../../platform/errors.js';
import { suggestion } from '../../platform/suggest.js';
import { type Assignment, unquote } from './syntax.js';

/** Parameters under the names that the API uses. The host's schemas give them their types. */
export type Fields = Record<string, unknown>;

export interface Parameter {
  /** How the value is written, for `--help`. Empty for a word that takes no value. */
  form: string;
  help: string;
  /** The fields that it can set, for a catalog row that locks it. */
  sets?: string[];
  /** What `OPT` can hold. */
  items?: ParameterTable;
  read: (value: string) => Fields;
}

export type ParameterTable = Record<string, Parameter>;

export function field(name: string, form: string, help: string, read: (value: string) => unknown = String): Parameter {
  return { form, help, sets: [name], read: (value) => ({ [name]: read(unquote(value)) }) };
}

/** `values` maps spellings, such as `'Y|YES'`, to what they mean. */
export function choice(name: string, values: Record<string, unknown>, help: string): Parameter {
  const spellings = Object.keys(values).map((key) => key.split('|'));
  const form = spellings.map(([first]) => first).join('|');
  return field(name, form, help, (value) => {
    const at = spellings.findIndex((words) => words.includes(value.toUpperCase()));
    if (at < 0) throw new UsageError(`"${value}" is not allowed. Use ${spellings.flat().join(', ')}.`);
    return Object.values(values)[at];
  });
}

export function yesNo(name: string, help: string, yes = true): Parameter {
  return choice(name, { 'Y|YES': yes, 'N|NO': !yes }, help);
}

export function whole(name: string, least: number, most: number, help: string): Parameter {
  return field(name, 'n', help, (value) => {
    if (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return Number(value);
    throw new UsageError(`"${value}" is not a whole number from ${least} to ${most}.`);
  });
}

/** A word that stands alone, such as `BIN`. */
export function word(fields: Fields, help: string): Parameter {
  return { form: '', help, sets: Object.keys(fields), read: () => fields };
}

/** A parameter of the manual that means nothing here. It is left out of `--help`. */
export const IGNORED: Parameter = { form: '*', help: '', read: () => ({}) };

export function ignored(...names: string[]): ParameterTable {
  return Object.fromEntries(names.map((name) => [name, IGNORED]));
}

/** Translates the manual's parameters to fields. `what` is "parameter of fset" or the like. */
export function translate(assignments: readonly Assignment[], table: ParameterTable, what: string): Fields {
  const fields: Fields = {};
  const setBy = new Map<string, string>();
  for (const { key, value } of assignments) {
    const parameter = Object.hasOwn(table, key) ? table[key] : undefined;
    if (!parameter && table.OPT?.items && Object.hasOwn(table.OPT.items, key)) {
      throw new UsageError(`${key} is an option. Write OPT=${value === undefined ? key : `${key}=${value}`}.`);
    }
    if (!parameter) throw new UsageError(`${key} is not a ${what}.${suggestion(key, Object.keys(table))}`);
    if (parameter !== IGNORED && (parameter.form === '' ? value !== undefined : !value)) {
      throw new UsageError(
        parameter.form === '' ? `${key} takes no value.` : `${key} needs a value: ${key}=${parameter.form}`,
      );
    }
    for (const [name, meaning] of Object.entries(within(key, () => parameter.read(value ?? '')))) {
      const earlier = setBy.get(name);
      if (earlier !== undefined && JSON.stringify(fields[name]) !== JSON.stringify(meaning)) {
        throw new UsageError(
          earlier === key ? `${key} is given twice. Keep one.` : `${earlier} and ${key} disagree. Keep one.`,
        );
      }
      fields[name] = meaning;
      setBy.set(name, key);
    }
  }
  return fields;
}

/** Puts the place in front of a usage error. */
export function within<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${place}: ${error.message}`) : error;
  }
}
