import { SqlMigration } from './sql-migration.js';

export class Automation1797910800000 extends SqlMigration {
  protected sql(): string {
    return `
      `;
  }
}
