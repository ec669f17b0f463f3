//! `render`: trying a template or an answer, and sending nothing.

use std::io::Write;
use std::sync::Arc;

use super::args::RenderOptions;
use super::failure::{Done, Failure, remark};
use super::shell::Shell;
use crate::base::text::quoted;
use crate::desk::{self, DeskError, Submission, SubmitError};
use crate::fulfilment::OrderTemplate;
use crate::fulfilment::answer::{Writer, outbox};
use crate::intake::IntakeOptions;
use crate::order::answer::Says;
use crate::order::queued::{FileId, QueuedOrder};
use crate::settings::{Action, Settings, Source};
use crate::store::{self, Store};
use crate::template::Unrendered;

const KEY: &str = "od_00000000000000000000000000000000";

/// What there is to render for.
struct Subject {
    store: Store,
    source: Arc<Source>,
    file_id: FileId,
    orders: Vec<QueuedOrder>,
}

pub fn render(shell: &mut Shell, options: RenderOptions) -> Done {
    let settings = shell.settings()?;
    let Subject { mut store, source, file_id, orders } = subject(shell, &settings, &options)?;
    let Some(says) = options.says else {
        let path = options.template.expect("the arguments need one or the other");
        let template = OrderTemplate::read(&path).map_err(Failure::Usage)?;
        return orders.iter().try_for_each(|order| {
            print(shell, template.render(order, KEY, None).map(|rendered| rendered.text))
        });
    };

    let mut writer = Writer::new(&settings).map_err(Failure::Usage)?;
    if let Some(path) = &options.template {
        writer.use_template(&source, says, path).map_err(Failure::Usage)?;
    }
    if says == Says::Receipt {
        let answer =
            crate::order::answer::AnswerRecord::new(KEY.into(), says, &source.name, file_id, store.now()?);
        return print(shell, writer.receipt(&mut store, &source, &answer)?.map(|text| text.masked()));
    }
    let from = settings.stages.iter().find_map(|stage| match &stage.action {
        Some(Action::Answer { says: of_stage, from }) if *of_stage == says.document() => from.as_deref(),
        _ => None,
    });
    for order in &orders {
        let answer = outbox::for_stage(&mut store, order, says, KEY.into())?;
        let data =
            options.data.clone().map_or_else(|| outbox::data_for(&settings, order, says, from), Into::into);
        print(
            shell,
            writer.about_order(&mut store, &source, &answer, order, &data)?.map(|text| text.masked()),
        )?;
    }
    Ok(())
}

fn subject(shell: &Shell, settings: &Settings, options: &RenderOptions) -> Result<Subject, Failure> {
    let source_named =
        |name: &str| settings.source(name).cloned().ok_or_else(|| SubmitError::NoSuchSource(name.into()));
    if let Some(seq) = options.seq {
        let mut store = shell.open()?.1;
        let order = store::orders::get(&mut store, seq)?.ok_or(DeskError::unknown_order(seq))?;
        return Ok(Subject {
            store,
            source: source_named(&order.source)?,
            file_id: order.file_id,
            orders: vec![order],
        });
    }
    // The file takes the usual way, into a queue that is kept nowhere.
    let path = options.file.as_deref().expect("the arguments need one or the other");
    let bytes = std::fs::read(path)
        .map_err(|error| Failure::Usage(format!("cannot read {}: {error}", path.display())))?;
    let source = source_named(options.source.as_deref().unwrap_or(&settings.sources[0].name))?;
    let name = crate::base::text::file_name(path.file_name().unwrap_or_default());
    let mut store = Store::empty()?;
    let submission = Submission {
        source: &source,
        name,
        bytes,
        enclosures: Vec::new(),
        actor: "intake",
        replay_of: None,
        options: IntakeOptions::default(),
    };
    let receipt = desk::submit(&mut store, settings, submission)?.receipt;
    if let Some(error) = receipt.first_error().filter(|_| options.says != Some(Says::Receipt)) {
        remark(&format!("{} would be refused: {error}", quoted(&receipt.name)));
        return Err(Failure::HasErrors);
    }
    let mut orders = Vec::new();
    for &seq in &receipt.orders {
        orders.extend(store::orders::get(&mut store, seq)?);
    }
    Ok(Subject { store, source, file_id: receipt.id, orders })
}

fn print(shell: &mut Shell, text: Result<String, Unrendered>) -> Done {
    match text {
        Ok(text) => shell.out.write_all(text.as_bytes())?,
        Err(Unrendered::Skipped(why)) => remark(&format!("nothing would be sent: {why}")),
        Err(why) => return Err(Failure::Usage(why.to_string())),
    }
    Ok(())
}
