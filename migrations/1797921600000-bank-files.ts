import { SqlMigration } from './sql-migration.js';

export class BankFiles1797921600000 extends SqlMigration {
  protected sql(): string {
    return `
      `;
  }
}
