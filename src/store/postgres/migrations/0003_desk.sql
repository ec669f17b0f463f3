-- The SQLite migration of this number explains the tables.

SELECT pg_advisory_xact_lock(1329877584, 2);
LOCK TABLE pending_moves, files, originals, orders, identities, steps, history, notices, tallies IN EXCLUSIVE MODE;

ALTER TABLE files ADD COLUMN mentions text;

CREATE TABLE awaited (
    order_id text COLLATE "C" NOT NULL,
    source   text COLLATE "C" NOT NULL,
    sender   bytea NOT NULL,
    file_id  bigint NOT NULL,
    PRIMARY KEY (order_id, source, sender, file_id)
);

CREATE INDEX awaited_by_file ON awaited (file_id);

ALTER TABLE orders ADD COLUMN due text COLLATE "C";

UPDATE orders SET due = (
    SELECT min(coalesce(
        line #>> '{6,delivery,ship_by}',
        least(line #>> '{6,delivery,by}', whole #>> '{9,delivery,ship_by}'),
        whole #>> '{9,delivery,by}'))
    -- The server takes no JSON with a NUL in it.
    FROM CAST(replace(body, '\u0000', '\u0020') AS json) AS whole, json_array_elements(whole -> 8) AS line)
WHERE strpos(body, '"delivery":{') > 0 AND state NOT IN ('done', 'cancelled');

CREATE INDEX orders_by_due ON orders (due, seq) WHERE due IS NOT NULL;

INSERT INTO tallies SELECT 'wanted', due, count(*) FROM orders WHERE due IS NOT NULL GROUP BY due;

-- Arrays need no extension, which an administrator might withhold. Beside its grams each row has the
-- number of its block of 8192 rows, below zero, so that a search can keep to a few blocks.
CREATE TABLE order_index (rowid bigint PRIMARY KEY, grams integer[] NOT NULL);
CREATE TABLE file_index (rowid bigint PRIMARY KEY, grams integer[] NOT NULL);
CREATE INDEX order_index_by_gram ON order_index USING gin (grams) WITH (gin_pending_list_limit = 1024);
CREATE INDEX file_index_by_gram ON file_index USING gin (grams) WITH (gin_pending_list_limit = 1024);

CREATE FUNCTION block_of(number bigint) RETURNS integer LANGUAGE sql IMMUTABLE
    AS 'SELECT CAST(-1 - number / 8192 AS integer)';

-- The first `most` numbers between two others that have all the grams. The index gives all its hits
-- at once and in no order, so for a common word only the nearest blocks are asked.
CREATE FUNCTION search_index(name text, words text, after bigint, before bigint, is_falling boolean, most bigint)
RETURNS SETOF bigint LANGUAGE plpgsql STABLE SET enable_bitmapscan = on SET enable_indexscan = off AS $$
DECLARE
    wanted integer[] := string_to_array(words, ' ');
    start bigint := CASE WHEN is_falling THEN before - 8192 ELSE after END;
    query text := format('SELECT ARRAY(SELECT rowid FROM %I WHERE grams @> $1 AND rowid > $2 AND rowid < $3 %%s ORDER BY rowid %s LIMIT $4)',
        name, CASE WHEN is_falling THEN 'DESC' ELSE 'ASC' END);
    hits bigint[];
BEGIN
    EXECUTE format(query, 'AND grams && $5') INTO hits
        USING wanted, after, before, most, ARRAY[block_of(start), block_of(start + 8192)];
    IF cardinality(hits) < most THEN
        EXECUTE format(query, '') INTO hits USING wanted, after, before, most;
    END IF;
    RETURN QUERY SELECT unnest(hits);
END $$;

CREATE TABLE indexed (
    name  text PRIMARY KEY,
    up_to bigint NOT NULL
);

INSERT INTO indexed VALUES ('order_index', 0), ('file_index', 0);

CREATE TABLE unindexed_revisions (
    seq      bigint NOT NULL,
    revision bigint NOT NULL,
    PRIMARY KEY (seq, revision)
);

CREATE TABLE users (
    name     text COLLATE "C" PRIMARY KEY,
    role     text NOT NULL,
    password text,
    token    bytea UNIQUE
);
