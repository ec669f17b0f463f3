//! The syntaxes that a text can be in.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Syntax {
    /// Also any text that is in none, since XML's parser can say best what is wrong with it.
    #[default]
    Xml,
    Json,
    Table,
    X12,
    Edifact,
}

impl Syntax {
    pub fn is_edi(self) -> bool {
        matches!(self, Self::X12 | Self::Edifact)
    }

    /// As a mapping's `reads` has it.
    pub fn name(self) -> &'static str {
        ["xml", "json", "table", "x12", "edifact"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Xml, Self::Json, Self::Table, Self::X12, Self::Edifact]
            .into_iter()
            .find(|syntax| syntax.name() == name)
    }
}
