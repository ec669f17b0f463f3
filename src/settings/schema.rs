//! The settings as they are written, with their defaults.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::paths::absolute;
use super::values::{Network, Secret, Size, Span, one_or_more, or_text};
use crate::order::check::lookups::UnknownItems;
use crate::order::life::OnTimeout;

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct File {
    pub data_dir: PathBuf,
    pub intake: Intake,
    pub log: Log,
    pub store: Store,
    pub http: Http,
    pub smtp: Option<Smtp>,
    pub alerts: Alerts,
    pub seller: Seller,
    pub source: Vec<Source>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rule: Vec<Rule>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stage: Vec<Stage>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Seller {
    pub name: Option<String>,
    pub address: Vec<String>,
    pub gs1_prefix: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Intake {
    pub scan_every: Span,
    pub linger: Span,
    pub settle: Span,
    pub unfinished_after: Span,
    pub max_file_size: Size,
    pub on_invalid: OnInvalid,
    #[serde(deserialize_with = "or_text")]
    pub watch: bool,
    pub archive_dir: Option<PathBuf>,
    pub rejected_dir: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum OnInvalid {
    /// Report the errors and go on with the next file
    Continue,
    /// Report the errors and exit with status 1
    Stop,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Log {
    pub level: LogLevel,
    pub format: LogFormat,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LogLevel {
    Error,
    Warn,
    #[default]
    Info,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LogFormat {
    #[default]
    Auto,
    Text,
    Json,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Store {
    pub url: Option<Secret>,
    pub password_file: Option<PathBuf>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Http {
    pub listen: Option<SocketAddr>,
    pub token_file: Option<PathBuf>,
    pub read_only_token_file: Option<PathBuf>,
    pub user_header: Option<String>,
    #[serde(deserialize_with = "one_or_more", skip_serializing_if = "Vec::is_empty")]
    pub trusted_proxies: Vec<Network>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Smtp {
    pub host: String,
    #[serde(default, deserialize_with = "or_text")]
    pub port: Option<u16>,
    #[serde(default)]
    pub security: SmtpSecurity,
    pub from: String,
    pub user: Option<String>,
    pub password_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SmtpSecurity {
    #[default]
    Starttls,
    Tls,
    None,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Alerts {
    pub gather: Span,
    #[serde(deserialize_with = "one_or_more", skip_serializing_if = "Vec::is_empty")]
    pub email: Vec<String>,
    pub webhook: Option<AlertWebhook>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AlertWebhook {
    pub url: Secret,
    pub secret_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Source {
    pub name: String,
    pub dir: Option<PathBuf>,
    #[serde(deserialize_with = "one_or_more")]
    pub include: Vec<String>,
    #[serde(deserialize_with = "one_or_more")]
    pub exclude: Vec<String>,
    pub recursive: bool,
    pub done_marker: Option<String>,
    pub locale: Option<String>,
    pub encoding: Option<String>,
    #[serde(deserialize_with = "one_or_more")]
    pub mappings: Vec<PathBuf>,
    pub places: Option<PathBuf>,
    pub customers: Option<PathBuf>,
    pub items: Option<PathBuf>,
    pub ship_to_buyer: bool,
    pub unknown_items: UnknownItems,
    pub timezone: Option<String>,
    pub test_orders: TestOrders,
    pub changes: OnChange,
    pub resends: OnResend,
    pub partial: bool,
    pub lookalikes: OnLookalike,
    pub reuse_ids_after: Option<Span>,
    pub expect_every: Option<Span>,
    pub outbox: Option<PathBuf>,
    pub answer_url: Option<Secret>,
    pub answer_ca_file: Option<PathBuf>,
    pub answer_secret_file: Option<PathBuf>,
    pub receipts: bool,
    pub shared_secret_file: Option<PathBuf>,
    pub rules: Option<Vec<String>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub answer_header_files: BTreeMap<String, Option<PathBuf>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub answer_values: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "AnswerTemplates::is_empty")]
    pub answer_templates: AnswerTemplates,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub severity: BTreeMap<String, Level>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct AnswerTemplates {
    pub accepted: Option<PathBuf>,
    pub shipped: Option<PathBuf>,
    pub receipt: Option<PathBuf>,
}

impl AnswerTemplates {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OnChange {
    #[default]
    Review,
    Apply,
    Reject,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OnResend {
    #[default]
    Conflict,
    Change,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OnLookalike {
    #[default]
    Hold,
    Queue,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TestOrders {
    #[default]
    Hold,
    Queue,
    Reject,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    #[default]
    Error,
    Warning,
    Off,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub name: String,
    pub message: Option<String>,
    pub help: Option<String>,
    #[serde(default)]
    pub severity: Level,
    pub when: Option<Condition>,
    pub require: Condition,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    pub field: Option<String>,
    pub is: Option<Value>,
    pub is_not: Option<Value>,
    pub in_file: Option<PathBuf>,
    pub not_in_file: Option<PathBuf>,
    pub contains: Option<String>,
    pub starts_with: Option<String>,
    pub over: Option<Value>,
    pub under: Option<Value>,
    pub at_least: Option<Value>,
    pub at_most: Option<Value>,
    pub given: Option<bool>,
    pub all: Option<Vec<Condition>>,
    pub any: Option<Vec<Condition>>,
}

/// A stage, or the `undo` of one. Which keys apply depends on `kind`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stage {
    pub name: Option<String>,
    pub kind: StageKind,
    pub group: Option<String>,
    pub timeout: Option<Span>,
    pub on_timeout: Option<OnTimeout>,
    pub button: Option<String>,
    pub packs: Option<bool>,
    pub concurrency: Option<u16>,
    pub run: Option<Vec<String>>,
    pub url: Option<Secret>,
    pub secret_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
    pub done_on: Option<Vec<u16>>,
    pub rate: Option<String>,
    pub dir: Option<PathBuf>,
    pub format: Option<PayloadFormat>,
    pub template: Option<PathBuf>,
    pub says: Option<StageSays>,
    pub from: Option<String>,
    pub restart_at: Option<String>,
    #[serde(default, deserialize_with = "one_or_more", skip_serializing_if = "Vec::is_empty")]
    pub to: Vec<String>,
    pub history_file: Option<PathBuf>,
    #[serde(default, deserialize_with = "one_or_more", skip_serializing_if = "Vec::is_empty")]
    pub history_email: Vec<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub headers: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub header_files: BTreeMap<String, Option<PathBuf>>,
    pub when: Option<Condition>,
    pub retry: Option<Retry>,
    pub undo: Option<Box<Stage>>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StageKind {
    Worker,
    Wait,
    Command,
    Webhook,
    Folder,
    Email,
    Answer,
    Backorder,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StageSays {
    Accepted,
    Shipped,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PayloadFormat {
    #[default]
    Json,
    Xml,
    Csv,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Retry {
    pub attempts: Option<u32>,
    pub first_delay: Option<Span>,
    pub max_delay: Option<Span>,
}

impl Default for File {
    fn default() -> Self {
        Self {
            data_dir: "orderdrop-data".into(),
            intake: Intake::default(),
            log: Log::default(),
            store: Store::default(),
            http: Http::default(),
            smtp: None,
            alerts: Alerts::default(),
            seller: Seller::default(),
            source: Vec::new(),
            rule: Vec::new(),
            stage: Vec::new(),
        }
    }
}

impl Default for Intake {
    fn default() -> Self {
        Self {
            scan_every: Span::seconds(2),
            linger: Span::seconds(1),
            settle: Span::seconds(10),
            unfinished_after: Span::seconds(300),
            max_file_size: Size(64 << 20),
            on_invalid: OnInvalid::Continue,
            watch: true,
            archive_dir: None,
            rejected_dir: None,
        }
    }
}

impl Default for Alerts {
    fn default() -> Self {
        Self { gather: Span::seconds(60), email: Vec::new(), webhook: None }
    }
}

impl File {
    /// Fills in the defaults that depend on `data_dir`, and makes every path absolute.
    pub fn anchor(&mut self, base: &Path, warnings: &mut Vec<String>) {
        self.data_dir = absolute(&self.data_dir, base, warnings);
        self.intake.archive_dir.get_or_insert(self.data_dir.join("archive"));
        self.intake.rejected_dir.get_or_insert(self.data_dir.join("rejected"));
        if self.source.is_empty() {
            self.source.push(Source { name: "default".into(), ..Source::default() });
        }
        let mut paths =
            vec![&mut self.intake.archive_dir, &mut self.intake.rejected_dir, &mut self.store.password_file];
        paths.extend([&mut self.http.token_file, &mut self.http.read_only_token_file]);
        paths.extend(self.smtp.iter_mut().flat_map(|smtp| [&mut smtp.password_file, &mut smtp.ca_file]));
        paths.extend(
            self.alerts.webhook.iter_mut().flat_map(|hook| [&mut hook.secret_file, &mut hook.ca_file]),
        );
        for source in &mut self.source {
            if source.include.is_empty() {
                source.include = vec!["*.xml".into(), "*.cxml".into()];
            }
            for path in &mut source.mappings {
                *path = absolute(path, base, warnings);
            }
            source.dir.get_or_insert(self.data_dir.join("drop"));
            paths.extend([&mut source.dir, &mut source.places, &mut source.customers, &mut source.items]);
            paths.extend([&mut source.outbox, &mut source.answer_ca_file, &mut source.answer_secret_file]);
            let AnswerTemplates { accepted, shipped, receipt } = &mut source.answer_templates;
            paths.extend([accepted, shipped, receipt, &mut source.shared_secret_file]);
            paths.extend(source.answer_header_files.values_mut());
        }
        let conditions =
            self.rule.iter_mut().flat_map(|rule| rule.when.iter_mut().chain([&mut rule.require]));
        conditions.for_each(|condition| condition.paths(&mut paths));
        self.stage.iter_mut().for_each(|stage| stage.paths(&mut paths));
        for path in paths.into_iter().flatten() {
            *path = absolute(path, base, warnings);
        }
    }
}

impl Condition {
    fn paths<'a>(&'a mut self, paths: &mut Vec<&'a mut Option<PathBuf>>) {
        paths.extend([&mut self.in_file, &mut self.not_in_file]);
        self.all.iter_mut().chain(&mut self.any).flatten().for_each(|part| part.paths(paths));
    }
}

impl Stage {
    fn paths<'a>(&'a mut self, paths: &mut Vec<&'a mut Option<PathBuf>>) {
        paths.extend([&mut self.secret_file, &mut self.ca_file, &mut self.dir, &mut self.history_file]);
        paths.push(&mut self.template);
        paths.extend(self.header_files.values_mut());
        self.when.iter_mut().for_each(|when| when.paths(paths));
        self.undo.iter_mut().for_each(|undo| undo.paths(paths));
    }
}
