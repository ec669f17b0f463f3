//! Power cuts and full disks, on file systems that each test mounts where no other process sees them.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::process::{Command, Stdio};

use crate::oracle;
use crate::site::*;

/// Runs the calling test again in a mount namespace of its own, and there runs `test`.
pub fn with_private_mounts(test: impl FnOnce()) {
    const MARK: &str = "TEST_HAS_PRIVATE_MOUNTS";
    if std::env::var_os(MARK).is_some() {
        return test();
    }
    let mut again = Command::new("unshare");
    again.args(["--mount", "--propagation", "private"]).arg(std::env::current_exe().unwrap());
    let thread = std::thread::current();
    let name = thread.name().expect("a test's thread has its name");
    let ran = Ran::of(again.args(["--ignored", "--exact", name]).env(MARK, "yes")).exits(0);
    assert!(ran.out.contains("1 passed"), "{}", ran.out);
}

/// A file system on a site's data folder.
struct Mounted<'a>(&'a Site);

impl<'a> Mounted<'a> {
    fn new(site: &'a Site, what: &str) -> Self {
        Ran::of(site.command_by(&["mount"], what).arg(&site.data)).exits(0);
        fs::create_dir_all(&site.drop).unwrap();
        Self(site)
    }

    /// A program that stops the file system dead once its input is closed: whatever was not synced
    /// is lost, as when the power goes. It is started early, so that it strikes at the moment meant.
    fn power_switch(&self) -> Process {
        const SHUT_DOWN_WITHOUT_FLUSH: &str = "import fcntl, os, struct, sys; image = os.open(sys.argv[1], os.O_RDONLY); \
            print(flush=True); sys.stdin.read(); fcntl.ioctl(image, 0x8004587D, struct.pack('I', 2))";
        let device = |name| self.0.path(name).metadata().unwrap().dev();
        assert_ne!(device("orderdrop-data"), device(""), "this must strike the image and nothing else");
        let mut command = Command::new("python3");
        command
            .args(["-c", SHUT_DOWN_WITHOUT_FLUSH])
            .arg(&self.0.data)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut switch = Process(command.spawn().unwrap());
        switch.0.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        switch
    }
}

impl Drop for Mounted<'_> {
    fn drop(&mut self) {
        let _ = Command::new("umount").arg(&self.0.data).status();
    }
}

#[test]
#[ignore = "needs root and a loop device"]
fn after_a_power_cut_whatever_was_printed_or_moved_is_in_the_queue() {
    const ROUNDS: u32 = 6;
    const FILES: u32 = 2500;
    with_private_mounts(|| {
        let site = Site::new("[intake]\nlinger = '0s'");
        File::create(site.path("image")).unwrap().set_len(512 << 20).unwrap();
        Ran::of(&mut site.command_by(&["mkfs.ext4"], "-q image")).exits(0);
        let (mut dice, mut struck, mut forgotten) = (fastrand::Rng::with_seed(7), 0, 0);
        for round in 0..ROUNDS {
            let disk = Mounted::new(&site, "-o loop image");
            let ids = round * FILES + 1..=(round + 1) * FILES;
            ids.for_each(|id| {
                fs::write(site.drop.join(format!("{id:07}.xml")), oracle::content(id)).unwrap()
            });
            // What a sender never synced is the sender's to lose.
            rustix::fs::syncfs(File::open(&site.drop).unwrap()).unwrap();
            let mut switch = disk.power_switch();
            let (waiting, printed, daemon) = (site.waiting(), site.printed(), site.start());
            let moved = dice.usize(1..900);
            until("the moment has come", || {
                if round % 2 == 0 { site.printed() > printed } else { site.waiting() + moved <= waiting }
            });
            fs::write(site.data.join("unsynced"), round.to_string()).unwrap();
            drop(switch.0.stdin.take());
            assert!(switch.0.wait().unwrap().success());
            drop((daemon, disk));

            let _disk = Mounted::new(&site, "-o loop image");
            forgotten += u32::from(site.read("orderdrop-data/unsynced") != round.to_string());
            struck += u32::from(site.waiting() > 0);
            let queued = site.ids();
            let archived = site
                .shelved("archive")
                .into_iter()
                .map(|text| text.split('"').nth(1).unwrap().parse().unwrap());
            assert!(
                oracle::printed(&site)
                    .into_iter()
                    .chain(archived)
                    .all(|id| queued.binary_search(&id).is_ok())
            );
        }
        assert!(
            struck > 0 && forgotten > 0,
            "no cut struck while there was work, or none lost unsynced data"
        );
        let _disk = Mounted::new(&site, "-o loop image");
        oracle::judge(&site, ROUNDS * FILES, true);
    });
}

#[test]
#[ignore = "needs root"]
fn a_full_disk_rejects_nothing_and_work_resumes_unaided() {
    with_private_mounts(|| {
        let mut site = Site::new(&format!("{QUICK}[[source]]\nname = 'default'\ndir = 'inbox'"));
        site.drop = site.path("inbox");
        let _disk = Mounted::new(&site, "-t tmpfs -o size=8m small");
        let daemon = site.start();
        oracle::send(&site, 1..=5);
        site.drained();
        fs::write(site.data.join("ballast"), vec![1; 8 << 20]).unwrap_err();
        oracle::send(&site, 6..=300);
        until("status says why", || site.status()["problems"].to_string().contains("full"));
        assert!(site.waiting() > 0);
        fs::remove_file(site.data.join("ballast")).unwrap();
        site.drained();
        until("status is clear", || site.status()["problems"] == serde_json::json!([]));
        daemon.stop();
        oracle::judge(&site, 300, true);
    });
}

#[test]
#[ignore = "needs root"]
fn a_full_archive_on_another_mount_blocks_no_name_and_loses_no_file() {
    with_private_mounts(|| {
        let mut site =
            Site::new(&format!("data_dir = 'queue'\n{QUICK}archive_dir = 'orderdrop-data/archive'"));
        site.drop = site.path("queue/drop");
        let _disk = Mounted::new(&site, "-t tmpfs -o size=1m small");
        fs::write(site.data.join("ballast"), vec![1; 2 << 20]).unwrap_err();
        let _daemon = site.start();
        for id in 1..=3 {
            site.send("same.xml", order(id));
            until("it is stuck", || site.status()["sources"][0]["stuck"]["count"] == id);
        }
        fs::remove_file(site.data.join("ballast")).unwrap();
        site.drained();
        assert_eq!((site.ids(), site.shelved("archive")), (vec![1, 2, 3], (1..=3).map(order).collect()));
    });
}
