-- For each day in UTC, the first and the last seq among the orders that were received on it. It is filled with
-- the search index, and like that only narrows a search down.
CREATE TABLE order_days (
    day       TEXT PRIMARY KEY,
    first_seq INTEGER NOT NULL,
    last_seq  INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- The unfinished orders that `orders_by_due` lacks. On `seq` it would lose to `orders_by_state` in the query planner.
CREATE INDEX orders_undated ON orders (due) WHERE due IS NULL AND state IN ('queued', 'active', 'held', 'failed');

-- The search index now has notes and sources too, so it is filled anew.
INSERT INTO order_index (order_index) VALUES ('delete-all');
UPDATE indexed SET up_to = 0 WHERE name = 'order_index';
