//! Sending what is in the outbox. Each channel goes its own way, so a dead one holds up no other.
//!
//! Notices are deleted after they were sent; a crash between the two sends them again.

use std::collections::HashSet;
use std::sync::{Arc, Weak};
use std::time::Duration;

use tokio::sync::watch;
use tokio::task::JoinSet;

use super::answer::owing;
use super::notices::Channel;
use super::{CurrentSetup, Phase, Setup, silence};
use crate::order::life::{Retry, StepResult};
use crate::store::{self, Changes, Notice, Pool, Store};

const AT_ONCE: usize = 10_000;
/// Each is a message of its own.
const ANSWERS_AT_ONCE: usize = 32;
/// While one daemon sends a channel's notices, others keep off for this long.
const TURN: Duration = Duration::from_secs(60);
const LOOK_EVERY: Duration = Duration::from_secs(5);
/// Events come in bursts, and are looked at no more often than this.
const PACE: Duration = Duration::from_millis(50);

enum Outbox {
    Due(Vec<Notice>),
    NotBefore(Duration),
}

pub async fn send_notices(
    pool: Pool,
    mut setup: CurrentSetup,
    changes: Changes,
    mut phase: watch::Receiver<Phase>,
) {
    let (mut sending, mut busy, mut changed) = (JoinSet::new(), HashSet::new(), changes.subscribe());
    // The settings under which the answers that could not be written were last tried.
    let mut tried_under = Weak::new();
    loop {
        let (now, current, mut wait) =
            (*phase.borrow_and_update(), setup.borrow_and_update().clone(), LOOK_EVERY);
        let channels = Channel::all(&current.settings);
        if now != Phase::Stopping
            && !channels.is_empty()
            && !Weak::ptr_eq(&tried_under, &Arc::downgrade(&current))
            && pool.run(owing::failed_ones_again).await.is_ok()
        {
            tried_under = Arc::downgrade(&current);
        }
        let expects_files = current.settings.sources.iter().any(|source| source.expect_every.is_some());
        if expects_files && now != Phase::Stopping && !channels.is_empty() {
            let settings = current.settings.clone();
            // Intake and the stages report a failing queue.
            let _ = pool.run(move |store| silence::alert(store, &settings)).await;
        }
        let in_use = if now == Phase::Stopping { Vec::new() } else { with_notices(&pool, &channels).await };
        for channel in in_use {
            if busy.contains(channel) {
                continue;
            }
            let is_at_once =
                now == Phase::Draining || matches!(channel, Channel::HistoryFile(_) | Channel::Answers(_));
            let limit = if let Channel::Answers(_) = channel { ANSWERS_AT_ONCE } else { AT_ONCE };
            let (name, gather) =
                (channel.name(), if is_at_once { Duration::ZERO } else { current.settings.alerts.gather });
            match pool.run(move |store| take(store, &name, gather, limit)).await {
                Ok(Outbox::Due(notices)) => {
                    busy.insert(channel.clone());
                    sending.spawn(send(pool.clone(), current.clone(), channel.clone(), notices));
                }
                Ok(Outbox::NotBefore(span)) => wait = wait.min(span),
                // Intake and the stages report a failing queue.
                Err(_) => {}
            }
        }
        if now != Phase::Running && sending.is_empty() {
            return;
        }
        tokio::select! {
            Some(Ok(channel)) = sending.join_next() => drop(busy.remove(&channel)),
            _ = changed.changed(), if !channels.is_empty() => tokio::time::sleep(PACE).await,
            () = tokio::time::sleep(wait), if !channels.is_empty() => {}
            _ = setup.changed() => {}
            _ = phase.changed() => {}
        }
    }
}

/// Intake and the stages report a failing queue, so then there are none.
async fn with_notices<'c>(pool: &Pool, channels: &'c [Channel]) -> Vec<&'c Channel> {
    if channels.is_empty() {
        return Vec::new();
    }
    let names: Vec<_> = channels.iter().map(Channel::name).collect();
    let are_waiting =
        pool.run(move |store| store::notices::are_waiting(store, &names)).await.unwrap_or_default();
    channels.iter().zip(are_waiting).filter(|(_, has_any)| *has_any).map(|(channel, _)| channel).collect()
}

fn take(store: &mut Store, channel: &str, gather: Duration, limit: usize) -> store::Result<Outbox> {
    let now = store.now()?;
    let wait_for = |first: Option<&Notice>| {
        first.map_or(LOOK_EVERY, |first| first.not_before.max(first.at.plus(gather)).since(now))
    };
    let wait = wait_for(store::notices::first(store, channel)?.as_ref());
    if !wait.is_zero() {
        return Ok(Outbox::NotBefore(wait));
    }
    let mut transaction = store.begin()?;
    let notices = store::notices::lock(&mut transaction, channel, limit)?;
    let Some(first) = notices.first().filter(|first| wait_for(Some(first)).is_zero()) else {
        return Ok(Outbox::NotBefore(PACE));
    };
    if transaction.is_shared() {
        store::notices::postpone(&mut transaction, first.id, now.plus(TURN), first.attempts)?;
    }
    transaction.commit().map(|()| Outbox::Due(notices))
}

async fn send(pool: Pool, setup: Arc<Setup>, channel: Channel, notices: Vec<Notice>) -> Channel {
    let verdict = setup.destinations.notify(&pool, &setup.settings, &channel, &notices).await;
    let is_sent = matches!(verdict.answer, StepResult::Done(_));
    match verdict.reason.as_ref().map(ToString::to_string) {
        why if !is_sent => {
            tracing::error!(
                "cannot send {}: {}; it is kept and tried again",
                channel.name(),
                why.unwrap_or_default()
            );
        }
        Some(remark) => tracing::warn!("{}: {remark}", channel.name()),
        None => {}
    }
    let recorded = pool.run(move |store| {
        let mut transaction = store.begin()?;
        if is_sent {
            store::notices::delete(&mut transaction, &notices)?;
        } else {
            let attempts = notices[0].attempts + 1;
            let delay = Retry::default().delay(attempts.try_into().unwrap_or(u32::MAX), Retry::NO_JITTER);
            let until = transaction.now()?.plus(delay.max(verdict.asked_to_wait().unwrap_or_default()));
            store::notices::postpone(&mut transaction, notices[0].id, until, attempts)?;
        }
        transaction.commit()
    });
    if recorded.await.is_err() {
        // It will be sent again, and a queue that stays broken must not cause a flood of mail.
        tokio::time::sleep(TURN).await;
    }
    channel
}
