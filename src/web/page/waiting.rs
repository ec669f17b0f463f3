//! Why a stage's condition has let an order in, in the reader's language.

use super::ui::Ui;
use crate::base::text::brief;
use crate::order::check::condition::{Field, Test};

const MOST_VALUES_LISTED: usize = 5;

pub fn grounds(ui: &Ui, grounds: &[(Field, Option<Test>)]) -> String {
    grounds.iter().map(|(field, test)| ground(ui, field, test.as_ref())).collect::<Vec<_>>().join("; ")
}

fn ground(ui: &Ui, field: &Field, test: Option<&Test>) -> String {
    let is_warning = matches!(field, Field::Declared { path, .. } if path.name == "warnings");
    let listed = |values: &std::collections::BTreeSet<String>| {
        if values.len() > MOST_VALUES_LISTED {
            return ui.say("listed-values");
        }
        let name = |value: &String| if is_warning { ui.word("finding", value) } else { brief(value) };
        values.iter().map(name).collect::<Vec<_>>().join(" / ")
    };
    let (key, value) = match test {
        None | Some(Test::Present(false)) => ("ground-absent", String::new()),
        Some(Test::Present(true)) => ("ground-given", String::new()),
        Some(Test::In(values)) => ("ground-is", listed(values)),
        Some(Test::NotIn(values)) => ("ground-is-not", listed(values)),
        Some(Test::Contains(part)) => ("ground-contains", part.clone()),
        Some(Test::StartsWith(start)) => ("ground-starts-with", start.clone()),
        Some(Test::Over(limit)) => ("ground-over", limit.to_string()),
        Some(Test::Under(limit)) => ("ground-under", limit.to_string()),
        Some(Test::AtLeast(limit)) => ("ground-at-least", limit.to_string()),
        Some(Test::AtMost(limit)) => ("ground-at-most", limit.to_string()),
    };
    ui.language.say(key, &[("field", &name_of(ui, field)), ("value", &value)])
}

fn name_of(ui: &Ui, field: &Field) -> String {
    match field {
        Field::Source => ui.say("source"),
        Field::Total => ui.say("total"),
        Field::Lines => ui.say("items"),
        Field::Declared { path, key, .. } => {
            let names =
                path.name.split('.').filter(|name| *name != "details").map(|name| ui.word("field", name));
            names.chain(key.clone()).collect::<Vec<_>>().join(" · ")
        }
        Field::Data(path) => path.join(" · "),
    }
}
