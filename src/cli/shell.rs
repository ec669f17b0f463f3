//! What every command has to hand: the settings, the queue and the output.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use super::failure::{Done, Failure, remark};
use crate::output::table::Look;
use crate::settings::{Origin, Settings, stray_variables};
use crate::store::Store;

pub struct Shell {
    pub origin: Origin,
    pub json: bool,
    pub look: Look,
    pub out: BufWriter<Stdout>,
}

impl Shell {
    pub fn new(origin: Origin, json: bool) -> Self {
        let look = Look {
            terminal: io::stdout().is_terminal(),
            colour: anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
        };
        Self { origin, json, look, out: BufWriter::with_capacity(64 << 10, io::stdout()) }
    }

    pub fn settings(&self) -> Result<Settings, Failure> {
        // A variable that is meant to name the queue, and does not, would have the command act on another.
        for stray in stray_variables().iter().filter(|stray| stray.resembles_setting) {
            remark(&stray.warning);
        }
        Ok(Settings::load(&self.origin)?)
    }

    /// The settings and their queue. Before the first run there is none, and it counts as empty.
    pub fn open(&self) -> Result<(Settings, Store), Failure> {
        let settings = self.settings()?;
        let mut store = match Store::open(&settings)? {
            Some(store) => store,
            None => {
                remark(&format!(
                    "there is no queue in {} yet; `orderdrop run` makes one",
                    settings.place_of_queue()
                ));
                Store::empty()?
            }
        };
        if !self.origin.skips_tables {
            crate::desk::tables::refresh_all(&mut store, &settings)?;
        }
        Ok((settings, store))
    }

    /// Prints `value` if JSON is asked for, and else `words`.
    pub fn tell(&mut self, value: &impl serde::Serialize, words: &str) -> Done {
        Ok(if self.json {
            crate::output::write_json_line(&mut self.out, value)
        } else {
            writeln!(self.out, "{words}")
        }?)
    }
}

/// Who is typing, for the history: the person who logged in, and not the account that `sudo` has led to.
pub fn actor() -> String {
    let name_of = |id: u32| Some(uzers::get_user_by_uid(id)?.name().to_string_lossy().into_owned());
    let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let own_id = rustix::process::getuid().as_raw();
    let name = ["SUDO_USER", "USER", "LOGNAME"].into_iter().find_map(variable).or_else(|| name_of(own_id));
    // After `sudo -i` or `su` only the kernel still knows.
    let logged_in = || name_of(std::fs::read_to_string("/proc/self/loginuid").ok()?.trim().parse().ok()?);
    let name = if name.as_deref() == Some("root") { logged_in().or(name) } else { name };
    name.map_or(format!("uid {own_id}"), |name| crate::base::text::brief(&name))
}
