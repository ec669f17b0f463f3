-- One row of JSON: the queue's id, the server on which it last gave out numbers, and what a restore has left to do.
CREATE TABLE custody (
    state TEXT NOT NULL
) STRICT;

-- Where the queue was copied to. While this has a row, nothing is written here. PostgreSQL has no such table.
CREATE TABLE moved (
    place TEXT NOT NULL
) STRICT;

-- The CRC-32 of the body. NULL in older rows.
ALTER TABLE orders ADD COLUMN checksum INTEGER;
-- Why the row cannot be read. Such an order is left out of every list, and its steps are never due.
ALTER TABLE orders ADD COLUMN damage TEXT;
CREATE INDEX orders_damaged ON orders (seq) WHERE damage IS NOT NULL;

-- When each source last delivered a file.
INSERT INTO tallies SELECT 'delivered', source, max(received_at) FROM files WHERE replay_of IS NULL GROUP BY source;

-- The unfinished orders of each source, and those that hold each stage's data.
INSERT INTO tallies
    SELECT 'source', source, count(*) FROM orders JOIN files ON files.id = file_id
    WHERE state IN ('queued', 'active', 'held', 'failed') GROUP BY source;
INSERT INTO tallies
    SELECT 'data', stage.key, count(*)
    FROM orders, json_each(CASE WHEN json_valid(progress) THEN progress ELSE '{}' END, '$.data') AS stage
    WHERE state IN ('queued', 'active', 'held', 'failed') GROUP BY stage.key;
