-- The SQLite migration of this number explains the tables.

CREATE TABLE answers (
    id          text COLLATE "C" PRIMARY KEY,
    says        text NOT NULL,
    state       text NOT NULL,
    reason      text,
    at          bigint NOT NULL,
    file_id     bigint NOT NULL,
    source      text NOT NULL,
    seq         bigint,
    revision    bigint,
    ending      text,
    text        text,
    secret_mark text
);

CREATE INDEX answers_by_order ON answers (seq) WHERE seq IS NOT NULL;
CREATE INDEX answers_by_file ON answers (file_id);
CREATE INDEX answers_failed ON answers (source) WHERE state = 'failed';

CREATE TABLE enclosures (
    file_id    bigint NOT NULL,
    number     bigint NOT NULL,
    content_id text NOT NULL,
    name       text,
    bytes      bytea NOT NULL,
    PRIMARY KEY (file_id, number)
);
