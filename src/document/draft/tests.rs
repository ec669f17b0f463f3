use super::{Draft, NoDraft};
use crate::document::Reader;

fn draft(bytes: &[u8]) -> Result<String, NoDraft> {
    Draft::of(&Reader::default(), bytes, &Default::default()).map(|draft| draft.to_toml("trial"))
}

/// Each is an order of 25 March 2026 whose first line is 500 of something.
#[test]
fn most_values_of_unknown_shapes_are_right_untouched() {
    let shapes = [
        ("auftrag.xml", "A-7781", 2, "T-20"),
        ("commande.json", "C-55", 2, "G-1"),
        ("portal.json", "88123", 2, "TW-1"),
        ("attributes.xml", "R9", 2, "PEN"),
        ("form.csv", "HG-204", 2, "CUP-12"),
        ("liste.csv", "4711", 2, "100200"),
        ("single.xml", "P-3", 1, "GL-M"),
        ("terse.tsv", "5001", 2, "X1"),
    ];
    let mut wrong = Vec::new();
    for (name, id, lines, sku) in shapes {
        let bytes =
            std::fs::read(format!("{}/tests/documents/shapes/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let mapping = draft(&bytes).ok().unwrap().parse().unwrap();
        let order = Reader { mappings: vec![mapping], ..Reader::default() }
            .read(&bytes)
            .orders
            .pop()
            .unwrap_or_default();
        let first = order.details.first().cloned().unwrap_or_default();
        let facts = [
            ("id", order.id.as_deref() == Some(id)),
            ("date", order.order_date.is_some_and(|day| day.to_string() == "2026-03-25")),
            ("lines", order.details.len() == lines),
            ("quantity", first.quantity == Some(500.into())),
            ("item", first.sku.as_deref() == Some(sku)),
        ];
        wrong
            .extend(facts.iter().filter(|(_, is_right)| !is_right).map(|(fact, _)| format!("{name} {fact}")));
    }
    assert!(wrong.len() * 10 <= shapes.len() * 5 * 3, "{wrong:?}");
}

#[test]
fn a_draft_loads_whatever_the_sample_holds_and_says_what_it_lacks() {
    for sample in [
        r#"{"a'b": 1, "x\n\"y": "q\nr = 1", "9": [{"@ n": 2, "a:b": "c"}], "token": "hidden"}"#,
        "<a><b c='\"'>1</b><SharedSecret>hidden</SharedSecret></a>",
        "\"a\"\"b\",c\\d,password\n3,x y,hidden\n",
    ] {
        let text = draft(sample.as_bytes()).ok().unwrap();
        assert_eq!(text.parse::<crate::document::Mapping>().err(), None, "{text}");
        assert!(text.contains("# order_date = ?  # NOT FOUND") && !text.contains("hidden"), "{text}");
    }
}

#[test]
fn a_built_in_format_needs_no_mapping_even_if_its_order_is_faulty() {
    for sample in [
        include_str!("../../../sample-orders/invalid/ambiguous-date.xml"),
        include_str!("../../../sample-orders/edi/retailer-850.edi"),
        include_str!("../../../sample-orders/tables/bakery.csv"),
    ] {
        assert!(matches!(draft(sample.as_bytes()), Err(NoDraft::Needless { .. })), "{sample}");
    }
}
