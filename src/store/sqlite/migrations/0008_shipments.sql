-- The few orders that are 'short', 'untold' or an unfinished 'back order'. It follows from their progress.
CREATE TABLE marks (
    mark TEXT NOT NULL,
    seq  INTEGER NOT NULL,
    PRIMARY KEY (mark, seq)
) STRICT, WITHOUT ROWID;

-- Each back order, and the order whose rest it is. A back order has no identity, so its id is here.
CREATE TABLE back_orders (
    seq      INTEGER PRIMARY KEY,
    previous INTEGER NOT NULL,
    order_id TEXT NOT NULL
) STRICT;

CREATE INDEX back_orders_by_previous ON back_orders (previous);
CREATE INDEX back_orders_by_id ON back_orders (order_id);

-- 1 for a confirmation or an advice that no stage sends. NULL in older rows.
ALTER TABLE answers ADD COLUMN is_correction INTEGER;

-- A search now finds contacts and tracking numbers too, so the indexes are filled anew.
INSERT INTO order_index (order_index) VALUES ('delete-all');
INSERT INTO file_index (file_index) VALUES ('delete-all');
UPDATE indexed SET up_to = 0;
