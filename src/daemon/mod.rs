//! The running process: start-up, signals, reloading, and stopping within seconds whatever is stuck.

mod control;
mod error;
mod instance;
mod logging;
mod samples;
mod systemd;

use std::io::{IsTerminal, Write};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::time::Duration;
use std::{io, process, thread};

use indicatif::ProgressBar;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::{oneshot, watch};
use tokio::task::block_in_place;

pub use control::{ask_daemons, wake_daemons};
pub use error::DaemonError;
pub use instance::InstanceLock;

use crate::base::disk::{self};
use crate::fulfilment::{self, CurrentSetup, Phase, Setup};
use crate::intake::{Doorbell, Ending, Intake, Mode, Outlets};
use crate::order::life::Lane;
use crate::output::progress;
use crate::output::spool::Spool;
use crate::settings::{Origin, Settings, SettingsError};
use crate::store::{Changes, Pool, Store, StoreError};
use crate::web::{self, Keys};

/// After a signal the process ends within this time. All that matters is durable at every moment.
const STOP_WITHIN: Duration = Duration::from_secs(4);
/// On stopping, how long output may take to be read.
const LAST_WORDS: Duration = Duration::from_millis(500);

/// How long a batch or a turn of the stages takes, but for the largest files.
const WORK_IN_HAND: Duration = Duration::from_millis(500);

pub struct Options {
    pub origin: Origin,
    pub mode: Mode,
    pub samples: bool,
    pub quiet: bool,
}

pub fn run(options: &Options) -> Result<Ending, DaemonError> {
    let settings = Arc::new(Settings::load(&options.origin)?);
    end_process_on_panic();
    let bar = progress::bar("files");
    let spool = |stream: &dyn AsFd, patience, on_error| {
        Spool::start(stream.as_fd().try_clone_to_owned()?.into(), patience, bar.clone(), on_error)
    };
    let log = spool(&io::stderr(), Duration::from_secs(2), drop)?;
    logging::start(&settings, log.clone());
    let cannot_print = |error| tracing::warn!("cannot print orders ({error}); they are queued all the same");
    let printer = (!options.quiet).then(|| spool(&io::stdout(), Duration::MAX, cannot_print)).transpose()?;

    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
    let daemon = Daemon { options, outlets: Arc::new(Outlets::new(printer)), doorbell: Arc::default(), bar };
    let ending = runtime.block_on(daemon.serve(settings));
    daemon.bar.finish_and_clear();
    log.flush_within(LAST_WORDS * 4);
    runtime.shutdown_timeout(LAST_WORDS);
    ending
}

/// Reads the tokens and secrets that settings name, as a start or a reload does.
pub fn vet(settings: Arc<Settings>) -> Result<Setup, DaemonError> {
    Keys::vet(&settings)?;
    Ok(Setup::new(settings)?)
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

/// A daemon that has lost a thread would look alive and do half its job.
fn end_process_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // Writing the report could block for ever.
        after(Duration::from_secs(2), || process::abort());
        report(panic);
        process::abort();
    }));
}

fn after(delay: Duration, then: impl FnOnce() + Send + 'static) {
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(delay);
        then();
    });
}

struct Daemon<'a> {
    options: &'a Options,
    outlets: Arc<Outlets>,
    doorbell: Arc<Doorbell>,
    bar: ProgressBar,
}

impl Daemon<'_> {
    async fn serve(&self, settings: Arc<Settings>) -> Result<Ending, DaemonError> {
        let phase = watch::Sender::new(Phase::Running);
        self.stop_on_signal(phase.clone())?;
        let mut hangups = signal(SignalKind::hangup())?;
        let setup = watch::Sender::new(Arc::new(vet(settings.clone())?));
        let (instance, store) = block_in_place(|| self.open(&settings))?;
        let (mode, links) = (self.options.mode, (self.doorbell.clone(), self.outlets.clone()));
        let intake = Intake::new(settings.clone(), mode, store, instance.breadcrumb()?, links)?;
        tokio::spawn(control::answer(instance.listen()?, self.outlets.clone()));
        self.start_web(&settings, setup.subscribe()).await?;
        self.announce(&settings);

        let (ended, mut ending) = oneshot::channel();
        thread::Builder::new().name("intake".into()).spawn(move || ended.send(intake.run()).is_ok())?;
        if settings.postgres.is_some() && mode == Mode::Watch {
            pass_on_changes(Store::create(&settings)?, self.outlets.changes.clone())?;
        }
        let (pool, changes) = (Pool::new(settings, 2), &self.outlets.changes);
        let stages = tokio::spawn(fulfilment::run_stages(
            pool.clone(),
            setup.subscribe(),
            changes.clone(),
            phase.subscribe(),
        ));
        // Stages cause notices, so the notifier is told to end only after them.
        let last_phase = watch::Sender::new(Phase::Running);
        let notices = tokio::spawn(fulfilment::send_notices(
            pool,
            setup.subscribe(),
            changes.clone(),
            last_phase.subscribe(),
        ));
        tokio::spawn(systemd::keep_informed(self.outlets.clone()));

        let mut ending = loop {
            tokio::select! {
                ending = &mut ending => break ending.expect("a panic ends the process"),
                _ = hangups.recv() => block_in_place(|| self.reload(&setup)),
                () = tokio::time::sleep(Duration::from_millis(100)), if mode == Mode::Once => self.show_progress(),
            }
        };
        self.bar.finish_and_clear();
        let is_told_to_stop = || *phase.borrow() == Phase::Stopping;
        let drains = mode == Mode::Once && !ending.is_stopped_by_rejection && !is_told_to_stop();
        systemd::stopping();
        phase.send_replace(if drains { Phase::Draining } else { Phase::Stopping });
        if let Ok(Err(error)) = stages.await {
            ending.health.problem.get_or_insert(error.to_string());
        }
        last_phase.send_replace(if is_told_to_stop() && !ending.is_stopped_by_rejection {
            Phase::Stopping
        } else {
            Phase::Draining
        });
        let _ = notices.await;
        if let Some(printer) = &self.outlets.printer {
            printer.flush_within(if drains { Duration::MAX } else { LAST_WORDS });
        }
        Ok(ending)
    }

    fn open(&self, settings: &Arc<Settings>) -> Result<(InstanceLock, Store), DaemonError> {
        let instance = InstanceLock::take(settings)?;
        let mut store = Store::create(settings)?;
        match fulfilment::stranded(&mut store, &settings.plan) {
            Ok(Some(why)) => return Err(SettingsError(why).into()),
            // A server that is away is waited for; intake says so.
            Err(error) if !store.is_shared() || matches!(error, StoreError::TooNew { .. }) => {
                return Err(error.into());
            }
            _ => {}
        }
        // A folder elsewhere may be a share that is not mounted yet, and is never made up.
        let own_folders = settings
            .sources
            .iter()
            .map(|source| &source.dir)
            .filter(|dir| dir.starts_with(&settings.data_dir));
        own_folders.into_iter().try_for_each(|dir| disk::make_folder(dir))?;
        for shelf in [&settings.intake.archive_dir, &settings.intake.rejected_dir] {
            // If this fails, so will the first move, and that is reported and tried again.
            let _ = disk::make_folder(shelf);
        }
        if self.options.samples {
            samples::drop_into(&settings.sources[0].dir)?;
        }
        Ok((instance, store))
    }

    async fn start_web(&self, settings: &Settings, setup: CurrentSetup) -> Result<(), DaemonError> {
        let Some(address) = settings.http.listen.filter(|_| self.options.mode == Mode::Watch) else {
            return Ok(());
        };
        let keys = Keys::load(settings)?;
        let listener =
            TcpListener::bind(address).await.map_err(|cause| DaemonError::Listen(address, cause))?;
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
        tokio::spawn(web::serve(listener, keys, setup, self.outlets.clone()));
        Ok(())
    }

    fn announce(&self, settings: &Settings) {
        for source in settings.sources.iter().filter(|_| self.options.mode == Mode::Watch) {
            tracing::info!(
                source = source.name.as_str(),
                "ready: drop order files into {}",
                source.dir.display()
            );
        }
        systemd::ready();
    }

    fn stop_on_signal(&self, phase: watch::Sender<Phase>) -> io::Result<()> {
        let (mut terminate, mut interrupt) =
            (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
        let (doorbell, outlets) = (self.doorbell.clone(), self.outlets.clone());
        tokio::spawn(async move {
            tokio::select! {
                _ = terminate.recv() => {}
                _ = interrupt.recv() => {}
            }
            after(STOP_WITHIN, || process::exit(0));
            phase.send_replace(Phase::Stopping);
            doorbell.stop();
            outlets.printer.iter().for_each(Spool::release);
            systemd::stopping();
        });
        Ok(())
    }

    fn reload(&self, setup: &watch::Sender<Arc<Setup>>) {
        systemd::reloading();
        match self.replace_settings(setup) {
            Ok(()) => tracing::info!("the settings were reloaded"),
            Err(error) => {
                tracing::error!("the settings were not reloaded, and the old ones stay in force: {error}")
            }
        }
        systemd::ready();
    }

    fn replace_settings(&self, setup: &watch::Sender<Arc<Setup>>) -> Result<(), DaemonError> {
        let (old, new) = (setup.borrow().settings.clone(), Arc::new(Settings::load(&self.options.origin)?));
        if (&new.data_dir, &new.postgres, &new.http, &new.log)
            != (&old.data_dir, &old.postgres, &old.http, &old.log)
        {
            return Err(SettingsError(
                "a change of `data_dir`, [store], [http] or [log] needs a restart".into(),
            )
            .into());
        }
        let mut store = Store::create(&old)?;
        let mut refuse_stranding = || -> Result<(), DaemonError> {
            fulfilment::stranded(&mut store, &new.plan)?.map_or(Ok(()), |why| Err(SettingsError(why).into()))
        };
        let apply = |next: Arc<Setup>| {
            self.doorbell.reload(next.settings.clone());
            setup.send_replace(next)
        };
        refuse_stranding()?;
        let before = apply(vet(new.clone())?.into());
        if old.plan.stages().iter().all(|stage| new.plan.serves(&Lane::of(&stage.name))) {
            return Ok(());
        }
        // Work in hand under the old settings may have put an order at a stage that is now gone.
        thread::sleep(WORK_IN_HAND);
        refuse_stranding().inspect_err(|_| drop(apply(before)))
    }

    fn show_progress(&self) {
        let backlog: usize = self.outlets.health().sources.iter().map(|source| source.backlog).sum();
        let total = self.bar.length().unwrap_or(0).max(backlog as u64).max(self.outlets.files_committed());
        progress::update(&self.bar, self.outlets.files_committed(), total);
    }
}
