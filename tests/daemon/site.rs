//! One settings file, its folders, and the daemons started on it.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::ops::RangeInclusive;
use std::os::unix::net::UnixDatagram;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_orderdrop");
/// Settings under which nothing takes long.
pub const QUICK: &str = "[intake]\nlinger = '20ms'\nscan_every = '50ms'\n";
const PATIENCE: Duration = Duration::from_secs(90);

pub fn order(id: u32) -> String {
    format!(
        "<order id=\"{id}\">\n  <orderDate>2024-03-25</orderDate>\n  <customerName>Harbour Diner</customerName>\n  \
         <shipAddress>12 Harbour Road</shipAddress>\n  \
         <orderDetail><itemName>Paper cups</itemName><quantity>3</quantity></orderDetail>\n</order>\n"
    )
}

pub fn without_address(id: u32) -> String {
    order(id).replace("12 Harbour Road", "")
}

pub fn priced(id: u32, unit_price: &str) -> String {
    order(id).replace("</quantity>", &format!("</quantity><unitPrice>{unit_price}</unitPrice>"))
}

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[track_caller]
pub fn until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "still not so: {what}");
        std::thread::sleep((started.elapsed() / 8).min(Duration::from_millis(50)));
    }
}

pub fn error_codes(record: &Value) -> Vec<&str> {
    let findings = record["findings"].as_array().unwrap().iter();
    findings
        .filter(|finding| finding["severity"] == "error")
        .map(|finding| finding["code"].as_str().unwrap())
        .collect()
}

/// The values at some JSON pointers.
pub fn picked(record: &Value, pointers: &str) -> Value {
    pointers.split(' ').map(|pointer| record.pointer(pointer).unwrap_or(&Value::Null).clone()).collect()
}

pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect();
    files.sort();
    files
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    <sha2::Sha256 as sha2::Digest>::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn is_root() -> bool {
    rustix::process::getuid().is_root()
}

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub said: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let [out, said] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code().unwrap_or(-1), out, said }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.said);
        self
    }

    pub fn records(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// Runs another program, which must succeed.
#[track_caller]
pub fn tool<S: AsRef<OsStr>>(program: &str, arguments: impl IntoIterator<Item = S>) -> String {
    Ran::of(Command::new(program).args(arguments)).exits(0).out
}

/// If this variable is set, every site has its queue on the server at that port.
pub const POSTGRES_PORT: &str = "TEST_POSTGRES_PORT";

/// Makes a database on the server at `port`, and returns its URL.
pub fn new_database(port: &str) -> String {
    let name = format!("queue_{}", fastrand::u64(..));
    tool("createdb", ["--host=127.0.0.1", "--username=postgres", "--port", port, &name]);
    format!("postgres://postgres@127.0.0.1:{port}/{name}")
}

pub struct Site {
    root: TempDir,
    pub data: PathBuf,
    pub drop: PathBuf,
    /// The queue's URL, if it is on PostgreSQL.
    pub database: Option<String>,
    serial: AtomicUsize,
}

impl Site {
    pub fn new(settings: &str) -> Self {
        let root = TempDir::new().unwrap();
        let data = root.path().join("orderdrop-data");
        let database = std::env::var(POSTGRES_PORT).ok().map(|port| new_database(&port));
        let site = Self { drop: data.join("drop"), data, root, database, serial: AtomicUsize::new(0) };
        fs::create_dir_all(&site.drop).unwrap();
        site.configure(settings);
        site
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub fn configure(&self, settings: &str) {
        self.write("orderdrop.toml", settings);
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_default()).into_owned()
    }

    fn unique(&self, stem: &str) -> PathBuf {
        self.path(&format!("{stem}-{}", self.serial.fetch_add(1, Ordering::Relaxed)))
    }

    /// `words` are parted by spaces.
    pub fn command(&self, words: &str) -> Command {
        self.command_by(&[BINARY], words)
    }

    /// The binary under a launcher; `launcher` ends with the binary.
    pub fn command_by(&self, launcher: &[&str], words: &str) -> Command {
        let mut command = Command::new(launcher[0]);
        command
            .args(&launcher[1..])
            .args(words.split_whitespace())
            .current_dir(self.root.path())
            .stdin(Stdio::null());
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap_or_default()).env("USER", "tester");
        command.envs(self.database.iter().map(|url| ("ORDERDROP_STORE__URL", url)));
        command
    }

    pub fn call(&self, words: &str) -> Ran {
        Ran::of(&mut self.command(words))
    }

    #[track_caller]
    pub fn ok(&self, words: &str) -> Ran {
        self.call(words).exits(0)
    }

    #[track_caller]
    pub fn one(&self, words: &str) -> Value {
        self.ok(words).records().pop().unwrap()
    }

    pub fn check(&self, content: impl AsRef<[u8]>, flags: &str) -> Value {
        self.write("checked.xml", content);
        let ran = self.call(&format!("check --json checked.xml {flags}"));
        let report = ran.records().pop().unwrap_or_else(|| panic!("{}", ran.said));
        assert_eq!(ran.status, i32::from(report["outcome"] == "invalid"));
        report
    }

    /// Drops a file the careful way: written elsewhere, then renamed in.
    pub fn send(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let sending = self.drop.with_file_name(self.unique("sending").file_name().unwrap());
        fs::write(&sending, content).unwrap();
        fs::rename(sending, self.drop.join(name)).unwrap();
    }

    /// Has one file taken by a single run, and returns its record.
    pub fn take(&self, content: impl AsRef<[u8]>) -> Value {
        self.send("taken.xml", content);
        self.call("run --once");
        self.files().pop().unwrap()
    }

    pub fn fill(&self, ids: RangeInclusive<u32>) {
        ids.for_each(|id| self.send(format!("{id:07}.xml"), order(id)));
    }

    pub fn orders(&self) -> Vec<Value> {
        self.ok("list --json").records()
    }

    /// Sorted.
    pub fn ids(&self) -> Vec<u32> {
        let mut ids: Vec<_> =
            self.orders().iter().map(|order| order["id"].as_str().unwrap().parse().unwrap()).collect();
        ids.sort_unstable();
        ids
    }

    pub fn states(&self) -> Vec<String> {
        self.orders().iter().map(|order| order["state"].as_str().unwrap().into()).collect()
    }

    #[track_caller]
    pub fn await_states(&self, states: &[&str]) {
        until(&format!("the states are {states:?}"), || self.states() == states);
    }

    pub fn events(&self, seq: u32) -> Vec<String> {
        let shown = self.one(&format!("show --json {seq}"));
        let named = |event: &Value| {
            format!("{} {}", event["event"].as_str().unwrap(), event["stage"].as_str().unwrap_or_default())
        };
        shown["history"].as_array().unwrap().iter().map(|event| named(event).trim().into()).collect()
    }

    pub fn files(&self) -> Vec<Value> {
        self.ok("files --json").records()
    }

    pub fn outcomes(&self) -> Vec<String> {
        self.files().iter().map(|file| file["outcome"].as_str().unwrap().into()).collect()
    }

    pub fn status(&self) -> Value {
        self.call("status --json").records().pop().unwrap()
    }

    /// The sorted contents of the files in `archive` or `rejected`, without the reports.
    pub fn shelved(&self, folder: &str) -> Vec<String> {
        let files = files_below(&self.data.join(folder))
            .into_iter()
            .filter(|path| !path.to_string_lossy().ends_with(".errors.txt"));
        let mut contents: Vec<_> =
            files.map(|path| String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()).collect();
        contents.sort();
        contents
    }

    /// Has the archive and the rejected files lie in a new folder in `parent`.
    pub fn link_shelves_to(&self, parent: &Path) -> TempDir {
        let shelves = TempDir::new_in(parent).unwrap();
        for shelf in ["archive", "rejected"] {
            fs::create_dir(shelves.path().join(shelf)).unwrap();
            std::os::unix::fs::symlink(shelves.path().join(shelf), self.data.join(shelf)).unwrap();
        }
        shelves
    }

    pub fn waiting(&self) -> usize {
        fs::read_dir(&self.drop).unwrap().count()
    }

    #[track_caller]
    pub fn drained(&self) {
        until("the drop folder is empty", || self.waiting() == 0);
    }

    pub fn printed(&self) -> usize {
        self.read("stdout").matches("Order on").count()
    }

    #[track_caller]
    pub fn await_log(&self, words: &str) {
        until(&format!("the log has {words:?}"), || self.read("stderr").contains(words));
    }

    /// A command for a daemon whose output is added to the files `stdout` and `stderr`.
    pub fn logged(&self, mut command: Command) -> Command {
        let [out, log] = ["stdout", "stderr"]
            .map(|name| File::options().append(true).create(true).open(self.path(name)).unwrap());
        command.stdout(out).stderr(log);
        command
    }

    pub fn daemon(&self, flags: &str) -> Command {
        self.logged(self.command(&format!("run {flags}")))
    }

    #[track_caller]
    pub fn start(&self) -> Daemon {
        self.launch(&mut self.daemon(""))
    }

    /// Starts a daemon and waits, as systemd does, until it is ready.
    #[track_caller]
    pub fn launch(&self, command: &mut Command) -> Daemon {
        let address = self.unique("notify");
        let notices = UnixDatagram::bind(&address).unwrap();
        fs::set_permissions(&address, std::os::unix::fs::PermissionsExt::from_mode(0o777)).unwrap();
        let (heard, notifications) = std::sync::mpsc::channel();
        notices.set_read_timeout(Some(PATIENCE)).unwrap();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while notices.recv(&mut buffer).is_ok_and(|length| {
                heard.send(String::from_utf8_lossy(&buffer[..length]).into_owned()).is_ok()
            }) {}
        });
        let mut daemon = Daemon {
            process: Process(command.env("NOTIFY_SOCKET", address).spawn().unwrap()),
            notifications,
        };
        until("the daemon is ready", || {
            let has_ended = daemon.process.0.try_wait().unwrap().is_some();
            let heard =
                daemon.notifications.recv_timeout(Duration::from_millis(if has_ended { 500 } else { 20 }));
            assert!(heard.is_ok() || !has_ended, "the daemon ended: {}", self.read("stderr"));
            heard.is_ok_and(|heard| heard.contains("READY=1"))
        });
        daemon
    }
}

/// A child that does not outlive its test.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Daemon {
    pub process: Process,
    pub notifications: std::sync::mpsc::Receiver<String>,
}

impl Daemon {
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.process.0), signal).unwrap();
    }

    #[track_caller]
    pub fn await_notification(&self, words: &str) {
        until(words, || self.notifications.try_iter().any(|heard| heard.contains(words)));
    }

    pub fn proc(&self, file: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{file}", self.process.0.id())).unwrap()
    }

    #[track_caller]
    pub fn await_pause(&self) {
        until("the daemon is paused", || self.proc("status").contains("T (stopped)"));
    }

    /// The exit status, or minus the signal that ended it.
    #[track_caller]
    pub fn end(mut self) -> i32 {
        until("the daemon has ended", || self.process.0.try_wait().unwrap().is_some());
        let status = self.process.0.wait().unwrap();
        status.code().unwrap_or_else(|| -status.signal().unwrap())
    }

    #[track_caller]
    pub fn stop(self) {
        self.signal(Signal::TERM);
        assert_eq!(self.end(), 0);
    }
}

pub fn free_port() -> u16 {
    std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// Writes `ca.pem`, and `server.pem` with `server.key` for `localhost` signed by it.
pub fn make_certificates(folder: &Path) {
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
    for rest in [
        "-subj /CN=root -keyout ca.key -out ca.pem",
        "-subj /CN=localhost -keyout server.key -out server.pem -CA ca.pem -CAkey ca.key \
         -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE",
    ] {
        openssl(folder, &format!("{request} {rest}"));
    }
}

#[track_caller]
pub fn openssl(folder: &Path, words: &str) {
    Ran::of(Command::new("openssl").args(words.split_whitespace()).current_dir(folder)).exits(0);
}
