//! The API's description, as outside tools see it. `.ci/run` installs them.

use std::process::Command;

use serde_json::json;

use crate::site::*;
use crate::web::Web;

#[test]
#[ignore = "needs openapi-spec-validator and openapi-python-client"]
fn the_document_is_valid_and_a_client_made_from_it_works() {
    let web = Web::start(Site::new(""));
    web.post("files", &crate::formats::document(crate::formats::UBL)).json(201);
    let document = web.get("openapi.json");
    assert!(document["webhooks"]["order"].is_object());
    web.site.write("openapi.json", document.to_string());
    // The generator knows neither XML nor OpenMetrics, and is told to take them as bytes and as text.
    let types =
        json!({"application/xml": "application/octet-stream", "application/openmetrics-text": "text/plain"});
    web.site.write("generator.json", json!({"post_hooks": [], "content_type_overrides": types}).to_string());
    let run = |program: &str, words: &str| {
        let mut command = Command::new(project_file("target/python/bin").join(program));
        command.args(words.split(' ')).current_dir(web.site.path("")).env("PYTHONPATH", ".");
        Ran::of(&mut command).exits(0).out
    };
    run("openapi-spec-validator", "openapi.json");
    run(
        "openapi-python-client",
        "generate --path openapi.json --config generator.json --meta none --output-path made --fail-on-warning",
    );
    std::fs::copy(project_file("tests/generated_client.py"), web.site.path("drive.py")).unwrap();
    assert_eq!(
        run("python", &format!("drive.py http://127.0.0.1:{} {}", web.port, web.token)),
        "PO-7731 2026-03-12\n"
    );
    assert_eq!(picked(&web.site.orders()[0], "/state /revision /notes"), json!(["done", 2, ["Ring"]]));
}
