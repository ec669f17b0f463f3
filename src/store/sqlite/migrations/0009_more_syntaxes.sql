-- 1 for a test and 0 for a real order, which never meet. NULL where the order itself must be asked.
ALTER TABLE identities ADD COLUMN is_test INTEGER;
ALTER TABLE awaited ADD COLUMN is_test INTEGER;
