//! The daemon's socket. Whoever connects wakes the daemon and gets one line of JSON about its health.

use std::io::{self, ErrorKind, Read};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use rustix::net::{self, AddressFamily, SocketAddrUnix, SocketFlags, SocketType};
use tokio::io::AsyncWriteExt;
use tokio::net::UnixListener;

use super::instance;
use crate::desk::DaemonReport;
use crate::intake::Outlets;
use crate::output;
use crate::settings::Settings;

const PATIENCE: Duration = Duration::from_secs(2);

pub async fn answer(listener: UnixListener, outlets: Arc<Outlets>) {
    loop {
        let Ok((mut stream, _)) = listener.accept().await else {
            // Out of descriptors, most likely.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        outlets.changes.send_replace(());
        let report = output::json(&DaemonReport::of(&outlets)) + "\n";
        tokio::spawn(
            async move { tokio::time::timeout(PATIENCE, stream.write_all(report.as_bytes())).await },
        );
    }
}

fn sockets(settings: &Settings) -> impl Iterator<Item = PathBuf> {
    let paths = std::fs::read_dir(instance::folder(settings))
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    paths.filter(|path| path.extension().is_some_and(|ending| ending == "socket"))
}

/// Never waits, although a paused daemon's line of callers may be full.
fn connect(socket: &Path) -> io::Result<UnixStream> {
    instance::by_short_path(socket, |path| {
        let stream = net::socket_with(
            AddressFamily::UNIX,
            SocketType::STREAM,
            SocketFlags::NONBLOCK | SocketFlags::CLOEXEC,
            None,
        )?;
        net::connect(&stream, &SocketAddrUnix::new(path)?)?;
        Ok(stream.into())
    })
}

/// A daemon that this does not reach finds the work by itself a little later.
pub fn wake_daemons(settings: &Settings) {
    sockets(settings).for_each(|socket| drop(connect(&socket)));
}

/// The report of each living daemon with this data folder, or why it gave none.
pub fn ask_daemons(settings: &Settings) -> Vec<Result<DaemonReport, String>> {
    let ask = |socket: &Path| -> io::Result<DaemonReport> {
        let (mut stream, mut report) = (connect(socket)?, Vec::new());
        stream.set_nonblocking(false)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.read_to_end(&mut report)?;
        Ok(serde_json::from_slice(&report)?)
    };
    let answers = sockets(settings).filter_map(|socket| match ask(&socket) {
        Err(error) if matches!(error.kind(), ErrorKind::ConnectionRefused | ErrorKind::NotFound) => None,
        Err(error) if error.kind() == ErrorKind::WouldBlock => {
            Some(Err("a daemon is there but does not answer; it may be paused".into()))
        }
        answer => {
            Some(answer.map_err(|error| format!("cannot ask the daemon at {}: {error}", socket.display())))
        }
    });
    answers.collect()
}
