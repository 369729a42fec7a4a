import { SqlMigration } from './sql-migration.js';

export class Printing1797907200000 extends SqlMigration {
  protected sql(): string {
    return `
      `;
  }
}
