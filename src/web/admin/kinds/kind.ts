import type { Fields } from '../../../site/record.schema.js';
import type { FieldTexts } from '../form/field.js';

/** A kind of record as the UI keeps it: a section of the site file, or a part of one. */
export interface Kind {
  /** In the URL. */
  name: string;
  section: string;
  title: string;
  description: string;
  /** Of the terminals: whether these are the printers. */
  printers?: boolean;
  /** The fields that the list shows. The first links to the record. Its CSV has all. */
  columns: string[];
  /** A new record. */
  blank?: Fields;
  /** Its stored secrets can be removed, and not only replaced. */
  dropsSecrets?: boolean;
  fields: FieldTexts;
}
