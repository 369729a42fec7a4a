import type { Fields } from '../../../site/record.schema.js';
import { t } from '../../kit/i18n.js';

/** What a form needs to know about a field besides its schema. */
export interface Field {
  label: string;
  help: string;
  /** The label of each value. */
  choices?: Record<string, string>;
  /** Of a list: the values that can be ticked, given the whole record. */
  choicesFor?: (record: Fields) => string[];
  /** What holds when the field is left empty. */
  fallback?: string | number | boolean | string[];
  example?: string;
  /** Offers the keys of this section, or the names of the host's jobs. */
  suggest?: string;
  /** Never read back. Left empty, it keeps its value. */
  secret?: boolean;
  multiline?: boolean;
  /** One box of YAML stands for it and all that is below it. */
  yaml?: boolean;
  /** Cannot be changed once the record exists. */
  fixed?: boolean;
  /** Folded away until it is asked for or has a value. */
  advanced?: boolean;
  /** Whether it applies, given the fields next to it. One that has a value is always shown. */
  when?: (siblings: Fields, record: Fields) => unknown;
}

/** By path, without the places in lists: `connection.host`, `rights.file`. A form follows this order. */
export type FieldTexts = Record<string, Field>;

type Words = [label: string, help: string];

export function field(japanese: Words, english: Words, more: Omit<Field, 'label' | 'help'> = {}): Field {
  const [label, help] = t(japanese, english);
  return { label, help, ...more };
}

export const below = (parent: string, fields: FieldTexts): FieldTexts =>
  Object.fromEntries(Object.entries(fields).map(([path, texts]) => [`${parent}.${path}`, texts]));

/** A value as the form names it. */
export function labelOf(texts: Field | undefined, value: unknown): string {
  if (Array.isArray(value)) return value.map((item) => labelOf(texts, item)).join(t('、', ', '));
  if (typeof value === 'object' && value !== null) return JSON.stringify(value);
  const text = (value as string | number | boolean | undefined)?.toString() ?? '';
  if (texts?.choices && Object.hasOwn(texts.choices, text)) return texts.choices[text]!;
  return typeof value === 'boolean' ? (value ? t('はい', 'Yes') : t('いいえ', 'No')) : text;
}
