import { SqlMigration } from './sql-migration.js';

export class Nodes1797903600000 extends SqlMigration {
  protected sql(): string {
    return `
      `;
  }
}
