import { SqlMigration } from './sql-migration.js';

/** Indexes by which retention finds what is due without reading what is not. */
export class Operations1797925200000 extends SqlMigration {
  protected sql(): string {
    return `
      CREATE INDEX entry_events_last ON entry_events (at) WHERE event IN ('purged', 'discarded');
      CREATE INDEX runs_ended ON runs (ended_at) WHERE ended_at IS NOT NULL;
      CREATE INDEX firings_ended ON firings (ended_at) WHERE ended_at IS NOT NULL;
      CREATE INDEX alerts_acknowledged ON alerts (acknowledged_at) WHERE acknowledged_at IS NOT NULL;
      CREATE INDEX run_steps_with_output ON run_steps (ended_at) WHERE length(output) > 60;
      CREATE INDEX firings_with_output ON firings (ended_at) WHERE length(output) > 60`;
  }
}
