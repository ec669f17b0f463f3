-- The SQLite migration of this number explains the changes.

SELECT pg_advisory_xact_lock(1329877584, 2);
LOCK TABLE pending_moves, files, originals, orders, identities, steps, history, notices, tallies IN EXCLUSIVE MODE;

CREATE TABLE order_days (
    day       text COLLATE "C" PRIMARY KEY,
    first_seq bigint NOT NULL,
    last_seq  bigint NOT NULL
);

CREATE INDEX orders_undated ON orders (seq) WHERE due IS NULL AND state IN ('queued', 'active', 'held', 'failed');

UPDATE indexed SET up_to = 0 WHERE name = 'order_index';
TRUNCATE order_index;

-- A daemon of any earlier format would drop the desk's notes from the progress that it writes, so it must not write.
DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['files', 'originals', 'pending_moves', 'orders', 'notices'] LOOP
        EXECUTE format($trigger$
            DROP TRIGGER refuse_older_release ON %1$I;
            CREATE TRIGGER refuse_older_release BEFORE INSERT OR UPDATE OR DELETE ON %1$I
            WHEN (current_setting('application_name') = 'orderdrop'
                  AND coalesce(nullif(current_setting('orderdrop.format', true), ''), '1')::integer < 10)
            EXECUTE FUNCTION refuse_older_release()$trigger$, name);
    END LOOP;
END $$;
