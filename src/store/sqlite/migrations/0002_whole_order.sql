-- Which fields went into the fingerprint: 1 for those of the first release, 2 for all.
ALTER TABLE identities ADD COLUMN form INTEGER NOT NULL DEFAULT 1;

-- Every file that a source has accepted; pruning leaves this. The same bytes again are a
-- duplicate, however they would be read by then.
CREATE TABLE accepted_files (
    digest BLOB NOT NULL,         -- the first half of its SHA-256
    source TEXT NOT NULL,
    orders TEXT NOT NULL,         -- JSON: the seq of each order in it
    PRIMARY KEY (digest, source)
) STRICT, WITHOUT ROWID;
INSERT OR IGNORE INTO accepted_files
    SELECT substr(sha256, 1, 16), source, orders FROM files
    WHERE outcome = 'accepted' AND sha256 IS NOT NULL ORDER BY 1, id DESC;
