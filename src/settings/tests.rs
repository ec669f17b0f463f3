use super::*;

fn complaint(toml: &str) -> String {
    let dir = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink("orderdrop-data/drop", dir.path().join("link")).unwrap();
    Settings::of_text(toml, dir.path()).err().unwrap_or_else(|| panic!("accepted: {toml}")).0
}

#[test]
fn a_mistake_is_named_with_its_remedy() {
    let stage = |keys: &str| format!("[[stage]]\nname = 'a'\n{keys}");
    let source = |keys: &str| format!("[[source]]\nname = 'a'\n{keys}");
    for (toml, wanted) in [
        ("[intake]\nlingr = '1s'".into(), "intake.lingr: unknown key; did you mean `linger`?"),
        ("[source]\nname = 'a'".into(), "write [[source]]"),
        ("data_dir = “a”".into(), "straight quotes"),
        ("[http]\nlisten = 'localhost'".into(), "an IP address and a port"),
        ("[intake]\nlinger = 1".into(), "intake.linger: 1 is no span of time"),
        ("[intake]\non_invalid = 'halt'".into(), "expected `continue` or `stop`"),
        ("[intake]\nmax_file_size = '2GiB'".into(), "at most 512MiB"),
        ("\n[store]\nurl = 'postgres://u:hunter2@h".into(), "line 3: "),
        (
            stage("kind = 'worker'\nretry = { attempts = 2.6 }"),
            "stage[0].retry.attempts: invalid type: floating point",
        ),
        (stage("kind = 'wait'\nurl = 'http://localhost'"), "`url` does not apply here"),
        (stage("kind = 'command'"), "stage \"a\": it needs `run`"),
        (stage("kind = 'email'\nto = 'a@example.com'"), "[smtp]"),
        (stage("kind = 'wait'\nwhen = { field = 'totl', over = 1 }"), "did you mean \"total\"?"),
        (stage("kind = 'wait'\nwhen = { field = 'customer', over = 1 }"), "`over` does not apply"),
        (stage("kind = 'wait'\nwhen = { field = 'data.b.x', is = 1 }"), "a stage that comes before"),
        (stage("kind = 'worker'\n").repeat(2), "used twice"),
        (source("locale = 'xx'"), "source \"a\": locale: the locale \"xx\" is not known"),
        (source("severity = { ship-adress = 'off' }"), "did you mean \"ship-address\"?"),
        (source("severity = { order-id = 'off' }"), "must stay an error"),
    ] {
        let said = complaint(&toml);
        assert!(said.contains(wanted) && !said.contains("hunter2"), "{toml}\ngave: {said}");
    }
}

#[test]
fn folders_that_would_feed_on_each_other_are_refused() {
    for toml in [
        "[intake]\narchive_dir = 'link'",
        "[intake]\nrejected_dir = 'orderdrop-data/x/../drop'",
        "[[source]]\nname = 'a'\ndir = '.'\nrecursive = true",
        "[[source]]\nname = 'a'\n[[source]]\nname = 'b'\ndir = 'link'",
        "[[source]]\nname = 'a'\ndir = 'in'\nrecursive = true\n[[source]]\nname = 'b'\ndir = 'in/b'",
        "[[stage]]\nname = 'a'\nkind = 'folder'\ndir = 'link'",
    ] {
        assert!(complaint(toml).contains("overlap"), "{toml}");
    }
}

#[test]
fn a_url_is_shown_without_its_secrets() {
    for (url, shown) in [
        ("postgres://orders@db/orders", "postgres://orders@db/orders"),
        ("postgres://orders:p@s/s@db/orders", "postgres://orders:***@db/orders"),
        ("postgres://db/orders?password=x", "postgres://db/orders?***"),
        ("postgres://db/orders?password=x@y", "postgres://***"),
        ("https://key@wms.example/", "https://***@wms.example/"),
        ("https://chat.example/hooks/KEY", "https://chat.example/***"),
    ] {
        assert_eq!(Secret::new(url).to_string(), shown);
    }
}
