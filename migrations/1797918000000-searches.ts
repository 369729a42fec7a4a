import { SqlMigration } from './sql-migration.js';

export class Searches1797918000000 extends SqlMigration {
  protected sql(): string {
    return `
      `;
  }
}
