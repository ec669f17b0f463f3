//! `change`, `amend`, and `show --revision`.

use std::io::Write;

use super::args::{NamedOrder, SeenChange};
use super::failure::{Done, remark};
use super::shell::{Shell, actor};
use crate::base::say::Say;
use crate::base::text::printable;
use crate::daemon::wake_daemons;
use crate::desk::changes::{self, Decision};
use crate::desk::{self, Desk, DeskError};
use crate::order::life::Data;
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::reason::Cause;
use crate::output::{change_text, order_text, text};

pub fn list(shell: &mut Shell) -> Done {
    let (_, mut store) = shell.open()?;
    let orders = changes::undecided(&mut store, usize::MAX)?;
    for queued in &orders {
        let [id, customer] =
            [&queued.order.id, &queued.order.customer_name].map(|value| text::or_absent(value.as_ref()));
        let heading = format!("Seq {}: order {id} from {customer}", queued.seq);
        shell.tell(queued, &format!("{}\n{}", printable(&heading), change_text::describe(queued)))?;
    }
    if orders.is_empty() && !shell.json {
        writeln!(shell.out, "No change waits")?;
    }
    Ok(())
}

pub fn decide(shell: &mut Shell, SeenChange { order, file }: &SeenChange, decision: Decision) -> Done {
    let done = if decision == Decision::Accept { "Accepted. " } else { "Declined. " };
    alter(shell, order.seq, done, |desk| {
        changes::decide(desk, order.seq, decision, *file, order.why.reason.as_deref())
    })
}

pub fn amend(
    shell: &mut Shell,
    NamedOrder { seq, why }: &NamedOrder,
    patch: Data,
    revision: Option<u32>,
) -> Done {
    alter(shell, *seq, "", |desk| changes::amend(desk, *seq, patch, revision, why.reason.as_deref()))
}

fn alter(
    shell: &mut Shell,
    seq: Seq,
    what_was_done: &str,
    work: impl FnOnce(&mut Desk) -> Result<QueuedOrder, DeskError>,
) -> Done {
    let (settings, mut store) = shell.open()?;
    let before = desk::orders::get(&mut store, seq)?.progress;
    let after = work(&mut Desk { store: &mut store, settings: &settings, actor: &actor() })?;
    wake_daemons(&settings.data_dir);
    let is_taken_back =
        after.progress.revision() > before.revision() || after.progress.is_cancelled_or_soon();
    if is_taken_back && let Some(warning) = Cause::not_undone(&before.work_so_far(&settings.plan).1) {
        remark(&warning.for_operator());
    }
    shell.tell(
        &after,
        &format!(
            "{what_was_done}Order {seq} is {}, at revision {}",
            text::whereabouts(&after.progress),
            after.progress.revision()
        ),
    )
}

pub fn show_revision(shell: &mut Shell, seq: Seq, revision: u32) -> Done {
    let queued = changes::revision(&mut shell.open()?.1, seq, revision)?;
    shell.tell(&queued, order_text::describe_order(&queued).trim_end())
}
