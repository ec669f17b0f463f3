-- The SQLite migration of this number explains the tables.

-- In the order in which a daemon's transactions take them, so that none is caught in a deadlock.
SELECT pg_advisory_xact_lock(1329877584, 2);
LOCK TABLE pending_moves, files, originals, orders, identities, steps, history, notices, tallies IN EXCLUSIVE MODE;

ALTER TABLE identities
    ADD COLUMN form bigint NOT NULL DEFAULT 1,
    ADD COLUMN likeness bigint NOT NULL DEFAULT 0,
    ADD COLUMN day text;
CREATE INDEX identities_by_likeness ON identities (order_id, likeness);

CREATE TABLE changes (
    file_id  bigint NOT NULL,
    number   bigint NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    sender   bytea NOT NULL,
    seq      bigint NOT NULL,
    is_open  bigint NOT NULL,
    head     text NOT NULL,
    body     text NOT NULL,
    PRIMARY KEY (file_id, number)
);
CREATE INDEX changes_by_order ON changes (seq, order_id);
CREATE INDEX changes_open ON changes (seq) WHERE is_open = 1;

CREATE TABLE revisions (
    seq         bigint NOT NULL,
    revision    bigint NOT NULL,
    fingerprint bytea NOT NULL,
    at          bigint NOT NULL,
    actor       text NOT NULL,
    file_id     bigint,
    body        text NOT NULL,
    PRIMARY KEY (seq, revision)
);

CREATE TABLE gates (
    stage text COLLATE "C" NOT NULL,
    undo  bigint NOT NULL,
    state text NOT NULL,
    PRIMARY KEY (stage, undo)
);

CREATE TABLE refusals (
    seq     bigint NOT NULL,
    file_id bigint NOT NULL,
    reason  text NOT NULL,
    PRIMARY KEY (seq, file_id)
);

CREATE TABLE accepted_files AS
    SELECT DISTINCT ON (1, 2) substr(sha256, 1, 16) AS digest, source COLLATE "C" AS source, orders FROM files
    WHERE outcome = 'accepted' AND sha256 IS NOT NULL ORDER BY 1, 2, id DESC;
ALTER TABLE accepted_files ADD PRIMARY KEY (digest, source), ALTER orders SET NOT NULL;

-- A daemon looks at the format only when it connects, so one of the first release that is running
-- now would go on writing. This fails its next write; it then connects anew, and says why it stops.
CREATE FUNCTION refuse_older_release() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE 'a newer orderdrop has upgraded this queue; install a newer one here too';
END $$;
DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['files', 'originals', 'pending_moves', 'orders', 'notices'] LOOP
        EXECUTE format($trigger$
            CREATE TRIGGER refuse_older_release BEFORE INSERT OR UPDATE OR DELETE ON %I
            WHEN (current_setting('application_name') = 'orderdrop'
                  AND coalesce(current_setting('orderdrop.format', true), '') = '')
            EXECUTE FUNCTION refuse_older_release()$trigger$, name);
    END LOOP;
END $$;
