//! Starting the daemon's parts, and ending them in order.

use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use indicatif::ProgressBar;
use tokio::net::{TcpListener, UnixListener};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::{oneshot, watch};
use tokio::task::block_in_place;

use super::instance::{InstanceLock, Socket};
use super::reload::{Reloader, vet};
use super::{DaemonError, control, indexer, logging, process, samples, systemd};
use crate::base::owner;
use crate::desk::{self, Live};
use crate::folders::{Ending, Mode, Monitor, Supervisor, SupervisorHandle};
use crate::fulfilment::{self, Phase, names};
use crate::output::printer::Printer;
use crate::output::progress;
use crate::output::spool::Spool;
use crate::settings::{Origin, Settings, SettingsError};
use crate::store::{Changes, Pool, Store, custody};
use crate::web::{self, Keys};

/// After a signal the process ends within this time. All that matters is durable at every moment.
const STOP_WITHIN: Duration = Duration::from_secs(4);
/// On stopping, how long output may take to be read.
const LAST_WORDS: Duration = Duration::from_millis(500);

pub struct Options {
    pub origin: Origin,
    pub mode: Mode,
    pub samples: bool,
    pub quiet: bool,
}

pub fn run(options: &Options) -> Result<Ending, DaemonError> {
    let settings = Arc::new(Settings::load(&options.origin)?);
    process::end_on_panic();
    let bar = progress::bar("files");
    let spool = |stream: &dyn AsFd, patience, on_error| {
        Spool::start(stream.as_fd().try_clone_to_owned()?.into(), patience, bar.clone(), on_error)
    };
    let log = spool(&io::stderr(), Duration::from_secs(2), drop)?;
    logging::start(&settings, log.clone());
    let cannot_print = |error| tracing::warn!("cannot print orders ({error}); they are queued all the same");
    let printer = (!options.quiet).then(|| spool(&io::stdout(), Duration::MAX, cannot_print)).transpose()?;

    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
    let ending = runtime.block_on(start_and_serve(options, settings, Printer(printer), &bar));
    bar.finish_and_clear();
    log.flush_within(LAST_WORDS * 4);
    runtime.shutdown_timeout(LAST_WORDS);
    ending
}

async fn start_and_serve(
    options: &Options,
    settings: Arc<Settings>,
    printer: Printer,
    bar: &ProgressBar,
) -> Result<Ending, DaemonError> {
    let mode = options.mode;
    let mut hangups = signal(SignalKind::hangup())?;
    let phase = watch::Sender::new(Phase::Running);
    warn_of_slips(&settings);
    let setup = watch::Sender::new(Arc::new(vet(settings.clone(), None)?));
    let instance = InstanceLock::take(&settings)?;
    stop_on_signal(phase.clone(), printer.clone(), &instance)?;
    let mut store = block_in_place(|| open_queue(&settings))?;
    // This only spares the first files a second reading, so a server that is away is no reason to end.
    let _ = block_in_place(|| desk::tables::refresh_all(&mut store, &settings));
    if options.samples {
        samples::drop_into(&settings)?;
    }
    let monitor = Arc::new(Monitor::new(printer.clone()));
    let live = Live {
        monitor,
        setup: setup.subscribe(),
        printer,
        changes: Changes::default(),
        stage_problem: Arc::default(),
    };
    let crash_marker = instance.crash_marker()?;
    let supervisor = block_in_place(|| {
        let Live { monitor, printer, changes, .. } = live.clone();
        Supervisor::start(settings.clone(), mode, store, crash_marker, monitor, printer, changes)
    })?;
    let intake = supervisor.handle();
    tokio::spawn(stop_intake_with(phase.subscribe(), intake.clone()));
    tokio::spawn(answer_health(instance.listen(Socket::Health)?, live.clone()));
    let reloads = instance.listen(Socket::Reload)?;
    let mut keys = None;
    if mode == Mode::Watch {
        keys = start_web(&settings, &live).await?;
        announce(&settings);
    }
    systemd::ready();

    let (ended, mut ending) = oneshot::channel();
    thread::Builder::new().name("intake".into()).spawn(move || ended.send(supervisor.run()).is_ok())?;
    if settings.postgres.is_some() && mode == Mode::Watch {
        pass_on_changes(Store::create(&settings)?, live.changes.clone())?;
    }
    let pool = Pool::new(settings, 2);
    let stages = fulfilment::run_stages(
        pool.clone(),
        setup.subscribe(),
        live.changes.clone(),
        phase.subscribe(),
        live.stage_problem.clone(),
    );
    let stages = tokio::spawn(stages);
    if mode == Mode::Watch {
        tokio::spawn(indexer::keep_indexing(pool.clone(), live.clone()));
    }
    // Stages cause notices, so the notifier is told to end only after them.
    let last_phase = watch::Sender::new(Phase::Running);
    let notices = fulfilment::send_notices(
        pool.clone(),
        setup.subscribe(),
        live.changes.clone(),
        last_phase.subscribe(),
    );
    let notices = tokio::spawn(notices);
    tokio::spawn(systemd::keep_informed(live.clone()));

    let reloader =
        Reloader { origin: &options.origin, setup: &setup, intake: &intake, keys: keys.as_deref() };
    let mut ending = loop {
        tokio::select! {
            ending = &mut ending => break ending.expect("a panic ends the process"),
            _ = hangups.recv() => drop(block_in_place(|| reloader.reload())),
            caller = control::next_caller(&reloads) => control::answer(caller, &block_in_place(|| reloader.reload())),
            () = tokio::time::sleep(Duration::from_millis(100)), if mode == Mode::Once => show_progress(bar, &live.monitor),
        }
    };
    bar.finish_and_clear();
    let is_told_to_stop = || *phase.borrow() == Phase::Stopping;
    let drains = mode == Mode::Once && !ending.is_stopped_by_rejection && !is_told_to_stop();
    systemd::stopping();
    phase.send_replace(if drains { Phase::Draining } else { Phase::Stopping });
    if let Ok(Err(error)) = stages.await {
        ending.health.problem.get_or_insert(error.to_string());
    }
    if drains {
        ending
            .health
            .output_problems
            .extend(setup.borrow().obstacles().into_iter().map(|obstacle| obstacle.problem));
    }
    let sends_last_notices = !is_told_to_stop() || ending.is_stopped_by_rejection;
    last_phase.send_replace(if sends_last_notices { Phase::Draining } else { Phase::Stopping });
    let _ = notices.await;
    if drains && live.monitor.files_committed() < indexer::FEW_FILES {
        indexer::catch_up(&pool, &live).await;
    }
    // By this, a file that is put in the queue's place is known to be older even if it is no backup. A server that
    // is away must not hold up the end.
    if live.settings().postgres.is_none() {
        let _ = pool.run(custody::take).await;
    }
    live.printer.flush_within(if drains { Duration::MAX } else { LAST_WORDS });
    Ok(ending)
}

fn warn_of_slips(settings: &Settings) {
    for warning in settings.all_warnings() {
        tracing::warn!("{warning}");
    }
    if let Some(owner::Owner { user, .. }) = owner::make_files_for_owner_of(&settings.data_dir) {
        tracing::warn!(
            "this is running as root, but {} belongs to the user with id {user}. New files are given to that \
             user, so that the service can still use them; stage commands run as root. Use `sudo -u '#{user}' orderdrop run`",
            settings.data_dir.display()
        );
    }
}

fn open_queue(settings: &Settings) -> Result<Store, DaemonError> {
    let mut store = Store::create(settings)?;
    match look_over(&mut store, settings) {
        // A server that is away is waited for; intake says so.
        Err(DaemonError::Store(error)) if store.is_shared() && !error.is_lasting() => Ok(store),
        looked => looked.map(|()| store),
    }
}

fn look_over(store: &mut Store, settings: &Settings) -> Result<(), DaemonError> {
    custody::take(store)?;
    if let Some(why) = names::stranded(store, &settings.plan)? {
        return Err(SettingsError(why).into());
    }
    for warning in desk::problems_of_upkeep(store, settings)? {
        tracing::warn!("{warning}");
    }
    Ok(())
}

/// Wakes this daemon's tasks for what others commit.
fn pass_on_changes(mut store: Store, changes: Changes) -> io::Result<()> {
    let listen = move || loop {
        // Others report a lost server. Asking the time finds a connection that has died in silence.
        if store.now().and_then(|_| store.wait_for_change(Duration::from_secs(30))).is_err() {
            thread::sleep(Duration::from_secs(1));
        }
        changes.send_replace(());
    };
    thread::Builder::new().name("listener".into()).spawn(listen).map(drop::<thread::JoinHandle<()>>)
}

async fn answer_health(listener: UnixListener, live: Live) {
    loop {
        let caller = control::next_caller(&listener).await;
        live.changes.send_replace(());
        control::answer(caller, &live.report());
    }
}

async fn start_web(settings: &Settings, live: &Live) -> Result<Option<Arc<Keys>>, DaemonError> {
    let Some(address) = settings.http.listen else { return Ok(None) };
    let keys = Arc::new(Keys::load(settings)?);
    let listener = TcpListener::bind(address).await.map_err(|cause| DaemonError::Listen(address, cause))?;
    let address = listener.local_addr()?;
    tracing::info!("the page is at http://{address}, and its token in {}", keys.token_file.display());
    // Not through the log, which may be kept or sent on.
    if io::stderr().is_terminal() {
        // In one write, or the log's thread could cut into the link.
        let words = format!(
            "\nTo log in, open this link; it works once:\n  http://{address}{}\n\n",
            keys.make_link()
        );
        let _ = io::stderr().write_all(words.as_bytes());
    }
    tokio::spawn(web::serve(listener, keys.clone(), live.clone()));
    Ok(Some(keys))
}

fn announce(settings: &Settings) {
    for source in &settings.sources {
        tracing::info!(
            source = source.name.as_str(),
            "ready: drop order files into {}",
            source.dir.display()
        );
    }
}

fn stop_on_signal(phase: watch::Sender<Phase>, printer: Printer, instance: &InstanceLock) -> io::Result<()> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let release_lock = instance.releaser()?;
    tokio::spawn(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
        process::after(STOP_WITHIN, || {
            release_lock();
            std::process::exit(0)
        });
        phase.send_replace(Phase::Stopping);
        printer.stop_waiting();
        systemd::stopping();
    });
    Ok(())
}

async fn stop_intake_with(mut phase: watch::Receiver<Phase>, intake: SupervisorHandle) {
    if phase.wait_for(|phase| *phase == Phase::Stopping).await.is_ok() {
        intake.stop();
    }
}

fn show_progress(bar: &ProgressBar, monitor: &Monitor) {
    let backlog: usize = monitor.health().sources.iter().map(|source| source.backlog).sum();
    let total = bar.length().unwrap_or(0).max(backlog as u64).max(monitor.files_committed());
    progress::update(bar, monitor.files_committed(), total);
}
