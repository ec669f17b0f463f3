//! The flowchart. Each file is one run of it; the runs of a batch share one commit.
//!
//! ```text
//! poll ──> read ──> validate ──> valid? ──yes──> enqueue ──> print ──> archive
//!                                   └────no────> report errors ──> terminate
//! ```
//!
//! A crash before the commit leaves the files untouched. After it, the orders are safe, and the
//! next start finishes the moves; they are not printed again.

use super::admission::log_outcome;
use super::engine::Intake;
use super::steps::Run;
use crate::base::fault;
use crate::output::{report, text};
use crate::store::{self, Outcome};

impl Intake {
    pub(super) fn run_flowchart(&mut self) -> store::Result<()> {
        let Some((inbox, folder)) = self.poll() else { return Ok(()) };
        let batch = self.read_and_validate(inbox, folder);
        let runs = self.enqueue_or_refuse(inbox, batch)?;
        fault::point("committed");

        let mut printed = String::new();
        runs.iter().flat_map(Run::queued_orders).for_each(|order| text::print_order(&mut printed, order));
        self.outlets.print(&printed);

        for run in runs {
            log_outcome(&run.receipt);
            match run.receipt.outcome {
                Outcome::Accepted | Outcome::Duplicate => self.shelve(inbox, run, None),
                Outcome::Rejected => {
                    let text =
                        run.arrival.source.reader.text_to_show(run.arrival.bytes().unwrap_or_default());
                    let errors = report::for_rejected(&run.receipt.name, &text, &run.receipt.findings);
                    self.shelve(inbox, run, Some(errors));
                    self.terminate();
                }
            }
        }
        Ok(())
    }
}
