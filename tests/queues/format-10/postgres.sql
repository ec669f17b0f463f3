SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA orderdrop;
CREATE FUNCTION orderdrop.block_of(number bigint) RETURNS integer
    LANGUAGE sql IMMUTABLE
    AS $$SELECT CAST(-1 - number / 8192 AS integer)$$;
CREATE FUNCTION orderdrop.refuse_older_release() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE 'a newer orderdrop has upgraded this queue; install a newer one here too';
END $$;
CREATE FUNCTION orderdrop.search_index(name text, words text, after bigint, before bigint, is_falling boolean, most bigint) RETURNS SETOF bigint
    LANGUAGE plpgsql STABLE
    SET enable_bitmapscan TO 'on'
    SET enable_indexscan TO 'off'
    AS $_$
DECLARE
    wanted integer[] := string_to_array(words, ' ');
    start bigint := CASE WHEN is_falling THEN before - 8192 ELSE after END;
    query text := format('SELECT ARRAY(SELECT rowid FROM %I WHERE grams @> $1 AND rowid > $2 AND rowid < $3 %%s ORDER BY rowid %s LIMIT $4)',
        name, CASE WHEN is_falling THEN 'DESC' ELSE 'ASC' END);
    hits bigint[];
BEGIN
    EXECUTE format(query, 'AND grams && $5') INTO hits
        USING wanted, after, before, most, ARRAY[block_of(start), block_of(start + 8192)];
    IF cardinality(hits) < most THEN
        EXECUTE format(query, '') INTO hits USING wanted, after, before, most;
    END IF;
    RETURN QUERY SELECT unnest(hits);
END $_$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE orderdrop.accepted_files (
    digest bytea NOT NULL,
    source text NOT NULL COLLATE pg_catalog."C",
    orders text NOT NULL
);
CREATE TABLE orderdrop.answers (
    id text NOT NULL COLLATE pg_catalog."C",
    says text NOT NULL,
    state text NOT NULL,
    reason text,
    at bigint NOT NULL,
    file_id bigint NOT NULL,
    source text NOT NULL,
    seq bigint,
    revision bigint,
    ending text,
    text text,
    secret_mark text,
    reason_facts text,
    is_correction bigint
);
CREATE TABLE orderdrop.awaited (
    order_id text NOT NULL COLLATE pg_catalog."C",
    source text NOT NULL COLLATE pg_catalog."C",
    sender bytea NOT NULL,
    file_id bigint NOT NULL,
    is_test bigint
);
CREATE TABLE orderdrop.back_orders (
    seq bigint NOT NULL,
    previous bigint NOT NULL,
    order_id text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE orderdrop.changes (
    file_id bigint NOT NULL,
    number bigint NOT NULL,
    order_id text NOT NULL COLLATE pg_catalog."C",
    sender bytea NOT NULL,
    seq bigint NOT NULL,
    is_open bigint NOT NULL,
    head text NOT NULL,
    body text NOT NULL
);
CREATE TABLE orderdrop.custody (
    state text NOT NULL
);
CREATE TABLE orderdrop.enclosures (
    file_id bigint NOT NULL,
    number bigint NOT NULL,
    content_id text NOT NULL,
    name text,
    bytes bytea NOT NULL
);
CREATE TABLE orderdrop.file_index (
    rowid bigint NOT NULL,
    grams integer[] NOT NULL
);
CREATE TABLE orderdrop.files (
    id bigint NOT NULL,
    source text NOT NULL,
    name text NOT NULL,
    outcome text NOT NULL,
    sha256 bytea,
    size bigint NOT NULL,
    received_at bigint NOT NULL,
    orders text NOT NULL,
    findings text NOT NULL,
    shelf bytea,
    replay_of bigint,
    replayed_as bigint,
    resolution text,
    sighting bytea,
    mentions text,
    resolution_facts text,
    part_of bigint
);
CREATE TABLE orderdrop.gates (
    stage text NOT NULL COLLATE pg_catalog."C",
    undo bigint NOT NULL,
    state text NOT NULL
);
CREATE TABLE orderdrop.history (
    seq bigint NOT NULL,
    number bigint NOT NULL,
    at bigint NOT NULL,
    actor text NOT NULL,
    event text NOT NULL,
    stage text,
    reason text,
    reason_facts text
);
CREATE TABLE orderdrop.identities (
    order_id text NOT NULL COLLATE pg_catalog."C",
    sender bytea NOT NULL,
    version bigint NOT NULL,
    fingerprint bytea NOT NULL,
    seq bigint NOT NULL,
    form bigint DEFAULT 1 NOT NULL,
    likeness bigint DEFAULT 0 NOT NULL,
    day text,
    is_test bigint
);
CREATE TABLE orderdrop.indexed (
    name text NOT NULL,
    up_to bigint NOT NULL
);
CREATE TABLE orderdrop.marks (
    mark text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL
);
CREATE TABLE orderdrop.migrations (
    number bigint NOT NULL
);
CREATE TABLE orderdrop.notices (
    id bigint NOT NULL,
    channel text NOT NULL COLLATE pg_catalog."C",
    at bigint NOT NULL,
    not_before bigint NOT NULL,
    attempts bigint NOT NULL,
    body text NOT NULL
);
ALTER TABLE orderdrop.notices ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME orderdrop.notices_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE orderdrop.order_days (
    day text NOT NULL COLLATE pg_catalog."C",
    first_seq bigint NOT NULL,
    last_seq bigint NOT NULL
);
CREATE TABLE orderdrop.order_index (
    rowid bigint NOT NULL,
    grams integer[] NOT NULL
);
CREATE TABLE orderdrop.orders (
    seq bigint NOT NULL,
    file_id bigint NOT NULL,
    state text NOT NULL COLLATE pg_catalog."C",
    changed_at bigint NOT NULL,
    progress text NOT NULL,
    customer text NOT NULL,
    skus text NOT NULL,
    format text NOT NULL,
    body text NOT NULL,
    due text COLLATE pg_catalog."C",
    checksum bigint,
    damage text
);
CREATE TABLE orderdrop.originals (
    file_id bigint NOT NULL,
    bytes bytea NOT NULL,
    whole_size bigint
);
CREATE TABLE orderdrop.pending_moves (
    file_id bigint NOT NULL,
    path bytea NOT NULL,
    folder bigint NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='10000');
CREATE TABLE orderdrop.refusals (
    seq bigint NOT NULL,
    file_id bigint NOT NULL,
    reason text NOT NULL,
    reason_facts text
);
CREATE TABLE orderdrop.revisions (
    seq bigint NOT NULL,
    revision bigint NOT NULL,
    fingerprint bytea NOT NULL,
    at bigint NOT NULL,
    actor text NOT NULL,
    file_id bigint,
    body text NOT NULL
);
CREATE TABLE orderdrop.steps (
    stage text NOT NULL COLLATE pg_catalog."C",
    undo bigint NOT NULL,
    due bigint NOT NULL,
    seq bigint NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='10000');
CREATE TABLE orderdrop.table_edits (
    number bigint NOT NULL,
    source text NOT NULL,
    kind text NOT NULL,
    key text NOT NULL COLLATE pg_catalog."C",
    cells text NOT NULL,
    is_removal bigint NOT NULL,
    is_current bigint NOT NULL,
    actor text NOT NULL,
    at bigint NOT NULL
);
CREATE TABLE orderdrop.tallies (
    kind text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    count bigint NOT NULL
)
WITH (fillfactor='30');
CREATE TABLE orderdrop.unindexed_revisions (
    seq bigint NOT NULL,
    revision bigint NOT NULL
);
CREATE TABLE orderdrop.users (
    name text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    password text,
    token bytea
);
INSERT INTO orderdrop.accepted_files VALUES ('\x26304a0a253b2f677c0e12c862a06506', 'default', '[4,5]');
INSERT INTO orderdrop.accepted_files VALUES ('\xbd113e83f56cc2c512388e939b9f538b', 'default', '[3]');
INSERT INTO orderdrop.accepted_files VALUES ('\xc8c6bfdde84ffebe6c93a0ba7bdec867', 'default', '[2]');
INSERT INTO orderdrop.accepted_files VALUES ('\xd9660ed722b27e7b00bf2b48e451fc28', 'default', '[1]');
INSERT INTO orderdrop.awaited VALUES ('5512', 'default', '\xeca613dc2411ae0643a3dc085e5bf4cf', 3, 0);
INSERT INTO orderdrop.awaited VALUES ('next', 'default', '\x0724ca3129553ca6b07a078fd386d338', 4, 0);
INSERT INTO orderdrop.changes VALUES (1, 0, '1234', '\x8c1aefd83826b52bd4f10804249ee2b4', 1, 1, '{"means":"whole","sequence":1,"new_id":null,"removed":[],"added":[],"kept":[],"has_unsure_omissions":false,"doubts":[],"only_agrees":false}', '["1234","2026-03-02","Harbour Diner",null,"12 Harbour Road, Springfield, AK",null,null,false,[["Paper cups",null,"30",null,null,null],["Coffee filter",null,"200",null,null,null]],{"delivery":{"from":"2026-03-09","by":"2026-03-09"}}]');
INSERT INTO orderdrop.changes VALUES (2, 0, 'PO-7731', '\x9371b22e713c7dbe34123a34e440c0d0', 2, 1, '{"means":"cancellation","sequence":null,"new_id":null,"removed":[],"added":[],"kept":[],"has_unsure_omissions":false,"doubts":[],"only_agrees":false}', '["PO-7731",null,null,"NO-5521",null,null,null,false,[],{"notes":["The refit is put off"]}]');
INSERT INTO orderdrop.custody VALUES ('{"id":"1f851148a5ef21f8fa1c1e0869b6ab39","since":"2026-12-25T00:39:36.793Z","server":{"schema":"7722963811701103452 41220","timeline":"00000001"},"setback":null}');
INSERT INTO orderdrop.files VALUES (1, 'default', 'diner-change.xml', 'rejected', '\x4e6baca3d03fad282d7f27f1b794a105fdf234574f6bf14b2c8da21b3c49e2c9', 521, 1798159176849, '[1]', '[{"severity":"error","code":"unknown-order","message":"This change is for order \"1234\" from \"Harbour Diner\", which source \"default\" has not received","line":3,"column":18,"length":4,"help":"it is kept, and takes effect when the order arrives; if the order is here under another buyer or source, cancel or amend it by hand; if its order will never come, run `orderdrop replay 1 --as-new` to queue it as that order","diagnosis":{"kind":{"kind":"UnknownOrder","change":"change","id":"1234","buyer":"Harbour Diner","source":"default"},"remedies":[{"kind":"KeptUntilOrderArrives"},{"kind":"AlterByHand"},{"kind":"QueueAsOrder","file_id":1}]}}]', '\x64696e65722d6368616e67652e786d6c', NULL, NULL, 'passed on to seq 1 when that arrived', NULL, '[["1234","Harbour Diner"]]', '{"by":"daemon","cause":{"kind":"PassedOn","seq":1}}', NULL);
INSERT INTO orderdrop.files VALUES (2, 'default', 'hotel-cancellation-ubl.xml', 'rejected', '\xd435f88daeae00374d85c39190e574c7755eba2ca0872f45ebeab0b54020ec88', 885, 1798159176849, '[2]', '[{"severity":"error","code":"unknown-order","message":"This cancellation is for order \"PO-7731\" from \"NO-5521\", which source \"default\" has not received","line":9,"column":31,"length":7,"help":"it is kept, and takes effect when the order arrives; if the order is here under another buyer or source, cancel or amend it by hand","diagnosis":{"kind":{"kind":"UnknownOrder","change":"cancellation","id":"PO-7731","buyer":"NO-5521","source":"default"},"remedies":[{"kind":"KeptUntilOrderArrives"},{"kind":"AlterByHand"}]}}]', '\x686f74656c2d63616e63656c6c6174696f6e2d75626c2e786d6c', NULL, NULL, 'passed on to seq 2 when that arrived', NULL, '[["PO-7731",null]]', '{"by":"daemon","cause":{"kind":"PassedOn","seq":2}}', NULL);
INSERT INTO orderdrop.files VALUES (3, 'default', 'ambiguous-date.xml', 'rejected', '\x3bf6573ec3c66c657e5242f3632cb48c5ef542ca7b89950d9733d6c92d586e10', 306, 1798159176849, '[]', '[{"severity":"error","code":"ambiguous-date","message":"\"03/04/2026\" could be 3 April 2026 or 4 March 2026","line":3,"column":14,"length":10,"help":"write 2026-04-03 or 2026-03-04, or set `locale` for source \"default\"","diagnosis":{"kind":{"kind":"AmbiguousDate","text":"03/04/2026","one":{"year":2026,"month":4,"day":3},"other":{"year":2026,"month":3,"day":4}},"remedies":[{"kind":"WriteEither","one":"2026-04-03","other":"2026-03-04"},{"kind":"SetLocaleOf","source":"default"}]}}]', '\x616d626967756f75732d646174652e786d6c', NULL, NULL, NULL, NULL, '[["5512","Station Buffet"]]', NULL, NULL);
INSERT INTO orderdrop.files VALUES (4, 'default', 'three-errors.xml', 'rejected', '\x1d68456b5e3ec9aa868d71bb898d7092af6c47c255ade11667a76fd143059bf5', 195, 1798159176849, '[]', '[{"severity":"error","code":"no-items","message":"Must have at least one item in order","line":2,"column":2,"length":5,"help":"add a line with an item and a quantity","diagnosis":{"kind":{"kind":"NoItems"},"remedies":[{"kind":"AddLine"}]}},{"severity":"error","code":"bad-order-id","message":"Order ID is not valid","line":2,"column":12,"length":4,"help":"the id \"next\" is no whole number; if it is right as it stands, give the order idType=\"text\"","diagnosis":{"kind":{"kind":"BadOrderId"},"remedies":[{"kind":"MarkIdAsText","id":"next"}]}},{"severity":"error","code":"no-ship-address","message":"No ship address","line":5,"column":4,"length":11,"help":"give the delivery address; if this sender means its own, set `ship_to_buyer` for the source; for pick-up orders, relax its `ship-address` rule","diagnosis":{"kind":{"kind":"NoShipAddress"},"remedies":[{"kind":"GiveAddress"},{"kind":"ShipToBuyer"}]}}]', '\x74687265652d6572726f72732e786d6c', NULL, NULL, NULL, NULL, '[["next","Corner Bakery"]]', NULL, NULL);
INSERT INTO orderdrop.files VALUES (5, 'default', 'diner.xml', 'accepted', '\xd9660ed722b27e7b00bf2b48e451fc284aec88fbcec9918f3138f6a87d6d02bf', 457, 1798159176849, '[1]', '[]', '\x323032362d31322d32352f64696e65722e786d6c', NULL, NULL, NULL, NULL, '[["1234","Harbour Diner"]]', NULL, NULL);
INSERT INTO orderdrop.files VALUES (6, 'default', 'hotel-ubl.xml', 'accepted', '\xc8c6bfdde84ffebe6c93a0ba7bdec867684218c1d6a2658e54985cf3ffe47c32', 2622, 1798159176849, '[2]', '[]', '\x323032362d31322d32352f686f74656c2d75626c2e786d6c', NULL, NULL, NULL, NULL, '[["PO-7731","Fjordkanten Hotell"]]', NULL, NULL);
INSERT INTO orderdrop.files VALUES (7, 'default', 'school-cxml.xml', 'accepted', '\xbd113e83f56cc2c512388e939b9f538b23c75f743ceb8faeb8739f4e5c180255', 2005, 1798159176849, '[3]', '[]', '\x323032362d31322d32352f7363686f6f6c2d63786d6c2e786d6c', NULL, NULL, NULL, NULL, '[["S-5090","Prairie School District"]]', NULL, NULL);
INSERT INTO orderdrop.files VALUES (8, 'default', 'two-cafes.xml', 'accepted', '\x26304a0a253b2f677c0e12c862a06506ce581e29a00993ae7d27f7644cb2757f', 1143, 1798159176849, '[4,5]', '[]', '\x323032362d31322d32352f74776f2d63616665732e786d6c', NULL, NULL, NULL, NULL, '[["KL-2026-17","Café Lindenblüte"],["881","Mill & Kettle"]]', NULL, NULL);
INSERT INTO orderdrop.gates VALUES ('hand-on', 0, '{"by_operator":null,"outage":null,"calm":null,"not_before":"1970-01-01T00:00:00.000Z","probes":0,"troubled":[3,4],"faults":0,"troubled_since":"2026-12-25T00:39:36.888Z","suspects":[],"charged":[],"known_bad":[],"resting":[],"next_call":0,"set_at":"1970-01-01T00:00:00.000Z"}');
INSERT INTO orderdrop.history VALUES (1, 1, 1798159176849, 'intake', 'entered', 'approve', NULL, NULL);
INSERT INTO orderdrop.history VALUES (1, 2, 1798159176854, 'intake', 'change-waiting', 'approve', 'the sender''s change in file 1: delivery.from was nothing and is now "2026-03-09"; delivery.by was nothing and is now "2026-03-09"; quantity of item 1 was "3" and is now "30"', '{"by":"daemon","cause":{"kind":"Explained","what":{"by":"daemon","cause":{"kind":"SendersChange","change":"change","file_id":1}},"detail":{"by":"daemon","cause":{"kind":"Listed","items":[{"by":"daemon","cause":{"kind":"Differs","difference":{"kind":"Field","field":{"path":["delivery","from"],"key":null},"old":{"kind":"Nothing"},"new":{"kind":"Text","text":"2026-03-09"}}}},{"by":"daemon","cause":{"kind":"Differs","difference":{"kind":"Field","field":{"path":["delivery","by"],"key":null},"old":{"kind":"Nothing"},"new":{"kind":"Text","text":"2026-03-09"}}}},{"by":"daemon","cause":{"kind":"Differs","difference":{"kind":"FieldOfLine","field":{"path":["quantity"],"key":null},"line":{"kind":"Item","number":1},"old":{"kind":"Text","text":"3"},"new":{"kind":"Text","text":"30"}}}}]}}}}');
INSERT INTO orderdrop.history VALUES (1, 3, 1798159176943, 'operator', 'held', 'approve', 'Ask first', '{"by":"person","text":"Ask first"}');
INSERT INTO orderdrop.history VALUES (2, 1, 1798159176849, 'intake', 'entered', 'approve', NULL, NULL);
INSERT INTO orderdrop.history VALUES (2, 2, 1798159176858, 'intake', 'change-waiting', 'approve', 'the sender''s cancellation in file 2: The refit is put off', '{"by":"daemon","cause":{"kind":"Explained","what":{"by":"daemon","cause":{"kind":"SendersChange","change":"cancellation","file_id":2}},"detail":{"by":"daemon","cause":{"kind":"Listed","items":[{"by":"person","text":"The refit is put off"}]}}}}');
INSERT INTO orderdrop.history VALUES (3, 1, 1798159176849, 'intake', 'skipped', 'approve', 'only when total over 1000', '{"by":"daemon","cause":{"kind":"OnlyWhen","condition":"total over 1000"}}');
INSERT INTO orderdrop.history VALUES (3, 2, 1798159176849, 'intake', 'entered', 'hand-on', NULL, NULL);
INSERT INTO orderdrop.history VALUES (3, 3, 1798159176869, 'daemon', 'claimed', 'hand-on', 'attempt 1', '{"by":"daemon","cause":{"kind":"Attempt","number":1}}');
INSERT INTO orderdrop.history VALUES (3, 4, 1798159176888, 'daemon', 'postponed', 'hand-on', 'sh asked to be tried again', '{"by":"daemon","cause":{"kind":"ProgramAsksAgain","program":"sh"}}');
INSERT INTO orderdrop.history VALUES (4, 1, 1798159176849, 'intake', 'skipped', 'approve', 'only when total over 1000', '{"by":"daemon","cause":{"kind":"OnlyWhen","condition":"total over 1000"}}');
INSERT INTO orderdrop.history VALUES (4, 2, 1798159176849, 'intake', 'entered', 'hand-on', NULL, NULL);
INSERT INTO orderdrop.history VALUES (4, 3, 1798159176869, 'daemon', 'claimed', 'hand-on', 'attempt 1', '{"by":"daemon","cause":{"kind":"Attempt","number":1}}');
INSERT INTO orderdrop.history VALUES (4, 4, 1798159176892, 'daemon', 'postponed', 'hand-on', 'sh asked to be tried again', '{"by":"daemon","cause":{"kind":"ProgramAsksAgain","program":"sh"}}');
INSERT INTO orderdrop.history VALUES (5, 1, 1798159176849, 'intake', 'entered', 'approve', NULL, NULL);
INSERT INTO orderdrop.identities VALUES ('1234', '\x8c1aefd83826b52bd4f10804249ee2b4', 0, '\x54475efef1712054800b70777fef6f40', 1, 2, -5564648840084446315, '2026-03-02', 0);
INSERT INTO orderdrop.identities VALUES ('881', '\xb85276975d10e26b124df68b154ff07e', 0, '\xe9da713268793dd4018bf72c1497ca49', 5, 2, -4502984404906530827, '2026-03-04', 0);
INSERT INTO orderdrop.identities VALUES ('KL-2026-17', '\xafca03eb4af99233ea7c45fb4dd17969', 0, '\xef677eaa19ee94775ca6d33b7f6874b6', 4, 2, 566772361660870108, '2026-03-04', 0);
INSERT INTO orderdrop.identities VALUES ('PO-7731', '\x9371b22e713c7dbe34123a34e440c0d0', 0, '\x7572bcbe21df9a680ed98cf1a4368236', 2, 2, -4143854610516697679, '2026-03-03', 0);
INSERT INTO orderdrop.identities VALUES ('S-5090', '\x55842a1bf817a87b5d9e412c71a8650e', 0, '\x067395d52461254e5934b2d0c2929245', 3, 2, 3595130328943019738, '2026-03-03', 0);
INSERT INTO orderdrop.indexed VALUES ('file_index', 0);
INSERT INTO orderdrop.indexed VALUES ('order_index', 0);
INSERT INTO orderdrop.migrations VALUES (1);
INSERT INTO orderdrop.migrations VALUES (2);
INSERT INTO orderdrop.migrations VALUES (3);
INSERT INTO orderdrop.migrations VALUES (4);
INSERT INTO orderdrop.migrations VALUES (5);
INSERT INTO orderdrop.migrations VALUES (6);
INSERT INTO orderdrop.migrations VALUES (7);
INSERT INTO orderdrop.migrations VALUES (8);
INSERT INTO orderdrop.migrations VALUES (9);
INSERT INTO orderdrop.migrations VALUES (10);
INSERT INTO orderdrop.orders VALUES (1, 5, 'held', 1798159176943, '{"steps":[{"lane":{"stage":"approve"},"status":{"waiting":{"until":null}}}],"ahead":["hand-on"],"on_hold":true,"change":{"kind":"change","file_id":1,"differences":["delivery.from was nothing and is now \"2026-03-09\"","delivery.by was nothing and is now \"2026-03-09\"","quantity of item 1 was \"3\" and is now \"30\""],"total":null,"notes":[],"doubts":[],"to_undo":[],"cannot_undo":[]}}', 'harbour diner', '', 'native', '["1234","2026-03-02","Harbour Diner",null,"12 Harbour Road, Springfield, AK",null,null,false,[["Paper cups",null,"3",null,null,null],["Coffee filter",null,"200",null,null,null]]]', NULL, 1304738863, NULL);
INSERT INTO orderdrop.orders VALUES (2, 6, 'held', 1798159176858, '{"steps":[{"lane":{"stage":"approve"},"status":{"waiting":{"until":null}}}],"ahead":["hand-on"],"change":{"kind":"cancellation","file_id":2,"differences":[],"total":null,"notes":["The refit is put off"],"doubts":[],"to_undo":[],"cannot_undo":[]}}', 'fjordkanten hotell', '', 'ubl', '["PO-7731","2026-03-03","Fjordkanten Hotell","NO-5521","Sjøgata 14B, 8006 Bodø, NO",[null,["Sjøgata 14B"],"Bodø","8006",null,"NO"],"NOK",false,[["Linen napkin","NAP-40","5000","EA","0.42",null,{"line_id":"1","seller_sku":"NAP-40","stated_total":"2100.00","extra":{"Colour":"White"}}]],{"delivery":{"from":"2026-03-10","by":"2026-03-12"},"notes":["Before 07:00, at the back door"],"contact":{"name":"Housekeeping","email":"housekeeping@fjordkanten.example"},"references":{"buyer":"Spring refit"}}]', '2026-03-12', 1920693204, NULL);
INSERT INTO orderdrop.orders VALUES (3, 7, 'queued', 1798159176888, '{"steps":[{"lane":{"stage":"hand-on"},"status":{"postponed":{"until":"2026-12-25T01:33:17.088Z"}},"attempts":1,"timer_set_at":"2026-12-25T00:39:36.888Z"}],"started":true}', 'prairie school district', '', 'cxml', '["S-5090","2026-03-03","Prairie School District","prairie-schools","Elm Creek School, Kitchen, 400 School Road, Elm Creek, NE 68836, US",["Elm Creek School",["Kitchen","400 School Road"],"Elm Creek","68836","NE","US",{"contact":{"name":"Kitchen"}}],"USD",false,[["Lunch tray","TRAY-5","120","EA","3.10",null,{"line_id":"1","seller_sku":"TRAY-5","description":"Lunch tray","delivery":{"from":"2026-03-16","by":"2026-03-16"}}]],{"notes":["Closed on Fridays"],"bill_to":["Prairie School District",[],null,null,null,null],"stated":{"net":"372.00"},"extra":{"Budget":"Meals 2026"}}]', '2026-03-16', 993578284, NULL);
INSERT INTO orderdrop.orders VALUES (4, 8, 'queued', 1798159176892, '{"steps":[{"lane":{"stage":"hand-on"},"status":{"postponed":{"until":"2026-12-25T01:35:42.892Z"}},"attempts":1,"timer_set_at":"2026-12-25T00:39:36.892Z"}],"started":true}', 'café lindenblüte', '', 'native', '["KL-2026-17","2026-03-04","Café Lindenblüte","K-4410","Café Lindenblüte, Gartenstraße 8, 79098 Freiburg, DE",["Café Lindenblüte",["Gartenstraße 8"],"Freiburg","79098",null,"DE"],"EUR",false,[["Espresso blend","ESP-1","12.5","kg","18.40",null]]]', NULL, 3482166483, NULL);
INSERT INTO orderdrop.orders VALUES (5, 8, 'held', 1798159176849, '{"steps":[{"lane":{"stage":"approve"},"status":{"waiting":{"until":null}}}],"ahead":["hand-on"]}', 'mill & kettle', '', 'native', '["881","2026-03-04","Mill & Kettle",null,"3 Weir Lane, Ludlow SY8 1AA, GB",null,"GBP",false,[["Espresso machine","MAC-2G","1",null,"2450.00",null]]]', NULL, 3948789710, NULL);
INSERT INTO orderdrop.originals VALUES (1, '\x3c3f786d6c2076657273696f6e3d22312e302220656e636f64696e673d225554462d38223f3e0a3c212d2d204368616e6765732076616c69642f64696e65722e786d6c3a206d6f726520637570732c20616e6420612064617920666f72207468652064656c69766572792e202d2d3e0a3c6f726465724368616e67652069643d2231323334222073657175656e63653d2231223e0a20203c6f72646572446174653e323032362d30332d30323c2f6f72646572446174653e0a20203c637573746f6d65724e616d653e486172626f75722044696e65723c2f637573746f6d65724e616d653e0a20203c73686970416464726573733e313220486172626f757220526f61642c20537072696e676669656c642c20414b3c2f73686970416464726573733e0a20203c64656c6976657279446174653e323032362d30332d30393c2f64656c6976657279446174653e0a20203c6f7264657244657461696c3e3c6974656d4e616d653e506170657220637570733c2f6974656d4e616d653e3c7175616e746974793e33303c2f7175616e746974793e3c2f6f7264657244657461696c3e0a20203c6f7264657244657461696c3e3c6974656d4e616d653e436f666665652066696c7465723c2f6974656d4e616d653e3c7175616e746974793e3230303c2f7175616e746974793e3c2f6f7264657244657461696c3e0a3c2f6f726465724368616e67653e0a', NULL);
INSERT INTO orderdrop.originals VALUES (2, '\x3c3f786d6c2076657273696f6e3d22312e302220656e636f64696e673d225554462d38223f3e0a3c212d2d2043616e63656c732076616c69642f686f74656c2d75626c2e786d6c2e202d2d3e0a3c4f7264657243616e63656c6c6174696f6e20786d6c6e733d2275726e3a6f617369733a6e616d65733a73706563696669636174696f6e3a75626c3a736368656d613a7873643a4f7264657243616e63656c6c6174696f6e2d32220a20202020202020786d6c6e733a6361633d2275726e3a6f617369733a6e616d65733a73706563696669636174696f6e3a75626c3a736368656d613a7873643a436f6d6d6f6e416767726567617465436f6d706f6e656e74732d32220a20202020202020786d6c6e733a6362633d2275726e3a6f617369733a6e616d65733a73706563696669636174696f6e3a75626c3a736368656d613a7873643a436f6d6d6f6e4261736963436f6d706f6e656e74732d32223e0a20203c6362633a49443e432d31323c2f6362633a49443e0a20203c6362633a4973737565446174653e323032362d30332d30343c2f6362633a4973737565446174653e0a20203c6362633a43616e63656c6c6174696f6e4e6f74653e54686520726566697420697320707574206f66663c2f6362633a43616e63656c6c6174696f6e4e6f74653e0a20203c6361633a4f726465725265666572656e63653e3c6362633a49443e504f2d373733313c2f6362633a49443e3c2f6361633a4f726465725265666572656e63653e0a20203c6361633a4275796572437573746f6d657250617274793e0a202020203c6361633a50617274793e3c6361633a50617274794964656e74696669636174696f6e3e3c6362633a49443e4e4f2d353532313c2f6362633a49443e3c2f6361633a50617274794964656e74696669636174696f6e3e3c2f6361633a50617274793e0a20203c2f6361633a4275796572437573746f6d657250617274793e0a20203c6361633a53656c6c6572537570706c69657250617274793e0a202020203c6361633a50617274793e3c6361633a50617274794e616d653e3c6362633a4e616d653e47616c6c657920537570706c6965733c2f6362633a4e616d653e3c2f6361633a50617274794e616d653e3c2f6361633a50617274793e0a20203c2f6361633a53656c6c6572537570706c69657250617274793e0a3c2f4f7264657243616e63656c6c6174696f6e3e0a', NULL);
INSERT INTO orderdrop.originals VALUES (3, '\x3c3f786d6c2076657273696f6e3d22312e302220656e636f64696e673d225554462d38223f3e0a3c6f726465722069643d2235353132223e0a20203c6f72646572446174653e30332f30342f323032363c2f6f72646572446174653e0a20203c637573746f6d65724e616d653e53746174696f6e204275666665743c2f637573746f6d65724e616d653e0a20203c73686970416464726573733e506c6174666f726d20322c20437265776520435732203648522c2047423c2f73686970416464726573733e0a20203c6f7264657244657461696c3e0a202020203c6974656d4e616d653e576f6f64656e20666f726b3c2f6974656d4e616d653e0a202020203c7175616e746974793e3530303c2f7175616e746974793e0a20203c2f6f7264657244657461696c3e0a3c2f6f726465723e0a', NULL);
INSERT INTO orderdrop.originals VALUES (4, '\x3c3f786d6c2076657273696f6e3d22312e302220656e636f64696e673d225554462d38223f3e0a3c6f726465722069643d226e657874223e0a20203c6f72646572446174653e323032362d30332d30353c2f6f72646572446174653e0a20203c637573746f6d65724e616d653e436f726e65722042616b6572793c2f637573746f6d65724e616d653e0a20203c73686970416464726573733e3c2f73686970416464726573733e0a20203c6f7264657244657461696c732f3e0a3c2f6f726465723e0a', NULL);
INSERT INTO orderdrop.originals VALUES (5, '\x3c3f786d6c2076657273696f6e3d22312e302220656e636f64696e673d225554462d38223f3e0a3c6f726465722069643d2231323334223e0a20203c6f72646572446174653e323032362d30332d30323c2f6f72646572446174653e0a20203c637573746f6d65724e616d653e486172626f75722044696e65723c2f637573746f6d65724e616d653e0a20203c73686970416464726573733e313220486172626f757220526f61642c20537072696e676669656c642c20414b3c2f73686970416464726573733e0a20203c6f7264657244657461696c733e0a202020203c6f7264657244657461696c3e0a2020202020203c6974656d4e616d653e506170657220637570733c2f6974656d4e616d653e0a2020202020203c7175616e746974793e333c2f7175616e746974793e0a202020203c2f6f7264657244657461696c3e0a202020203c6f7264657244657461696c3e0a2020202020203c6974656d4e616d653e436f666665652066696c7465723c2f6974656d4e616d653e0a2020202020203c7175616e746974793e3230303c2f7175616e746974793e0a202020203c2f6f7264657244657461696c3e0a20203c2f6f7264657244657461696c733e0a3c2f6f726465723e0a', NULL);
INSERT INTO orderdrop.originals VALUES (6, '\xf2623c3f786d6c2076657273696f6e3d22312e302220656e636f64696e673d225554462d38223f3e0a3c4f7264657220786d6c6e733d2275726e3a6f617369733a6e616d65733a73706563696669636174696f6e3a75626c3a736368656d613a7873643a4f726465722d32220a20202020202044004f3a63616348001cfe0a436f6d6d6f6e416767726567617465436f6d706f6e656e74735c001f625c00235942617369635800f3063e0a20203c6362633a49443e504f2d373733313c2f1000041b0070436f7079496e64fe00826f723e66616c736524000a1900042f00f2054973737565446174653e323032362d30332d30333000061a00042c00017501c254797065436f64653e32323029000a1700042d00f2144e6f74653e4265666f72652030373a30302c20617420746865206261636b20646f6f72bc00012900043600f101446f63756d656e7443757272656e63796a00324e4f4b6a000f1e0002043b00c0437573746f6d6572526566653c00e2653e537072696e6720726566697441000e2400013e008461633a42757965721f005050617274796d01006f013761633a1000081200554964656e746902233e3c8a01664e4f2d3535329a01253c2f44000b3200038402066400424e616d654800010a00f203466a6f72646b616e74656e20486f74656c6cc700011d00075700011000094d00c26f7374616c41646472657373c90000020001a20082506f7374626f783e0800436b732034c8010211001b782f0023436960006242657267656e810005150004750002e3000f76000101dd007b436f6e746163745b0001b700c2486f7573656b656570696e675d00011700035900004000f70462633a456c656374726f6e69634d61696c3e6834002640662501732e6578616d706cf1020b350003520002370109910002130005e501020f000f11020301ce00cf53656c6c6572537570706c692d021601d60001cd00010a007347616c6c65792045001773fa00027f00018e00012a0001b800071500004501020f000f88000401a4007844656c69766572c602041300224c6f1a050049000002000130000f2c020361537472656574870082536ac3b867617461aa0007190001a00000020001dd00404275696cad05a24e756d6265723e31344231000b18000a3500054f0252426f64c3b831000514000a2b0000a502b2616c5a6f6e653e383030362c00071500072e0001e70152756e74727953030a7d03035a040241000f1b0000026301044100035700021500092c010213000f5c010301840094526571756573746564240066506572696f647e01014f0139617274860513319503061a000483000066043a456e642e001232c800041800012c00029a000f7f000802210004970000910001b10001d005344c696e470000be04000f00404974656d250000020001b6003649443ee604017300031900d05175616e7469747920756e69746901933d224541223e353030d600042100094f0000640050457874656efc0783416d6f756e7420630806e449443d224e4f4b223e323130302e47000f32000006520000740533726963c60000020001b5000114000f5e00052534325c000728000454000342004442617365c1000be20014319a00082400043f00026f01015800051300005c0108580103630001720300de00736e206e61706b697705011700036901002a00050404107344000ac50203f40264443e4e41502de305058e0602c3040f3700010a5f00a04164646974696f6e616c62005050726f70651b07014a01018e0054436f6c6f75ca0705be06a356616c75653e576869748c050211000202010f540004037900022400006e00022501021000000c0104140002120007a602903c2f4f726465723e0a', 2622);
INSERT INTO orderdrop.originals VALUES (7, '\x3c3f786d6c2076657273696f6e3d22312e302220656e636f64696e673d225554462d38223f3e0a3c21444f43545950452063584d4c2053595354454d202263584d4c2e647464223e0a3c63584d4c207061796c6f616449443d22353039304062757965722e6578616d706c65222074696d657374616d703d22323032362d30332d30335430393a31323a30302d30363a3030223e0a20203c4865616465723e0a202020203c46726f6d3e3c43726564656e7469616c20646f6d61696e3d224e6574776f726b4944223e3c4964656e746974793e707261697269652d7363686f6f6c733c2f4964656e746974793e3c2f43726564656e7469616c3e3c2f46726f6d3e0a202020203c546f3e3c43726564656e7469616c20646f6d61696e3d224e6574776f726b4944223e3c4964656e746974793e67616c6c65792d737570706c6965733c2f4964656e746974793e3c2f43726564656e7469616c3e3c2f546f3e0a202020203c53656e6465723e0a2020202020203c43726564656e7469616c20646f6d61696e3d224e6574776f726b4944223e0a20202020202020203c4964656e746974793e707261697269652d7363686f6f6c733c2f4964656e746974793e0a20202020202020203c5368617265645365637265743e73616d706c652d7365637265743c2f5368617265645365637265743e0a2020202020203c2f43726564656e7469616c3e0a2020202020203c557365724167656e743e53616d706c652062757965723c2f557365724167656e743e0a202020203c2f53656e6465723e0a20203c2f4865616465723e0a20203c52657175657374206465706c6f796d656e744d6f64653d2270726f64756374696f6e223e0a202020203c4f72646572526571756573743e0a2020202020203c4f7264657252657175657374486561646572206f7264657249443d22532d3530393022206f72646572446174653d22323032362d30332d30335430393a31323a30302d30363a30302220747970653d226e6577223e0a20202020202020203c546f74616c3e3c4d6f6e65792063757272656e63793d22555344223e3337322e30303c2f4d6f6e65793e3c2f546f74616c3e0a20202020202020203c53686970546f3e0a202020202020202020203c416464726573733e0a2020202020202020202020203c4e616d6520786d6c3a6c616e673d22656e223e456c6d20437265656b205363686f6f6c3c2f4e616d653e0a2020202020202020202020203c506f7374616c416464726573733e0a20202020202020202020202020203c44656c69766572546f3e4b69746368656e3c2f44656c69766572546f3e0a20202020202020202020202020203c5374726565743e343030205363686f6f6c20526f61643c2f5374726565743e0a20202020202020202020202020203c436974793e456c6d20437265656b3c2f436974793e0a20202020202020202020202020203c53746174653e4e453c2f53746174653e0a20202020202020202020202020203c506f7374616c436f64653e36383833363c2f506f7374616c436f64653e0a20202020202020202020202020203c436f756e7472792069736f436f756e747279436f64653d225553223e556e69746564205374617465733c2f436f756e7472793e0a2020202020202020202020203c2f506f7374616c416464726573733e0a202020202020202020203c2f416464726573733e0a20202020202020203c2f53686970546f3e0a20202020202020203c42696c6c546f3e3c416464726573733e3c4e616d6520786d6c3a6c616e673d22656e223e50726169726965205363686f6f6c2044697374726963743c2f4e616d653e3c2f416464726573733e3c2f42696c6c546f3e0a20202020202020203c436f6d6d656e747320786d6c3a6c616e673d22656e223e436c6f736564206f6e20467269646179733c2f436f6d6d656e74733e0a20202020202020203c45787472696e736963206e616d653d22427564676574223e4d65616c7320323032363c2f45787472696e7369633e0a2020202020203c2f4f72646572526571756573744865616465723e0a2020202020203c4974656d4f7574207175616e746974793d2231323022206c696e654e756d6265723d2231222072657175657374656444656c6976657279446174653d22323032362d30332d31365430383a30303a30302d30363a3030223e0a20202020202020203c4974656d49443e3c537570706c6965725061727449443e545241592d353c2f537570706c6965725061727449443e3c2f4974656d49443e0a20202020202020203c4974656d44657461696c3e0a202020202020202020203c556e697450726963653e3c4d6f6e65792063757272656e63793d22555344223e332e31303c2f4d6f6e65793e3c2f556e697450726963653e0a202020202020202020203c4465736372697074696f6e20786d6c3a6c616e673d22656e223e4c756e636820747261793c2f4465736372697074696f6e3e0a202020202020202020203c556e69744f664d6561737572653e45413c2f556e69744f664d6561737572653e0a202020202020202020203c436c617373696669636174696f6e20646f6d61696e3d22554e53505343223e34383130313931353c2f436c617373696669636174696f6e3e0a20202020202020203c2f4974656d44657461696c3e0a2020202020203c2f4974656d4f75743e0a202020203c2f4f72646572526571756573743e0a20203c2f526571756573743e0a3c2f63584d4c3e0a', NULL);
INSERT INTO orderdrop.originals VALUES (8, '\x3c3f786d6c2076657273696f6e3d22312e302220656e636f64696e673d225554462d38223f3e0a3c212d2d205365766572616c206f726465727320696e206f6e652066696c65206172652074616b656e206f72207265667573656420746f6765746865722e2054686573652075736520746865206f7074696f6e616c206669656c64732e202d2d3e0a3c6f72646572733e0a20203c6f726465722069643d224b4c2d323032362d313722206964547970653d2274657874223e0a202020203c6f72646572446174653e323032362d30332d30343c2f6f72646572446174653e0a202020203c637573746f6d65724e616d653e436166c3a9204c696e64656e626cc3bc74653c2f637573746f6d65724e616d653e0a202020203c637573746f6d657249643e4b2d343431303c2f637573746f6d657249643e0a202020203c73686970546f3e0a2020202020203c6e616d653e436166c3a9204c696e64656e626cc3bc74653c2f6e616d653e0a2020202020203c7374726565743e47617274656e73747261c39f6520383c2f7374726565743e0a2020202020203c636974793e46726569627572673c2f636974793e0a2020202020203c706f7374636f64653e37393039383c2f706f7374636f64653e0a2020202020203c636f756e7472793e44453c2f636f756e7472793e0a202020203c2f73686970546f3e0a202020203c63757272656e63793e4555523c2f63757272656e63793e0a202020203c6f7264657244657461696c3e0a2020202020203c6974656d4e616d653e457370726573736f20626c656e643c2f6974656d4e616d653e0a2020202020203c736b753e4553502d313c2f736b753e0a2020202020203c7175616e746974793e31322e353c2f7175616e746974793e0a2020202020203c756e69743e6b673c2f756e69743e0a2020202020203c756e697450726963653e31382e34303c2f756e697450726963653e0a202020203c2f6f7264657244657461696c3e0a20203c2f6f726465723e0a20203c6f726465722069643d22383831223e0a202020203c6f72646572446174653e323032362d30332d30345431363a34353a30302b30313a30303c2f6f72646572446174653e0a202020203c637573746f6d65724e616d653e4d696c6c2026616d703b204b6574746c653c2f637573746f6d65724e616d653e0a202020203c73686970416464726573733e332057656972204c616e652c204c75646c6f7720535938203141412c2047423c2f73686970416464726573733e0a202020203c63757272656e63793e4742503c2f63757272656e63793e0a202020203c6f7264657244657461696c3e0a2020202020203c6974656d4e616d653e457370726573736f206d616368696e653c2f6974656d4e616d653e0a2020202020203c736b753e4d41432d32473c2f736b753e0a2020202020203c7175616e746974793e313c2f7175616e746974793e0a2020202020203c756e697450726963653e323435302e30303c2f756e697450726963653e0a202020203c2f6f7264657244657461696c3e0a20203c2f6f726465723e0a3c2f6f72646572733e0a', NULL);
INSERT INTO orderdrop.steps VALUES ('approve', 0, 9223372036854775807, 1);
INSERT INTO orderdrop.steps VALUES ('approve', 0, 9223372036854775807, 2);
INSERT INTO orderdrop.steps VALUES ('approve', 0, 9223372036854775807, 5);
INSERT INTO orderdrop.steps VALUES ('hand-on', 0, 1798162397088, 3);
INSERT INTO orderdrop.steps VALUES ('hand-on', 0, 1798162542892, 4);
INSERT INTO orderdrop.tallies VALUES ('delivered', 'default', 1798159176849);
INSERT INTO orderdrop.tallies VALUES ('events', 'approve change-waiting', 2);
INSERT INTO orderdrop.tallies VALUES ('events', 'approve held', 1);
INSERT INTO orderdrop.tallies VALUES ('events', 'hand-on claimed', 2);
INSERT INTO orderdrop.tallies VALUES ('events', 'hand-on postponed', 2);
INSERT INTO orderdrop.tallies VALUES ('files', 'accepted', 4);
INSERT INTO orderdrop.tallies VALUES ('files', 'open', 2);
INSERT INTO orderdrop.tallies VALUES ('files', 'rejected', 4);
INSERT INTO orderdrop.tallies VALUES ('hour', '0000499488 accepted', 4);
INSERT INTO orderdrop.tallies VALUES ('hour', '0000499488 rejected', 4);
INSERT INTO orderdrop.tallies VALUES ('last', 'file', 8);
INSERT INTO orderdrop.tallies VALUES ('last', 'listed file', 8);
INSERT INTO orderdrop.tallies VALUES ('last', 'order', 5);
INSERT INTO orderdrop.tallies VALUES ('last', 'timer', 1798159176892);
INSERT INTO orderdrop.tallies VALUES ('orders', 'active', 0);
INSERT INTO orderdrop.tallies VALUES ('orders', 'held', 3);
INSERT INTO orderdrop.tallies VALUES ('orders', 'queued', 2);
INSERT INTO orderdrop.tallies VALUES ('received', 'accepted', 4);
INSERT INTO orderdrop.tallies VALUES ('received', 'rejected', 4);
INSERT INTO orderdrop.tallies VALUES ('source', 'default', 5);
INSERT INTO orderdrop.tallies VALUES ('stage', 'approve held', 3);
INSERT INTO orderdrop.tallies VALUES ('stage', 'hand-on active', 0);
INSERT INTO orderdrop.tallies VALUES ('stage', 'hand-on queued', 2);
INSERT INTO orderdrop.tallies VALUES ('wanted', '2026-03-12', 1);
INSERT INTO orderdrop.tallies VALUES ('wanted', '2026-03-16', 1);
SELECT pg_catalog.setval('orderdrop.notices_id_seq', 1, false);
ALTER TABLE ONLY orderdrop.accepted_files
    ADD CONSTRAINT accepted_files_pkey PRIMARY KEY (digest, source);
ALTER TABLE ONLY orderdrop.answers
    ADD CONSTRAINT answers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY orderdrop.awaited
    ADD CONSTRAINT awaited_pkey PRIMARY KEY (order_id, source, sender, file_id);
ALTER TABLE ONLY orderdrop.back_orders
    ADD CONSTRAINT back_orders_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY orderdrop.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (file_id, number);
ALTER TABLE ONLY orderdrop.enclosures
    ADD CONSTRAINT enclosures_pkey PRIMARY KEY (file_id, number);
ALTER TABLE ONLY orderdrop.file_index
    ADD CONSTRAINT file_index_pkey PRIMARY KEY (rowid);
ALTER TABLE ONLY orderdrop.files
    ADD CONSTRAINT files_pkey PRIMARY KEY (id);
ALTER TABLE ONLY orderdrop.gates
    ADD CONSTRAINT gates_pkey PRIMARY KEY (stage, undo);
ALTER TABLE ONLY orderdrop.history
    ADD CONSTRAINT history_pkey PRIMARY KEY (seq, number);
ALTER TABLE ONLY orderdrop.identities
    ADD CONSTRAINT identities_pkey PRIMARY KEY (order_id, sender, version);
ALTER TABLE ONLY orderdrop.indexed
    ADD CONSTRAINT indexed_pkey PRIMARY KEY (name);
ALTER TABLE ONLY orderdrop.marks
    ADD CONSTRAINT marks_pkey PRIMARY KEY (mark, seq);
ALTER TABLE ONLY orderdrop.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (number);
ALTER TABLE ONLY orderdrop.notices
    ADD CONSTRAINT notices_pkey PRIMARY KEY (id);
ALTER TABLE ONLY orderdrop.order_days
    ADD CONSTRAINT order_days_pkey PRIMARY KEY (day);
ALTER TABLE ONLY orderdrop.order_index
    ADD CONSTRAINT order_index_pkey PRIMARY KEY (rowid);
ALTER TABLE ONLY orderdrop.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY orderdrop.originals
    ADD CONSTRAINT originals_pkey PRIMARY KEY (file_id);
ALTER TABLE ONLY orderdrop.pending_moves
    ADD CONSTRAINT pending_moves_pkey PRIMARY KEY (file_id);
ALTER TABLE ONLY orderdrop.refusals
    ADD CONSTRAINT refusals_pkey PRIMARY KEY (seq, file_id);
ALTER TABLE ONLY orderdrop.revisions
    ADD CONSTRAINT revisions_pkey PRIMARY KEY (seq, revision);
ALTER TABLE ONLY orderdrop.steps
    ADD CONSTRAINT steps_pkey PRIMARY KEY (stage, undo, due, seq);
ALTER TABLE ONLY orderdrop.table_edits
    ADD CONSTRAINT table_edits_pkey PRIMARY KEY (number);
ALTER TABLE ONLY orderdrop.tallies
    ADD CONSTRAINT tallies_pkey PRIMARY KEY (kind, name);
ALTER TABLE ONLY orderdrop.unindexed_revisions
    ADD CONSTRAINT unindexed_revisions_pkey PRIMARY KEY (seq, revision);
ALTER TABLE ONLY orderdrop.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (name);
ALTER TABLE ONLY orderdrop.users
    ADD CONSTRAINT users_token_key UNIQUE (token);
CREATE INDEX answers_by_file ON orderdrop.answers USING btree (file_id);
CREATE INDEX answers_by_order ON orderdrop.answers USING btree (seq) WHERE (seq IS NOT NULL);
CREATE INDEX answers_failed ON orderdrop.answers USING btree (source) WHERE (state = 'failed'::text);
CREATE INDEX awaited_by_file ON orderdrop.awaited USING btree (file_id);
CREATE INDEX back_orders_by_id ON orderdrop.back_orders USING btree (order_id);
CREATE INDEX back_orders_by_previous ON orderdrop.back_orders USING btree (previous);
CREATE INDEX changes_by_order ON orderdrop.changes USING btree (seq, order_id);
CREATE INDEX changes_open ON orderdrop.changes USING btree (seq) WHERE (is_open = 1);
CREATE INDEX file_index_by_gram ON orderdrop.file_index USING gin (grams) WITH (gin_pending_list_limit='1024');
CREATE INDEX files_by_container ON orderdrop.files USING btree (part_of) WHERE (part_of IS NOT NULL);
CREATE INDEX files_by_shelf ON orderdrop.files USING btree (shelf);
CREATE UNIQUE INDEX files_by_sighting ON orderdrop.files USING btree (sighting);
CREATE INDEX files_open ON orderdrop.files USING btree (id) WHERE ((outcome = 'rejected'::text) AND (resolution IS NULL));
CREATE INDEX files_rejected ON orderdrop.files USING btree (id) WHERE (outcome = 'rejected'::text);
CREATE INDEX identities_by_likeness ON orderdrop.identities USING btree (order_id, likeness);
CREATE INDEX notices_by_channel ON orderdrop.notices USING btree (channel, id);
CREATE INDEX order_index_by_gram ON orderdrop.order_index USING gin (grams) WITH (gin_pending_list_limit='1024');
CREATE INDEX orders_by_due ON orderdrop.orders USING btree (due, seq) WHERE (due IS NOT NULL);
CREATE INDEX orders_by_state ON orderdrop.orders USING btree (state, seq);
CREATE INDEX orders_damaged ON orderdrop.orders USING btree (seq) WHERE (damage IS NOT NULL);
CREATE INDEX orders_undated ON orderdrop.orders USING btree (seq) WHERE ((due IS NULL) AND (state = ANY (ARRAY['queued'::text, 'active'::text, 'held'::text, 'failed'::text])));
CREATE INDEX pending_moves_by_path ON orderdrop.pending_moves USING hash (path);
CREATE INDEX table_edits_by_key ON orderdrop.table_edits USING btree (source, kind, key);
CREATE TRIGGER refuse_older_release BEFORE INSERT OR DELETE OR UPDATE ON orderdrop.files FOR EACH STATEMENT WHEN (((current_setting('application_name'::text) = 'orderdrop'::text) AND ((COALESCE(NULLIF(current_setting('orderdrop.format'::text, true), ''::text), '1'::text))::integer < 10))) EXECUTE FUNCTION orderdrop.refuse_older_release();
CREATE TRIGGER refuse_older_release BEFORE INSERT OR DELETE OR UPDATE ON orderdrop.notices FOR EACH STATEMENT WHEN (((current_setting('application_name'::text) = 'orderdrop'::text) AND ((COALESCE(NULLIF(current_setting('orderdrop.format'::text, true), ''::text), '1'::text))::integer < 10))) EXECUTE FUNCTION orderdrop.refuse_older_release();
CREATE TRIGGER refuse_older_release BEFORE INSERT OR DELETE OR UPDATE ON orderdrop.orders FOR EACH STATEMENT WHEN (((current_setting('application_name'::text) = 'orderdrop'::text) AND ((COALESCE(NULLIF(current_setting('orderdrop.format'::text, true), ''::text), '1'::text))::integer < 10))) EXECUTE FUNCTION orderdrop.refuse_older_release();
CREATE TRIGGER refuse_older_release BEFORE INSERT OR DELETE OR UPDATE ON orderdrop.originals FOR EACH STATEMENT WHEN (((current_setting('application_name'::text) = 'orderdrop'::text) AND ((COALESCE(NULLIF(current_setting('orderdrop.format'::text, true), ''::text), '1'::text))::integer < 10))) EXECUTE FUNCTION orderdrop.refuse_older_release();
CREATE TRIGGER refuse_older_release BEFORE INSERT OR DELETE OR UPDATE ON orderdrop.pending_moves FOR EACH STATEMENT WHEN (((current_setting('application_name'::text) = 'orderdrop'::text) AND ((COALESCE(NULLIF(current_setting('orderdrop.format'::text, true), ''::text), '1'::text))::integer < 10))) EXECUTE FUNCTION orderdrop.refuse_older_release();
