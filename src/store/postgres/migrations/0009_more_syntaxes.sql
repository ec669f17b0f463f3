-- The SQLite migration of this number explains the changes.

SELECT pg_advisory_xact_lock(1329877584, 2);
LOCK TABLE pending_moves, files, originals, orders, identities, steps, history, notices, tallies IN EXCLUSIVE MODE;

ALTER TABLE identities ADD COLUMN is_test bigint;
ALTER TABLE awaited ADD COLUMN is_test bigint;

ALTER TABLE files ADD COLUMN part_of bigint;
CREATE INDEX files_by_container ON files (part_of) WHERE part_of IS NOT NULL;

CREATE TABLE table_edits (
    number     bigint PRIMARY KEY,
    source     text NOT NULL,
    kind       text NOT NULL,
    key        text COLLATE "C" NOT NULL,
    cells      text NOT NULL,
    is_removal bigint NOT NULL,
    is_current bigint NOT NULL,
    actor      text NOT NULL,
    at         bigint NOT NULL
);
CREATE INDEX table_edits_by_key ON table_edits (source, kind, key);

-- A daemon of any earlier format would take a test for the real order, so it must not write.
DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['files', 'originals', 'pending_moves', 'orders', 'notices'] LOOP
        EXECUTE format($trigger$
            DROP TRIGGER refuse_older_release ON %1$I;
            CREATE TRIGGER refuse_older_release BEFORE INSERT OR UPDATE OR DELETE ON %1$I
            WHEN (current_setting('application_name') = 'orderdrop'
                  AND coalesce(nullif(current_setting('orderdrop.format', true), ''), '1')::integer < 9)
            EXECUTE FUNCTION refuse_older_release()$trigger$, name);
    END LOOP;
END $$;
