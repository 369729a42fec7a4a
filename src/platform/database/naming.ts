import { DefaultNamingStrategy } from 'typeorm';

/** Columns are snake_case, so that SQL needs no quotes on either database. */
export class SnakeCaseColumns extends DefaultNamingStrategy {
  override columnName(property: string, custom: string | undefined): string {
    return custom ?? property.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  }
}
