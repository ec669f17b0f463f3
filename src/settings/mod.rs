//! Typed settings: layered by `config`, parsed strictly, then checked and resolved.

mod answering;
mod complaint;
mod condition;
mod load;
mod overlap;
mod paths;
mod rules;
mod schema;
mod source;
mod stage;
mod table_text;
mod tables;
mod values;
mod variables;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use answering::Destination;
pub use complaint::SettingsError;
pub use load::Origin;
pub use schema::{
    LogFormat, LogLevel, OnChange, OnInvalid, OnLookalike, OnResend, PayloadFormat, SmtpSecurity, TestOrders,
};
pub use source::{Ignored, Source, read_mapping, read_template};
pub use stage::{Action, DEFAULT_NETWORK_TIMEOUT, Email, Smtp, StageSettings, Webhook};
pub use values::{Secret, parse_span};
pub use variables::strays as stray_variables;

use crate::document::{self, Reader};
use crate::order::answer::Says;
use crate::order::life::Lane;
use crate::order::life::Plan;
use crate::order::shipment::sscc::CompanyPrefix;
use complaint::{Checked, Within, unique_names};
use overlap::Output;

pub struct Settings {
    pub file: Option<PathBuf>,
    /// Where relative paths start, and where commands run.
    pub base_dir: PathBuf,
    pub data_dir: PathBuf,
    pub intake: Intake,
    pub log: schema::Log,
    pub sources: Vec<Arc<Source>>,
    pub plan: Plan,
    /// The operator's stages, which the plan lists under the same names.
    pub stages: Vec<StageSettings>,
    pub alerts: Alerts,
    pub gs1_prefix: Option<CompanyPrefix>,
    pub smtp: Option<Smtp>,
    pub postgres: Option<Database>,
    pub http: schema::Http,
    /// What is allowed, but likely a slip.
    warnings: Vec<String>,
    written: schema::File,
}

/// A queue on PostgreSQL.
#[derive(Clone, PartialEq)]
pub struct Database {
    pub url: Secret,
    pub password_file: Option<PathBuf>,
}

impl Database {
    pub fn new(url: Secret, password_file: Option<PathBuf>) -> Result<Self, &'static str> {
        let is_postgres =
            ["postgres://", "postgresql://"].iter().any(|start| url.reveal().starts_with(start));
        is_postgres.then_some(Self { url, password_file }).ok_or("the URL must start with postgres://")
    }
}

pub struct Intake {
    pub scan_every: Duration,
    pub linger: Duration,
    pub settle: Duration,
    pub unfinished_after: Duration,
    pub max_file_bytes: u64,
    pub on_invalid: OnInvalid,
    pub watch: bool,
    pub archive_dir: PathBuf,
    pub rejected_dir: PathBuf,
}

pub struct Alerts {
    pub gather: Duration,
    pub email: Option<Email>,
    pub webhook: Option<Webhook>,
}

impl Settings {
    pub fn load(origin: &Origin) -> Result<Self, SettingsError> {
        let file = origin.file();
        let mut warnings = Vec::new();
        let written = load::read(origin, file.as_deref(), &mut warnings);
        let resolved = written.and_then(|written| Self::resolve(written, file.clone(), origin, warnings));
        resolved
            .within(file.map_or("settings".into(), |file| file.display().to_string()))
            .map_err(SettingsError)
    }

    fn resolve(
        mut written: schema::File,
        file: Option<PathBuf>,
        origin: &Origin,
        mut warnings: Vec<String>,
    ) -> Checked<Self> {
        let base_dir = load::base_dir(file.as_deref())?;
        written.anchor(&base_dir, &mut warnings);
        warnings.extend(condition::unknown_sources(&written));
        let schema::File { data_dir, intake, alerts, store, .. } = &written;
        if intake.scan_every.0 < Duration::from_millis(10) {
            return Err("intake.scan_every: it must be 10ms or more".into());
        } else if !(1..=document::MAX_BYTES).contains(&intake.max_file_size.0) {
            return Err("intake.max_file_size: it must be above 0 and at most 512MiB".into());
        }
        if written.http.user_header.is_some() && written.http.trusted_proxies.is_empty() {
            return Err(
                "http.user_header: anyone could send it, so list the proxy's address in `trusted_proxies`"
                    .into(),
            );
        } else if written
            .http
            .user_header
            .as_ref()
            .is_some_and(|name| reqwest::header::HeaderName::try_from(name).is_err())
        {
            return Err("http.user_header: give the name of a header, as in \"X-Remote-User\"".into());
        }
        let rules = rules::Library::new(&written.rule)?;
        let sources = written.source.iter().map(|source| {
            Source::new(source, &rules, origin, intake.max_file_size.0)
                .map(Arc::new)
                .within(format_args!("source \"{}\"", source.name))
        });
        let smtp = written.smtp.as_ref().map(Smtp::new).transpose().within("smtp")?;
        let (plan, stages) = stage::resolve(&written.stage, smtp.is_some())?;
        let settings = Self {
            file,
            base_dir,
            data_dir: data_dir.clone(),
            intake: Intake {
                scan_every: intake.scan_every.0,
                linger: intake.linger.0,
                settle: intake.settle.0,
                unfinished_after: intake.unfinished_after.0,
                max_file_bytes: intake.max_file_size.0,
                on_invalid: intake.on_invalid,
                watch: intake.watch,
                archive_dir: intake.archive_dir.clone().unwrap_or_default(),
                rejected_dir: intake.rejected_dir.clone().unwrap_or_default(),
            },
            log: written.log.clone(),
            sources: sources.collect::<Checked<_>>()?,
            plan,
            stages,
            gs1_prefix: written
                .seller
                .gs1_prefix
                .as_deref()
                .map(CompanyPrefix::new)
                .transpose()
                .within("seller.gs1_prefix")?,
            alerts: Alerts {
                gather: alerts.gather.0,
                email: Email::optional(&alerts.email, smtp.is_some()).within("alerts.email")?,
                webhook: alerts
                    .webhook
                    .as_ref()
                    .map(Webhook::for_alerts)
                    .transpose()
                    .within("alerts.webhook")?,
            },
            smtp,
            postgres: store
                .url
                .clone()
                .map(|url| Database::new(url, store.password_file.clone()))
                .transpose()
                .within("store.url")?,
            http: written.http.clone(),
            warnings,
            written,
        };
        unique_names(settings.sources.iter().map(|source| &source.name)).within("source")?;
        settings.check_folders()?;
        settings.check_answers()?;
        Ok(settings)
    }

    fn check_answers(&self) -> Checked<()> {
        let answering = self.stages.iter().find(|stage| matches!(stage.action, Some(Action::Answer { .. })));
        match answering.filter(|_| self.sources.iter().all(|source| source.answering.destination.is_none())) {
            Some(stage) => Err(format!(
                "stage \"{}\": no source has an `outbox` or an `answer_url` for its answers",
                stage.name
            )),
            None => Ok(()),
        }
    }

    /// The first stage that tells senders that their orders are accepted.
    pub fn confirming_stage(&self) -> Option<&StageSettings> {
        self.stages
            .iter()
            .find(|stage| matches!(stage.action, Some(Action::Answer { says: Says::Accepted, .. })))
    }

    pub fn has_advising_stage(&self) -> bool {
        self.stages
            .iter()
            .any(|stage| matches!(stage.action, Some(Action::Answer { says: Says::Shipped, .. })))
    }

    /// Whether the source of this name has somewhere to get answers.
    pub fn answers(&self, source: &str) -> bool {
        self.source(source).is_some_and(|source| source.answering.destination.is_some())
    }

    /// Our name and address, a line each.
    pub fn seller(&self) -> Vec<String> {
        let seller = &self.written.seller;
        seller.name.iter().chain(&seller.address).cloned().collect()
    }

    fn check_folders(&self) -> Checked<()> {
        let mut outputs = vec![
            Output { what: "the archive", dir: &self.intake.archive_dir },
            Output { what: "the folder of rejected files", dir: &self.intake.rejected_dir },
        ];
        let of_stages = self.stages.iter().flat_map(StageSettings::folders);
        outputs.extend(of_stages.map(|dir| Output { what: "a stage's folder", dir }));
        let outboxes = self.sources.iter().filter_map(|source| source.answering.outbox());
        outputs.extend(outboxes.map(|dir| Output { what: "an outbox", dir }));
        overlap::check(&self.sources, &outputs)
    }

    /// With those about the environment and about programs, which may change without the settings.
    pub fn all_warnings(&self) -> Vec<String> {
        let variables = variables::strays().into_iter().map(|stray| stray.warning);
        self.warnings.iter().cloned().chain(variables).chain(self.missing_programs()).collect()
    }

    pub fn source(&self, name: &str) -> Option<&Arc<Source>> {
        self.sources.iter().find(|source| source.name == name)
    }

    /// For messages, without any password.
    pub fn place_of_queue(&self) -> String {
        match &self.postgres {
            Some(database) => database.url.to_string(),
            None => self.data_dir.display().to_string(),
        }
    }

    /// How the source `name` reads, or how one with no settings would if it is gone.
    pub fn reader_of(&self, name: &str) -> Reader {
        self.source(name).map(|source| source.reader.clone()).unwrap_or_default()
    }

    /// The time that the lane's `rate` allows for each call.
    pub fn spacing_of(&self, lane: &Lane) -> Option<Duration> {
        self.stage(&lane.stage).and_then(|stage| if lane.undo { stage.undo_spacing } else { stage.spacing })
    }

    pub fn stage(&self, name: &str) -> Option<&StageSettings> {
        self.stages.iter().find(|stage| stage.name == name)
    }

    /// A word on each program that a stage could not start now. It may yet be installed, so this is no error.
    fn missing_programs(&self) -> impl Iterator<Item = String> {
        let exists = |program: &str| match program.contains('/') {
            true => self.base_dir.join(program).is_file(),
            false => std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
                .any(|dir| dir.join(program).is_file()),
        };
        self.stages.iter().flat_map(StageSettings::actions).filter_map(move |(lane, action)| match action {
            Action::Command { run, .. } if !exists(&run[0]) => Some(format!(
                "stage \"{}\": there is no program {:?}; each argument is an item of `run`",
                lane.stage, run[0]
            )),
            _ => None,
        })
    }

    /// The effective settings, with secrets masked.
    pub fn as_written(&self) -> Result<toml::Table, SettingsError> {
        toml::Table::try_from(&self.written).within("the settings cannot be shown").map_err(SettingsError)
    }
}

#[cfg(test)]
impl Settings {
    /// Settings from `toml`, as if it were a file in `dir`.
    pub fn of_text(toml: &str, dir: &std::path::Path) -> Result<Self, SettingsError> {
        std::fs::write(dir.join("orderdrop.toml"), toml).unwrap();
        Self::load(&Origin { config: Some(dir.join("orderdrop.toml")), ..Origin::default() })
    }
}

#[cfg(test)]
mod tests;
