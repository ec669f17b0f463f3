-- The SQLite migration of this number explains the changes.

SELECT pg_advisory_xact_lock(1329877584, 2);
LOCK TABLE pending_moves, files, originals, orders, identities, steps, history, notices, tallies IN EXCLUSIVE MODE;

CREATE TABLE marks (
    mark text COLLATE "C" NOT NULL,
    seq  bigint NOT NULL,
    PRIMARY KEY (mark, seq)
);

CREATE TABLE back_orders (
    seq      bigint PRIMARY KEY,
    previous bigint NOT NULL,
    order_id text COLLATE "C" NOT NULL
);

CREATE INDEX back_orders_by_previous ON back_orders (previous);
CREATE INDEX back_orders_by_id ON back_orders (order_id);

ALTER TABLE answers ADD COLUMN is_correction bigint;

UPDATE indexed SET up_to = 0;
TRUNCATE order_index, file_index;

-- A daemon of any earlier format would drop shipments from the progress that it writes, so it must not write.
DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['files', 'originals', 'pending_moves', 'orders', 'notices'] LOOP
        EXECUTE format($trigger$
            DROP TRIGGER refuse_older_release ON %1$I;
            CREATE TRIGGER refuse_older_release BEFORE INSERT OR UPDATE OR DELETE ON %1$I
            WHEN (current_setting('application_name') = 'orderdrop'
                  AND coalesce(nullif(current_setting('orderdrop.format', true), ''), '1')::integer < 8)
            EXECUTE FUNCTION refuse_older_release()$trigger$, name);
    END LOOP;
END $$;
