//! The tables and their columns, which are alike in every database. The migrations explain them.

pub struct Table {
    pub name: &'static str,
    pub columns: &'static str,
}

pub const FILES: Table = Table {
    name: "files",
    columns: "id, source, name, outcome, sha256, size, received_at, orders, findings, shelf, replay_of, \
              replayed_as, resolution, sighting, mentions, resolution_facts, part_of",
};
pub const ORIGINALS: Table = Table { name: "originals", columns: "file_id, bytes, whole_size" };
pub const PENDING_MOVES: Table = Table { name: "pending_moves", columns: "file_id, path, folder" };
pub const ORDERS: Table = Table {
    name: "orders",
    columns: "seq, file_id, state, changed_at, progress, customer, skus, format, body, due, checksum, damage",
};
pub const IDENTITIES: Table = Table {
    name: "identities",
    columns: "order_id, sender, version, fingerprint, seq, form, likeness, day, is_test",
};
pub const ACCEPTED_FILES: Table = Table { name: "accepted_files", columns: "digest, source, orders" };
pub const CHANGES: Table =
    Table { name: "changes", columns: "file_id, number, order_id, sender, seq, is_open, head, body" };
pub const REVISIONS: Table =
    Table { name: "revisions", columns: "seq, revision, fingerprint, at, actor, file_id, body" };
pub const REFUSALS: Table = Table { name: "refusals", columns: "seq, file_id, reason, reason_facts" };
pub const GATES: Table = Table { name: "gates", columns: "stage, undo, state" };
pub const STEPS: Table = Table { name: "steps", columns: "stage, undo, due, seq" };
pub const HISTORY: Table =
    Table { name: "history", columns: "seq, number, at, actor, event, stage, reason, reason_facts" };
pub const NOTICES: Table = Table { name: "notices", columns: "channel, at, not_before, attempts, body" };
pub const TALLIES: Table = Table { name: "tallies", columns: "kind, name, count" };

pub const AWAITED: Table = Table { name: "awaited", columns: "order_id, source, sender, file_id, is_test" };
pub const USERS: Table = Table { name: "users", columns: "name, role, password, token" };
pub const ANSWERS: Table = Table {
    name: "answers",
    columns: "id, says, state, reason, at, file_id, source, seq, revision, ending, text, secret_mark, \
              reason_facts, is_correction",
};
pub const CUSTODY: Table = Table { name: "custody", columns: "state" };
pub const ENCLOSURES: Table =
    Table { name: "enclosures", columns: "file_id, number, content_id, name, bytes" };

pub const MARKS: Table = Table { name: "marks", columns: "mark, seq" };
pub const BACK_ORDERS: Table = Table { name: "back_orders", columns: "seq, previous, order_id" };

pub const TABLE_EDITS: Table = Table {
    name: "table_edits",
    columns: "number, source, kind, key, cells, is_removal, is_current, actor, at",
};

/// Without the search indexes and the orders' days, which a copy makes anew.
pub const ALL: [&Table; 22] = [
    &FILES,
    &ORIGINALS,
    &PENDING_MOVES,
    &ORDERS,
    &IDENTITIES,
    &ACCEPTED_FILES,
    &CHANGES,
    &REVISIONS,
    &REFUSALS,
    &GATES,
    &STEPS,
    &HISTORY,
    &NOTICES,
    &TALLIES,
    &AWAITED,
    &USERS,
    &ANSWERS,
    &ENCLOSURES,
    &CUSTODY,
    &MARKS,
    &BACK_ORDERS,
    &TABLE_EDITS,
];
