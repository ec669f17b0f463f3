//! Sources that have not delivered for longer than their `expect_every`.

use std::time::Duration;

use super::notices;
use crate::base::calendar::Timestamp;
use crate::output::text::age;
use crate::settings::Settings;
use crate::store::{self, Store, Tally, custody};

pub struct Silence<'s> {
    pub source: &'s str,
    /// Its last file, or else the queue's first run.
    since: Timestamp,
    span: Duration,
    expected_every: Duration,
}

impl Silence<'_> {
    pub fn in_words(&self) -> String {
        format!(
            "source \"{}\" has had no file for {}, though one is expected every {}",
            self.source,
            age(self.span),
            humantime::format_duration(self.expected_every)
        )
    }
}

pub fn last_file_at(store: &mut Store, source: &str) -> store::Result<Option<Timestamp>> {
    let at = store::counts::of(store, Tally::Delivered(source))?;
    Ok((at > 0).then_some(Timestamp(at)))
}

pub fn silences<'s>(store: &mut Store, settings: &'s Settings) -> store::Result<Vec<Silence<'s>>> {
    let mut silences = Vec::new();
    for source in &settings.sources {
        let Some(expected_every) = source.expect_every else { continue };
        let since = match last_file_at(store, &source.name)? {
            Some(at) => at,
            None => custody::read(store)?.since,
        };
        let span = store.now()?.since(since);
        if span > expected_every && since != Timestamp::default() {
            silences.push(Silence { source: &source.name, since, span, expected_every });
        }
    }
    Ok(silences)
}

/// Once for each silence, whichever daemon sees it first.
pub fn alert(store: &mut Store, settings: &Settings) -> store::Result<()> {
    for silence in silences(store, settings)? {
        let alerted = Tally::SilenceAlerted(silence.source);
        if store::counts::of(store, alerted)? >= silence.since.0 {
            continue;
        }
        let mut transaction = store.begin()?;
        let now = transaction.now()?;
        if store::counts::raise(&mut transaction, alerted, silence.since)? {
            store::notices::add(
                &mut transaction,
                &notices::about_silence(settings, now, silence.source, &silence.in_words()),
                now,
            )?;
        }
        transaction.commit()?;
    }
    Ok(())
}
