import { SqlMigration } from './sql-migration.js';

export class Automation1797910800000 extends SqlMigration {
  protected sql(serial: string): string {
    return `
      CREATE TABLE happenings (
        id ${serial}, at bigint NOT NULL, event text NOT NULL, subject text NOT NULL, restored boolean NOT NULL);

      CREATE TABLE schedule_plans (schedule text PRIMARY KEY, due_at bigint, planned_at bigint NOT NULL);

      CREATE TABLE runs (
        id ${serial}, schedule text NOT NULL, state text NOT NULL, due_at bigint, started_by text, command_id text,
        node text, started_at bigint, ended_at bigint, deadline_at bigint, late boolean, skipped text, error text,
        requests_after bigint, requests_until bigint, cancelled_by text);
      CREATE UNIQUE INDEX runs_once ON runs (schedule, due_at);
      CREATE UNIQUE INDEX runs_by_command ON runs (schedule, command_id) WHERE command_id IS NOT NULL;
      CREATE INDEX runs_by_schedule ON runs (schedule, id);
      CREATE INDEX runs_by_state ON runs (state, id);
      CREATE INDEX runs_by_deadline ON runs (deadline_at) WHERE late IS NULL;

      CREATE TABLE run_steps (
        run_id bigint NOT NULL REFERENCES runs (id) ON DELETE CASCADE, number integer NOT NULL,
        definition text NOT NULL, state text NOT NULL, command_id text NOT NULL, replaces_until bigint NOT NULL,
        started_at bigint, ended_at bigint, exit_code integer, error text, output text NOT NULL,
        PRIMARY KEY (run_id, number));

      CREATE TABLE firings (
        id ${serial}, source text NOT NULL, rule text NOT NULL, event text NOT NULL, action text NOT NULL,
        target text NOT NULL, state text NOT NULL, file_id text, about text NOT NULL, uid text NOT NULL,
        depth integer NOT NULL, node text, attempts integer NOT NULL, rerun_by text, fired_at bigint NOT NULL,
        retry_from bigint NOT NULL, not_before bigint NOT NULL, ended_at bigint, exit_code integer, error text,
        output text NOT NULL);
      CREATE INDEX firings_by_state ON firings (state, id);
      CREATE INDEX firings_by_file ON firings (file_id, fired_at);

      CREATE TABLE alerts (
        id ${serial}, kind text NOT NULL, topic text, message text NOT NULL, request bigint, entry text, run bigint,
        firing bigint, raised_at bigint NOT NULL, acknowledged_at bigint, acknowledged_by text);
      CREATE INDEX alerts_open ON alerts (kind, id) WHERE acknowledged_at IS NULL;
      CREATE INDEX alerts_by_topic ON alerts (topic, raised_at) WHERE topic IS NOT NULL`;
  }
}
