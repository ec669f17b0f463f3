//! A throwaway PostgreSQL server on loopback, for the store's own tests and those of the daemon.

use std::fs::File;
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

const NOBODY: u32 = 65534;

pub struct PostgresServer {
    /// Its data is in `data` below this.
    pub home: tempfile::TempDir,
    pub port: u16,
}

impl PostgresServer {
    /// It trusts the user `postgres`.
    pub fn new() -> Self {
        let server = Self::without_data();
        server.run(
            "initdb",
            "--pgdata=data --username=postgres --auth=trust --encoding=UTF8 --locale=C.UTF-8 --no-sync",
        );
        server.start_on_own_port();
        server
    }

    fn without_data() -> Self {
        let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        Self { home: tempfile::tempdir().unwrap(), port }
    }

    fn start_on_own_port(&self) {
        let port = self.port;
        self.configure(&format!(
            "listen_addresses = '127.0.0.1'\nport = {port}\nunix_socket_directories = ''\n"
        ));
        self.start();
    }

    /// A server that follows this one.
    #[allow(dead_code, reason = "the store's own tests need none")]
    pub fn new_standby(&self) -> Self {
        let standby = Self::without_data();
        let from = format!("--host=127.0.0.1 --username=postgres --port={}", self.port);
        standby.run(
            "pg_basebackup",
            &format!("--pgdata=data --write-recovery-conf --checkpoint=fast --no-sync {from}"),
        );
        standby.start_on_own_port();
        standby
    }

    /// The settings hold from the next start.
    pub fn configure(&self, settings: &str) {
        let file = File::options().append(true).open(self.home.path().join("data/postgresql.auto.conf"));
        file.unwrap().write_all(settings.as_bytes()).unwrap();
    }

    /// Debian keeps the server's programs off the PATH, and they refuse to run as root.
    fn command(&self, program: &str, arguments: &str) -> Command {
        let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
        let paths = versions.map(|version| version.path().join("bin").join(program));
        let mut command =
            Command::new(paths.filter(|path| path.exists()).max().unwrap_or(PathBuf::from(program)));
        if rustix::process::getuid().is_root() {
            for path in std::fs::read_dir(self.home.path()).unwrap().map(|entry| entry.unwrap().path()) {
                std::os::unix::fs::chown(path, Some(NOBODY), None).unwrap();
            }
            std::os::unix::fs::chown(self.home.path(), Some(NOBODY), None).unwrap();
            command.uid(NOBODY).gid(NOBODY);
        }
        command.args(arguments.split_whitespace()).current_dir(self.home.path());
        command
    }

    pub fn run(&self, program: &str, arguments: &str) {
        let output = self.command(program, arguments).output().unwrap();
        assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    }

    pub fn start(&self) {
        self.run("pg_ctl", "start --pgdata=data --log=log --wait");
    }

    /// As if it had crashed: no checkpoint, and no word to its clients. Says whether it was running.
    pub fn stop(&self) -> bool {
        let stopped = self.command("pg_ctl", "stop --pgdata=data --mode=immediate --wait").output();
        stopped.is_ok_and(|output| output.status.success())
    }

    /// Returns its URL.
    pub fn new_database(&self) -> String {
        let name = format!("queue_{}", fastrand::u64(..));
        self.run("createdb", &format!("--host=127.0.0.1 --username=postgres --port={} {name}", self.port));
        format!("postgres://postgres@127.0.0.1:{}/{name}", self.port)
    }
}

impl Drop for PostgresServer {
    fn drop(&mut self) {
        self.stop();
    }
}
