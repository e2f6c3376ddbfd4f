//! The file through which the first process of a launched job tells the others its address and the
//! token. Only its owner can read it, and it is gone once all have joined.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use weser_controller::net::{Contact, NetError, Token};

const HEADING: &str = "weser rendezvous 1";
const LONGEST_FILE: u64 = 64 << 10;

/// The published file. It stays locked, which tells it from one that a killed run left behind.
pub(super) struct Rendezvous {
    path: PathBuf,
    _locked: File,
}

impl Rendezvous {
    pub fn publish(path: &Path, contact: &Contact) -> Result<Rendezvous, String> {
        let unusable = |error: io::Error| {
            format!("cannot write the rendezvous file {}: {error}", path.display())
        };
        remove_stale(path)?;
        // It is made for its owner alone, and appears under its name only when it is whole.
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut draft = tempfile::NamedTempFile::new_in(folder).map_err(unusable)?;
        write!(draft, "{HEADING}\n{}\n{}", contact.address, contact.token.reveal())
            .map_err(unusable)?;
        draft.as_file().sync_all().map_err(unusable)?;
        // Shared, so that it can still be read where locks are binding. Some file systems have none.
        drop(draft.as_file().try_lock_shared());
        let file = draft.persist_noclobber(path).map_err(|failure| unusable(failure.error))?;
        Ok(Rendezvous { path: path.to_owned(), _locked: file })
    }
}

impl Drop for Rendezvous {
    fn drop(&mut self) {
        drop(fs::remove_file(&self.path));
    }
}

/// The contact, or why there is none yet.
pub(super) fn look_up(path: &Path) -> Result<Result<Contact, String>, NetError> {
    let Some((_, text)) = open(path).map_err(NetError::Usage)? else {
        return Ok(Err(format!(
            "{} has not appeared; is its folder shared by all hosts?",
            path.display()
        )));
    };
    let (address, token) = text.split_once('\n').unwrap_or_default();
    Ok(Ok(Contact { address: address.to_owned(), token: Token::new(token)? }))
}

fn remove_stale(path: &Path) -> Result<(), String> {
    let Some((file, _)) = open(path)? else { return Ok(()) };
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(format!(
            "{} is in use by another run; name another with --rendezvous",
            path.display()
        ));
    }
    fs::remove_file(path).map_err(|error| format!("cannot replace {}: {error}", path.display()))
}

/// The file and what follows its heading, if there is a file.
fn open(path: &Path) -> Result<Option<(File, String)>, String> {
    let fault = |cause: &dyn std::fmt::Display| {
        format!("cannot use {} as the rendezvous file: {cause}", path.display())
    };
    // Opening a pipe would wait for ever.
    let opened = fs::metadata(path).and_then(|found| match found.is_file() {
        true => File::options().read(true).write(true).open(path),
        false => Err(io::Error::other("it is no plain file")),
    });
    let file = match opened {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        opened => opened.map_err(|error| fault(&error))?,
    };
    let mut bytes = Vec::new();
    (&file).take(LONGEST_FILE).read_to_end(&mut bytes).map_err(|error| fault(&error))?;
    let text =
        str::from_utf8(&bytes).ok().and_then(|text| text.strip_prefix(HEADING)?.strip_prefix('\n'));
    let text = text.ok_or_else(|| fault(&"it holds something else, and is left alone"))?.to_owned();
    check_privacy(&file).map_err(|error| fault(&error))?;
    Ok(Some((file, text)))
}

/// Whoever could write the file could lure the hosts into a run of their own.
#[cfg(unix)]
fn check_privacy(file: &File) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    let (found, own) = (file.metadata()?, tempfile::tempfile()?.metadata()?);
    if found.uid() != own.uid() || found.mode() & 0o077 != 0 {
        return Err(io::Error::other(
            "it belongs to another user, or others may read or write it; remove it",
        ));
    }
    Ok(())
}

#[cfg(not(unix))]
fn check_privacy(_: &File) -> io::Result<()> {
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_start_of_a_huge_file_is_read() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        writeln!(file, "{HEADING}").unwrap();
        file.as_file().set_len(64 << 20).unwrap();
        let (_, text) = open(file.path()).unwrap().unwrap();
        assert_eq!(HEADING.len() + 1 + text.len(), 64 << 10);
    }
}
