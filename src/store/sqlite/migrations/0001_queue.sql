-- Times are milliseconds since 1970. Digests are raw bytes.

-- One receipt for each file received.
CREATE TABLE files (
    id          INTEGER PRIMARY KEY,
    source      TEXT NOT NULL,
    name        TEXT NOT NULL,
    outcome     TEXT NOT NULL,
    sha256      BLOB,             -- NULL if the file was never read
    size        INTEGER NOT NULL,
    received_at INTEGER NOT NULL,
    orders      TEXT NOT NULL,    -- JSON: the seq of each order in it
    findings    TEXT NOT NULL,    -- JSON
    shelf       BLOB,             -- its path below the archive or the folder of rejected files
    replay_of   INTEGER,
    replayed_as INTEGER,
    resolution  TEXT,             -- how a rejection was dealt with
    sighting    BLOB              -- tells two daemons that they saw the same file
) STRICT;
CREATE INDEX files_rejected ON files (id) WHERE outcome = 'rejected';
CREATE INDEX files_open ON files (id) WHERE outcome = 'rejected' AND resolution IS NULL;

CREATE TABLE originals (
    file_id INTEGER PRIMARY KEY,
    bytes   BLOB NOT NULL
) STRICT;

-- Files that are committed but not yet known to have left their drop folder.
CREATE TABLE pending_moves (
    file_id INTEGER PRIMARY KEY,
    path    BLOB NOT NULL,        -- below the drop folder
    folder  INTEGER NOT NULL      -- the drop folder's inode
) STRICT;

CREATE TABLE orders (
    seq        INTEGER PRIMARY KEY,
    file_id    INTEGER NOT NULL,
    state      TEXT NOT NULL,     -- follows from progress
    changed_at INTEGER NOT NULL,
    progress   TEXT NOT NULL,     -- JSON
    customer   TEXT NOT NULL,     -- in lower case, for searching
    skus       TEXT NOT NULL,     -- likewise, one a line
    format     TEXT NOT NULL,
    body       TEXT NOT NULL      -- JSON
) STRICT;
CREATE INDEX orders_by_state ON orders (state);

-- Every order ever queued; pruning leaves this. The order id comes first because senders count
-- upwards, so that a batch touches few pages however large the table is.
CREATE TABLE identities (
    order_id    TEXT NOT NULL,
    sender      BLOB NOT NULL,
    version     INTEGER NOT NULL, -- rises when an order is replaced
    fingerprint BLOB NOT NULL,
    seq         INTEGER NOT NULL,
    PRIMARY KEY (order_id, sender, version)
) STRICT, WITHOUT ROWID;

-- The open steps of unfinished orders; follows from orders.progress.
CREATE TABLE steps (
    stage TEXT NOT NULL,
    undo  INTEGER NOT NULL,
    due   INTEGER NOT NULL,       -- 0 for at once
    seq   INTEGER NOT NULL,
    PRIMARY KEY (stage, undo, due, seq)
) STRICT, WITHOUT ROWID;

CREATE TABLE history (
    seq    INTEGER NOT NULL,
    number INTEGER NOT NULL,
    at     INTEGER NOT NULL,
    actor  TEXT NOT NULL,
    event  TEXT NOT NULL,
    stage  TEXT,
    reason TEXT,
    PRIMARY KEY (seq, number)
) STRICT, WITHOUT ROWID;

-- Alerts and copies of history that are still to be sent.
CREATE TABLE notices (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    channel    TEXT NOT NULL,
    at         INTEGER NOT NULL,
    not_before INTEGER NOT NULL,
    attempts   INTEGER NOT NULL,
    body       TEXT NOT NULL      -- JSON
) STRICT;
CREATE INDEX notices_by_channel ON notices (channel, id);

-- Counts, so that status costs the same at any size.
CREATE TABLE tallies (
    kind  TEXT NOT NULL,
    name  TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (kind, name)
) STRICT, WITHOUT ROWID;
