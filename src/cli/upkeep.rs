//! The commands that keep a queue over the years: backups, restores, moves and deletions.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::json;

use super::failure::{Done, Failure, remark};
use super::shell::Shell;
use crate::base::owner;
use crate::base::text::{counted, printable};
use crate::desk::restore::{self, Restored};
use crate::order::queued::Seq;
use crate::settings::{Database, Secret};
use crate::store::Store;
use crate::store::verify::Flaws;
use crate::{daemon, desk};

pub fn backup(shell: &mut Shell, path: &Path) -> Done {
    let settings = shell.settings()?;
    if path.symlink_metadata().is_ok() {
        return Err(Failure::Usage(format!(
            "{} exists, and a backup never overwrites; name a new file",
            path.display()
        )));
    }
    let nothing =
        || Failure::Environment(format!("there is no queue in {} to back up", settings.place_of_queue()));
    let mut store = Store::open(&settings)?.ok_or_else(nothing)?;
    let flaws = restore::back_up(&mut store, path)?;
    let file = path.display().to_string();
    if let Some(flaws) = flaws_in_words(&flaws) {
        return Err(Failure::Environment(format!(
            "{file} is written, but keep the earlier backups, since in the queue {flaws}"
        )));
    }
    shell.tell(&json!({"file": file}), &format!("The queue is backed up to {file}"))
}

/// `None` if there are none.
fn flaws_in_words(Flaws { orders, files }: &Flaws) -> Option<String> {
    let listed = |what: &str, numbers: &[i64]| {
        let first: Vec<_> = numbers.iter().take(20).map(i64::to_string).collect();
        let more = if numbers.len() > first.len() { " and more" } else { "" };
        (!numbers.is_empty()).then(|| format!("{what} {}{more}", first.join(", ")))
    };
    let parts: Vec<_> =
        [listed("the orders with seq", orders), listed("the stored bytes of the files", files)]
            .into_iter()
            .flatten()
            .collect();
    (!parts.is_empty()).then(|| format!("these are damaged: {}", parts.join("; ")))
}

pub fn restore(shell: &mut Shell, backup: Option<&Path>) -> Done {
    let settings = shell.settings()?;
    if backup.is_some() && settings.postgres.is_some() {
        return Err(Failure::Usage(
            "this queue is on PostgreSQL; run `pg_restore`, and then `orderdrop restore` with no file".into(),
        ));
    }
    owner::make_files_for_owner_of(&settings.data_dir);
    let _lock = daemon::InstanceLock::take_alone(&settings)?;
    let mut kept_as = None;
    if let Some(backup) = backup {
        let flaws;
        (flaws, kept_as) = restore::put_in_place(&settings, backup)?;
        if let Some(flaws) = flaws_in_words(&flaws) {
            remark(&format!("in this backup {flaws}"));
        }
    }
    let nothing =
        || Failure::Usage(format!("there is no queue in {}; name a backup", settings.place_of_queue()));
    let mut store = Store::open(&settings)?.ok_or_else(nothing)?;
    let former = restore::former_queues(&settings.data_dir)
        .into_iter()
        .filter(|path| path.extension() == Some("db".as_ref()));
    let restored = restore::catch_up(
        &mut store,
        &settings,
        former.filter_map(|path| Store::to_read(&path).ok()).collect(),
    )?;

    let words = restored_in_words(&restored, kept_as.as_deref());
    let mut told = json!(restored);
    told["former_queue"] = json!(kept_as.map(|path| path.display().to_string()));
    shell.tell(&told, &words)
}

fn restored_in_words(restored: &Restored, kept_as: Option<&Path>) -> String {
    let mut words = format!(
        "The queue is restored. Its last file was of {}, and it has taken {} again.\n",
        restored.last_file_at,
        counted(restored.files_taken_again, "later file")
    );
    if let Some(path) = kept_as {
        let _ = writeln!(words, "The queue that it replaces is kept as {}.", path.display());
    }
    if !restored.not_taken_again.is_empty() {
        words += "\nThese files could not be taken again:\n";
    }
    for file in &restored.not_taken_again {
        let line = match (&file.path, file.source.as_ref().zip(file.at)) {
            (Some(path), _) => {
                format!("{}: its source is not known; copy it into its drop folder", path.display())
            }
            (None, Some((source, at))) => format!(
                "one of {at} from {source}: unless it is still in its drop folder, have it sent again"
            ),
            (None, None) => continue,
        };
        let _ = writeln!(words, "  {}", printable(&line));
    }
    if !restored.forgotten.is_empty() {
        words += "\nThese decisions are forgotten. Make them again, or `resume` the order:\n";
    }
    for decision in &restored.forgotten {
        let held = if restored.held.contains(&decision.seq) { "; it is on hold now" } else { "" };
        let _ = writeln!(
            words,
            "  seq {}: {} by {} at {}{held}",
            decision.seq,
            decision.event,
            printable(&decision.actor),
            decision.at
        );
    }
    words
        + "\nAlso forgotten are the steps that have run since, with their data, and any users, pauses, dismissals and erasures.\n\
           Every stage is paused. When you have looked, run `orderdrop stage resume --all`. Steps then run again under their old keys."
}

pub fn adopt(shell: &mut Shell) -> Done {
    let settings = shell.settings()?;
    owner::make_files_for_owner_of(&settings.data_dir);
    desk::adopt(&settings)?;
    let place = settings.place_of_queue();
    shell.tell(
        &json!({"queue": place}),
        &format!("The data folder and the drop folders now belong to the queue in {place}"),
    )
}

pub fn copy(shell: &mut Shell, to: &str, password_file: Option<PathBuf>) -> Done {
    let (settings, database) = (shell.settings()?, Database::new(Secret::new(to), password_file));
    let mut target =
        Store::on_postgres(&database.map_err(|why| Failure::Usage(why.into()))?, Path::new("."))?;
    let source = if settings.postgres.is_none() { Store::open(&settings)? } else { None };
    let nothing = || {
        Failure::Usage("these settings have no SQLite queue; copy first, and set [store] afterwards".into())
    };
    let mut source = source.ok_or_else(nothing)?;
    // Orders that a daemon took after the copy would be left behind.
    let _lock = daemon::InstanceLock::take(&settings)?;
    let rows = desk::copy_queue(&mut source, &mut target)?;
    let [orders, files] = [counted(rows["orders"], "order"), counted(rows["files"], "file")];
    let words = format!(
        "Copied and verified {orders} and {files}. Now set `url` under [store] to {}",
        target.place()
    );
    shell.tell(&json!({"rows": rows}), &words)
}

pub fn prune(shell: &mut Shell, older_than: Duration) -> Done {
    let (settings, mut store) = shell.open()?;
    let cutoff = store.now()?.minus(older_than);
    let pruned = desk::prune(&mut store, &settings, cutoff)?;
    let mut words =
        format!("Deleted {} and {}", counted(pruned.orders, "order"), counted(pruned.files, "file"));
    if pruned.open_rejections > 0 {
        words += &format!(
            "; kept {} that no one has dealt with (see `orderdrop dismiss`)",
            counted(pruned.open_rejections, "rejected file")
        );
    }
    shell.tell(&pruned, &words)
}

pub fn erase(shell: &mut Shell, seqs: &[Seq]) -> Done {
    let (settings, mut store) = shell.open()?;
    let erased = desk::erase(&mut store, &settings, seqs)?;
    for path in &erased.still_in {
        remark(&format!("{} is of an earlier queue, and may hold them too; delete it", path.display()));
    }
    let words = format!(
        "Erased {} and {}. Backups, and what stages have handed on, still have them",
        counted(erased.orders, "order"),
        counted(erased.files, "file")
    );
    shell.tell(&erased, &words)
}
