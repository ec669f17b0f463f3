//! A PostgreSQL primary with a synchronous standby.

use crate::postgres::{site_on, sql};
use crate::postgres_server::PostgresServer;
use crate::site::*;

/// With a daemon whose commit of order 2 waits for the standby, which is stopped.
fn with_a_commit_that_waits(primary: &PostgresServer) -> (Site, PostgresServer, Daemon) {
    let mut site = site_on(primary, QUICK);
    let standby = primary.new_standby();
    sql(&site, "ALTER SYSTEM SET synchronous_standby_names = '*'");
    sql(&site, "SELECT pg_reload_conf()");
    until("the standby is synchronous", || {
        sql(&site, "SELECT sync_state FROM pg_stat_replication") == "sync"
    });
    let both = format!("127.0.0.1:{},127.0.0.1:{}", primary.port, standby.port);
    site.database = site
        .database
        .take()
        .map(|url| url.replace(&format!("127.0.0.1:{}", primary.port), &both) + "?connect_timeout=2");

    let daemon = site.start();
    site.send("a.xml", order(1));
    let is_at_rest =
        "SELECT (SELECT count(*) FROM orderdrop.pending_moves), min(up_to) FROM orderdrop.indexed";
    until("nothing is left to write", || sql(&site, is_at_rest) == "0|1");
    assert!(standby.stop());
    site.send("b.xml", order(2));
    until("the commit waits", || sql(&site, &format!("SELECT count(*) {WAITING}")) == "1");
    (site, standby, daemon)
}

const WAITING: &str = "FROM pg_stat_activity WHERE wait_event = 'SyncRep'";

fn assert_nothing_is_done_with_order_2(site: &Site) {
    assert_eq!(sql(site, "SELECT count(*) FROM orderdrop.orders"), "2");
    site.await_log("synchronous standby does not confirm");
    assert!(site.call("export").exits(3).out.is_empty());
    assert_eq!((site.waiting(), site.printed()), (1, 1));
}

#[test]
#[ignore = "needs postgresql"]
fn an_order_that_a_restarted_primary_shows_unconfirmed_survives_the_failover() {
    let primary = PostgresServer::new();
    let (site, standby, _daemon) = with_a_commit_that_waits(&primary);
    assert!(primary.stop());
    primary.start();
    assert_nothing_is_done_with_order_2(&site);

    assert!(primary.stop());
    standby.start();
    standby.run("pg_ctl", "promote --pgdata=data --wait");
    site.drained();
    assert_eq!(site.ids(), [1, 2]);
}

#[test]
#[ignore = "needs postgresql"]
fn a_commit_whose_wait_is_cancelled_counts_only_once_the_standby_is_back() {
    let primary = PostgresServer::new();
    let (site, standby, _daemon) = with_a_commit_that_waits(&primary);
    sql(&site, &format!("SELECT pg_cancel_backend(pid) {WAITING}"));
    assert_nothing_is_done_with_order_2(&site);

    standby.start();
    site.drained();
    assert_eq!((site.ids(), site.outcomes().len()), (vec![1, 2], 2));
}
