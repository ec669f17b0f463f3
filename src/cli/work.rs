//! The commands of workers and of operators.

use std::time::{Duration, Instant};

use super::args::{ClaimOptions, ClaimedOrder, NamedOrder};
use super::failure::{Done, Failure, remark};
use super::shell::{Shell, actor};
use crate::daemon::wake_daemons;
use crate::desk::{self, Desk, Operation, actor_as_worker};
use crate::order::life::{Data, StepResult};
use crate::order::queued::Seq;
use crate::output::{self, text};
use crate::store::Store;

const LOOK_FOR_A_QUEUE_EVERY: Duration = Duration::from_millis(200);

pub fn claim(shell: &mut Shell, ClaimOptions { stage, seq, worker, lease, wait }: ClaimOptions) -> Done {
    let (settings, deadline) = (shell.settings()?, Instant::now() + wait);
    let lane = Desk::worker_lane(&settings, stage.as_deref())?;
    let time_left =
        || Some(deadline.saturating_duration_since(Instant::now())).filter(|left| !left.is_zero());
    // A worker may be started before the daemon has made the queue.
    let mut store = loop {
        match Store::open(&settings)? {
            Some(store) => break store,
            None => {
                std::thread::sleep(time_left().ok_or(Failure::NothingToClaim)?.min(LOOK_FOR_A_QUEUE_EVERY))
            }
        }
    };
    let actor = actor_as_worker(&actor(), worker.as_deref());
    let mut desk = Desk { store: &mut store, settings: &settings, actor: &actor };
    loop {
        match desk.claim(&lane, seq, lease)? {
            Ok(claim) => {
                wake_daemons(&settings.data_dir);
                return Ok(output::write_json_line(&mut shell.out, &claim)?);
            }
            Err(pause) => {
                let pause = pause.min(time_left().ok_or(Failure::NothingToClaim)?);
                std::thread::sleep(Desk::SHORTEST_PAUSE.min(pause));
                desk.store.wait_for_change(pause.saturating_sub(Desk::SHORTEST_PAUSE))?;
            }
        }
    }
}

pub fn answer(shell: &mut Shell, ClaimedOrder { token, why }: &ClaimedOrder, answer: StepResult) -> Done {
    let (settings, mut store) = shell.open()?;
    let reply = Desk { store: &mut store, settings: &settings, actor: &actor() }.answer(
        token,
        answer,
        why.reason.as_deref(),
    )?;
    wake_daemons(&settings.data_dir);
    let until = reply.expires_at.map(|until| format!(", and yours until {until}")).unwrap_or_default();
    shell.tell(
        &reply,
        &format!("Order {} is {}{until}", reply.order.seq, text::whereabouts(&reply.order.progress)),
    )
}

pub fn operate(
    shell: &mut Shell,
    seq: Seq,
    operation: Operation,
    data: Option<Data>,
    reason: Option<&str>,
) -> Done {
    let (settings, mut store) = shell.open()?;
    let is_mended = operation == Operation::Retry && desk::mend(&mut store, &settings, seq)?;
    let mut order = desk::orders::get(&mut store, seq)?;
    if !is_mended {
        order = Desk { store: &mut store, settings: &settings, actor: &actor() }.operate(
            seq,
            operation.command(data),
            reason,
        )?;
    }
    wake_daemons(&settings.data_dir);
    shell.tell(&order, &format!("Order {seq} is {}", text::whereabouts(&order.progress)))
}

pub fn note(shell: &mut Shell, seq: Seq, text: &str) -> Done {
    let (settings, mut store) = shell.open()?;
    let order =
        desk::orders::note(&mut Desk { store: &mut store, settings: &settings, actor: &actor() }, seq, text)?;
    wake_daemons(&settings.data_dir);
    shell.tell(&order, &format!("The note is kept with order {seq}"))
}

pub fn correct_shipment(shell: &mut Shell, NamedOrder { seq, why }: &NamedOrder, data: Data) -> Done {
    let (settings, mut store) = shell.open()?;
    let mut desk = Desk { store: &mut store, settings: &settings, actor: &actor() };
    let corrected = desk::shipments::correct(&mut desk, *seq, data, why.reason.as_deref())?;
    wake_daemons(&settings.data_dir);
    if let Some(back_order) = corrected.unaltered_back_order {
        remark(&format!(
            "its back order, order {back_order}, has gone too far to follow, and stays as it is"
        ));
    }
    let outcome = if corrected.is_altered { "is corrected" } else { "says that already" };
    let rest = corrected.order.progress.back_order.map(|seq| format!("; its rest is in order {seq}"));
    shell
        .tell(&corrected.order, &format!("The shipment of order {seq} {outcome}{}", rest.unwrap_or_default()))
}
