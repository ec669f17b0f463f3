//! An operator's slips: each gets a message that names its cause, and what worked before still starts.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;

use crate::site::*;
use crate::web::Web;

#[test]
fn a_mistyped_variable_is_named_and_ignored() {
    let site = Site::new("");
    let said = |words: &str, variable: &str| Ran::of(site.command(words).env(variable, "0s")).exits(0).said;
    for words in ["run --once", "config check", "list"] {
        assert!(said(words, "ORDERDROP_INTAKE_LINGER").contains("did you mean ORDERDROP_INTAKE__LINGER?"));
        assert!(!said(words, "ORDERDROP_SEQ").contains("ORDERDROP"), "stages are given it");
    }
    assert!(said("config check", "ORDERDROP_COLOUR").contains("ORDERDROP_COLOUR is no setting"));
    assert_eq!(said("list", "ORDERDROP_COLOUR"), "");
}

#[test]
fn a_tilde_is_the_home_folder_unless_a_queue_lies_in_a_folder_of_that_name() {
    let site = Site::new("data_dir = '~/orders'");
    let run = |words: &str| Ran::of(site.command(words).env("HOME", site.path("home"))).exits(0);
    site.write("home/orders/drop/a.xml", order(1));
    assert!(run("run --once").said.contains(&format!("taken as {}", site.path("home/orders").display())));
    assert!(site.path("home/orders/queue.db").exists() && !site.path("~").exists());

    fs::rename(site.path("home"), site.path("~")).unwrap();
    assert!(run("config check").said.contains("a folder named ~ exists"));
    for words in ["list --json", "list --json --data-dir=~/orders"] {
        assert_eq!(run(words).records().len(), 1);
    }
}

#[test]
fn a_source_that_does_not_exist_is_named_in_a_condition_and_in_a_filter() {
    let site = Site::new(
        "[[source]]\nname = 'acme'\n[[stage]]\nname = 'approve'\nkind = 'wait'\n\
         when = { any = [{ field = 'source', is = ['ACME', 'acmee'] }] }\n\
         [[rule]]\nname = 'own'\nrequire = { field = 'source', is_not = 'other' }",
    );
    let said = site.ok("config check").said;
    assert!(
        said.contains("stage \"approve\": its condition names the source \"acmee\"")
            && said.contains("\"other\"")
    );
    assert!(!said.contains("ACME"));
    let web = Web::start(site);
    web.site.await_log("did you mean \"acme\"?");
    assert_eq!(
        web.get("orders?source=acmee")["warnings"][0],
        "the settings have no source \"acmee\"; did you mean \"acme\"?"
    );
    assert!(web.get("orders?source=acme")["warnings"].is_null());
    assert!(web.ask("GET /orders?source=acmee", "").body.contains("the settings have no source"));
}

#[test]
fn reload_gives_the_daemons_verdict() {
    let site = Site::new("");
    assert!(site.call("reload").exits(3).said.contains("no daemon is running"));
    let _daemon = site.start();
    site.configure("[[source]]\nname = 'default'\nseverity = { ship-address = 'off' }");
    assert_eq!(site.one("reload --json")["reloaded"], true);
    site.send("a.xml", without_address(1));
    site.drained();
    assert_eq!(site.outcomes(), ["accepted"]);
    for (settings, complaint) in [
        ("[log]\nformat = 'json'", "needs a restart"),
        ("[intake]\nlingr = '1s'", "keeps its old settings"),
        ("nonsense", "line 1"),
    ] {
        site.configure(settings);
        assert!(site.call("reload").exits(2).said.contains(complaint), "{settings}");
    }
}

#[test]
#[ignore = "needs root"]
fn a_run_as_root_leaves_only_files_of_the_data_folders_owner() {
    const SERVICE: u32 = 65534;
    let site = Site::new("[[stage]]\nname = 'erp'\nkind = 'folder'\ndir = 'out'\nhistory_file = 'logs/erp'");
    let binary = site.path("orderdrop");
    tool("cp", [BINARY.as_ref(), binary.as_os_str()]);
    tool("chown", ["-R", &SERVICE.to_string(), site.path("").to_str().unwrap()]);
    site.send("a.xml", order(1));
    site.send("b.xml", without_address(2));
    assert!(site.call("run --once").exits(1).said.contains("running as root"));
    for made in ["orderdrop-data/queue.db", "orderdrop-data/run/daemon-1.lock", "logs/erp", "out"] {
        assert_eq!(site.path(made).metadata().unwrap().uid(), SERVICE, "{made}");
    }

    site.send("c.xml", order(3));
    Ran::of(site.command_by(&[binary.to_str().unwrap()], "run --once").uid(SERVICE).gid(SERVICE)).exits(0);
    assert_eq!((site.states(), site.waiting()), (vec!["done".into(); 2], 0));
}
