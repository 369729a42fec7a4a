import { SqlMigration } from './sql-migration.js';

/** Several nodes: their leases, and whose work is whose. */
export class Nodes1797903600000 extends SqlMigration {
  protected sql(): string {
    return `
      CREATE TABLE nodes (
        id text PRIMARY KEY, machine text NOT NULL, home text NOT NULL, key_print text NOT NULL,
        joined_at bigint NOT NULL, lease_until bigint NOT NULL);
      ALTER TABLE requests ADD COLUMN node text;
      ALTER TABLE extractions ADD COLUMN node text;
      ALTER TABLE entries ADD COLUMN node text;
      ALTER TABLE terminals ADD COLUMN agent_node text;
      ALTER TABLE terminals ADD COLUMN agent_queues boolean`;
  }
}
