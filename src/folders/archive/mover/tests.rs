//! Daemons that share a queue may both take on a dead one's moves. Here threads stand for them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Barrier;

use tempfile::TempDir;

use super::*;
use crate::base::calendar::Timestamp;
use crate::base::call_timer::CallTimer;
use crate::settings::Settings;
use crate::store::{Outcome, Sha256};

const DAEMONS: usize = 3;
const ANOTHER_FILE_SYSTEM: &str = "/dev/shm";

struct Site {
    settings: Settings,
    drop_folder: PathBuf,
    shelf: TempDir,
    _home: TempDir,
}

impl Site {
    fn new(shelf_in: &Path) -> Self {
        let (home, shelf) = (TempDir::new().unwrap(), TempDir::new_in(shelf_in).unwrap());
        let text = format!("[intake]\nrejected_dir = '{}'", shelf.path().display());
        let drop_folder = home.path().join("in");
        std::fs::create_dir(&drop_folder).unwrap();
        Self { settings: Settings::of_text(&text, home.path()).unwrap(), drop_folder, shelf, _home: home }
    }

    fn on_each_kind_of_shelf(test: impl Fn(Self)) {
        test(Self::new(&std::env::temp_dir()));
        test(Self::new(Path::new(ANOTHER_FILE_SYSTEM)));
    }

    /// Leaves a rejected file as a daemon does that dies after its commit.
    fn leave(&self, id: i64, text: &str) -> Arc<PendingMove> {
        let name = format!("{id}.xml");
        std::fs::write(self.drop_folder.join(&name), text).unwrap();
        Arc::new(PendingMove {
            id,
            outcome: Outcome::Rejected,
            shelf: name.into(),
            sha256: Some(Sha256::of(text.as_bytes())),
            size: text.len() as u64,
            received_at: Timestamp(0),
            report: Some(format!("report {id}")),
        })
    }

    fn batch_for(&self, pending: &Arc<PendingMove>) -> MoveBatch {
        let folder = Folder::open(&self.drop_folder, &CallTimer::default()).unwrap();
        let name = pending.planned_name().into();
        let job = MoveJob {
            stamp: folder.stamp(pending.planned_name()).unwrap(),
            name,
            pending: pending.clone(),
            trust: Trust::Full,
            is_retry: true,
        };
        MoveBatch {
            source: self.settings.sources[0].clone(),
            folder: folder.into(),
            shelves: Shelves::new(&self.settings, None),
            jobs: vec![job],
        }
    }

    fn put_aside(&self, job: &MoveJob) {
        std::fs::rename(self.drop_folder.join(&*job.name), self.drop_folder.join(job.leaving_name()))
            .unwrap();
    }

    fn move_by_all_daemons(&self, pending: &Arc<PendingMove>) -> Vec<MoveResult> {
        let batches = [(); DAEMONS].map(|()| self.batch_for(pending));
        let together = Barrier::new(DAEMONS);
        std::thread::scope(|scope| {
            let daemons = batches.each_ref().map(|batch| {
                scope.spawn(|| {
                    together.wait();
                    move_all(batch)
                })
            });
            daemons.into_iter().flat_map(|daemon| daemon.join().unwrap()).collect()
        })
    }

    /// Empties the shelf, and says what it held.
    fn take_shelved(&self) -> BTreeMap<String, String> {
        let mut shelved = BTreeMap::new();
        for entry in std::fs::read_dir(self.shelf.path()).unwrap().map(Result::unwrap) {
            let text = std::fs::read_to_string(entry.path()).unwrap();
            shelved.insert(entry.file_name().into_string().unwrap(), text);
            std::fs::remove_file(entry.path()).unwrap();
        }
        shelved
    }

    fn waiting(&self) -> usize {
        std::fs::read_dir(&self.drop_folder).unwrap().count()
    }
}

fn file_and_report(name: &str, id: i64, text: &str) -> BTreeMap<String, String> {
    [(name.into(), text.into()), (format!("{name}.errors.txt"), format!("report {id}"))].into()
}

#[test]
fn a_file_that_several_daemons_move_at_once_lies_there_once_and_whole_with_its_report() {
    Site::on_each_kind_of_shelf(|site| {
        for id in 1..=300 {
            let size = if id % 50 == 0 { 2 * PIECE_BYTES + 1 } else { 10 };
            let text = "x".repeat(size);
            let results = site.move_by_all_daemons(&site.leave(id, &text));
            // A look at the very moment of another's rename may see the file as changed.
            let is_sound = |result: &MoveResult| {
                matches!(result, MoveResult::Done { spare: None } | MoveResult::Changed)
            };
            assert!(results.iter().all(is_sound), "{results:?}");
            let shelved = site.take_shelved();
            assert!(shelved == file_and_report(&format!("{id}.xml"), id, &text), "{:?}", shelved.keys());
            assert_eq!(site.waiting(), 0);
        }
    });
}

#[test]
fn a_report_follows_its_file_to_the_spare_name() {
    let site = Site::new(Path::new(ANOTHER_FILE_SYSTEM));
    let pending = site.leave(7, "order");
    let batch = site.batch_for(&pending);
    // A crash left the file aside and its report written, and then something took the planned name.
    site.put_aside(&batch.jobs[0]);
    std::fs::write(site.shelf.path().join("7.xml.errors.txt"), "report 7").unwrap();
    std::fs::write(site.shelf.path().join("7.xml"), "a stranger").unwrap();

    let results = move_all(&batch);

    assert!(matches!(&results[..], [MoveResult::Done { spare: Some(name) }] if name == "7.7-2.xml"));
    let shelved = site.take_shelved();
    assert_eq!(shelved["7.7-2.xml"], "order");
    assert_eq!(shelved["7.7-2.xml.errors.txt"], "report 7");
    assert_eq!(shelved["7.xml"], "a stranger");
}

#[test]
fn a_stale_report_is_replaced_and_no_link_is_written_through() {
    Site::on_each_kind_of_shelf(|site| {
        let shelf = site.shelf.path();
        let elsewhere = TempDir::new_in(shelf.parent().unwrap()).unwrap();
        let precious = elsewhere.path().join("precious");
        std::fs::write(&precious, "precious").unwrap();
        std::fs::write(shelf.join("1.xml.errors.txt"), "a longer report of another release").unwrap();
        std::fs::hard_link(&precious, shelf.join("2.xml.errors.txt")).unwrap();
        std::os::unix::fs::symlink(&precious, shelf.join("3.xml.errors.txt")).unwrap();

        let mut expected = BTreeMap::new();
        for id in 1..=3 {
            move_all(&site.batch_for(&site.leave(id, "order")));
            expected.extend(file_and_report(&format!("{id}.xml"), id, "order"));
        }

        assert_eq!(site.take_shelved(), expected);
        assert_eq!(std::fs::read_to_string(precious).unwrap(), "precious");
    });
}

#[test]
fn a_dead_daemons_drafts_of_a_file_go_once_it_is_copied() {
    let site = Site::new(Path::new(ANOTHER_FILE_SYSTEM));
    let batch = site.batch_for(&site.leave(2, "order"));
    site.put_aside(&batch.jobs[0]);
    for draft in ["2", "2-dead", "21-alive"] {
        std::fs::write(site.shelf.path().join(format!(".orderdrop-draft-{draft}")), "ord").unwrap();
    }

    move_all(&batch);

    let names: Vec<_> = site.take_shelved().into_keys().collect();
    assert_eq!(names, [".orderdrop-draft-21-alive", "2.xml", "2.xml.errors.txt"]);
}
