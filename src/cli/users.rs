//! `user add`, `user token`, `user list` and `user remove`.

use std::io::{self, IsTerminal};

use serde_json::json;

use super::args::UserCommand;
use super::failure::{Done, Failure};
use super::shell::Shell;
use crate::desk::users;
use crate::output::table::Table;
use crate::store::Store;
use crate::store::users::User;

pub fn user(shell: &mut Shell, command: UserCommand) -> Done {
    match command {
        UserCommand::Add { name, role, no_password } => {
            // Users may be added before the first run.
            let mut store = Store::create(&shell.settings()?)?;
            let password = if no_password { None } else { Some(ask_for_password()?) };
            let name = users::add(&mut store, &name, role, password.as_deref())?;
            shell.tell(&json!({"name": name, "role": role}), &format!("Added {name} as a {}", role.as_str()))
        }
        UserCommand::Token { name } => {
            let token = users::new_token(&mut shell.open()?.1, &name)?;
            shell.tell(&json!({"name": name, "token": token}), &token)
        }
        UserCommand::List => list(shell),
        UserCommand::Remove { name } => {
            users::remove(&mut shell.open()?.1, &name)?;
            shell.tell(
                &json!({"name": name, "removed": true}),
                &format!("Removed {name}, whose logins and token have ended"),
            )
        }
    }
}

fn ask_for_password() -> Result<String, Failure> {
    let unread = |error| Failure::Usage(format!("cannot read the password: {error}"));
    if !io::stdin().is_terminal() {
        let mut line = String::new();
        io::stdin().read_line(&mut line).map_err(unread)?;
        return Ok(line.trim_end_matches(['\r', '\n']).into());
    }
    let password = rpassword::prompt_password("Password: ").map_err(unread)?;
    if rpassword::prompt_password("Once more: ").map_err(unread)? != password {
        return Err(Failure::Usage("the two passwords differ, so no user was added".into()));
    }
    Ok(password)
}

fn list(shell: &mut Shell) -> Done {
    let users = users::all(&mut shell.open()?.1)?;
    if shell.json {
        for User { name, role, password_hash, has_token } in users {
            let has_password = password_hash.is_some();
            shell.tell(
                &json!({"name": name, "role": role, "has_password": has_password, "has_token": has_token}),
                "",
            )?;
        }
        return Ok(());
    }
    let mut table = Table::new(&mut shell.out, ["USER", "ROLE", "PASSWORD", "TOKEN"], shell.look);
    let word = |has: bool| if has { "yes" } else { "no" }.to_owned();
    for User { name, role, password_hash, has_token } in users {
        table.add([name, role.as_str().into(), word(password_hash.is_some()), word(has_token)])?;
    }
    Ok(table.draw()?)
}
