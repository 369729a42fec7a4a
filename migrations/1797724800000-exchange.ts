import type { MigrationInterface, QueryRunner } from 'typeorm';

/** The first storage format. Times are milliseconds since 1970; `text` columns named in the entities as JSON hold JSON. */
export class Exchange1797724800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const serial =
      runner.dataSource.options.type === 'postgres' ? 'bigserial PRIMARY KEY' : 'integer PRIMARY KEY AUTOINCREMENT';
    const statements = `
      CREATE TABLE counters (name text PRIMARY KEY, value bigint NOT NULL);

      CREATE TABLE subscribers (code text PRIMARY KEY, name text, kind text NOT NULL);
      INSERT INTO subscribers VALUES ('AZSYSTEM', NULL, 'host'), ('UNKNOWN', NULL, 'shared');

      CREATE TABLE terminals (
        id text PRIMARY KEY,
        position integer NOT NULL,
        definition text NOT NULL,
        credentials text,
        learned_host_key text,
        connectable boolean NOT NULL,
        held boolean NOT NULL,
        last_failure_at bigint
      );
      CREATE TABLE memberships (
        subscriber text NOT NULL REFERENCES subscribers (code),
        terminal text NOT NULL REFERENCES terminals (id) ON DELETE CASCADE,
        serves_queue boolean NOT NULL,
        PRIMARY KEY (subscriber, terminal)
      );
      CREATE TABLE file_definitions (kind text NOT NULL, id text NOT NULL, definition text NOT NULL, PRIMARY KEY (kind, id));
      CREATE TABLE catalog_rows (
        direction text NOT NULL,
        file_id text NOT NULL,
        party text NOT NULL,
        selector text NOT NULL,
        definition text NOT NULL,
        PRIMARY KEY (direction, file_id, party, selector)
      );
      CREATE TABLE virtual_drives (scope text NOT NULL, drive text NOT NULL, definition text NOT NULL, PRIMARY KEY (scope, drive));

      CREATE TABLE entries (
        seq ${serial},
        id text NOT NULL UNIQUE,
        kind text NOT NULL,
        file_id text NOT NULL,
        destination text NOT NULL,
        origin text NOT NULL,
        state text NOT NULL,
        previous_state text,
        holder text,
        shape text,
        payload text,
        sha256 text,
        bytes bigint NOT NULL,
        records bigint NOT NULL,
        shortest bigint NOT NULL,
        longest bigint NOT NULL,
        delivered_records bigint NOT NULL,
        delivery_failed boolean NOT NULL,
        comment text,
        reuse boolean NOT NULL,
        keep_days integer,
        expiry_days integer,
        transfer text NOT NULL,
        step text,
        input_terminal text,
        input_by text NOT NULL,
        input_at bigint NOT NULL,
        output_by text,
        output_at bigint,
        CHECK ((state = 'outgoing') = (holder IS NOT NULL))
      );
      CREATE INDEX entries_by_file ON entries (file_id, destination, state, seq);
      CREATE INDEX entries_by_destination ON entries (destination, state, seq);
      CREATE INDEX entries_by_holder ON entries (holder) WHERE holder IS NOT NULL;
      CREATE INDEX entries_by_step ON entries (step, sha256) WHERE step IS NOT NULL;
      CREATE INDEX entries_by_payload ON entries (payload);
      CREATE INDEX entries_incoming ON entries (seq) WHERE state = 'incoming';
      CREATE TABLE entry_events (
        id ${serial},
        entry_id text NOT NULL,
        at bigint NOT NULL,
        event text NOT NULL,
        actor text NOT NULL,
        detail text
      );
      CREATE INDEX entry_events_by_entry ON entry_events (entry_id, id);
      CREATE TABLE released_payloads (name text PRIMARY KEY);
      CREATE TABLE extractions (
        id text PRIMARY KEY,
        state text NOT NULL,
        command text NOT NULL,
        entry_ids text NOT NULL,
        actor text NOT NULL,
        lease_until bigint NOT NULL,
        outcome text
      );
      CREATE INDEX extractions_by_lease ON extractions (state, lease_until);

      CREATE TABLE requests (
        id ${serial},
        direction text NOT NULL,
        state text NOT NULL,
        file_id text NOT NULL,
        destination text NOT NULL,
        origin text,
        subscriber text NOT NULL,
        queue text NOT NULL,
        terminal text,
        priority integer NOT NULL,
        rank integer NOT NULL,
        position bigint NOT NULL,
        order_seq bigint,
        given text NOT NULL,
        resolved text,
        journal text,
        committed boolean NOT NULL,
        cancelling boolean NOT NULL,
        confirmed boolean NOT NULL,
        forced boolean NOT NULL,
        attempts integer NOT NULL,
        failures integer NOT NULL,
        error text,
        notes text NOT NULL,
        records bigint NOT NULL,
        bytes bigint NOT NULL,
        step text,
        statement text,
        issued_by text NOT NULL,
        issued_at bigint NOT NULL,
        retry_from bigint NOT NULL,
        not_before bigint NOT NULL,
        ended_at bigint
      );
      CREATE UNIQUE INDEX requests_one_running ON requests (terminal) WHERE state = 'running';
      CREATE INDEX requests_queued ON requests (queue, rank, position) WHERE state = 'queued';
      CREATE INDEX requests_committed ON requests (terminal) WHERE state = 'queued' AND committed;
      CREATE INDEX requests_due ON requests (state, not_before) WHERE state = 'queued';
      CREATE INDEX requests_ordered ON requests (file_id, destination, order_seq)
        WHERE order_seq IS NOT NULL AND ended_at IS NULL;
      CREATE INDEX requests_by_state ON requests (state, id);
      CREATE INDEX requests_by_step ON requests (step) WHERE step IS NOT NULL;
      CREATE TABLE request_entries (
        id ${serial},
        request_id bigint NOT NULL REFERENCES requests (id),
        entry_id text NOT NULL
      );
      CREATE INDEX request_entries_by_request ON request_entries (request_id, id);
      CREATE TABLE attempts (
        request_id bigint NOT NULL REFERENCES requests (id),
        number integer NOT NULL,
        terminal text NOT NULL,
        started_at bigint NOT NULL,
        ended_at bigint,
        outcome text,
        cause text,
        PRIMARY KEY (request_id, number)
      );
      CREATE TABLE collected_sources (
        id ${serial},
        request_id bigint NOT NULL,
        terminal text NOT NULL,
        path text NOT NULL,
        size bigint NOT NULL,
        modified text,
        sha256 text NOT NULL,
        entry_id text NOT NULL,
        removal_owed boolean NOT NULL
      );
      CREATE INDEX collected_sources_by_request ON collected_sources (request_id);
      CREATE INDEX collected_sources_owed ON collected_sources (terminal, path) WHERE removal_owed;
      CREATE TABLE leftovers (terminal text NOT NULL, path text NOT NULL, PRIMARY KEY (terminal, path));

      CREATE TABLE receipts (id text PRIMARY KEY, fingerprint text NOT NULL, result text NOT NULL, at bigint NOT NULL);
      CREATE INDEX receipts_by_age ON receipts (at)`;
    for (const statement of statements.split(';')) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Storage formats only move forward. Restore a backup to go back.'));
  }
}
