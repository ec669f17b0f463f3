//! One suite for both databases. Each case gets an empty queue, and as many connections as it likes.

#[path = "../../tests/support/postgres_server.rs"]
mod postgres_server;

use std::path::Path;
use std::time::Duration;

use serde_json::json;

use super::*;
use crate::base::calendar::Timestamp;
use crate::order::check::condition::Facts;
use crate::order::check::finding::Finding;
use crate::order::compare::identity::{Identity, fingerprint};
use crate::order::life::{self, Command, Context, Due, Lane, Plan, State};
use crate::order::queued::{FileId, Seq};
use crate::order::{Order, example};
use crate::settings::Settings;
use postgres_server::PostgresServer;

const NOON: Timestamp = Timestamp(1_772_452_800_000);

struct Queue {
    settings: Settings,
    _folder: tempfile::TempDir,
}

impl Queue {
    fn new(settings: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { settings: Settings::of_text(settings, folder.path()).unwrap(), _folder: folder }
    }

    fn connect(&self) -> Store {
        Store::create(&self.settings).unwrap()
    }
}

macro_rules! on_both {
    ($($case:ident),* $(,)?) => {
        mod on_sqlite {
            $(#[test]
            fn $case() {
                super::$case(&super::Queue::new(""));
            })*
        }

        #[test]
        #[ignore = "needs postgresql"]
        fn on_postgresql() {
            let server = PostgresServer::new();
            $($case(&Queue::new(&format!("[store]\nurl = '{}'", server.new_database())));)*
        }
    };
}

on_both![
    a_receipt_and_its_bytes_read_back_whole,
    nothing_shows_before_the_commit_and_nothing_stays_without_it,
    a_move_is_pending_until_it_is_settled,
    a_rejection_is_resolved_once,
    orders_are_found_by_each_filter_and_paged_both_ways,
    a_transition_moves_the_step_the_counts_and_the_history,
    a_pruned_order_keeps_its_identity,
    accepted_bytes_are_known_whoever_added_listed_or_pruned_them,
    accepted_bytes_are_known_after_their_listing_was_rolled_back,
    a_file_that_grew_is_known_by_both_its_digests,
    a_long_original_is_compressed_and_reads_back_whole,
    notices_come_oldest_first_for_each_channel,
    a_commit_wakes_another_connection,
];

fn receipt(id: FileId, outcome: Outcome) -> FileRecord {
    FileRecord {
        id,
        name: format!("Łódź '{id}'.xml"),
        source: "default".into(),
        outcome,
        sha256: Some(Sha256::of(b"\0\xff")),
        size: 2,
        received_at: NOON,
        orders: vec![id],
        findings: vec![Finding::warning("code", "\"quoted\" $1 ?")],
        mentions: Vec::new(),
        replay_of: None,
        replayed_as: None,
        part_of: None,
        resolution: None,
        shelf: Some(format!("day/{id}.xml").into()),
    }
}

fn add_file(transaction: &mut Transaction, receipt: &FileRecord) {
    let whereabouts = Whereabouts { path: format!("in/{}.xml", receipt.id).into(), folder: u64::MAX };
    let file = NewFile { receipt, bytes: Some(b"\0\xff"), whereabouts: Some(&whereabouts), sighting: None };
    files::add(transaction, &[file]).unwrap();
}

fn in_transaction<T>(store: &mut Store, work: impl FnOnce(&mut Transaction) -> T) -> T {
    let mut transaction = store.begin().unwrap();
    let result = work(&mut transaction);
    transaction.commit().unwrap();
    result
}

fn context<'a>(plan: &'a Plan, order: &'a Order) -> Context<'a> {
    Context { plan, facts: Facts::new(order, "default"), now: NOON, actor: "test", reason: None, dice: 0 }
}

/// Queues an order in a file of its own.
fn add_order(store: &mut Store, id: &str, customer: &str) -> Order {
    let order = Order { id: Some(id.into()), customer_name: Some(customer.into()), ..example() };
    in_transaction(store, |transaction| {
        let note::Numbers { file_id: last_file, seq: last_seq } = custody::begin_intake(transaction).unwrap();
        add_file(transaction, &receipt(last_file + 1, Outcome::Accepted));
        let (progress, events) = life::arrive(Default::default(), context(&Plan::new(Vec::new()), &order));
        let new = NewOrder {
            is_test: Some(false),
            as_read: &order,
            altered: None,
            likeness: crate::order::compare::identity::likeness(&order),
            identity: &Identity::of("default", &order),
            known: Known { seq: last_seq + 1, version: 0, fingerprint: fingerprint(&order) },
            file_id: last_file + 1,
            source: "default",
            format: "native",
            progress: progress.into(),
            events,
        };
        orders::add(transaction, &[new], NOON).unwrap();
    });
    order
}

fn apply(store: &mut Store, seq: Seq, command: Command) {
    in_transaction(store, |transaction| {
        let mut order = orders::lock(transaction, &[seq]).unwrap().remove(0).unwrap();
        let plan = Plan::new(Vec::new());
        let (after, events) = life::apply(&order.progress, command, context(&plan, &order.order)).unwrap();
        let before = std::mem::replace(&mut order.progress, after);
        orders::record(transaction, &[Transition { order, before, events, revised: None }], NOON).unwrap();
    });
}

fn seqs(store: &mut Store, query: OrderQuery) -> Vec<Seq> {
    order_lists::list(store, &OrderQuery { limit: 9, ..query })
        .unwrap()
        .iter()
        .map(|order| order.seq)
        .collect()
}

fn a_receipt_and_its_bytes_read_back_whole(queue: &Queue) {
    let mut store = queue.connect();
    let sent = receipt(1, Outcome::Accepted);
    in_transaction(&mut store, |transaction| add_file(transaction, &sent));
    assert_eq!(files::get(&mut queue.connect(), 1).unwrap(), Some(sent));
    assert_eq!(originals::get(&mut store, 1).unwrap().unwrap(), b"\0\xff");

    let longer = b"\0\xff\n";
    in_transaction(&mut store, |transaction| {
        files::extend_original(transaction, 1, longer, &Sha256::of(longer), None).unwrap();
    });
    assert_eq!(files::get(&mut store, 1).unwrap().unwrap().size, 3);
    assert_eq!(originals::get(&mut store, 1).unwrap().unwrap(), longer);
    assert_eq!(files::get(&mut store, 2).unwrap(), None);
}

fn nothing_shows_before_the_commit_and_nothing_stays_without_it(queue: &Queue) {
    let [mut writer, mut reader] = [queue.connect(), queue.connect()];
    let mut transaction = writer.begin().unwrap();
    add_file(&mut transaction, &receipt(1, Outcome::Accepted));
    assert!(
        files::get(&mut transaction, 1).unwrap().is_some() && files::get(&mut reader, 1).unwrap().is_none()
    );
    drop(transaction);
    assert_eq!(files::get(&mut writer, 1).unwrap(), None);
    assert_eq!(counts::of(&mut writer, Tally::LastFileId).unwrap(), 0);
}

fn a_move_is_pending_until_it_is_settled(queue: &Queue) {
    let mut store = queue.connect();
    in_transaction(&mut store, |transaction| {
        for id in 1..=4 {
            add_file(transaction, &receipt(id, Outcome::Accepted));
        }
        moves::settle(transaction, vec![4, 1, 2]).unwrap();
        moves::correct_shelf(transaction, 2, Path::new("day/spare.xml")).unwrap();
        let shelves = ["day/2.xml", "day/spare.xml"].map(Into::into);
        assert_eq!(moves::are_shelves_taken(transaction, &shelves).unwrap(), [false, true]);
    });
    let whereabouts = Whereabouts { path: "in/3.xml".into(), folder: u64::MAX };
    let left = StoredMove { receipt: receipt(3, Outcome::Accepted), whereabouts };
    assert_eq!(moves::pending(&mut store).unwrap(), [left]);
}

fn a_rejection_is_resolved_once(queue: &Queue) {
    let mut store = queue.connect();
    let resolved = in_transaction(&mut store, |transaction| {
        for (id, outcome) in [(1, Outcome::Rejected), (2, Outcome::Accepted), (3, Outcome::Rejected)] {
            add_file(transaction, &receipt(id, outcome));
        }
        [1, 1, 2, 9].map(|id| {
            files::resolve(transaction, id, &crate::order::reason::Reason::typed("dismissed"), None).unwrap()
        })
    });
    assert_eq!(resolved, [true, false, false, false]);
    let open = files::list(&mut store, &FileQuery { only_open: true, limit: 9, ..FileQuery::default() });
    assert_eq!(open.unwrap(), [receipt(3, Outcome::Rejected)]);
    assert_eq!(counts::of(&mut store, Tally::OpenRejections).unwrap(), 1);
}

fn orders_are_found_by_each_filter_and_paged_both_ways(queue: &Queue) {
    let store = &mut queue.connect();
    let first = add_order(store, "7", "MÜLLER");
    add_order(store, "8", "100% Bio");
    add_order(store, "7", "Harbour Diner");
    assert_eq!(orders::get(store, 1).unwrap().unwrap().order, first);
    let all = OrderQuery::default;
    assert_eq!(seqs(store, OrderQuery { id: Some("7".into()), ..all() }), [1, 3]);
    assert_eq!(seqs(store, OrderQuery { customer: Some("mül".into()), ..all() }), [1]);
    assert_eq!(seqs(store, OrderQuery { customer: Some("%".into()), ..all() }), [2]);
    assert_eq!(seqs(store, OrderQuery { source: Some("other".into()), ..all() }), [0; 0]);
    assert_eq!(seqs(store, OrderQuery { received_since: Some(NOON), after: Some(1), ..all() }), [2, 3]);
    for (newest_first, limit, next) in [(false, 2, Some(2)), (true, 1, Some(3)), (false, 3, None)] {
        let (page, cursor) = order_lists::page(store, OrderQuery { newest_first, limit, ..all() }).unwrap();
        assert_eq!((page.len(), cursor), (limit, next));
    }
}

fn a_transition_moves_the_step_the_counts_and_the_history(queue: &Queue) {
    let store = &mut queue.connect();
    add_order(store, "1", "A");
    add_order(store, "2", "A");
    let lease = Duration::from_secs(60);
    apply(store, 1, Command::Claim { lane: Lane::default(), token: "t".into(), lease });

    let lease_ends = Due(NOON.plus(lease).0);
    let asked = [Due::NOW, Due::SOONEST].map(|from| (Lane::default(), from));
    assert_eq!(steps::next_due(store, &asked).unwrap(), [Due::NOW, lease_ends]);
    for (until, due) in [(Due(NOON.0), vec![2]), (lease_ends, vec![1, 2])] {
        let locked = in_transaction(store, |transaction| {
            steps::lock_due(transaction, &Lane::default(), (Due::NOW, until), 9)
        });
        assert_eq!(locked.unwrap().iter().map(|order| order.seq).collect::<Vec<_>>(), due);
    }
    assert_eq!(steps::lanes(store).unwrap(), [Lane::default()]);
    assert_eq!(seqs(store, OrderQuery { state: Some(State::Active), ..OrderQuery::default() }), [1]);
    let tallies = counts::all(store, NOON).unwrap();
    assert_eq!([State::Queued, State::Active].map(|state| tallies.get(Tally::Orders(state))), [1, 1]);
    let history = orders::with_history(store, 1).unwrap().unwrap().history;
    assert_eq!(
        history.iter().map(|event| event.event.to_string()).collect::<Vec<_>>(),
        ["received", "claimed"]
    );
}

fn a_pruned_order_keeps_its_identity(queue: &Queue) {
    let store = &mut queue.connect();
    let pruned = add_order(store, "1", "A");
    add_order(store, "2", "A");
    apply(store, 1, Command::Cancel);
    in_transaction(store, |transaction| {
        let mut delete =
            |cutoff| deletion::delete_finished(transaction, State::Cancelled, cutoff, 0, 9).unwrap();
        assert_eq!([delete(NOON), delete(Timestamp(NOON.0 + 1))], [vec![], vec![1]]);
        let identities = [Identity::of("default", &pruned), Identity::of("other", &pruned)];
        let known = identities::latest(transaction, identities.iter()).unwrap();
        assert_eq!(
            known.iter().map(|known| known.map(|known| known.seq)).collect::<Vec<_>>(),
            [Some(1), None]
        );
    });
    assert_eq!(orders::are_kept(store, &[1, 2]).unwrap(), [false, true]);
    assert_eq!(counts::of(store, Tally::LastSeq).unwrap(), 2);
}

fn accept(store: &mut Store, id: FileId, bytes: &[u8]) -> FileRecord {
    let receipt = FileRecord { sha256: Some(Sha256::of(bytes)), ..receipt(id, Outcome::Accepted) };
    let file = NewFile { receipt: &receipt, bytes: Some(bytes), whereabouts: None, sighting: None };
    in_transaction(store, |transaction| files::add(transaction, &[file]).unwrap());
    receipt
}

fn orders_of_same(transaction: &mut Transaction, bytes: &[u8], source: &str) -> Option<Vec<Seq>> {
    accepted::before(transaction, &[(&Sha256::of(bytes), source)]).unwrap().remove(0)
}

fn accepted_before(store: &mut Store, bytes: &[u8]) -> Option<Vec<Seq>> {
    in_transaction(store, |transaction| orders_of_same(transaction, bytes, "default"))
}

fn accepted_bytes_are_known_whoever_added_listed_or_pruned_them(queue: &Queue) {
    let (ours, theirs) = (&mut queue.connect(), &mut queue.connect());
    accept(ours, 1, b"one");
    assert_eq!(accepted_before(ours, b"two"), None);
    assert!(!accepted::are_all_listed(ours).unwrap(), "new bytes cause no listing");
    accept(theirs, 2, b"two");
    accept(theirs, 3, b"one");
    in_transaction(theirs, |transaction| accepted::list_some(transaction, 1).unwrap());
    assert_eq!(accepted_before(ours, b"two"), Some(vec![2]));
    assert_eq!(accepted_before(ours, b"one"), Some(vec![3]));

    let pruned = accept(theirs, 4, b"four");
    in_transaction(theirs, |transaction| files::delete(transaction, &[pruned]).unwrap());
    assert_eq!(accepted_before(ours, b"four"), Some(vec![4]));
    assert_eq!(in_transaction(ours, |transaction| orders_of_same(transaction, b"four", "other")), None);
}

fn accepted_bytes_are_known_after_their_listing_was_rolled_back(queue: &Queue) {
    let store = &mut queue.connect();
    accept(store, 1, b"one");
    assert_eq!(orders_of_same(&mut store.begin().unwrap(), b"one", "default"), Some(vec![1]));
    assert!(!accepted::are_all_listed(store).unwrap());
    assert_eq!(accepted_before(store, b"one"), Some(vec![1]));
}

fn a_file_that_grew_is_known_by_both_its_digests(queue: &Queue) {
    let store = &mut queue.connect();
    accept(store, 1, b"one");
    assert_eq!(accepted_before(store, b"two"), None);
    in_transaction(store, |transaction| {
        files::extend_original(transaction, 1, b"one\n", &Sha256::of(b"one\n"), None).unwrap();
    });
    assert_eq!(accepted_before(store, b"one\n"), Some(vec![1]));
    assert_eq!(accepted_before(store, b"one"), Some(vec![1]));

    accept(store, 2, b"two");
    accept(store, 3, b"two");
    in_transaction(store, |transaction| {
        accepted::list_all(transaction).unwrap();
        files::extend_original(transaction, 2, b"two\n", &Sha256::of(b"two\n"), None).unwrap();
    });
    assert_eq!(accepted_before(store, b"two"), Some(vec![3]), "the latest file still counts");
}

fn a_long_original_is_compressed_and_reads_back_whole(queue: &Queue) {
    let store = &mut queue.connect();
    let repetitive = "<line>Łódź</line>".repeat(5000).into_bytes();
    let noise: Vec<_> = std::iter::repeat_with(|| fastrand::u8(..)).take(5000).collect();
    let blank = vec![b' '; 8 << 20];
    for (id, bytes) in (1..).zip([&repetitive, &noise, &blank]) {
        accept(store, id, bytes);
        assert!(originals::get(store, id).unwrap().as_ref() == Some(bytes));
    }
    let sql = "SELECT CAST(length(bytes) AS bigint) FROM originals ORDER BY file_id";
    let stored: Vec<i64> = store.select(sql, Vec::new(), |mut row| row.take()).unwrap();
    assert!(stored[0] < 1000 && stored[1] <= 5000, "{stored:?}");

    let longer = [&repetitive[..], b"\n"].concat();
    in_transaction(store, |transaction| {
        files::extend_original(transaction, 1, &longer, &Sha256::of(&longer), None).unwrap();
    });
    assert!(originals::get(store, 1).unwrap() == Some(longer));

    store.execute("UPDATE originals SET whole_size = whole_size + 1", [Vec::new()]).unwrap();
    assert!(originals::get(store, 1).unwrap_err().to_string().contains("the original of file 1"));
}

fn notices_come_oldest_first_for_each_channel(queue: &Queue) {
    let store = &mut queue.connect();
    in_transaction(store, |transaction| {
        let sent =
            [("a", 1), ("b", 2), ("a", 3), ("a", 4)].map(|(channel, body)| (channel.into(), json!(body)));
        notices::add(transaction, &sent, NOON).unwrap();
        let locked = notices::lock(transaction, "a", 2).unwrap();
        assert_eq!(locked.iter().map(|notice| &notice.body).collect::<Vec<_>>(), [1, 3]);
        notices::delete(transaction, &locked[..1]).unwrap();
        notices::postpone(transaction, locked[1].id, Timestamp(9), 5).unwrap();
    });
    let first = notices::first(store, "a").unwrap().unwrap();
    assert_eq!((first.body, first.not_before, first.attempts), (json!(3), Timestamp(9), 5));
}

fn a_commit_wakes_another_connection(queue: &Queue) {
    const FOR_EVER: Duration = Duration::from_secs(86400);
    let [mut writer, mut waiter] = [queue.connect(), queue.connect()];
    // The first wait ends at once, since something may have changed before it.
    waiter.wait_for_change(FOR_EVER).unwrap();
    add_order(&mut writer, "1", "A");
    waiter.wait_for_change(FOR_EVER).unwrap();
    assert_eq!(seqs(&mut waiter, OrderQuery::default()), [1]);
}
