//! The commands and their flags. The comments here are the help text and the manual page.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};

use crate::base::calendar::{Date, Timestamp};
use crate::desk::Desk;
use crate::document::Locale;
use crate::order::answer::Says;
use crate::order::check::tables::TableKind;
use crate::order::compare::search::Words;
use crate::order::life::{Data, State, with_long_numbers_quoted};
use crate::order::queued::{FileId, Seq};
use crate::order::shipment::figures::Grouping;
use crate::output::{export, flow};
use crate::settings::{OnInvalid, parse_span};
use crate::store::users::UserRole;
use crate::store::{OrderQuery, Outcome};

/// Takes orders from a drop folder into a durable queue, exactly once, and explains every refusal
#[derive(Parser)]
#[command(name = "orderdrop", version)]
pub struct Arguments {
    /// The settings [default: $ORDERDROP_CONFIG, ./orderdrop.toml, /etc/orderdrop/orderdrop.toml]
    #[arg(long, global = true, value_name = "FILE", help_heading = "Global options")]
    pub config: Option<PathBuf>,
    /// The folder of the queue and the archive [default: ./orderdrop-data]
    #[arg(long, global = true, value_name = "DIR", help_heading = "Global options")]
    pub data_dir: Option<PathBuf>,
    /// Print results as one JSON object a line
    #[arg(long, global = true, help_heading = "Global options")]
    pub json: bool,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Watch the drop folders, queue valid orders, and drive the stages
    Run(RunOptions),
    /// Read and validate files, without queueing or moving anything
    Check(Box<CheckOptions>),
    /// List the orders in the queue
    List(Filter),
    /// Show one order with its history
    Show {
        /// The order's place in the queue, as `list` shows it
        #[arg(required_unless_present = "id")]
        seq: Option<Seq>,
        /// Show the order with the sender's number instead, or each if several have it
        #[arg(long, value_name = "ORDER_ID", conflicts_with = "seq")]
        id: Option<String>,
        /// Write the bytes of the order's attachment with this number instead, from 1
        #[arg(long, value_name = "NUMBER")]
        attachment: Option<usize>,
        /// Show the order as it was at this revision instead
        #[arg(long, value_name = "NUMBER", conflicts_with = "attachment")]
        revision: Option<u32>,
    },
    /// Write the orders for another program, oldest first
    Export(ExportOptions),
    /// Add up orders: their value, and how many left on time and in full
    Report(ReportOptions),
    /// List every file and its outcome, or show the report on one
    Files {
        /// The file to report on
        #[arg(value_name = "FILE_ID")]
        id: Option<FileId>,
        /// Only files with this outcome
        #[arg(long, conflicts_with = "id")]
        outcome: Option<Outcome>,
        /// Only rejected files that no one has dealt with
        #[arg(long, conflicts_with = "id")]
        open: bool,
        /// Only files with all these words in their name or orders, or in the first MiB of a rejected file
        #[arg(long, value_name = "TEXT", conflicts_with = "id")]
        search: Option<String>,
        /// Write the file's bytes as they were received
        #[arg(long, requires = "id")]
        original: bool,
        /// Write the letter to the file's sender, in English or in this language, such as de or fr
        #[arg(long, requires = "id", conflicts_with = "original", value_name = "LANGUAGE")]
        #[arg(num_args = 0..=1, default_missing_value = "en")]
        letter: Option<String>,
    },
    /// Read stored files again, after mending rules or mappings
    Replay {
        #[command(flatten)]
        files: Files,
        /// Settle a conflict: put this order in place of the earlier one, undoing what was done for that
        #[arg(long)]
        replace: bool,
        /// Settle a conflict: queue this as another order, although its id was used before
        #[arg(long, conflicts_with = "replace")]
        as_new: bool,
        /// Queue the file's sound orders, even if others are refused
        #[arg(long)]
        partial: bool,
    },
    /// Mark rejected files as dealt with
    Dismiss {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        why: Why,
    },
    /// Show counts, what is stuck, and whether a daemon is alive
    Status {
        /// For `status` itself, which has a child process look at shares
        #[arg(long, hide = true)]
        survey_shares: bool,
    },
    /// Have the running daemon read its settings again
    Reload,
    /// Lease the oldest free order, and print it with its token
    Claim(ClaimOptions),
    /// Finish a claim, so that the order moves on
    Done {
        #[command(flatten)]
        claim: ClaimedOrder,
        /// A JSON object to keep with the order for later stages
        #[arg(long, value_name = "JSON", value_parser = json_object)]
        data: Option<Data>,
    },
    /// Hand a claim back
    Release {
        #[command(flatten)]
        claim: ClaimedOrder,
        /// How long until the order can be claimed again
        #[arg(long, value_name = "TIME", value_parser = parse_span)]
        after: Option<Duration>,
    },
    /// Prolong a claim
    Extend {
        #[command(flatten)]
        claim: ClaimedOrder,
        /// How long from now the order is yours
        #[arg(long, default_value = Desk::USUAL_LEASE, value_name = "TIME", value_parser = parse_span)]
        lease: Duration,
    },
    /// End a claim and mark the order as failed
    Fail(ClaimedOrder),
    /// Keep an order where it is until it is resumed
    Hold(Orders),
    /// Let a held order go on
    Resume {
        #[command(flatten)]
        orders: Orders,
        /// A JSON object to keep with the order for later stages
        #[arg(long, value_name = "JSON", value_parser = json_object)]
        data: Option<Data>,
    },
    /// Undo an order's previous stage, and return the order to it
    Back(Orders),
    /// Give a failed order a fresh set of attempts
    Retry(Orders),
    /// Pass the step that an order is at, because it was done by hand
    Skip {
        #[command(flatten)]
        orders: Orders,
        /// A JSON object to keep with the order for later stages
        #[arg(long, value_name = "JSON", value_parser = json_object)]
        data: Option<Data>,
    },
    /// Cancel an order, undoing its completed stages in reverse
    Cancel(Orders),
    /// List, pause or resume the stages
    #[command(subcommand)]
    Stage(StageCommand),
    /// List, accept or decline senders' changes and cancellations
    #[command(subcommand)]
    Change(ChangeCommand),
    /// Alter an order, undoing its completed stages and starting again
    Amend {
        #[command(flatten)]
        order: NamedOrder,
        /// The fields to alter, as a JSON merge patch, as in {"delivery": {"by": "2026-03-12"}}
        #[arg(long, value_name = "JSON", value_parser = json_object)]
        data: Data,
        /// Refuse if the order is no longer at this revision
        #[arg(long, value_name = "NUMBER")]
        revision: Option<u32>,
    },
    /// Keep a remark with an order; it undoes nothing, and the sender never sees it
    Note {
        /// The order's place in the queue, as `list` shows it
        seq: Seq,
        /// The remark
        text: String,
    },
    /// Correct what a finished order's shipment is said to be
    #[command(subcommand)]
    Shipment(ShipmentCommand),
    /// Note that a sender was told what its format could not say
    Told(Orders),
    /// Draft a mapping from a sample file
    Map {
        /// An order in XML, JSON or a table
        sample: PathBuf,
        /// Read as this source does [default: the only source, if there is one]
        #[arg(long, value_name = "NAME")]
        source: Option<String>,
    },
    /// Add, list or remove a source's places, customers and items
    #[command(subcommand)]
    Table(TableCommand),
    /// Add, list or remove the users of the page and the API
    #[command(subcommand)]
    User(UserCommand),
    /// Try a template or an answer on an order, and send nothing
    Render(Box<RenderOptions>),
    /// Draw the flowchart and the stages
    Flow {
        /// The kind of drawing
        #[arg(long, default_value = "mermaid")]
        format: flow::Format,
    },
    /// Check or show the settings
    #[command(subcommand)]
    Config(ConfigCommand),
    /// Write and check a copy of the queue, also while the daemon runs
    Backup {
        /// The copy to make; it must not exist
        file: PathBuf,
    },
    /// Put a backup in the queue's place, and take the later files again
    Restore {
        /// The backup; leave it out after pg_restore, or if the backup is in place already
        file: Option<PathBuf>,
    },
    /// Delete old finished orders and files; resends stay duplicates
    Prune {
        /// How long ago an order must have finished, as in 90d
        #[arg(long, value_name = "TIME", value_parser = parse_span)]
        older_than: Duration,
    },
    /// Remove finished orders at once, with every file that holds them
    Erase {
        /// The orders' numbers in the queue
        #[arg(required = true, value_name = "SEQ")]
        seqs: Vec<Seq>,
    },
    /// Move the queue to another database, or go on with another queue
    #[command(subcommand)]
    Store(StoreCommand),
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Manual,
}

#[derive(Clone, Copy, Subcommand)]
pub enum ConfigCommand {
    /// Check the settings, their mappings and secrets, and that they strand no order
    Check,
    /// Print the effective settings, with secrets masked
    Show,
}

#[derive(Subcommand)]
pub enum StageCommand {
    /// Show each stage with its orders, and why it is paused if it is
    List,
    /// Start no more work at a stage, on any daemon or worker, until it is resumed
    Pause {
        /// The stage
        name: String,
        #[command(flatten)]
        why: Why,
    },
    /// End a pause, or try a stage's receiver again at once
    Resume {
        /// The stage
        #[arg(required_unless_present = "all")]
        name: Option<String>,
        /// Every stage, as after a restore
        #[arg(long, conflicts_with = "name")]
        all: bool,
    },
}

#[derive(Args)]
pub struct WhichTable {
    /// The source
    pub source: String,
    /// Which of its tables
    pub kind: TableKind,
}

#[derive(Subcommand)]
pub enum TableCommand {
    /// Keep a row in the queue, in place of any with its code and buyer
    Add {
        #[command(flatten)]
        table: WhichTable,
        /// A JSON object by column
        #[arg(long, value_name = "JSON", value_parser = json_object)]
        data: Data,
    },
    /// Show the rows of the queue and of the source's file
    List {
        #[command(flatten)]
        table: WhichTable,
        /// Only those that hold these words
        #[arg(long, value_name = "WORDS")]
        search: Option<String>,
    },
    /// Remove a row that the queue keeps
    Remove {
        #[command(flatten)]
        table: WhichTable,
        /// The row's code, or a customer's id
        #[arg(required_unless_present = "data")]
        code: Option<String>,
        /// Or the row as a JSON object, for one that has a customer_id
        #[arg(long, value_name = "JSON", value_parser = json_object, conflicts_with = "code")]
        data: Option<Data>,
    },
}

#[derive(Subcommand)]
pub enum UserCommand {
    /// Add a user; the password is asked for, or read from standard input
    Add {
        /// The name to log in with, which history will show
        name: String,
        /// What the user may do
        #[arg(long)]
        role: UserRole,
        /// For a program that uses a token, or a person whom a proxy logs in
        #[arg(long)]
        no_password: bool,
    },
    /// Print a new API token for a user, which ends the one before
    Token {
        /// The user
        name: String,
    },
    /// Show the users and their roles
    List,
    /// Remove a user, whose logins and token end at once
    Remove {
        /// The user
        name: String,
    },
}

#[derive(Args)]
pub struct Extent {
    /// All that match the filters
    #[arg(long)]
    pub all: bool,
    /// Only say what would be done
    #[arg(long)]
    pub dry_run: bool,
    /// Do not ask before --all with no filter
    #[arg(long)]
    pub yes: bool,
}

#[derive(Args)]
pub struct Orders {
    /// The orders' places in the queue, as `list` shows them
    #[arg(value_name = "SEQ", required_unless_present = "all", conflicts_with = "all")]
    pub seqs: Vec<Seq>,
    #[command(flatten)]
    pub why: Why,
    #[command(flatten)]
    pub extent: Extent,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Args)]
pub struct Files {
    /// The files' ids, as `files` shows them
    #[arg(value_name = "FILE_ID", required_unless_present = "all", conflicts_with = "all")]
    pub ids: Vec<FileId>,
    #[command(flatten)]
    pub extent: Extent,
    /// Only files with this outcome
    #[arg(long)]
    pub outcome: Option<Outcome>,
    /// Only rejected files that no one has dealt with
    #[arg(long)]
    pub open: bool,
}

#[derive(Subcommand)]
pub enum ChangeCommand {
    /// Show each change that waits, with what differs and what has been done already
    List,
    /// Apply the change, or cancel the order as its sender asks
    Accept(SeenChange),
    /// Let the order go on as it is
    Decline(SeenChange),
}

#[derive(Subcommand)]
pub enum ShipmentCommand {
    /// Replace the lines or the parcels that are named, and advise the sender anew
    Correct {
        #[command(flatten)]
        order: NamedOrder,
        /// What was really shipped, as a packer hands it in: {"tracking": "1Z999"}
        #[arg(long, value_name = "JSON", value_parser = json_object)]
        data: Data,
    },
}

#[derive(Args)]
pub struct SeenChange {
    #[command(flatten)]
    pub order: NamedOrder,
    /// Refuse if another change has come since the one in this file
    #[arg(long, value_name = "FILE_ID")]
    pub file: Option<FileId>,
}

#[derive(Subcommand)]
pub enum StoreCommand {
    /// Copy the SQLite queue, whole, to an empty PostgreSQL database, and verify it
    Copy {
        /// The database, as in postgres://orders@db.example/orders
        #[arg(long, value_name = "URL")]
        to: String,
        /// A file that holds its password
        #[arg(long, value_name = "FILE")]
        password_file: Option<PathBuf>,
    },
    /// Go on with the queue that the settings name, or a new one, in place of the one that these folders had
    Adopt,
}

#[derive(Args)]
pub struct RunOptions {
    /// Take what is there, run the stages that are due, and exit
    #[arg(long)]
    pub once: bool,
    /// First drop the built-in sample orders
    #[arg(long)]
    pub samples: bool,
    /// Print no orders
    #[arg(long)]
    pub quiet: bool,
    /// Also take the files that match this, such as '*.csv'; it may be repeated
    #[arg(long, value_name = "GLOB")]
    pub include: Vec<String>,
    /// What to do after a file is rejected [default: continue]
    #[arg(long, value_name = "ACTION")]
    pub on_invalid: Option<OnInvalid>,
    /// Serve the page, the API and the metrics at this address, as in 127.0.0.1:8787
    #[arg(long, value_name = "ADDR", conflicts_with = "once")]
    pub http: Option<SocketAddr>,
}

#[derive(Args)]
pub struct CheckOptions {
    /// The files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Read as this source does [default: the only source, if there is one]
    #[arg(long, value_name = "NAME")]
    pub source: Option<String>,
    /// Read dates and numbers as in this locale, such as de or en-GB
    #[arg(long, value_name = "TAG")]
    pub locale: Option<Locale>,
    /// Try this mapping before any other format
    #[arg(long, value_name = "FILE")]
    pub mapping: Option<PathBuf>,
    /// Show the path and the value of each field, and what was left unread
    #[arg(long)]
    pub explain: bool,
}

#[derive(Args)]
pub struct RenderOptions {
    /// The template; with --says, in place of the one that the source would use
    #[arg(required_unless_present = "says")]
    pub template: Option<PathBuf>,
    /// The order in the queue
    #[arg(long, required_unless_present = "file")]
    pub seq: Option<Seq>,
    /// Or a file of orders, which is not queued
    #[arg(long, conflicts_with = "seq")]
    pub file: Option<PathBuf>,
    /// The source that the file is read and answered as [default: the first]
    #[arg(long, value_name = "NAME", conflicts_with = "seq")]
    pub source: Option<String>,
    /// Write this answer to the sender
    #[arg(long)]
    pub says: Option<Says>,
    /// What a stage would have said of the lines and the parcels
    #[arg(long, value_name = "JSON", value_parser = json_object, requires = "says")]
    pub data: Option<Data>,
}

#[derive(Args)]
pub struct Filter {
    /// Only orders with all these words in their id, customer, contacts, address, items, references, notes, tracking numbers or file name
    #[arg(long, value_name = "TEXT")]
    pub search: Option<String>,
    /// Only unfinished orders that must ship by this day: 2026-03-01, today or tomorrow
    #[arg(long, value_name = "DAY", value_parser = Date::from_words)]
    pub deliver_by: Option<Date>,
    /// Only orders from this source
    #[arg(long, value_name = "NAME")]
    pub source: Option<String>,
    /// Only orders in this state
    #[arg(long)]
    pub state: Option<State>,
    /// Only orders at this stage
    #[arg(long, value_name = "NAME")]
    pub stage: Option<String>,
    /// Only customers with this in their name, in any letter case
    #[arg(long, value_name = "TEXT")]
    pub customer: Option<String>,
    /// Only orders with this id
    #[arg(long)]
    pub id: Option<String>,
    /// Only orders received since a day in UTC (2026-03-01), an instant (RFC 3339) or a time ago (36h)
    #[arg(long, value_name = "WHEN", value_parser = Timestamp::from_words)]
    pub since: Option<Timestamp>,
    /// Only orders that were shipped with less than was ordered
    #[arg(long)]
    pub short: bool,
    /// Only back orders that have not finished
    #[arg(long)]
    pub back_orders: bool,
    /// Only orders whose sender should know something that its format cannot tell
    #[arg(long)]
    pub untold: bool,
}

impl From<Filter> for OrderQuery {
    fn from(filter: Filter) -> Self {
        let Filter {
            search,
            deliver_by,
            source,
            state,
            stage,
            customer,
            id,
            since,
            short,
            back_orders,
            untold,
        } = filter;
        let search = search.as_deref().map(Words::of);
        Self {
            search,
            deliver_by,
            source,
            state,
            stage,
            customer,
            id,
            received_since: since,
            is_short: short,
            is_back_order: back_orders,
            is_untold: untold,
            ..Self::default()
        }
    }
}

#[derive(Args)]
pub struct ExportOptions {
    /// The format [default: by the ending of --output, else json]
    #[arg(long)]
    pub format: Option<export::Format>,
    /// Only orders after this seq
    #[arg(long, value_name = "SEQ")]
    pub after: Option<Seq>,
    /// Write to this file, which appears whole or not at all
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Args)]
pub struct ReportOptions {
    /// What each row is for
    #[arg(long, default_value = "day")]
    pub by: Grouping,
    /// Only orders received before this, which is written as for --since
    #[arg(long, value_name = "WHEN", value_parser = Timestamp::from_words)]
    pub before: Option<Timestamp>,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Args)]
pub struct Why {
    /// Why, for the history
    #[arg(long, value_name = "TEXT")]
    pub reason: Option<String>,
}

#[derive(Args)]
pub struct ClaimOptions {
    /// The worker stage, if there are several
    #[arg(long)]
    pub stage: Option<String>,
    /// Only this order
    #[arg(long)]
    pub seq: Option<Seq>,
    /// Who is claiming it, for the history
    #[arg(long, value_name = "NAME")]
    pub worker: Option<String>,
    /// How long the order is yours
    #[arg(long, default_value = Desk::USUAL_LEASE, value_name = "TIME", value_parser = parse_span)]
    pub lease: Duration,
    /// How long to wait for an order if none is free
    #[arg(long, default_value = "0s", value_name = "TIME", value_parser = parse_span)]
    pub wait: Duration,
}

#[derive(Args)]
pub struct ClaimedOrder {
    /// The token that `claim` printed
    pub token: String,
    #[command(flatten)]
    pub why: Why,
}

#[derive(Args)]
pub struct NamedOrder {
    /// The order's place in the queue, as `list` shows it
    pub seq: Seq,
    #[command(flatten)]
    pub why: Why,
}

fn json_object(text: &str) -> Result<Data, String> {
    serde_json::from_slice(&with_long_numbers_quoted(text.as_bytes()))
        .map_err(|error| format!("it must be a JSON object, as in {{\"approved\": true}}: {error}"))
}
