//! `map`: a draft mapping for a sample.

use std::io::Write;
use std::path::Path;

use super::check;
use super::failure::{Done, Failure, remark};
use super::shell::Shell;
use crate::base::text::printable;
use crate::document::{Draft, NoDraft};

pub fn map(shell: &mut Shell, sample: &Path, source: Option<&str>) -> Done {
    let settings = shell.settings()?;
    let reader = check::reader_of_source(&settings, source)?;
    let shown = printable(&sample.display().to_string()).into_owned();
    let bytes = check::read(sample, settings.intake.max_file_bytes)
        .map_err(|error| Failure::Usage(format!("cannot read {shown}: {error}")))?;
    let name = Draft::name_for(&sample.file_stem().unwrap_or_default().to_string_lossy());
    match Draft::of(&reader, &bytes, &Default::default()) {
        Ok(draft) => {
            let next = format!(
                "# Next, save this as {name}.toml, settle what is unsure or not found, and try it:\n\
                 #   orderdrop check --explain --mapping {name}.toml {shown}\n\
                 # Then add mappings = [\"{name}.toml\"] to the partner's source, and run `orderdrop reload`.\n"
            );
            Ok(write!(shell.out, "{}\n{next}", draft.to_toml(&name))?)
        }
        Err(NoDraft::Needless { format }) => Ok(writeln!(
            shell.out,
            "# {shown} needs no mapping, since it is read as {format}. Try: orderdrop check {shown}"
        )?),
        Err(NoDraft::Unreadable) => {
            remark(&format!(
                "{shown} is no sound XML, JSON or table, or is packed; `orderdrop check {shown}` says more"
            ));
            Err(Failure::HasErrors)
        }
    }
}
