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


-- A digest of the order's day, place and goods, by which its twin under another name is found; 0 if it is not known.
ALTER TABLE identities ADD COLUMN likeness INTEGER NOT NULL DEFAULT 0;
CREATE INDEX identities_by_likeness ON identities (order_id, likeness);
-- The order's date, by which a number that is used again is told from a resend.
ALTER TABLE identities ADD COLUMN day TEXT;

-- Senders' changes and cancellations.
CREATE TABLE changes (
    file_id  INTEGER NOT NULL,
    number   INTEGER NOT NULL,    -- its place in the file
    order_id TEXT NOT NULL,
    sender   BLOB NOT NULL,
    seq      INTEGER NOT NULL,    -- 0 until its order has arrived
    is_open  INTEGER NOT NULL,    -- whether it is yet to be applied or declined
    head     TEXT NOT NULL,       -- JSON
    body     TEXT NOT NULL,       -- JSON, as an order's
    PRIMARY KEY (file_id, number)
) STRICT;
CREATE INDEX changes_by_order ON changes (seq, order_id);
CREATE INDEX changes_open ON changes (seq) WHERE is_open = 1;

-- Every revision of an order that has more than one. Pruning leaves only the fingerprints.
CREATE TABLE revisions (
    seq         INTEGER NOT NULL,
    revision    INTEGER NOT NULL,
    fingerprint BLOB NOT NULL,
    at          INTEGER NOT NULL,
    actor       TEXT NOT NULL,
    file_id     INTEGER,
    body        TEXT NOT NULL,
    PRIMARY KEY (seq, revision)
) STRICT;

-- Files that were refused for what they say of an order in the queue.
CREATE TABLE refusals (
    seq     INTEGER NOT NULL,
    file_id INTEGER NOT NULL,
    reason  TEXT NOT NULL,
    PRIMARY KEY (seq, file_id)
) STRICT;


-- The lanes that are paused, in trouble or limited to a rate.
CREATE TABLE gates (
    stage TEXT NOT NULL,
    undo  INTEGER NOT NULL,
    state TEXT NOT NULL,          -- JSON
    PRIMARY KEY (stage, undo)
) STRICT, WITHOUT ROWID;
