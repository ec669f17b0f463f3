//! Refusing folders that would feed on each other.
//!
//! Every command loads the settings, so no share is touched for this. Links on a local disk count
//! as where they lead.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Source;
use super::complaint::Checked;
use crate::base::mounts::Mounts;

/// A folder that the daemon writes to.
pub struct Output<'a> {
    pub what: &'static str,
    pub dir: &'a Path,
}

/// `outputs` start with the archive.
pub fn check(sources: &[Arc<Source>], outputs: &[Output]) -> Checked<()> {
    let mounts = Mounts::current();
    let source_dirs: Vec<_> = sources.iter().map(|source| mounts.resolve(&source.dir)).collect();
    let output_dirs: Vec<_> = outputs.iter().map(|output| mounts.resolve(output.dir)).collect();
    let sees = |index: usize, folder: &PathBuf| {
        source_dirs[index] == *folder || (sources[index].recursive && folder.starts_with(&source_dirs[index]))
    };
    for (index, source) in sources.iter().enumerate() {
        let name = &source.name;
        let overlaps = |&other: &usize| sees(index, &source_dirs[other]) || sees(other, &source_dirs[index]);
        if let Some(other) = (0..index).find(overlaps) {
            let other = &sources[other].name;
            return Err(format!(
                "the sources \"{other}\" and \"{name}\" overlap; give each a folder of its own"
            ));
        }
        let is_in_archive = source_dirs[index].starts_with(&output_dirs[0]);
        if let Some(found) = output_dirs.iter().position(|dir| is_in_archive || sees(index, dir)) {
            let Output { what, dir } = outputs[found];
            return Err(format!(
                "{what}, {}, overlaps source \"{name}\", so its files would be taken again; move it",
                dir.display()
            ));
        }
    }
    Ok(())
}
