-- 1 for a test and 0 for a real order, which never meet. NULL where the order itself must be asked.
ALTER TABLE identities ADD COLUMN is_test INTEGER;
ALTER TABLE awaited ADD COLUMN is_test INTEGER;

-- The container that a file came in. That has a higher id, since its outcome follows from its members'.
ALTER TABLE files ADD COLUMN part_of INTEGER;
CREATE INDEX files_by_container ON files (part_of) WHERE part_of IS NOT NULL;

-- Each edit of a source's places, customers or items. `cells` are parted by tabs, and are those that were removed
-- if `is_removal`. Only the last edit of a key can be `is_current`.
CREATE TABLE table_edits (
    number     INTEGER PRIMARY KEY,
    source     TEXT NOT NULL,
    kind       TEXT NOT NULL,
    key        TEXT NOT NULL,
    cells      TEXT NOT NULL,
    is_removal INTEGER NOT NULL,
    is_current INTEGER NOT NULL,
    actor      TEXT NOT NULL,
    at         INTEGER NOT NULL
);
CREATE INDEX table_edits_by_key ON table_edits (source, kind, key);
