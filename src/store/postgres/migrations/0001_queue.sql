-- The tables of the SQLite queue, whose migration explains them, with the indexes that several
-- daemons need. Keys sort by their bytes, so that no change of locale can upset them.

CREATE TABLE files (
    id          bigint PRIMARY KEY,
    source      text NOT NULL,
    name        text NOT NULL,
    outcome     text NOT NULL,
    sha256      bytea,
    size        bigint NOT NULL,
    received_at bigint NOT NULL,
    orders      text NOT NULL,
    findings    text NOT NULL,
    shelf       bytea,
    replay_of   bigint,
    replayed_as bigint,
    resolution  text,
    sighting    bytea
);
CREATE INDEX files_rejected ON files (id) WHERE outcome = 'rejected';
CREATE INDEX files_open ON files (id) WHERE outcome = 'rejected' AND resolution IS NULL;
CREATE INDEX files_by_shelf ON files (shelf);
CREATE UNIQUE INDEX files_by_sighting ON files (sighting);

CREATE TABLE originals (
    file_id bigint PRIMARY KEY,
    bytes   bytea NOT NULL
);

CREATE TABLE pending_moves (
    file_id bigint PRIMARY KEY,
    path    bytea NOT NULL,
    folder  bigint NOT NULL
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000);
-- A hash, because a path may be longer than a B-tree's key.
CREATE INDEX pending_moves_by_path ON pending_moves USING hash (path);

CREATE TABLE orders (
    seq        bigint PRIMARY KEY,
    file_id    bigint NOT NULL,
    state      text COLLATE "C" NOT NULL,
    changed_at bigint NOT NULL,
    progress   text NOT NULL,
    customer   text NOT NULL,
    skus       text NOT NULL,
    format     text NOT NULL,
    body       text NOT NULL
);
CREATE INDEX orders_by_state ON orders (state, seq);

CREATE TABLE identities (
    order_id    text COLLATE "C" NOT NULL,
    sender      bytea NOT NULL,
    version     bigint NOT NULL,
    fingerprint bytea NOT NULL,
    seq         bigint NOT NULL,
    PRIMARY KEY (order_id, sender, version)
);

CREATE TABLE steps (
    stage text COLLATE "C" NOT NULL,
    undo  bigint NOT NULL,
    due   bigint NOT NULL,
    seq   bigint NOT NULL,
    PRIMARY KEY (stage, undo, due, seq)
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000);

CREATE TABLE history (
    seq    bigint NOT NULL,
    number bigint NOT NULL,
    at     bigint NOT NULL,
    actor  text NOT NULL,
    event  text NOT NULL,
    stage  text,
    reason text,
    PRIMARY KEY (seq, number)
);

CREATE TABLE notices (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    channel    text COLLATE "C" NOT NULL,
    at         bigint NOT NULL,
    not_before bigint NOT NULL,
    attempts   bigint NOT NULL,
    body       text NOT NULL
);
CREATE INDEX notices_by_channel ON notices (channel, id);

CREATE TABLE tallies (
    kind  text COLLATE "C" NOT NULL,
    name  text COLLATE "C" NOT NULL,
    count bigint NOT NULL,
    PRIMARY KEY (kind, name)
) WITH (fillfactor = 30);
