//! Which syntax a text is in.

use super::position;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Syntax {
    /// Also any text that is in none, since XML's parser can say best what is wrong with it.
    #[default]
    Xml,
    Json,
    Table,
}

/// A title and some remarks may stand above a table's first row.
const LAST_LINE_FOR_A_ROW: usize = 100;

impl Syntax {
    pub fn of(text: &str) -> Self {
        let text = text.trim_start();
        let opens_list = |rest: &str| rest.trim_start().chars().next().is_none_or(|c| "{[]\"".contains(c));
        if text.starts_with('<') {
            return Self::Xml;
        } else if text.starts_with('{') || text.strip_prefix('[').is_some_and(opens_list) {
            return Self::Json;
        }
        let lines = position::lines(text).take(LAST_LINE_FOR_A_ROW).map(|(_, line)| line);
        let mut before_markup =
            lines.take_while(|line| !line.trim_start().starts_with('<') && !line.contains("</"));
        if before_markup.any(|line| line.contains([',', ';', '\t', '|'])) { Self::Table } else { Self::Xml }
    }

    /// As a mapping's `reads` has it.
    pub fn name(self) -> &'static str {
        ["xml", "json", "table"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Xml, Self::Json, Self::Table].into_iter().find(|syntax| syntax.name() == name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_makes_no_json_and_a_greeting_no_table() {
        for (text, wanted) in [
            ("[Orders]\nsku,qty", Syntax::Table),
            (" [\n{", Syntax::Json),
            ("Hello\n<order>a, b</order>", Syntax::Xml),
            ("a,b\n\"x\n<b>y</b>\",1", Syntax::Table),
            ("nothing", Syntax::Xml),
        ] {
            assert_eq!(Syntax::of(text), wanted, "{text}");
        }
    }
}
