//! Which file system a path is on, told from the kernel's table of mounts. Nothing here touches a
//! share, so nothing here can hang on one.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::sync::lock;

/// The file systems that always answer and that show every write in a file's times, each by its
/// name in the table and its number in `statfs`. Any other is treated as a share.
const LOCAL: [(&str, u32); 11] = [
    ("ext2", 0xEF53),
    ("ext3", 0xEF53),
    ("ext4", 0xEF53),
    ("xfs", 0x5846_5342),
    ("btrfs", 0x9123_683E),
    ("zfs", 0x2FC1_2FC1),
    ("f2fs", 0xF2F5_2010),
    ("bcachefs", 0xCA45_1A4E),
    ("tmpfs", 0x0102_1994),
    ("ramfs", 0x8584_58F6),
    ("overlay", 0x794C_7630),
];
/// As in the kernel.
const MAX_LINKS: usize = 40;

/// Whether an open file is on a local file system. Unlike the rest, this asks the file system itself.
pub fn is_on_local_disk(file: impl AsFd) -> bool {
    let kind = rustix::fs::fstatfs(file).map(|facts| facts.f_type as u32);
    LOCAL.iter().any(|(_, number)| kind == Ok(*number))
}

struct Mount {
    id: u64,
    parent_id: u64,
    device: String,
    point: PathBuf,
    is_local: bool,
}

/// Empty if /proc is not there; every path then counts as local.
#[derive(Default)]
pub struct Mounts(Vec<Mount>);

impl Mounts {
    /// The table is read again only when the kernel says that it has changed.
    pub fn current() -> Arc<Self> {
        static CACHE: Mutex<Option<(File, Arc<Mounts>)>> = Mutex::new(None);
        let mut cache = lock(&CACHE);
        let mut table = match cache.take() {
            Some((table, mounts)) if !has_changed(&table) => return cache.insert((table, mounts)).1.clone(),
            Some((table, _)) => table,
            None => match File::open("/proc/self/mountinfo") {
                Ok(table) => table,
                Err(_) => return Arc::default(),
            },
        };
        let mut text = Vec::new();
        if table.rewind().and_then(|()| table.read_to_end(&mut text)).is_err() {
            return Arc::default();
        }
        cache.insert((table, Self::parse(&text).into())).1.clone()
    }

    fn parse(table: &[u8]) -> Self {
        let mount = |line: &[u8]| {
            let fields: Vec<_> = line.split(|&byte| byte == b' ').collect();
            let text = |index: usize| str::from_utf8(fields.get(index)?).ok();
            let kind = text(fields.iter().position(|field| field == b"-")? + 1)?;
            Some(Mount {
                id: text(0)?.parse().ok()?,
                parent_id: text(1)?.parse().ok()?,
                device: text(2)?.into(),
                point: unescape(fields.get(4)?),
                is_local: LOCAL.iter().any(|(name, _)| *name == kind),
            })
        };
        Self(table.split(|&byte| byte == b'\n').filter_map(mount).collect())
    }

    /// The mounts that a path without links leads through, from the root down. A mount that another covers is not among them.
    fn passed_by(&self, resolved: &Path) -> Vec<&Mount> {
        let mut candidates: Vec<_> =
            self.0.iter().filter(|mount| resolved.starts_with(&mount.point)).collect();
        candidates.sort_by_key(|mount| mount.point.as_os_str().len());
        let is_on = |mount: &Mount, below: &Mount| mount.parent_id == below.id && mount.id != below.id;
        let lowest = candidates.iter().find(|mount| !candidates.iter().any(|below| is_on(mount, below)));
        std::iter::successors(lowest, |below| candidates.iter().find(|mount| is_on(mount, below)))
            .copied()
            .collect()
    }

    /// The root counts as local whatever it is, since nothing works without it.
    fn holds_locally(&self, resolved: &Path) -> bool {
        self.passed_by(resolved).last().is_none_or(|mount| mount.is_local || mount.point == Path::new("/"))
    }

    /// Where `path` leads once links are followed, as far as it exists. Links on a share are not followed.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        let mut resolved = PathBuf::new();
        let mut links_left = MAX_LINKS;
        self.follow(
            &std::path::absolute(path).unwrap_or_else(|_| path.into()),
            &mut resolved,
            &mut links_left,
        );
        resolved
    }

    fn follow(&self, path: &Path, resolved: &mut PathBuf, links_left: &mut usize) {
        for part in path.components().filter(|part| *part != Component::CurDir) {
            if part == Component::ParentDir {
                resolved.pop();
                continue;
            }
            resolved.push(part);
            if *links_left > 0
                && self.holds_locally(resolved)
                && let Ok(target) = resolved.read_link()
            {
                *links_left -= 1;
                resolved.pop();
                self.follow(&target, resolved, links_left);
            }
        }
    }

    /// Whether `path` can be touched without the risk of a hang.
    pub fn is_local(&self, path: &Path) -> bool {
        self.holds_locally(&self.resolve(path))
    }

    /// Likewise, and if the folder is to be gone through `recursively`, for everything below it.
    pub fn is_local_folder(&self, path: &Path, recursively: bool) -> bool {
        let resolved = self.resolve(path);
        let mut below = self.0.iter().filter(|mount| recursively && mount.point.starts_with(&resolved));
        self.holds_locally(&resolved) && below.all(|mount| self.holds_locally(&mount.point))
    }

    /// Where the file system of a path without links is mounted. A folder that is only bound to
    /// itself, as in systemd's sandbox, is no mount point in this sense.
    pub fn mount_point(&self, resolved: &Path) -> &Path {
        let passed = self.passed_by(resolved);
        let same_device = passed.chunk_by(|one, next| one.device == next.device).last();
        same_device.map_or(Path::new("/"), |mounts| &mounts[0].point)
    }
}

fn has_changed(table: &File) -> bool {
    poll(&mut [PollFd::new(table, PollFlags::PRI)], Some(&Timespec::default())) != Ok(0)
}

/// The table spells a space, a tab, a line break and a backslash in octal, as in `\040`.
fn unescape(field: &[u8]) -> PathBuf {
    let mut pieces = field.split(|&byte| byte == b'\\');
    let mut path = pieces.next().unwrap_or_default().to_vec();
    for (digits, rest) in pieces.filter_map(|piece| piece.split_at_checked(3)) {
        path.extend(u8::from_str_radix(&String::from_utf8_lossy(digits), 8));
        path.extend(rest);
    }
    OsString::from_vec(path).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TABLE: &[u8] = b"\
        31 20 0:40 / /nowhere/my\\040nas rw shared:2 - cifs //nas/orders rw\n\
        20 1 8:1 / / rw - ext4 /dev/sda1 rw\n\
        32 31 0:40 /in /nowhere/my\\040nas/in rw - cifs //nas/orders rw\n\
        33 20 8:1 /nowhere/bound /nowhere/bound rw - ext4 /dev/sda1 rw\n\
        34 20 0:41 / /nowhere/covered/old rw - nfs4 nas:/old rw\n\
        35 20 0:42 / /nowhere/covered rw - tmpfs none rw\n";

    #[test]
    fn a_path_is_on_the_mount_that_covers_it_last() {
        let mounts = Mounts::parse(TABLE);
        for (path, mount_point, is_local) in [
            ("/nowhere/my nas/in/acme", "/nowhere/my nas", false),
            ("/nowhere/my nas2", "/", true),
            ("/nowhere/bound/out", "/", true),
            ("/nowhere/covered/old/in", "/nowhere/covered", true),
        ] {
            assert_eq!(mounts.mount_point(Path::new(path)), Path::new(mount_point), "{path}");
            assert_eq!(mounts.is_local(Path::new(path)), is_local, "{path}");
        }
        assert!(!mounts.is_local_folder(Path::new("/nowhere"), true));
        assert!(mounts.is_local_folder(Path::new("/nowhere/covered"), true));
    }

    #[test]
    fn a_link_counts_as_where_it_leads_and_a_loop_of_links_ends() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink("/nowhere/my nas/x/..", folder.path().join("link")).unwrap();
        std::os::unix::fs::symlink("loop", folder.path().join("loop")).unwrap();
        let mounts = Mounts::parse(TABLE);
        assert_eq!(mounts.resolve(&folder.path().join("link/in")), Path::new("/nowhere/my nas/in"));
        assert!(mounts.is_local(&folder.path().join("loop/in")));
    }
}
