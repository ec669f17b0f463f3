-- What senders are told. One that no stage sends has a row in notices for as long as it is owed.
CREATE TABLE answers (
    id          TEXT PRIMARY KEY,
    says        TEXT NOT NULL,
    state       TEXT NOT NULL,
    reason      TEXT,
    at          INTEGER NOT NULL,
    file_id     INTEGER NOT NULL, -- the file that it answers
    source      TEXT NOT NULL,
    seq         INTEGER,          -- NULL for a receipt
    revision    INTEGER,
    ending      TEXT,             -- NULL until it is written, as are the next two
    text        TEXT,
    secret_mark TEXT              -- what stands in the text for our secret, which is never stored
) STRICT;

CREATE INDEX answers_by_order ON answers (seq) WHERE seq IS NOT NULL;
CREATE INDEX answers_by_file ON answers (file_id);
CREATE INDEX answers_failed ON answers (source) WHERE state = 'failed';

-- The files that were posted along with a cXML document.
CREATE TABLE enclosures (
    file_id    INTEGER NOT NULL,
    number     INTEGER NOT NULL,
    content_id TEXT NOT NULL,
    name       TEXT,
    bytes      BLOB NOT NULL,
    PRIMARY KEY (file_id, number)
) STRICT;
