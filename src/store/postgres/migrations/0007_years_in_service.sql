-- The SQLite migration of this number explains the changes.

SELECT pg_advisory_xact_lock(1329877584, 2);
LOCK TABLE pending_moves, files, originals, orders, identities, steps, history, notices, tallies IN EXCLUSIVE MODE;

CREATE TABLE custody (
    state text NOT NULL
);

ALTER TABLE orders ADD COLUMN checksum bigint, ADD COLUMN damage text;
CREATE INDEX orders_damaged ON orders (seq) WHERE damage IS NOT NULL;

INSERT INTO tallies SELECT 'delivered', source, max(received_at) FROM files WHERE replay_of IS NULL GROUP BY source;

INSERT INTO tallies
    SELECT 'source', source, count(*) FROM orders JOIN files ON files.id = file_id
    WHERE state IN ('queued', 'active', 'held', 'failed') GROUP BY source;
-- The server takes no JSON with a NUL in it.
INSERT INTO tallies
    SELECT 'data', stage, count(*)
    FROM orders, json_object_keys(CAST(replace(progress, '\u0000', '\u0020') AS json) -> 'data') AS stage
    WHERE state IN ('queued', 'active', 'held', 'failed') GROUP BY stage;

-- A daemon of any earlier format would leave the checksums and these counts wrong, so it must not write.
DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['files', 'originals', 'pending_moves', 'orders', 'notices'] LOOP
        EXECUTE format($trigger$
            DROP TRIGGER refuse_older_release ON %1$I;
            CREATE TRIGGER refuse_older_release BEFORE INSERT OR UPDATE OR DELETE ON %1$I
            WHEN (current_setting('application_name') = 'orderdrop'
                  AND coalesce(nullif(current_setting('orderdrop.format', true), ''), '1')::integer < 7)
            EXECUTE FUNCTION refuse_older_release()$trigger$, name);
    END LOOP;
END $$;
