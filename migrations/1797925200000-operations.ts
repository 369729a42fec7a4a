import { SqlMigration } from './sql-migration.js';

export class Operations1797925200000 extends SqlMigration {
  protected sql(): string {
    return `
      `;
  }
}
