//! The daemon's two sockets. Connecting is the whole request, and the answer is one line of JSON.
//! One wakes the daemon and tells of its health; the other reloads it and gives its verdict.

use std::io::{self, ErrorKind, Read};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::net::{self, AddressFamily, SocketAddrUnix, SocketFlags, SocketType};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::io::AsyncWriteExt;
use tokio::net::UnixListener;

use super::instance::{self, Socket};
use super::reload::ReloadVerdict;
use crate::desk::DaemonReport;
use crate::output;

const PATIENCE: Duration = Duration::from_secs(2);
/// A reload asks the queue, which may be on a server that is slow to say that it is away.
const RELOAD_PATIENCE: Duration = Duration::from_secs(60);

pub async fn next_caller(listener: &UnixListener) -> tokio::net::UnixStream {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => return stream,
            // Out of descriptors, most likely.
            Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
        }
    }
}

pub fn answer(mut caller: tokio::net::UnixStream, answer: &impl Serialize) {
    let line = output::json(answer) + "\n";
    tokio::spawn(async move { tokio::time::timeout(PATIENCE, caller.write_all(line.as_bytes())).await });
}

fn sockets(data_dir: &Path, kind: Socket) -> io::Result<Vec<PathBuf>> {
    let paths = std::fs::read_dir(instance::folder(data_dir))?.flatten().map(|entry| entry.path());
    Ok(paths.filter(|path| path.extension().is_some_and(|ending| ending == kind.ending())).collect())
}

/// Never waits, although a paused daemon's line of callers may be full.
fn connect(socket: &Path) -> io::Result<UnixStream> {
    instance::by_short_path(socket, |path| {
        let flags = SocketFlags::NONBLOCK | SocketFlags::CLOEXEC;
        let stream = net::socket_with(AddressFamily::UNIX, SocketType::STREAM, flags, None)?;
        net::connect(&stream, &SocketAddrUnix::new(path)?)?;
        Ok(stream.into())
    })
}

/// A daemon that this does not reach finds the work by itself a little later.
pub fn wake_daemons(data_dir: &Path) {
    for socket in sockets(data_dir, Socket::Health).unwrap_or_default() {
        let _ = connect(&socket);
    }
}

/// The report of each living daemon with this data folder, or why it gave none.
pub fn ask_daemons(data_dir: &Path) -> Vec<Result<DaemonReport, String>> {
    ask_each(data_dir, Socket::Health, PATIENCE)
}

pub fn reload_daemons(data_dir: &Path) -> Vec<Result<ReloadVerdict, String>> {
    ask_each(data_dir, Socket::Reload, RELOAD_PATIENCE)
}

fn ask_each<T: DeserializeOwned>(
    data_dir: &Path,
    kind: Socket,
    patience: Duration,
) -> Vec<Result<T, String>> {
    let ask = |socket: &Path| -> io::Result<T> {
        let mut stream = connect(socket)?;
        stream.set_nonblocking(false)?;
        stream.set_read_timeout(Some(patience))?;
        let mut answer = Vec::new();
        stream.read_to_end(&mut answer)?;
        Ok(serde_json::from_slice(&answer)?)
    };
    let sockets = match sockets(data_dir, kind) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            return vec![Err(format!("cannot look for daemons in {}: {error}", data_dir.display()))];
        }
        sockets => sockets.unwrap_or_default(),
    };
    let answers = sockets.into_iter().filter_map(|socket| match ask(&socket) {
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
