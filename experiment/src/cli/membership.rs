//! What makes a process part of a run: the token, and being the same program.

use weser_controller::net::{Membership, Token};
use xxhash_rust::xxh3::xxh3_64;

use super::Exit;
use super::arguments::Joining;

pub(super) const TOKEN_VARIABLE: &str = "WESER_TOKEN";

/// The token comes through the environment, since arguments are visible to all of a machine's users.
pub(super) fn token_from_environment() -> Result<Token, Exit> {
    let advice =
        "give the controller and all hosts the same one, such as from `openssl rand -hex 32`";
    let text = std::env::var(TOKEN_VARIABLE)
        .map_err(|_| Exit::BadInput(format!("{TOKEN_VARIABLE} is not set; {advice}")))?;
    Token::new(text.trim())
        .map_err(|error| Exit::BadInput(format!("{TOKEN_VARIABLE}: {error}; {advice}")))
}

pub(super) fn membership(joining: &Joining) -> Result<Membership, Exit> {
    let Joining { join_timeout, ref run_name } = *joining;
    Ok(Membership { build: build_name()?, join_timeout, run_name: run_name.clone() })
}

pub(super) fn build_name() -> Result<String, Exit> {
    let program = std::fs::read(own_program()?).map_err(|error| {
        Exit::Failed(format!("cannot read this program to name its build: {error}"))
    })?;
    Ok(format!("weser {} build {:016x}", env!("CARGO_PKG_VERSION"), xxh3_64(&program)))
}

pub(super) fn own_program() -> Result<std::path::PathBuf, Exit> {
    std::env::current_exe()
        .map_err(|error| Exit::Failed(format!("cannot find this program: {error}")))
}
