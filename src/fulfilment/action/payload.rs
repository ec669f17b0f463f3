//! An order in the form that a stage hands on: one of our own, or the operator's template.

use std::path::Path;

use crate::order::queued::QueuedOrder;
use crate::order::reason::Reason;
use crate::output::export;
use crate::settings::{PayloadFormat, read_template};
use crate::template::{self, Rendered, Template, Unrendered, Value, value_of};

pub struct Payload {
    pub bytes: Vec<u8>,
    pub ending: &'static str,
    pub media_type: &'static str,
}

impl From<Rendered> for Payload {
    fn from(Rendered { text, kind }: Rendered) -> Self {
        Self { bytes: text.into_bytes(), ending: kind.ending(), media_type: kind.media_type() }
    }
}

pub struct OrderTemplate(Template);

impl OrderTemplate {
    pub fn read(path: &Path) -> Result<Self, String> {
        let template = read_template(path)?;
        if template.kind == template::Kind::Edi {
            return Err(format!(
                "{}: only an answer can be EDI, since only answers get control numbers",
                path.display()
            ));
        }
        template::check(&template, &values(template::sample_order().1, "od_0", None))?;
        Ok(Self(template))
    }

    /// For an undo, `undoes` is the key of the step that it undoes.
    pub fn render(
        &self,
        order: &QueuedOrder,
        key: &str,
        undoes: Option<&str>,
    ) -> Result<Rendered, Unrendered> {
        self.0.render(&values(value_of(order), key, undoes))
    }
}

fn values(order: Value, key: &str, undoes: Option<&str>) -> Value {
    Value::from_pairs([("order", order), ("key", key.into()), ("undoes", value_of(&undoes))])
}

pub fn in_own_format(order: &QueuedOrder, format: PayloadFormat) -> Result<Payload, Reason> {
    let (bytes, format) = export::one_order(order, format)
        .map_err(|error| Reason::technical(format_args!("cannot write the order: {error}")))?;
    Ok(Payload { bytes, ending: format.extension(), media_type: format.media_type() })
}
