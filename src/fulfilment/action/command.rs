//! Running a program, with no shell, in a process group of its own.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process_group};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use tokio::process::{Child, Command};

use super::Verdict;
use super::verdict::MAX_OUTPUT_BYTES;
use crate::base::text::collapse;
use crate::fulfilment::gate::Blame;
use crate::fulfilment::key::undone_key;
use crate::fulfilment::ledger::Lease;
use crate::order::life::StepResult;
use crate::order::reason::{Cause, Reason};
use crate::output;

/// `EX_TEMPFAIL` of sysexits.h.
const TRY_AGAIN: i32 = 75;
/// How much of the end of standard error goes into the history.
const COMPLAINT_BYTES: usize = 1000;
/// How long after its exit a program's children may keep its output open.
const OUTPUT_GRACE: Duration = Duration::from_millis(250);

/// A process group that is killed whole when this is dropped, and also if the daemon dies: its leader
/// does nothing but wait for the pipe from us to close. So no attempt runs beside the next, or after its undo.
struct Group(Option<Child>);

impl Group {
    fn new() -> std::io::Result<Self> {
        let mut leader = Command::new("/bin/sh");
        leader.args(["-c", "trap '' TERM INT HUP; read _; kill -s KILL 0"]).process_group(0);
        leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(Some).map(Self)
    }

    fn id(&self) -> i32 {
        self.0.as_ref().and_then(Child::id).map_or(0, u32::cast_signed)
    }

    /// Lets whatever the program has left in the background run on.
    fn spare(mut self) {
        let Some(mut leader) = self.0.take() else { return };
        // Waiting closes a child's input, which would be the sign to kill.
        let pipe = leader.stdin.take();
        let _ = leader.start_kill();
        // A child has had the daemon's open files for a moment, and can hang while it closes one on a share.
        tokio::spawn(async move {
            let _ = leader.wait().await;
            drop(pipe);
        });
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = Pid::from_raw(self.id()).map(|leader| kill_process_group(leader, Signal::KILL));
    }
}

pub async fn run(run: &[String], timeout: Duration, base_dir: &Path, lease: &Lease, key: &str) -> Verdict {
    let (program, attempt) =
        (&run[0], lease.order.progress.step(&lease.lane).map_or(0, |step| step.attempts));
    let mut command =
        Command::new(if program.contains('/') { base_dir.join(program) } else { program.into() });
    command.args(&run[1..]).current_dir(base_dir).kill_on_drop(true);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.env("ORDERDROP_KEY", key).env("ORDERDROP_SEQ", lease.order.seq.to_string());
    command.env("ORDERDROP_STAGE", &lease.lane.stage).env("ORDERDROP_ATTEMPT", attempt.to_string());
    command.envs(undone_key(&lease.order, &lease.lane).map(|undone| ("ORDERDROP_UNDOES", undone)));
    for ours in ["NOTIFY_SOCKET", "WATCHDOG_USEC", "WATCHDOG_PID", "JOURNAL_STREAM"] {
        command.env_remove(ours);
    }
    let (mut child, group) =
        match Group::new().and_then(|group| Ok((command.process_group(group.id()).spawn()?, group))) {
            Ok(started) => started,
            Err(error) => {
                let why = Cause::CannotStart { program: program.clone() }.because(Reason::of_program(error));
                return Verdict::later(why).blaming(Blame::Unavailable);
            }
        };

    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let (mut output, mut complaint) = (Vec::new(), Vec::new());
    let feed = async {
        if let Some(mut stdin) = stdin {
            // A program is free not to read the order.
            let _ = stdin.write_all((output::json(&lease.order) + "\n").as_bytes()).await;
        }
    };
    let keep_start =
        |piece: &[u8]| output.extend(piece.iter().take((MAX_OUTPUT_BYTES + 1).saturating_sub(output.len())));
    let keep_end = |piece: &[u8]| {
        complaint.extend(piece);
        complaint.drain(..complaint.len().saturating_sub(COMPLAINT_BYTES));
    };
    let exited = tokio::time::timeout(timeout, async {
        let mut talk =
            std::pin::pin!(async { tokio::join!(feed, drain(stdout, keep_start), drain(stderr, keep_end)) });
        tokio::select! {
            _ = &mut talk => child.wait().await,
            status = child.wait() => {
                let _ = tokio::time::timeout(OUTPUT_GRACE, talk).await;
                status
            }
        }
    });
    let status = match exited.await {
        Ok(Ok(status)) => status,
        Ok(Err(error)) => {
            return Verdict::unknown(Reason::technical(format_args!("cannot wait for {program}: {error}")));
        }
        Err(_) => {
            // Some programs start a group of their own.
            let _ = child
                .id()
                .and_then(|id| Pid::from_raw(id.cast_signed()))
                .map(|own| kill_process_group(own, Signal::KILL));
            return Verdict::timed_out(timeout).blaming(Blame::Unclear);
        }
    };
    group.spare();

    verdict_on(program.clone(), status, &output, &complaint)
}

fn verdict_on(program: String, status: ExitStatus, output: &[u8], complaint: &[u8]) -> Verdict {
    let complaint = collapse(&String::from_utf8_lossy(complaint)).into_owned();
    let complaint = (!complaint.is_empty()).then(|| Reason::of_program(complaint));
    match (status.code(), complaint) {
        (Some(0), _) => Verdict::done_with(output),
        (Some(TRY_AGAIN), complaint) => {
            Verdict::later(Cause::ProgramAsksAgain { program }.because_if_any(complaint))
        }
        (Some(status), Some(complaint)) => {
            Verdict::new(StepResult::Fail, Cause::ProgramComplained { program, status, complaint })
        }
        (Some(status), None) => Verdict::new(StepResult::Fail, Cause::ProgramExited { program, status }),
        (None, complaint) => {
            let signal = status.signal().unwrap_or(0);
            Verdict::unknown(Cause::ProgramKilled { program, signal }.because_if_any(complaint))
        }
    }
}

async fn drain(pipe: Option<impl AsyncRead + Unpin>, mut keep: impl FnMut(&[u8])) {
    let (Some(mut pipe), mut piece) = (pipe, vec![0; 8192]) else { return };
    while let Ok(length @ 1..) = pipe.read(&mut piece).await {
        keep(&piece[..length]);
    }
}
