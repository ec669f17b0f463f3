//! The names that the queue depends on, and that settings may have dropped or changed.

use super::notices::Channel;
use crate::base::calendar::Timestamp;
use crate::base::text::counted;
use crate::order::life::{DATA_OF_A_HOLD, Plan};
use crate::settings::Settings;
use crate::store::{self, Store, Tally};

/// Says which orders could never move on under `plan`, if any.
pub fn stranded(store: &mut Store, plan: &Plan) -> store::Result<Option<String>> {
    let mut places = Vec::new();
    for lane in store::steps::lanes(store)?.into_iter().filter(|lane| !plan.serves(lane)) {
        let (count, what) =
            (store::steps::count(store, &lane)?, if lane.undo { "the undo of stage" } else { "stage" });
        places.push(format!("{} at {what} \"{}\"", counted(count, "order"), lane.stage));
    }
    for (stage, count) in store::counts::all(store, Timestamp::now())?
        .undoable()
        .filter(|(stage, _)| plan.retry_of_undo(stage).is_none())
    {
        places.push(format!("{} that may need the undo of stage \"{stage}\"", counted(count, "order")));
    }
    let advice = "keep each stage in the settings until its orders have moved on or are cancelled";
    Ok((!places.is_empty())
        .then(|| format!("these settings would strand {}; {advice}", places.join(" and "))))
}

/// A word on each source or stage that `settings` lack, though orders or answers depend on it. Such orders can move
/// on, but not rightly. With `before`, only on the names that those settings had.
pub fn orphaned(
    store: &mut Store,
    settings: &Settings,
    before: Option<&Settings>,
) -> store::Result<Vec<String>> {
    let tallies = store::counts::all(store, Timestamp::now())?;
    let mut words = Vec::new();
    for source in tallies.sources() {
        if settings.source(source).is_some() || before.is_some_and(|before| before.source(source).is_none()) {
            continue;
        }
        let orders = tallies.get(Tally::FromSource(source));
        if orders > 0 {
            words.push(format!(
                "source \"{source}\" is not in the settings, so its sender can no longer change or cancel its {}, and gets no \
                 answers; keep the name until they have finished",
                counted(orders, "unfinished order")
            ));
        } else if store::notices::first(store, &Channel::Answers(source.into()).name())?.is_some() {
            words.push(format!("source \"{source}\" is not in the settings, but is still owed answers; keep the name until they are sent"));
        }
    }
    for (stage, orders) in tallies.with_data() {
        let is_gone = settings.stage(stage).is_none() && !["", DATA_OF_A_HOLD].contains(&stage);
        if is_gone && before.is_none_or(|before| before.stage(stage).is_some()) {
            words.push(format!(
                "stage \"{stage}\" is not in the settings, but what it returned belongs to {}; keep the name until they have finished",
                counted(orders, "unfinished order")
            ));
        }
    }
    Ok(words)
}
