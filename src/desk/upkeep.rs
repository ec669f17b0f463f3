//! What restores, moves, renames and damage leave for the operator to do.

use crate::base::text::counted;
use crate::folders;
use crate::fulfilment::names;
use crate::settings::Settings;
use crate::store::{self, Store, custody};

pub fn problems_of_upkeep(store: &mut Store, settings: &Settings) -> store::Result<Vec<String>> {
    let mut problems = names::orphaned(store, settings, None)?;
    match custody::check(store) {
        Err(error) if error.is_lasting() => problems.push(error.to_string()),
        checked => checked?,
    }
    if custody::read(store)?.setback.is_some_and(|setback| setback.has_forgotten) {
        problems.push(
            "the queue has gone back in time, and lacks files or decisions that came later; stop the daemon and run \
             `orderdrop restore`".into(),
        );
    }
    let left_behind = custody::orders_left_behind(store, &settings.data_dir)?;
    if left_behind > 0 {
        problems.push(format!(
            "{} has {}, which [store] hides; finish them without [store], or move that file away",
            settings.data_dir.join(store::QUEUE_FILE).display(),
            counted(left_behind, "unfinished order")
        ));
    }
    for seq in store::damage::set_aside_so_far(store)?.into_iter().take(20) {
        problems.push(format!("order {seq} is damaged and set aside; `orderdrop retry {seq}` mends it"));
    }
    Ok(problems)
}

/// Makes the queue that the settings name the one of their data folder and drop folders, whichever they had before.
pub fn adopt(settings: &Settings) -> store::Result<()> {
    let id = custody::adopt(settings)?;
    for source in &settings.sources {
        folders::take_over(settings, source, &id);
    }
    Ok(())
}
