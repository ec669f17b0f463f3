//! Choosing an answer's template, and writing its text.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex};

use include_dir::Dir;
use serde_json::Value as Json;

use super::asked::{as_agreed, as_asked_in_whole};
use super::context::{self, Context};
use super::due::{self, FileWithoutOrder};
use super::shares::OwnGoods;
use crate::base::calendar::Timestamp;
use crate::base::random;
use crate::base::say::Say;
use crate::base::sync::lock;
use crate::document::{Element, Located};
use crate::fulfilment::family::Family;
use crate::fulfilment::key::keys_in;
use crate::order::answer::{AnswerRecord, Says};
use crate::order::compare::identity::Identity;
use crate::order::legacy;
use crate::order::life::{Data, Plan};
use crate::order::queued::{FileId, QueuedOrder};
use crate::order::reason::Cause;
use crate::order::shipment::as_ordered;
use crate::order::shipment::promise::{Extent, Promise, Share, Standing};
use crate::settings::{Settings, Source, read_template};
use crate::store::answers::AnswerText;
use crate::store::{self, FileRecord, Outcome, Store};
use crate::template::{self, AnswerValues, Rendered, Template, Unrendered, Value, value_of};

/// The roots of the documents that are answers themselves.
const ANSWERS: [&str; 4] = [
    "/*[name() = ('receipt', 'orderResponse', 'OrderResponseSimple', 'despatchAdvice', 'ApplicationResponse', 'ReceiptAdvice', \
     'DISPATCHNOTIFICATION', 'RECEIPTACKNOWLEDGEMENT')]",
    "/*[name() = ('StandardBusinessDocument', 'OPENTRANS')]/*[name() = ('OrderResponse', 'OrderResponseSimple', 'DespatchAdvice', \
     'ApplicationResponse', 'DISPATCHNOTIFICATION')]",
    "/cXML[Response or Request/ConfirmationRequest or Request/ShipNoticeRequest or Request/StatusUpdateRequest]",
    "//ExchangedDocument[TypeCode = '231']",
];
const UBL_IN_ENVELOPE: &str = "/StandardBusinessDocument[*[contains(namespace(), ':ubl:')]]/StandardBusinessDocumentHeader/DocumentIdentification/InstanceIdentifier";

fn built_in(format: &str, says: Says) -> Option<&'static Template> {
    static FILES: Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/config/answers");
    static ALL: LazyLock<HashMap<&Path, Template>> = LazyLock::new(|| {
        let compile = |file: &'static include_dir::File| {
            let template =
                Template::new(&Path::new("built-in").join(file.path()), file.contents_utf8()?.into());
            Some((file.path(), template.unwrap_or_else(|why| panic!("{why}"))))
        };
        FILES.files().filter_map(compile).collect()
    });
    ["xml", "edi"]
        .iter()
        .find_map(|ending| ALL.get(Path::new(&format!("{format}-{}.{ending}", says.document().as_str()))))
}

/// The reply to a cXML post: about its `file` if it came that far, and else with what `reply` says.
pub fn built_in_cxml_reply(file: Option<&FileRecord>, reply: &Json) -> String {
    let answer = AnswerRecord::new(format!("od_{}", random::token()), Says::Receipt, "", 0, Timestamp::now());
    let file = file.map_or(Value::from(()), context::for_sender);
    let values = Context::of_answer(&answer, &[], None).with("file", file).with("reply", value_of(reply));
    let values = values.with("values", Value::from_object(AnswerValues::default())).into_value();
    let template = built_in("cxml", Says::Receipt).expect("it is built in");
    template.render(&values).expect("every value is escaped").text
}

/// The orders of one file, by their ids.
type OrdersInFile = HashMap<Option<String>, Vec<Located>>;

#[derive(Default)]
pub struct Writer {
    /// The sources' own templates, by source and kind of document.
    own: HashMap<(String, &'static str), Template>,
    /// Or answering each order of a large file would read that file each time.
    last_file: Mutex<Option<(FileId, Arc<OrdersInFile>)>>,
}

type Written = Result<AnswerText, Unrendered>;

impl Writer {
    pub fn new(settings: &Settings) -> Result<Self, String> {
        let mut writer = Self::default();
        for source in &settings.sources {
            let own = &source.answering.templates;
            for (says, path) in [
                (Says::Accepted, &own.accepted),
                (Says::Shipped, &own.shipped),
                (Says::Receipt, &own.receipt),
            ] {
                if let Some(path) = path {
                    writer
                        .use_template(source, says, path)
                        .map_err(|why| format!("source \"{}\": {why}", source.name))?;
                }
            }
        }
        Ok(writer)
    }

    pub fn use_template(&mut self, source: &Source, says: Says, path: &Path) -> Result<(), String> {
        let template = read_template(path)?;
        template::check(&template, &Context::sample(says.document(), source).into_value())?;
        self.own.insert((source.name.clone(), says.document().as_str()), template);
        Ok(())
    }

    fn own(&self, source: &Source, says: Says) -> Option<&Template> {
        self.own.get(&(source.name.clone(), says.document().as_str()))
    }

    pub fn receipt(
        &self,
        store: &mut Store,
        source: &Source,
        answer: &AnswerRecord,
    ) -> store::Result<Written> {
        let Some(file) = store::files::get(store, answer.file_id)? else {
            return Ok(Err(Unrendered::Skipped(Cause::FileWasPruned.into())));
        };
        let bytes = store::originals::get(store, file.id)?.unwrap_or_default();
        let root = Element::root_of_start(&source.reader, &bytes);
        let has = |path: &str| root.as_ref().is_some_and(|root| root.has(path));
        if file.mentions.is_empty() {
            let facts = FileWithoutOrder {
                is_answer: ANSWERS.into_iter().any(has),
                cites_our_answer: cites_our_answer(store, &file, &bytes)?,
                recent_rounds: store::files::deliveries_without_order(store, &file, due::LOOP_IS_WITHIN)?,
            };
            if let Some(why) = due::why_no_receipt(&facts) {
                return Ok(Err(Unrendered::Skipped(why.into())));
            }
        }
        let signs = [("ubl", UBL_IN_ENVELOPE), ("cxml", "/cXML"), ("x12", "/x12"), ("edifact", "/edifact")];
        let format = signs.into_iter().find(|(_, sign)| has(sign));
        let template = self
            .own(source, answer.says)
            .or_else(|| built_in(format.map_or("native", |(name, _)| name), answer.says));
        let secret_mark = random::token();
        let template = template.expect("each of these is built in");
        // Only a file that was not taken can have come before, and few templates ask.
        let came_before = file.replay_of.is_some()
            || (file.outcome != Outcome::Accepted
                && template.has_word("came_before")
                && store::files::has_come_lately(store, &file)?);
        let context = Context::new(answer, &[], source, &secret_mark).with_file(&file, root.as_ref());
        Ok(render(template, context.with("came_before", came_before.into()), secret_mark))
    }

    /// `data` is laid over what the order's stages have said of its goods.
    pub fn about_order(
        &self,
        store: &mut Store,
        (source, plan): (&Source, &Plan),
        answer: &AnswerRecord,
        queued: &QueuedOrder,
        data: Option<&Data>,
    ) -> store::Result<Written> {
        let goods = OwnGoods::of(queued, plan, answer.says, data);
        // EDI is answered in its own syntax, whichever mapping has read it.
        let mapping = source.reader.mappings.iter().find(|mapping| mapping.name == queued.format);
        let format = mapping
            .filter(|mapping| mapping.reads.is_edi())
            .map_or(&*queued.format, |mapping| mapping.reads.name());
        let format = if built_in(format, Says::Accepted).is_some() { format } else { "native" };
        let Some(template) = self.own(source, answer.says).or_else(|| built_in(format, answer.says)) else {
            let why = Cause::NoDespatchAdvice { format: format.into() }.into();
            let is_news =
                answer.is_correction || goods.is_ok_and(|goods| !goods.is_shipped_as_promised(queued));
            return Ok(Err(if is_news { Unrendered::Untold(why) } else { Unrendered::Skipped(why) }));
        };
        let goods = match goods {
            Ok(goods) => goods,
            Err(why) => return Ok(Err(Unrendered::Failed(Cause::WrongDataForLater { why }.for_operator()))),
        };
        let mut files = Vec::new();
        if template.has_word("original") || template.has_word("latest") {
            files.push(self.orders_in(store, source, queued.file_id)?);
            if answer.file_id != queued.file_id {
                files.push(self.orders_in(store, source, answer.file_id)?);
            }
        }
        let [original, latest] = [files.first(), files.last()].map(|file| find(file?, queued));

        let family = Family::of(store, queued)?;
        let agreed = match answer.says {
            Says::ChangeAccepted => as_agreed(store, queued, answer.file_id)?,
            _ => None,
        };
        let agreed = agreed.filter(|agreed| goods.are_asked_by(agreed, queued));
        let (asked, shares) = match &agreed {
            Some(order) => {
                let all =
                    Share { order, portions: as_ordered(order), standing: Standing::Told, is_own: true };
                (order.clone(), vec![all])
            }
            None => (as_asked_in_whole(store, &family, queued)?, goods.with_family(queued, &family, plan)),
        };
        let mut promise = match Promise::new(&asked, &shares, goods.document) {
            Ok(promise) => promise,
            Err(why) => return Ok(Err(Unrendered::Failed(why))),
        };
        if let Some(original) = original {
            for (line, id) in
                promise.lines.iter_mut().zip(legacy::recovered_line_ids(&asked, &original.order))
            {
                if let Some(id) = id {
                    line.line_id = id.into();
                }
            }
        }
        if answer.says == Says::Shipped {
            if queued.progress.remainder.is_some() {
                promise.lines.retain(|line| !line.own_ids.is_empty());
            }
            if promise.status == Extent::Refused {
                return Ok(Err(without_despatch(answer, &promise, &family)));
            }
        }
        let answers = family.answers(store, queued)?;
        let secret_mark = random::token();
        let context = Context::new(answer, &answers, source, &secret_mark)
            .with("order", value_of(&queued.clone().without_desk_notes()))
            .with("first_seq", family.earlier.first().unwrap_or(queued).seq.into())
            .with_promise(&promise, &goods.parcels, original, latest);
        Ok(render(template, context, secret_mark))
    }

    fn orders_in(
        &self,
        store: &mut Store,
        source: &Source,
        file_id: FileId,
    ) -> store::Result<Arc<OrdersInFile>> {
        if let Some((_, orders)) = lock(&self.last_file).as_ref().filter(|(last, _)| *last == file_id) {
            return Ok(orders.clone());
        }
        let bytes = store::originals::get(store, file_id)?.unwrap_or_default();
        let mut orders = OrdersInFile::new();
        for located in
            Element::root_of(&source.reader, &bytes).iter().flat_map(|root| root.orders(&source.reader))
        {
            orders.entry(located.order.id.clone()).or_default().push(located);
        }
        let orders = Arc::new(orders);
        *lock(&self.last_file) = (orders.len() > 1).then(|| (file_id, orders.clone()));
        Ok(orders)
    }
}

/// What becomes of the advice for a shipment that has nothing in it.
fn without_despatch(answer: &AnswerRecord, promise: &Promise, family: &Family) -> Unrendered {
    let is_only_put_off = promise.lines.iter().all(|line| line.short.is_zero());
    let has_rest = promise.lines.iter().any(|line| !line.outstanding.is_zero());
    if is_only_put_off && !answer.is_correction {
        Unrendered::Skipped(Cause::NothingShippedYet.into())
    } else if has_rest || answer.is_correction || !family.earlier.is_empty() {
        Unrendered::Untold(Cause::NothingShippedYet.into())
    } else {
        Unrendered::Failed(
            "nothing of the order was confirmed and packed, so there is no despatch to advise".into(),
        )
    }
}

/// By this an answer to an answer is known, whatever template it was made from.
fn cites_our_answer(store: &mut Store, file: &FileRecord, bytes: &[u8]) -> store::Result<bool> {
    const BYTES_SEARCHED: usize = 16 << 10;
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(BYTES_SEARCHED)]);
    for id in keys_in(&file.name).chain(keys_in(&start)) {
        if store::answers::get(store, id)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A change may name its order by another id, or its buyer in another way, but is then alone in its file.
fn find<'f>(file: &'f OrdersInFile, queued: &QueuedOrder) -> Option<&'f Located> {
    let with_id = file.get(&queued.order.id).or_else(|| file.values().next().filter(|_| file.len() == 1))?;
    let identity = Identity::of(&queued.source, &queued.order);
    with_id
        .iter()
        .rfind(|located| Identity::of(&queued.source, &located.order) == identity)
        .or(with_id.last())
}

fn render(template: &Template, context: Context, secret_mark: String) -> Written {
    let Rendered { text, kind } = template.render(&context.into_value())?;
    Ok(AnswerText { ending: kind.ending().into(), text, secret_mark })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_of_each_built_in_template_passes_the_check() {
        let folder = tempfile::tempdir().unwrap();
        let settings = Settings::of_text("", folder.path()).unwrap();
        for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/config/answers")).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                continue;
            }
            let is_named = |says: &Says| path.to_str().unwrap().contains(&format!("-{}.", says.as_str()));
            let says = [Says::Accepted, Says::Shipped, Says::Receipt].into_iter().find(is_named).unwrap();
            assert_eq!(Writer::default().use_template(&settings.sources[0], says, &path), Ok(()));
        }
    }
}
