-- 1 for a test and 0 for a real order, which never meet. NULL where the order itself must be asked.
ALTER TABLE identities ADD COLUMN is_test INTEGER;
ALTER TABLE awaited ADD COLUMN is_test INTEGER;

-- The container that a file came in. That has a higher id, since its outcome follows from its members'.
ALTER TABLE files ADD COLUMN part_of INTEGER;
CREATE INDEX files_by_container ON files (part_of) WHERE part_of IS NOT NULL;
