use std::sync::Arc;

use super::*;
use crate::fulfilment::changes::Case;
use crate::intake::history::{History, OrderHistory, Predecessors, Rival};
use crate::intake::{Arrival, Content, IntakeOptions, OnConflict, ReceivedFile, flowchart};
use crate::order::check::condition::Facts;
use crate::order::check::remedy::Remedy;
use crate::order::life::{self, Command, Context};
use crate::order::queued::QueuedOrder;
use crate::settings::Settings;
use crate::store::{Known, Outcome};

const FILE_ID: i64 = 30;
const EARLIER: i64 = 4;
const NEXT: i64 = 10;

fn document(root: &str, id: u32, quantity: u32) -> String {
    format!(
        "<{root} id='{id}'><orderDate>2026-03-02</orderDate><customerName>Harbour Diner</customerName>\
         <shipAddress>12 Harbour Road</shipAddress><orderDetail itemName='Cups' quantity='{quantity}'/></{root}>"
    )
}

fn order(id: u32, quantity: u32) -> String {
    document("order", id, quantity)
}

fn change(id: u32, quantity: u32) -> String {
    document("orderChange", id, quantity)
}

/// A source with two worker stages, and a queue that holds order 1, for three cups, as seq 4.
struct Scene {
    settings: Settings,
    queued: QueuedOrder,
    options: IntakeOptions,
}

impl Scene {
    fn new(source_settings: &str) -> Self {
        let stages = "[[stage]]\nname = 'pick'\nkind = 'worker'\n[[stage]]\nname = 'pack'\nkind = 'worker'";
        let text = format!("{stages}\n[[source]]\nname = 'default'\n{source_settings}");
        let settings = Settings::of_text(&text, tempfile::tempdir().unwrap().path()).unwrap();
        let order = crate::read(order(1, 3).as_bytes()).orders.remove(0);
        let (progress, _) = life::arrive(Default::default(), context(&settings, &order));
        let [source, format, file] = ["default", "native", "first.xml"].map(String::from);
        let queued = QueuedOrder {
            seq: EARLIER,
            order,
            progress,
            source,
            format,
            file_id: 1,
            file,
            received_at: Default::default(),
        };
        Self { settings, queued, options: IntakeOptions::default() }
    }

    fn after(mut self, commands: &[Command]) -> Self {
        for command in commands {
            let context = context(&self.settings, &self.queued.order);
            self.queued.progress = life::apply(&self.queued.progress, command.clone(), context).unwrap().0;
        }
        self
    }

    fn asking(self, on_conflict: OnConflict) -> Self {
        Self { options: IntakeOptions { on_conflict, ..self.options }, ..self }
    }

    fn arrival(&self, documents: &[String]) -> Arrival {
        flowchart::read_and_validate(ReceivedFile {
            source: Arc::clone(&self.settings.sources[0]),
            name: "new.xml".into(),
            size: 0,
            content: Ok(Content::new(format!("<orders>{}</orders>", documents.concat()).into_bytes())),
            options: self.options,
        })
    }

    fn history(&self, arrival: &Arrival) -> History {
        let is_earlier = |order: &crate::Order| order.id == self.queued.order.id;
        let of_order = |order: &crate::Order| {
            if !is_earlier(order) {
                return OrderHistory::Unknown { twin: None };
            }
            let is_alike = *order == self.queued.order;
            OrderHistory::Known(Box::new(Predecessors {
                latest: Known { seq: EARLIER, version: 0, fingerprint: [0; 16] },
                alike: is_alike.then_some(EARLIER),
                rival: Some(Rival { seq: EARLIER, is_alike, as_sent: None }),
            }))
        };
        let changes = arrival.reading.changes.iter();
        History {
            file_id: FILE_ID,
            next_seq: NEXT,
            orders: arrival.reading.orders.iter().map(of_order).collect(),
            changes: changes
                .map(|(change, _)| Vec::from_iter(is_earlier(&change.order).then_some(EARLIER)))
                .collect(),
            cases: [(
                EARLIER,
                Case {
                    queued: self.queued.clone(),
                    known: Vec::new(),
                    before_amendments: None,
                    told: Vec::new(),
                    shipped_before: None,
                },
            )]
            .into(),
            ..History::default()
        }
    }

    fn decide(&self, documents: &[String]) -> Decision {
        let arrival = self.arrival(documents);
        decide(&arrival, self.history(&arrival), &self.settings.plan)
    }

    fn gist(&self, documents: &[String]) -> String {
        gist(&self.decide(documents))
    }
}

fn context<'a>(settings: &'a Settings, order: &'a crate::Order) -> Context<'a> {
    let facts = Facts::new(order, "default");
    Context { plan: &settings.plan, facts, now: Default::default(), actor: "test", reason: None, dice: 0 }
}

/// The outcome, the actions and the findings' codes.
fn gist(decision: &Decision) -> String {
    let action = |action: &Action| match action {
        Action::Add(NewEntry { known, replaces: Some(old), .. }) => format!("add {} for {old}", known.seq),
        Action::Add(NewEntry { known, why_held: Some(_), .. }) => format!("hold {}", known.seq),
        Action::Add(NewEntry { known, .. }) => format!("add {}", known.seq),
        Action::Revise { seq, .. } => format!("revise {seq}"),
        Action::Change { changes, request } => {
            let quantity = request.proposal.order.details[0].quantity.unwrap();
            format!("{} change {} to {quantity}", changes.len(), request.queued.seq)
        }
        Action::KeepEarly { .. } => "keep".into(),
        Action::KeepAsDecided { seq, .. } => format!("keep for {seq}"),
        Action::Hold { seq, .. } => format!("hold {seq}"),
        Action::Agree { seq, .. } => format!("agree on {seq}"),
        Action::DeclineAsLate { seq, .. } => format!("decline {seq}"),
    };
    let mut parts = vec![decision.outcome.as_str().to_owned()];
    parts.extend(decision.actions.iter().map(action));
    parts.extend(decision.findings.iter().map(|finding| finding.code.clone()));
    parts.join(", ")
}

const STARTED: [Command; 1] = [Command::Skip(None)];
const DONE: [Command; 2] = [Command::Skip(None), Command::Skip(None)];

#[test]
fn new_orders_get_the_next_seqs_and_repeats_get_none() {
    let scene = Scene::new("");
    let decision = scene.decide(&[order(2, 1), order(1, 3), order(2, 1), order(3, 1)]);
    assert_eq!(gist(&decision), "accepted, add 10, add 11");
    assert_eq!(decision.orders, [10, EARLIER, 10, 11]);
    assert_eq!(scene.gist(&[order(1, 3)]), "duplicate");
}

#[test]
fn one_conflict_stops_the_whole_file_unless_it_may_be_taken_in_part() {
    let file = [order(2, 1), order(1, 30)];
    let whole = Scene::new("").decide(&file);
    assert_eq!((gist(&whole).as_str(), whole.orders.len()), ("rejected, conflict", 0));
    assert_eq!(whole.refusals[0].0, EARLIER);
    assert_eq!(Scene::new("partial = true").gist(&file), "rejected, add 10, conflict");
    assert_eq!(Scene::new("").gist(&[order(2, 1), order(2, 5)]), "rejected, conflict");
}

#[test]
fn a_conflict_offers_to_replace_only_what_can_be_replaced() {
    for (commands, can_be_replaced) in [(&STARTED[..], true), (&DONE, false)] {
        let decision = Scene::new("").after(commands).decide(&[order(1, 30)]);
        let remedies = &decision.findings[0].diagnosis.as_ref().unwrap().remedies;
        assert_eq!(remedies.contains(&Remedy::Replace { file_id: FILE_ID }), can_be_replaced);
        assert!(remedies.contains(&Remedy::QueueAsNew { file_id: FILE_ID }));
    }
}

#[test]
fn replacing_depends_on_how_far_the_earlier_order_has_come() {
    for (commands, quantity, wanted) in [
        (&[][..], 30, "accepted, add 10 for 4"),
        (&[], 3, "duplicate"),
        (&STARTED, 30, "accepted, revise 4"),
        (&DONE, 30, "rejected, conflict"),
        (&[Command::Cancel], 3, "accepted, add 10 for 4"),
    ] {
        assert_eq!(
            Scene::new("").after(commands).asking(OnConflict::Replace).gist(&[order(1, quantity)]),
            wanted
        );
    }
    assert_eq!(Scene::new("").asking(OnConflict::QueueAsNew).gist(&[order(1, 30)]), "accepted, add 10");
}

#[test]
fn a_resend_that_counts_as_a_change_fares_as_that_change_would() {
    for (commands, wanted) in [
        (&[][..], "accepted, 1 change 4 to 30"),
        (&DONE, "rejected, decline 4, too-late"),
        (&[Command::Cancel], "rejected, decline 4, too-late"),
    ] {
        let scene = Scene::new("resends = 'change'").after(commands);
        assert_eq!([order(1, 30), change(1, 30)].map(|document| scene.gist(&[document])), [wanted; 2]);
    }
}

#[test]
fn a_late_change_is_declined_even_if_its_file_is_refused_whole_but_not_again_on_a_replay() {
    let scene = Scene::new("").after(&DONE);
    assert_eq!(scene.gist(&[order(2, 1), change(1, 30)]), "rejected, decline 4, too-late");
    let mut replay = scene.arrival(&[change(1, 30)]);
    replay.replay_of = Some(2);
    assert_eq!(gist(&decide(&replay, scene.history(&replay), &scene.settings.plan)), "rejected, too-late");
}

#[test]
fn changes_to_one_order_in_one_file_are_taken_together() {
    let scene = Scene::new("");
    assert_eq!(scene.gist(&[change(1, 30), change(1, 30), change(1, 40)]), "accepted, 2 change 4 to 40");
    let replacing = scene.asking(OnConflict::Replace);
    assert_eq!(replacing.gist(&[order(1, 30), change(1, 40)]), "rejected, conflict");
}

#[test]
fn a_change_before_its_order_is_kept_unless_orders_would_be_lost_with_it() {
    let scene = Scene::new("");
    assert_eq!(scene.gist(&[change(7, 1)]), "rejected, keep, unknown-order");
    assert_eq!(scene.gist(&[order(2, 1), change(7, 1)]), "rejected, unknown-order");
}

#[test]
fn an_order_that_looks_like_one_before_it_in_the_file_is_held() {
    let renamed = order(2, 1).replace("Diner", "Diner Ltd");
    let scene = Scene::new("lookalikes = 'hold'");
    assert_eq!(scene.gist(&[order(2, 1), renamed]), "accepted, add 10, hold 11, possible-duplicate");
}

#[test]
fn bytes_that_were_accepted_stay_a_duplicate_unless_they_now_change_a_later_order() {
    let scene = Scene::new("");
    for (document, accepted_as, wanted) in [
        (order(1, 0), 2, Outcome::Duplicate),
        (change(1, 30), EARLIER, Outcome::Duplicate),
        (change(1, 30), 2, Outcome::Accepted),
    ] {
        let arrival = scene.arrival(&[document]);
        let history = History { same_bytes: Some(vec![accepted_as]), ..scene.history(&arrival) };
        assert_eq!(decide(&arrival, history, &scene.settings.plan).outcome, wanted);
    }
}
