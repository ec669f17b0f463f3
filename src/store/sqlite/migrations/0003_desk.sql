-- JSON: the id and the customer of each order in the file. NULL if an earlier release received it.
ALTER TABLE files ADD COLUMN mentions TEXT;

-- The orders of refused files that have yet to arrive sound.
CREATE TABLE awaited (
    order_id TEXT NOT NULL,
    source   TEXT NOT NULL,
    sender   BLOB NOT NULL,       -- as in identities; empty if the refused order named no buyer
    file_id  INTEGER NOT NULL,
    PRIMARY KEY (order_id, source, sender, file_id)
) STRICT, WITHOUT ROWID;

CREATE INDEX awaited_by_file ON awaited (file_id);

-- The day by which an unfinished order must ship; follows from its body. NULL once it has finished.
ALTER TABLE orders ADD COLUMN due TEXT;

UPDATE orders SET due = (
    SELECT min(coalesce(
        line.value ->> '$[6].delivery.ship_by',
        min(line.value ->> '$[6].delivery.by', body ->> '$[9].delivery.ship_by'),
        line.value ->> '$[6].delivery.by', body ->> '$[9].delivery.ship_by', body ->> '$[9].delivery.by'))
    FROM json_each(body, '$[8]') AS line)
WHERE instr(body, '"delivery":{') > 0 AND state NOT IN ('done', 'cancelled');

CREATE INDEX orders_by_due ON orders (due) WHERE due IS NOT NULL;

INSERT INTO tallies SELECT 'wanted', due, count(*) FROM orders WHERE due IS NOT NULL GROUP BY due;

-- The search indexes. They hold no text, only numbers that stand for short runs of characters,
-- under the order's seq or the file's id. They are filled after intake, and can be made anew.
CREATE VIRTUAL TABLE order_index USING fts5 (grams, content = '', contentless_delete = 1, detail = none, tokenize = ascii);
CREATE VIRTUAL TABLE file_index USING fts5 (grams, content = '', contentless_delete = 1, detail = none, tokenize = ascii);

-- The number up to which each index is filled.
CREATE TABLE indexed (
    name  TEXT PRIMARY KEY,
    up_to INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

INSERT INTO indexed VALUES ('order_index', 0), ('file_index', 0);

-- The revisions that the index has yet to learn of.
CREATE TABLE unindexed_revisions (
    seq      INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    PRIMARY KEY (seq, revision)
) STRICT, WITHOUT ROWID;

CREATE TABLE users (
    name     TEXT PRIMARY KEY,
    role     TEXT NOT NULL,
    password TEXT,                -- its Argon2id hash; NULL if the user has none
    token    BLOB UNIQUE          -- the SHA-256 of the user's API token
) STRICT;
