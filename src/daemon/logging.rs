//! Where logs go. Each message is a whole sentence; the fields repeat it for programs.

use std::io;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::fmt::format::debug_fn;
use tracing_subscriber::fmt::{self, time::FormatTime};
use tracing_subscriber::layer::{Layer, SubscriberExt};

use crate::base::calendar::Timestamp;
use crate::output::spool::Spool;
use crate::settings::{LogFormat, LogLevel, Settings};

struct Clock;

impl FormatTime for Clock {
    fn format_time(&self, out: &mut fmt::format::Writer<'_>) -> std::fmt::Result {
        write!(out, "{}", Timestamp::now())
    }
}

pub fn start(settings: &Settings, stderr: Spool) {
    let level = match settings.log.level {
        LogLevel::Error => LevelFilter::ERROR,
        LogLevel::Warn => LevelFilter::WARN,
        LogLevel::Info => LevelFilter::INFO,
    };
    let journal = (settings.log.format == LogFormat::Auto && is_journal())
        .then(|| tracing_journald::layer().ok())
        .flatten();
    let stream = fmt::layer().with_writer(move || stderr.clone()).with_target(false).with_timer(Clock);
    let layer = match (journal, settings.log.format) {
        (Some(journal), _) => journal.with_field_prefix(Some("ORDERDROP".into())).boxed(),
        (None, LogFormat::Json) => stream.json().flatten_event(true).boxed(),
        (None, _) => {
            let colour = anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never;
            let message = debug_fn(
                |out, field, value| if field.name() == "message" { write!(out, "{value:?}") } else { Ok(()) },
            );
            stream.with_ansi(colour).fmt_fields(message).boxed()
        }
    };
    let ours = tracing_subscriber::filter::Targets::new().with_target(env!("CARGO_CRATE_NAME"), level);
    let _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(layer).with(ours));
}

/// systemd names the stream that it connects to the journal; a child may have inherited only the name.
fn is_journal() -> bool {
    let stream = rustix::fs::fstat(io::stderr()).map(|stat| format!("{}:{}", stat.st_dev, stat.st_ino));
    stream.is_ok_and(|stream| std::env::var("JOURNAL_STREAM") == Ok(stream))
}
