use std::path::Path;

use serde_json::json;

use super::*;

const SLY: &str = "=A \"B\", <c> & \\ {{ 1 + 1 }}\u{1b}";

fn rendered(name: &str, text: &str) -> Result<String, String> {
    let values = value_of(&json!({"x": SLY, "price": "-2.50", "day": "2026-03-01", "nothing": null}));
    let template = Template::new(Path::new(name), text.into())?;
    template.render(&values).map(|rendered| rendered.text).map_err(|why| why.to_string())
}

fn checked(name: &str, text: &str) -> Result<(), String> {
    check(&Template::new(Path::new(name), text.into())?, &Value::from_pairs([("order", sample_order().1)]))
}

#[test]
fn a_senders_text_stays_text_in_each_kind() {
    let json =
        rendered("a.json", "[{{ x }}, {{ price | number }}, {{ nothing }}, {{ day | date('%d.%m.%y') }}]")
            .unwrap();
    assert_eq!(
        json.replace("2.50", "2.5").parse::<serde_json::Value>().unwrap(),
        json!([SLY, -2.5, null, "01.03.26"])
    );
    let escaped = r"=A &quot;B&quot;, &lt;c&gt; &amp; \ {{ 1 + 1 }}\u{1b}";
    let through_macro = "{% macro m(v) %}<b>{{ v }}</b>{% endmacro %}<a c='{{ nothing }}'>{{ m(x) }}</a>";
    assert_eq!(rendered("a.xml.j2", through_macro).unwrap(), format!("<a c=''><b>{escaped}</b></a>"));
    assert_eq!(
        rendered("a.csv", "{{ x }};{{ price }}").unwrap(),
        r#""'=A ""B"", <c> & \ {{ 1 + 1 }}\u{1b}";-2.50"#
    );
}

#[test]
fn a_fault_is_found_before_any_order_with_its_file_and_line() {
    for (name, text, wanted) in [
        ("a.json", "\n{{ order.id }", "a.json:2: syntax error"),
        (
            "a.txt",
            "{% if false %}\n{{ order.custmer_name }}{% endif %}",
            "a.txt:2: unknown name `order.custmer_name`; did you mean `customer_name`",
        ),
        ("a.txt", "{% for line in order.details %}\n{{ line.qty }}{% endfor %}", "a.txt:2: unknown name"),
        ("a.txt", "\n\n{{ order.id | shout }}", "a.txt:3: unknown filter"),
        ("a.json", "{\n\"a\": \"{{ order.id }}\"}", "a.json:2: what it writes is no well-formed JSON"),
        (
            "a.json",
            "[{% for line in order.details %}\n{{ line.sku }}\n{% endfor %}]",
            "a.json:2: what it writes",
        ),
        ("a.xml", "<a>\n{{ order.id }}\n<b>\n</a>", "a.xml:4: what it writes is no well-formed XML"),
        ("a.csv", "a,b\n{{ order.id }}\n", "a.csv:2: what it writes is no well-formed CSV"),
        ("a.txt", "{% include '/etc/passwd' %}", "a.txt:1: a template cannot read other files"),
        ("a.doc", "", "must end in"),
        (
            "a.edi",
            "UNB+UNOC'\nUNH'\nBGM+{{ order.id }}\nUNT'",
            "a.edi:3: what it writes is no well-formed EDI",
        ),
    ] {
        let complaint = checked(name, text).unwrap_err();
        assert!(complaint.contains(wanted), "{complaint}");
    }
    let open_names =
        "[{{ order.extra.colour }}, {{ order.data.reserve.bin | int }}, {{ order.ship_to.contact.name }}]";
    assert_eq!(checked("a.json", open_names), Ok(()));
}

#[test]
fn rendering_is_bounded_in_time_and_size() {
    let spins = "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}";
    assert!(rendered("a.txt", spins).unwrap_err().contains("takes too long"));
    let floods = format!("{{% for a in range(99999) %}}{}{{% endfor %}}", "x".repeat(1000));
    assert!(rendered("a.txt", &floods).unwrap_err().contains("more than 32 MiB"));
}

#[test]
fn tojson_is_json_in_json_and_text_anywhere_else() {
    assert_eq!(
        rendered("a.json", "[{{ day | tojson }}, {{ price | number(2) | tojson }}]").unwrap(),
        r#"["2026-03-01", -2.50]"#
    );
    assert_eq!(rendered("a.xml", "<a>{{ ['<'] | tojson }}</a>").unwrap(), "<a>[&quot;&lt;&quot;]</a>");
}
