//! Folders on a share that answers from its cache, hangs or is not mounted.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, SystemTime};

use crate::mounts::with_private_mounts;
use crate::site::*;

/// The site's folder `server`, mounted as `share` by sshfs. The SFTP server is on a pipe.
struct Share {
    server: PathBuf,
    mount_point: PathBuf,
    client: Process,
}

impl Share {
    fn mount(site: &Site) -> Self {
        let [server, mount_point, ssh] = ["server", "share", "ssh"].map(|name| site.path(name));
        fs::create_dir_all(server.join("in")).unwrap();
        fs::create_dir_all(&mount_point).unwrap();
        site.write("ssh", "#!/bin/sh\necho $$ > \"$0.pid\"\nexec /usr/lib/openssh/sftp-server\n");
        fs::set_permissions(&ssh, Permissions::from_mode(0o755)).unwrap();
        let mut sshfs = Command::new("sshfs");
        sshfs.args(["-f", "-o", &format!("ssh_command={}", ssh.display())]);
        sshfs.arg(format!("pipe:{}", server.display())).arg(&mount_point);
        let client = Process(sshfs.spawn().unwrap());
        let device = |path: &PathBuf| path.metadata().unwrap().dev();
        until("the share is mounted", || device(&mount_point) != device(&server));
        Self { server, mount_point, client }
    }

    /// Puts a file in place on the server's side, which the client's cache does not notice.
    fn put(&self, name: &str, content: &str, modified: SystemTime) {
        let draft = self.server.join("draft");
        fs::write(&draft, content).unwrap();
        File::open(&draft).unwrap().set_modified(modified).unwrap();
        fs::rename(draft, self.server.join(name)).unwrap();
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        let _ = self.client.0.kill();
        let _ = Command::new("umount").arg("--lazy").arg(&self.mount_point).status();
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
