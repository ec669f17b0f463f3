//! A drop folder: which of its files are taken, and how they are read.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use super::answering::Answering;
use super::complaint::{Checked, Within};
use super::load::Origin;
use super::rules::Library;
use super::{OnChange, OnLookalike, OnResend, TestOrders, schema, tables};
use crate::document::{self, Mapping, Reader};
use crate::order::check::lookups::Lookups;
use crate::template::Template;

/// Endings that upload tools give a file until it is whole.
const TEMPORARY_ENDINGS: [&str; 7] = ["tmp", "temp", "part", "partial", "filepart", "crdownload", "swp"];

/// Why a file is left alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ignored {
    Hidden,
    Temporary,
    Marker,
    Excluded,
    NotIncluded,
}

impl Ignored {
    pub fn as_str(self) -> &'static str {
        ["hidden", "a temporary name", "a done marker", "matches `exclude`", "does not match `include`"]
            [self as usize]
    }
}

pub struct Source {
    pub name: String,
    pub dir: PathBuf,
    pub recursive: bool,
    pub test_orders: TestOrders,
    pub changes: OnChange,
    pub resends: OnResend,
    pub lookalikes: OnLookalike,
    pub reuse_ids_after: Option<Duration>,
    pub reader: Reader,
    /// What is wrong with its mappings or tables, which the reader then lacks.
    fault: Option<String>,
    pub answering: Answering,
    /// Its globs as they are written.
    pub selection: String,
    pub included: Vec<String>,
    pub expect_every: Option<Duration>,
    done_marker: Option<String>,
    include: GlobSet,
    exclude: GlobSet,
}

impl Source {
    pub(super) fn new(
        written: &schema::Source,
        rules: &Library,
        origin: &Origin,
        most_bytes: u64,
    ) -> Checked<Self> {
        let encoding = written.encoding.as_deref().map(|label| {
            let unknown =
                || format!("encoding: \"{label}\" is not known; try utf-8, windows-1252 or shift_jis");
            document::encoding_by_label(label).ok_or_else(unknown)
        });
        let encoding = encoding.transpose()?;
        let is_ending =
            |marker: &String| marker.len() > 1 && marker.starts_with('.') && !marker.contains('/');
        if !written.done_marker.iter().all(is_ending) {
            return Err("done_marker: give the marker's ending, with its point, as in \".done\"".into());
        }
        if written.resends == OnResend::Change && written.changes == OnChange::Reject {
            return Err("resends: a resend cannot be a change while `changes` is \"reject\"".into());
        }
        if written.reuse_ids_after.is_some_and(|span| span.0 < Duration::from_secs(86_400)) {
            return Err("reuse_ids_after: it is held against the dates of orders, so give a day or more, as in \"300d\"".into());
        }
        if written.expect_every.is_some_and(|span| span.0.is_zero()) {
            return Err("expect_every: give a time above zero, as in \"3d\"".into());
        }
        let read_files = || -> Checked<_> {
            let mappings =
                written.mappings.iter().map(|path| read_mapping(path)).collect::<Checked<Vec<_>>>()?;
            Ok((
                mappings,
                if origin.skips_tables { Default::default() } else { tables::read(written, encoding)? },
            ))
        };
        let ((mappings, of_files), fault) = match read_files() {
            Ok(read) => (read, None),
            Err(why) if origin.bears_faults => {
                (Default::default(), Some(format!("source \"{}\": {why}", written.name)))
            }
            Err(why) => return Err(why),
        };
        let (ships_to_buyer, unknown_items) = (written.ship_to_buyer, written.unknown_items);
        Ok(Self {
            fault,
            name: written.name.clone(),
            dir: written.dir.clone().unwrap_or_default(),
            recursive: written.recursive,
            test_orders: written.test_orders,
            changes: written.changes,
            resends: written.resends,
            lookalikes: written.lookalikes,
            reuse_ids_after: written.reuse_ids_after.map(|span| span.0),
            answering: Answering::new(written)?,
            selection: [written.include.join("\0"), written.exclude.join("\0")].join("\n"),
            included: written.include.clone(),
            expect_every: written.expect_every.map(|span| span.0),
            done_marker: written.done_marker.clone(),
            include: globs(&[&written.include[..], &origin.include].concat()).within("include")?,
            exclude: globs(&written.exclude).within("exclude")?,
            reader: Reader {
                source: Some(written.name.clone()),
                locale: written.locale.as_deref().map(str::parse).transpose().within("locale")?,
                encoding,
                mappings,
                timezone: written
                    .timezone
                    .as_deref()
                    .map(timezone)
                    .transpose()
                    .within("timezone")?
                    .map(Into::into),
                rules: rules.chain_for(written)?,
                refuses_tests: written.test_orders == TestOrders::Reject,
                reads_changes: written.changes != OnChange::Reject,
                is_partial: written.partial,
                lookups: Lookups { of_files, ships_to_buyer, unknown_items, ..Lookups::default() }.into(),
                most_bytes: Some(most_bytes),
                ..Reader::default()
            },
        })
    }

    /// An error says why its files cannot be read as its settings ask.
    pub fn sound_reader(&self) -> Result<&Reader, &str> {
        self.fault.as_deref().map_or(Ok(&self.reader), Err)
    }

    /// Why the file at `path`, relative to the folder, is left alone; `None` if it is taken.
    pub fn reason_to_ignore(&self, path: &Path) -> Option<Ignored> {
        let name = path.file_name().unwrap_or_default();
        let matches = |globs: &GlobSet| globs.is_match(name) || (name != path && globs.is_match(path));
        if path.iter().any(|part| part.as_bytes().starts_with(b".")) {
            Some(Ignored::Hidden)
        } else if path.iter().any(is_temporary) {
            Some(Ignored::Temporary)
        } else if self.is_marker(path) {
            Some(Ignored::Marker)
        } else if matches(&self.exclude) {
            Some(Ignored::Excluded)
        } else if !matches(&self.include) {
            Some(Ignored::NotIncluded)
        } else {
            None
        }
    }

    pub fn has_markers(&self) -> bool {
        self.done_marker.is_some()
    }

    pub fn is_marker(&self, path: &Path) -> bool {
        self.done_marker
            .as_ref()
            .is_some_and(|ending| path.as_os_str().as_bytes().ends_with(ending.as_bytes()))
    }

    /// The names of which one must exist before `name` is read: none, or `a.xml.done` and `a.done`.
    pub fn markers_of(&self, name: &OsStr) -> Vec<OsString> {
        let bases = [name, Path::new(name).file_stem().unwrap_or(name)];
        let marked = |ending: &String| bases.map(|base| [base, ending.as_ref()].into_iter().collect());
        self.done_marker.iter().flat_map(marked).collect()
    }
}

/// From the system's own list, which its updates keep current.
fn timezone(name: &str) -> Checked<tz::TimeZone> {
    let is_name = name.starts_with(char::is_alphabetic) && !name.contains('.');
    let zone = is_name.then(|| tz::TimeZone::from_posix_tz(&format!(":{name}")).ok()).flatten();
    zone.ok_or_else(|| {
        format!(
            "\"{name}\" is not known; give a name such as Europe/Berlin, and see that tzdata is installed"
        )
    })
}

fn is_temporary(name: &OsStr) -> bool {
    let ending = Path::new(name).extension().unwrap_or_default();
    name.as_bytes().starts_with(b"~")
        || name.as_bytes().ends_with(b"~")
        || TEMPORARY_ENDINGS.iter().any(|temporary| ending.eq_ignore_ascii_case(temporary))
}

fn globs(patterns: &[String]) -> Result<GlobSet, globset::Error> {
    let mut set = GlobSetBuilder::new();
    for pattern in patterns {
        set.add(GlobBuilder::new(pattern).case_insensitive(true).build()?);
    }
    set.build()
}

pub fn read_mapping(path: &Path) -> Checked<Mapping> {
    super::load::read_text(path)?.parse().map_err(|why| format!("{}:{why}", path.display()))
}

pub fn read_template(path: &Path) -> Checked<Template> {
    Template::new(path, super::load::read_text(path)?)
}
