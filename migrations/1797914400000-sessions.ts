import { SqlMigration } from './sql-migration.js';

export class Sessions1797914400000 extends SqlMigration {
  protected sql(): string {
    return `
      `;
  }
}
