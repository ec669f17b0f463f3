//! The operator's stages: what each does, and which keys go with which kind.

use std::path::PathBuf;
use std::time::Duration;

use lettre::message::Mailbox;

use super::complaint::{Checked, Within, unique_names};
use super::schema::{self, StageKind, StageSays};
use super::{PayloadFormat, Secret, SmtpSecurity, condition, parse_span};
use crate::order::answer::Says;
use crate::order::life::{BackOrders, DATA_OF_A_HOLD, Lane, OnTimeout, Plan, Retry, Role, Stage};

const DEFAULT_CONCURRENCY: u16 = 4;
const DEFAULT_WEBHOOK_CONCURRENCY: u16 = 16;
const DEFAULT_COMMAND_TIMEOUT: Duration = Duration::from_secs(300);
pub const DEFAULT_NETWORK_TIMEOUT: Duration = Duration::from_secs(30);

pub struct StageSettings {
    pub name: String,
    /// The `kind`, as it is written.
    pub kind: String,
    /// The words on the button that ends a wait.
    pub button: Option<String>,
    pub action: Option<Action>,
    pub undo: Option<Action>,
    /// The template for each of the two that has one.
    pub templates: Vec<(Lane, PathBuf)>,
    pub concurrency: usize,
    /// The time that the `rate` allows for each call, and the same for the undo.
    pub spacing: Option<Duration>,
    pub undo_spacing: Option<Duration>,
    pub history_file: Option<PathBuf>,
    pub history_email: Option<Email>,
}

/// What the daemon does for a stage or an undo.
#[derive(Clone)]
pub enum Action {
    Command {
        run: Vec<String>,
        timeout: Duration,
    },
    Webhook(Webhook),
    Folder {
        dir: PathBuf,
        format: PayloadFormat,
        timeout: Duration,
    },
    Email(Email),
    /// `from` is the stage whose data tells what differs from the order.
    Answer {
        says: Says,
        from: Option<String>,
    },
    BackOrder,
}

#[derive(Clone)]
pub struct Webhook {
    pub url: Secret,
    pub secret_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
    pub timeout: Duration,
    pub headers: Vec<(String, String)>,
    pub header_files: Vec<(String, PathBuf)>,
    /// The statuses that mean "I have this already".
    pub done_on: Vec<u16>,
}

#[derive(Clone)]
pub struct Email {
    pub to: Vec<Mailbox>,
    /// The form in which an order is attached.
    pub format: PayloadFormat,
    pub timeout: Duration,
}

pub struct Smtp {
    pub host: String,
    pub port: u16,
    pub security: SmtpSecurity,
    pub from: Mailbox,
    pub login: Option<(String, PathBuf)>,
    pub ca_file: Option<PathBuf>,
}

impl StageSettings {
    pub fn actions(&self) -> impl Iterator<Item = (Lane, &Action)> {
        let forward = self.action.iter().map(|action| (Lane::of(&self.name), action));
        forward.chain(self.undo.iter().map(|undo| (Lane::undoing(&self.name), undo)))
    }

    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.actions().filter_map(|(_, action)| match action {
            Action::Folder { dir, .. } => Some(dir),
            _ => None,
        })
    }
}

pub fn resolve(written: &[schema::Stage], has_smtp: bool) -> Checked<(Plan, Vec<StageSettings>)> {
    if let Some(index) = written.iter().position(|stage| stage.name.is_none()) {
        return Err(format!("stage[{index}]: it needs a `name`"));
    }
    unique_names(written.iter().flat_map(|stage| &stage.name)).within("stage")?;
    let (mut planned, mut stages) = (Vec::<Stage>::new(), Vec::new());
    for stage in written {
        let name = stage.name.clone().unwrap_or_default();
        let (plan, settings) =
            resolve_one(stage, &name, &planned, has_smtp).within(format_args!("stage \"{name}\""))?;
        planned.push(plan);
        stages.push(settings);
    }
    let mut promising = Vec::new();
    for (says, from) in written.iter().filter_map(|stage| stage.says.zip(stage.from.as_ref())) {
        match (says, planned.iter_mut().find(|stage| stage.name == *from)) {
            (StageSays::Accepted, _) => promising.push(from.clone()),
            (StageSays::Shipped, Some(stage)) => stage.packs = true,
            (StageSays::Shipped, None) => {}
        }
    }
    check_back_orders(&planned)?;
    let mut plan = Plan::new(planned);
    plan.promising = promising;
    Ok((plan, stages))
}

/// A back order is made of a whole shipment, and must come to be packed itself.
fn check_back_orders(stages: &[Stage]) -> Checked<()> {
    for (index, stage) in stages.iter().enumerate() {
        let Some(BackOrders { restart_at }) = &stage.back_order else { continue };
        let wrong = |why: &str| Err(format!("stage \"{}\": {why}", stage.name));
        let is_beside = |other: &Stage| stage.group.is_some() && other.group == stage.group;
        let Some(packing) = stages[..index].iter().rposition(|other| other.packs && !is_beside(other)) else {
            return wrong("no stage before it packs; give the one that does `packs = true`");
        };
        if restart_at.as_ref().is_some_and(|name| stages[..=packing].iter().all(|other| other.name != *name))
        {
            return wrong("restart_at: it must name the stage that packs, or one before that");
        }
    }
    Ok(())
}

fn resolve_one(
    written: &schema::Stage,
    name: &str,
    before: &[Stage],
    has_smtp: bool,
) -> Checked<(Stage, StageSettings)> {
    let kind = check_keys(
        written,
        &["name", "when", "group", "undo", "history_file", "history_email", "concurrency"],
    )?;
    let is_beside = |other: &Stage| written.group.is_some() && other.group == written.group;
    if before.iter().any(is_beside) && !before.last().is_some_and(is_beside) {
        return Err("the stages of a group must follow one another".into());
    }
    let earlier = before.iter().filter(|other| !is_beside(other)).map(|other| other.name.as_str());
    let earlier: Vec<_> = earlier.chain([DATA_OF_A_HOLD]).collect();
    if let Some(from) = written.from.as_ref().filter(|from| !earlier.contains(&from.as_str())) {
        return Err(format!("from: there is no stage \"{from}\" before this one"));
    }
    let role = match (written.kind, written.timeout, written.on_timeout) {
        (StageKind::Worker, ..) => Role::Worker,
        (StageKind::Wait, None, Some(_)) => return Err("`on_timeout` needs a `timeout`".into()),
        (StageKind::Wait, timeout, then) => {
            Role::Wait(timeout.map(|span| (span.0, then.unwrap_or(OnTimeout::Fail))))
        }
        _ => Role::Daemon,
    };
    let retry = retry(written, Retry::default())?;
    let undo = written.undo.as_deref().map(|undo| -> Checked<_> {
        check_keys(undo, &[])?;
        let action = action(undo, has_smtp)?
            .filter(|_| !matches!(undo.kind, StageKind::Answer | StageKind::Backorder))
            .ok_or("its kind must be command, webhook, folder or email")?;
        Ok((action, self::retry(undo, retry)?))
    });
    let (undo_action, undo_retry) = undo.transpose().within("undo")?.unzip();
    let usual =
        if written.kind == StageKind::Webhook { DEFAULT_WEBHOOK_CONCURRENCY } else { DEFAULT_CONCURRENCY };
    let concurrency = written.concurrency.unwrap_or(usual);
    if !(1..=256).contains(&concurrency) {
        return Err("concurrency: it must be from 1 to 256".into());
    }
    let plan = Stage {
        name: name.into(),
        role,
        when: written
            .when
            .as_ref()
            .map(|when| condition::resolve(when, &earlier))
            .transpose()
            .within("when")?,
        group: written.group.clone(),
        retry,
        undo: undo_retry,
        supersedes_itself: matches!(written.says, Some(StageSays::Accepted)),
        packs: written.packs.unwrap_or(false),
        checks_data: written.packs.unwrap_or(false),
        back_order: (written.kind == StageKind::Backorder)
            .then(|| BackOrders { restart_at: written.restart_at.clone() }),
    };
    let templates = [(Lane::of(name), Some(written)), (Lane::undoing(name), written.undo.as_deref())];
    let settings = StageSettings {
        name: name.into(),
        kind,
        button: written.button.clone(),
        action: action(written, has_smtp)?,
        undo: undo_action,
        templates: templates
            .into_iter()
            .filter_map(|(lane, stage)| Some((lane, stage?.template.clone()?)))
            .collect(),
        concurrency: concurrency.into(),
        spacing: written.rate.as_deref().map(spacing).transpose()?,
        undo_spacing: written
            .undo
            .as_ref()
            .and_then(|undo| undo.rate.as_deref())
            .map(spacing)
            .transpose()
            .within("undo")?,
        history_file: written.history_file.clone(),
        history_email: Email::optional(&written.history_email, has_smtp).within("history_email")?,
    };
    Ok((plan, settings))
}

/// Refuses a key that would have no effect on this kind, and returns the kind's name.
fn check_keys(written: &schema::Stage, also_allowed: &[&str]) -> Checked<String> {
    let own: &[&str] = match written.kind {
        StageKind::Worker => &["retry", "packs"],
        StageKind::Wait => &["timeout", "on_timeout", "button", "packs"],
        StageKind::Command => &["retry", "timeout", "rate", "run", "packs"],
        StageKind::Webhook => &[
            "retry",
            "timeout",
            "rate",
            "url",
            "secret_file",
            "ca_file",
            "headers",
            "header_files",
            "done_on",
            "template",
            "packs",
        ],
        StageKind::Folder => &["retry", "timeout", "rate", "dir", "format", "template"],
        StageKind::Email => &["retry", "timeout", "rate", "to", "format", "template"],
        StageKind::Answer => &["retry", "rate", "says", "from"],
        StageKind::Backorder => &["restart_at"],
    };
    let table = toml::Table::try_from(written).map_err(|error| error.to_string())?;
    let kind = table["kind"].as_str().unwrap_or_default();
    match table.keys().find(|&key| key != "kind" && !own.contains(&&**key) && !also_allowed.contains(&&**key))
    {
        Some(key) => {
            Err(format!("`{key}` does not apply here; the kind \"{kind}\" takes {}", own.join(", ")))
        }
        None => Ok(kind.into()),
    }
}

fn retry(written: &schema::Stage, usual: Retry) -> Checked<Retry> {
    let Some(retry) = &written.retry else { return Ok(usual) };
    let first_delay = retry.first_delay.map_or(usual.first_delay, |span| span.0);
    let max_delay = retry.max_delay.map_or(usual.max_delay.max(first_delay), |span| span.0);
    match retry.attempts.unwrap_or(usual.attempts) {
        0 => Err("retry.attempts: it must be 1 or more".into()),
        attempts => Ok(Retry {
            attempts,
            first_delay,
            max_delay,
            has_set_attempts: usual.has_set_attempts || retry.attempts.is_some(),
            has_set_delay: retry.first_delay.is_some(),
        }),
    }
}

fn action(written: &schema::Stage, has_smtp: bool) -> Checked<Option<Action>> {
    let timeout = |usual| written.timeout.map_or(usual, |span| span.0);
    if written.format.is_some() && written.template.is_some() {
        return Err("give `format` or `template`, not both".into());
    }
    let format = written.format.unwrap_or_default();
    Ok(Some(match written.kind {
        StageKind::Worker | StageKind::Wait => return Ok(None),
        StageKind::Backorder => Action::BackOrder,
        StageKind::Command => {
            let run = written.run.clone().filter(|run| !run.is_empty());
            let run = run.ok_or(
                "it needs `run`, the program and its arguments, as in [\"reserve-stock\", \"--fast\"]",
            )?;
            Action::Command { run, timeout: timeout(DEFAULT_COMMAND_TIMEOUT) }
        }
        StageKind::Webhook => Action::Webhook(Webhook {
            url: web_address(written.url.as_ref().ok_or("it needs a `url`")?)?,
            secret_file: written.secret_file.clone(),
            ca_file: written.ca_file.clone(),
            headers: written.headers.clone().into_iter().collect(),
            header_files: written
                .header_files
                .clone()
                .into_iter()
                .filter_map(|(name, path)| Some((name, path?)))
                .collect(),
            done_on: statuses(written.done_on.as_deref().unwrap_or_default())?,
            timeout: timeout(DEFAULT_NETWORK_TIMEOUT),
        }),
        StageKind::Folder => Action::Folder {
            dir: written.dir.clone().ok_or("it needs a `dir`")?,
            format,
            timeout: timeout(DEFAULT_NETWORK_TIMEOUT),
        },
        StageKind::Answer => {
            let says = match written.says.ok_or("it needs `says`, which is \"accepted\" or \"shipped\"")? {
                StageSays::Accepted => Says::Accepted,
                StageSays::Shipped => Says::Shipped,
            };
            Action::Answer { says, from: written.from.clone() }
        }
        StageKind::Email => {
            let email = Email::optional(&written.to, has_smtp).within("to")?.ok_or("it needs `to`")?;
            Action::Email(Email { format, timeout: timeout(DEFAULT_NETWORK_TIMEOUT), ..email })
        }
    }))
}

fn statuses(written: &[u16]) -> Checked<Vec<u16>> {
    match written.iter().find(|status| !(200..600).contains(*status)) {
        Some(wrong) => Err(format!("done_on: {wrong} is no HTTP status")),
        None => Ok(written.into()),
    }
}

/// The time for each call at a rate such as `30/m` or `100/10s`.
fn spacing(rate: &str) -> Checked<Duration> {
    let read = rate.split_once('/').and_then(|(count, period)| {
        let period = period.trim();
        let one = if period.starts_with(|c: char| c.is_ascii_digit()) { "" } else { "1" };
        parse_span(&format!("{one}{period}")).ok()?.checked_div(count.trim().parse().ok()?)
    });
    read.filter(|spacing| !spacing.is_zero()).ok_or_else(|| {
        format!("rate: {rate:?} is no rate; write the calls in a span of time, as in \"30/m\" or \"100/10s\"")
    })
}

fn web_address(url: &Secret) -> Checked<Secret> {
    match reqwest::Url::parse(url.reveal()) {
        Ok(parsed) if matches!(parsed.scheme(), "http" | "https") => Ok(url.clone()),
        _ => Err("url: it must be a whole address that starts with https:// or http://".into()),
    }
}

/// With its domain in Punycode, which every mail server takes.
fn mailbox(address: &str) -> Checked<Mailbox> {
    let read = address.parse().ok().and_then(|Mailbox { name, email }| {
        if email.domain().is_ascii() {
            return Some(Mailbox { name, email });
        }
        let domain = idna::domain_to_ascii(email.domain()).ok()?;
        Some(Mailbox { name, email: lettre::Address::new(email.user(), domain).ok()? })
    });
    read.ok_or_else(|| format!("{address:?} is no e-mail address"))
}

impl Webhook {
    pub(super) fn plain(url: &Secret) -> Checked<Self> {
        Ok(Self {
            url: web_address(url)?,
            secret_file: None,
            ca_file: None,
            timeout: DEFAULT_NETWORK_TIMEOUT,
            headers: Vec::new(),
            header_files: Vec::new(),
            done_on: Vec::new(),
        })
    }

    pub(super) fn for_alerts(written: &schema::AlertWebhook) -> Checked<Self> {
        let schema::AlertWebhook { url, secret_file, ca_file } = written.clone();
        Ok(Self { secret_file, ca_file, ..Self::plain(&url)? })
    }
}

impl Email {
    pub(super) fn optional(to: &[String], has_smtp: bool) -> Checked<Option<Self>> {
        if to.is_empty() {
            return Ok(None);
        } else if !has_smtp {
            return Err("sending mail needs an [smtp] table with `host` and `from`".into());
        }
        let to = to.iter().map(|address| mailbox(address)).collect::<Checked<_>>()?;
        Ok(Some(Self { to, format: PayloadFormat::default(), timeout: DEFAULT_NETWORK_TIMEOUT }))
    }
}

impl Smtp {
    pub(super) fn new(written: &schema::Smtp) -> Checked<Self> {
        let schema::Smtp { host, port, security, from, user, password_file, ca_file } = written.clone();
        if user.is_some() != password_file.is_some() {
            return Err("`user` and `password_file` go together".into());
        } else if user.is_some() && security == SmtpSecurity::None {
            return Err(
                "a password is never sent unencrypted; set `security` to \"starttls\" or \"tls\"".into()
            );
        }
        let port = port.unwrap_or(match security {
            SmtpSecurity::Starttls => 587,
            SmtpSecurity::Tls => 465,
            SmtpSecurity::None => 25,
        });
        Ok(Self {
            host,
            port,
            security,
            from: mailbox(&from).within("from")?,
            login: user.zip(password_file),
            ca_file,
        })
    }
}
