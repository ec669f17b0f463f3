//! `render`: trying a template or an answer, and sending nothing.

use std::io::Write;

use super::args::RenderOptions;
use super::failure::{Done, Failure, remark};
use super::shell::Shell;
use crate::base::text::{file_name, quoted};
use crate::desk::Preview;
use crate::order::answer::Says;
use crate::settings::Settings;
use crate::template::Unrendered;

pub fn render(shell: &mut Shell, options: RenderOptions) -> Done {
    let settings = shell.settings()?;
    let mut preview = preview(shell, &settings, &options)?;
    let template = options.template.as_deref();
    let texts = match options.says {
        Some(says) => preview.answers(&settings, says, template, options.data.as_ref())?,
        None => preview.payloads(template.expect("the arguments need one or the other"))?,
    };
    for text in texts {
        match text {
            Ok(text) => shell.out.write_all(text.as_bytes())?,
            Err(Unrendered::Skipped(why) | Unrendered::Untold(why)) => {
                remark(&format!("nothing would be sent: {why}"))
            }
            Err(why) => return Err(Failure::Usage(why.to_string())),
        }
    }
    Ok(())
}

fn preview(shell: &Shell, settings: &Settings, options: &RenderOptions) -> Result<Preview, Failure> {
    if let Some(seq) = options.seq {
        return Ok(Preview::of_order(shell.open()?.1, settings, seq)?);
    }
    let path = options.file.as_deref().expect("the arguments need one or the other");
    let bytes = std::fs::read(path)
        .map_err(|error| Failure::Usage(format!("cannot read {}: {error}", path.display())))?;
    let source = options.source.as_deref().unwrap_or(&settings.sources[0].name);
    let (preview, file) =
        Preview::of_file(settings, source, file_name(path.file_name().unwrap_or_default()), bytes)?;
    if options.says != Some(Says::Receipt)
        && let Some(error) = file.first_error()
    {
        remark(&format!("{} would be refused: {error}", quoted(&file.name)));
        return Err(Failure::HasErrors);
    }
    Ok(preview)
}
