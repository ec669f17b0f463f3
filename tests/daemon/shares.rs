//! Folders on a share that answers from its cache, hangs or is not mounted.

use std::ffi::CString;
use std::fs::{self, File, Permissions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, SystemTime};

use rustix::mount::{MountFlags, UnmountFlags};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::mounts::with_private_mounts;
use crate::oracle;
use crate::site::*;
use crate::web::Web;

/// A folder that is mounted by sshfs, where a site's link `share` leads. The SFTP server is on a pipe.
struct Share {
    server: PathBuf,
    mount_point: PathBuf,
    client: Process,
    server_pid: Pid,
    _home: TempDir,
}

impl Share {
    fn mount(site: &Site) -> Self {
        let home = TempDir::new().unwrap();
        let [server, mount_point, ssh] = ["server", "mount", "ssh"].map(|name| home.path().join(name));
        fs::create_dir_all(server.join("in")).unwrap();
        fs::create_dir(&mount_point).unwrap();
        std::os::unix::fs::symlink(&mount_point, site.path("share")).unwrap();
        fs::write(&ssh, "#!/bin/sh\necho $$ > \"$0.pid\"\nexec /usr/lib/openssh/sftp-server\n").unwrap();
        fs::set_permissions(&ssh, Permissions::from_mode(0o755)).unwrap();
        let mut sshfs = Command::new("sshfs");
        sshfs.args(["-f", "-o", &format!("ssh_command={}", ssh.display())]);
        sshfs.arg(format!("pipe:{}", server.display())).arg(&mount_point);
        let client = Process(sshfs.spawn().unwrap());
        let device = |path: &PathBuf| path.metadata().unwrap().dev();
        until("the share is mounted", || device(&mount_point) != device(&server));
        let server_pid = fs::read_to_string(ssh.with_extension("pid")).unwrap().trim().parse().unwrap();
        Self { server, mount_point, client, server_pid: Pid::from_raw(server_pid).unwrap(), _home: home }
    }

    /// Puts a file in place on the server's side, which the client's cache does not notice.
    fn put(&self, name: &str, content: &str, modified: SystemTime) {
        let draft = self.server.join("draft");
        fs::write(&draft, content).unwrap();
        File::open(&draft).unwrap().set_modified(modified).unwrap();
        fs::rename(draft, self.server.join(name)).unwrap();
    }

    /// As when the network is gone: the client has each request, so not even SIGKILL ends the wait.
    fn hang(&self) {
        let server = self.server_pid;
        kill_process(server, Signal::STOP).unwrap();
        // Or a test that fails would wait for ever for its daemon to die.
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_secs(150));
            kill_process(server, Signal::CONT)
        });
    }

    fn resume(&self) {
        let _ = kill_process(self.server_pid, Signal::CONT);
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.resume();
        let _ = self.client.0.kill();
        let _ = Command::new("umount").arg("--lazy").arg(&self.mount_point).status();
    }
}

/// A FUSE mount that no program serves, so that it never answers.
struct MuteMount {
    _device: File,
    mount_point: PathBuf,
}

impl MuteMount {
    fn new(mount_point: PathBuf) -> Self {
        fs::create_dir_all(&mount_point).unwrap();
        let device = File::options().read(true).write(true).open("/dev/fuse").unwrap();
        let options = format!("fd={},rootmode=40000,user_id=0,group_id=0", device.as_raw_fd());
        let options = CString::new(options).unwrap();
        rustix::mount::mount("mute", &mount_point, "fuse", MountFlags::empty(), &*options).unwrap();
        Self { _device: device, mount_point }
    }
}

impl Drop for MuteMount {
    fn drop(&mut self) {
        let _ = rustix::mount::unmount(&self.mount_point, UnmountFlags::DETACH);
    }
}

const ON_SHARE: &str = "[[source]]\nname = 'nas'\ndir = 'share/in'\n";

fn a_minute_ago() -> SystemTime {
    SystemTime::now() - Duration::from_secs(60)
}

#[test]
#[ignore = "needs root and sshfs"]
fn a_file_replaced_behind_a_shares_cache_is_not_lost() {
    with_private_mounts(|| {
        let site = Site::new(&format!("[intake]\nlinger = '2s'\nscan_every = '1h'\n{ON_SHARE}"));
        let share = Share::mount(&site);
        let modified = a_minute_ago();
        share.put("in/order.xml", &order(1), modified);
        let _daemon = site.start();
        until("the first is printed", || site.printed() == 1);
        share.put("in/order.xml", &order(2), modified);
        until("the share is empty", || files_below(&share.server).is_empty());
        assert_eq!((site.ids(), site.shelved("archive")), (vec![1, 2], vec![order(2)]));
    });
}

#[test]
#[ignore = "needs root and sshfs"]
fn a_file_that_fills_up_under_one_stamp_is_read_again() {
    with_private_mounts(|| {
        let site = Site::new(&format!("{QUICK}unfinished_after = '1h'\n{ON_SHARE}"));
        let share = Share::mount(&site);
        let modified = a_minute_ago();
        share.put("in/order.xml", &order(1).replace("</order>", "\0\0\0\0\0\0\0\0"), modified);
        let _daemon = site.start();
        until("it waits", || site.status()["sources"][0]["unfinished"]["count"] == 1);
        // Long enough for the second look that any fresh file gets.
        std::thread::sleep(Duration::from_secs(3));
        share.put("in/order.xml", &order(1), modified);
        until("it is queued", || site.ids() == [1]);
    });
}

#[test]
#[ignore = "needs root and sshfs"]
fn shelves_on_a_share_keep_every_file_from_a_disk_and_from_the_share() {
    with_private_mounts(|| {
        let shelves = "archive_dir = 'share/archive'\nrejected_dir = 'share/rejected'";
        let site = Site::new(&format!("[intake]\n{shelves}\n{ON_SHARE}[[source]]\nname = 'local'"));
        let share = Share::mount(&site);
        let large =
            |id| oracle::content(id).replace("</order>", &format!("<!--{}--></order>", "x".repeat(1 << 20)));
        let mut sent = Vec::new();
        for id in 1..=60 {
            sent.push(if id % 25 == 0 { large(id) } else { oracle::content(id) });
            let name = format!("{}.xml", id / 2);
            match id % 2 {
                0 => site.send(name, &sent[sent.len() - 1]),
                _ => share.put(&format!("in/{name}"), &sent[sent.len() - 1], a_minute_ago()),
            }
        }
        site.call("run --once").exits(1);
        let (reports, kept): (Vec<_>, Vec<_>) =
            files_below(&share.server).into_iter().partition(|path| path.extension().unwrap() == "txt");
        let mut kept: Vec<_> = kept.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
        kept.sort();
        sent.sort();
        assert!(kept == sent && reports.len() == 6 && site.ids().len() == 54);
        assert!(site.waiting() == 0 && files_below(&share.server.join("in")).is_empty());
    });
}

fn threads(daemon: &Daemon, name: &str) -> usize {
    let tasks = fs::read_dir(format!("/proc/{}/task", daemon.process.0.id())).unwrap().flatten();
    tasks
        .filter(|task| fs::read_to_string(task.path().join("comm")).is_ok_and(|comm| comm.trim() == name))
        .count()
}

#[track_caller]
fn await_named(web: &Web, words: &str) {
    web.site.await_log(words);
    assert!(web.site.ok("status").out.contains(words));
    let health = web.ask("GET /healthz", "");
    assert!(health.status == 503 && health.body.replace('\\', "").contains(words), "{}", health.body);
}

#[test]
#[ignore = "needs root and sshfs"]
fn a_hung_source_holds_up_only_itself() {
    with_private_mounts(|| {
        let site = Site::new(&format!("{QUICK}{ON_SHARE}[[source]]\nname = 'local'"));
        let share = Share::mount(&site);
        share.put("in/a.xml", &order(1), a_minute_ago());
        share.hang();
        let web = Web::start(site);
        let site = &web.site;
        site.send("b.xml", order(2));
        site.drained();
        await_named(&web, "source \"nas\"");
        for words in ["claim", "list", "files 1", "config check", "reload", "reload"] {
            site.ok(words);
        }
        assert_eq!((threads(&web.daemon, "source"), site.ids()), (2, vec![2]));

        share.resume();
        until("the share's order is queued", || site.ids() == [1, 2]);
        site.await_log("this has passed");
        assert_eq!(web.ask("GET /healthz", "").status, 200);
    });
}

#[test]
#[ignore = "needs root and FUSE"]
fn beside_a_mute_mount_the_watchdog_is_fed_and_everything_ends() {
    with_private_mounts(|| {
        let site = Site::new(&format!("{ON_SHARE}[[source]]\nname = 'local'"));
        let _mute = MuteMount::new(site.path("share"));
        let mut command =
            site.logged(site.command_by(&["sh", "-c", "WATCHDOG_PID=$$ exec \"$0\" run", BINARY], ""));
        let daemon = site.launch(command.env("WATCHDOG_USEC", "300000"));
        daemon.await_notification("does not answer");
        daemon.notifications.try_iter().count();
        daemon.await_notification("WATCHDOG=1");
        daemon.stop();

        site.send("a.xml", order(1));
        let status = site.status();
        assert!(
            status["problems"].to_string().contains("does not answer")
                && status["sources"][1]["backlog"] == 1
        );
        assert!(site.call("run --once").exits(3).said.contains("does not answer"));
        assert_eq!((site.ids(), site.waiting()), (vec![1], 0));
    });
}

#[test]
#[ignore = "needs root and sshfs"]
fn a_hung_archive_holds_up_no_order_and_blocks_no_name() {
    with_private_mounts(|| {
        let site = Site::new(&format!("{QUICK}archive_dir = 'share/archive'"));
        let share = Share::mount(&site);
        let web = Web::start(site);
        let site = &web.site;
        site.send("first.xml", order(1));
        site.drained();
        share.hang();
        site.send("same.xml", order(2));
        await_named(&web, "the archive");
        for id in 3..=5 {
            site.send("same.xml", order(id));
            until("it is queued", || site.ids().contains(&id));
        }
        site.send("bad.xml", without_address(6));
        until("the other shelf works", || site.shelved("rejected").len() == 1);
        assert!(site.ok("files 1").out.contains("share/archive"));
        assert_eq!(threads(&web.daemon, "shelf"), 1);

        share.resume();
        site.drained();
        let archived: Vec<_> =
            files_below(&share.server).iter().map(|path| fs::read_to_string(path).unwrap()).collect();
        assert!(archived.contains(&order(1)) && archived.contains(&order(5)), "{archived:?}");
        assert_eq!((site.ids(), site.files().len()), (vec![1, 2, 3, 4, 5], 6));
    });
}

const ONE_RETRY: &str =
    "[[stage]]\nname = 'erp'\nkind = 'folder'\nretry = { attempts = 2, first_delay = '10ms' }\n";

#[test]
#[ignore = "needs root and sshfs"]
fn orders_wait_for_a_hung_stage_folder_and_a_stop_does_not() {
    with_private_mounts(|| {
        let site =
            Site::new(&format!("{QUICK}{ONE_RETRY}dir = 'share/out'\ntimeout = '1s'\nconcurrency = 2"));
        let share = Share::mount(&site);
        share.hang();
        let web = Web::start(site);
        web.site.fill(1..=6);
        await_named(&web, "stage \"erp\"");
        web.site.ok("reload");
        std::thread::sleep(Duration::from_secs(4));
        assert_eq!(web.site.states(), ["queued"; 6]);

        // The process cannot end while its threads wait, but it lets the next daemon start.
        web.daemon.signal(Signal::TERM);
        until("it has let go", || !web.site.data.join("run/daemon-1.socket").exists());
        let _next = web.site.start();
        share.resume();
        web.site.await_states(&["done"; 6]);
        assert_eq!(files_below(&share.server).iter().filter(|path| path.extension().is_some()).count(), 6);
    });
}

#[test]
#[ignore = "needs root"]
fn a_single_run_fails_if_orders_wait_for_a_stages_mount() {
    with_private_mounts(|| {
        let site = Site::new(&format!("{ONE_RETRY}dir = 'erp'"));
        let mount_point = site.path("erp");
        fs::create_dir(&mount_point).unwrap();
        tool("mount", ["-t", "tmpfs", "erp", mount_point.to_str().unwrap()]);
        site.fill(1..=1);
        site.ok("run --once");
        tool("umount", ["--lazy", mount_point.to_str().unwrap()]);
        site.fill(2..=2);
        assert!(site.call("run --once").exits(3).said.contains("nothing is mounted"));
    });
}

#[test]
#[ignore = "needs root"]
fn nothing_is_written_under_a_bare_mount_point_even_after_a_restart() {
    with_private_mounts(|| {
        for dir in ["erp", "erp/import"] {
            let site = Site::new(&format!("{QUICK}archive_dir = 'erp/archive'\n{ONE_RETRY}dir = '{dir}'"));
            let mount_point = site.path("erp");
            fs::create_dir(&mount_point).unwrap();
            let mount = || tool("mount", ["-t", "tmpfs", "erp", mount_point.to_str().unwrap()]);
            let unmount = || tool("umount", ["--lazy", mount_point.to_str().unwrap()]);
            mount();
            site.fill(1..=1);
            site.ok("run --once");
            unmount();

            let _daemon = site.start();
            site.fill(2..=2);
            until("the file is stuck", || {
                site.status()["sources"][0]["stuck"].to_string().contains("nothing is mounted")
            });
            assert!(site.status()["problems"].to_string().contains("nothing is mounted"));
            assert!(
                site.events(2) == ["received", "entered erp"]
                    && fs::read_dir(&mount_point).unwrap().count() == 0
            );
            mount();
            site.await_states(&["done"; 2]);
            site.drained();
            unmount();
        }
    });
}

#[test]
#[ignore = "needs root"]
fn a_read_only_drop_folder_is_reported_with_its_remedy() {
    with_private_mounts(|| {
        let site = Site::new(QUICK);
        site.fill(1..=1);
        let drop = site.drop.to_str().unwrap();
        tool("mount", ["--bind", "-o", "ro", drop, drop]);
        let _daemon = site.start();
        site.await_log("is read-only");
        until("status has the remedy", || site.ok("status").out.contains("ReadWritePaths="));
        assert_eq!(site.ids(), [1]);
        tool("umount", ["--lazy", drop]);
        site.drained();
    });
}

#[test]
#[ignore = "needs root, a loop device and exfat-fuse"]
fn a_name_that_the_shelf_does_not_allow_gives_way_to_a_safe_one() {
    with_private_mounts(|| {
        let site = Site::new("[intake]\narchive_dir = 'stick/archive'\nrejected_dir = 'stick/rejected'");
        File::create(site.path("image")).unwrap().set_len(16 << 20).unwrap();
        fs::create_dir(site.path("stick")).unwrap();
        Ran::of(&mut site.command_by(&["mkfs.exfat"], "image")).exits(0);
        Ran::of(&mut site.command_by(&["mount"], "-t exfat-fuse -o loop image stick")).exits(0);
        site.send("12:30.xml", order(1));
        site.send("why?.xml", without_address(2));
        let ran = site.call("run --once");
        let kept = files_below(&site.path("stick"));
        let kept_at = site.call("files 1").out;
        tool("umount", [site.path("stick")]);
        let names: Vec<_> = kept.iter().map(|path| path.file_name().unwrap()).collect();
        assert_eq!(names, ["12_30.1-2.xml", "why_.2-2.xml", "why_.2-2.xml.errors.txt"], "{}", ran.said);
        assert!(kept_at.contains("12_30.1-2.xml") && site.waiting() == 0);
    });
}
