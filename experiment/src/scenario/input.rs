//! Input files. A model gets them through its parameters, so that they can go to other hosts.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{Error, Result, anyhow};

const INPUT_LIMIT: u64 = 1 << 30;
/// The name by which an [`InputFile`] asks the scenario's reader for a file instead of a string.
pub(super) const MARKER: &str = "weser::InputFile";

/// A file that a scenario names. Use it as the type of a parameter.
///
/// A path in a scenario file is relative to that file, and one on the command line to the current
/// folder. A file may have up to 1 GiB.
#[derive(Clone)]
pub struct InputFile(Arc<Contents>);

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Contents {
    pub name: String,
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

impl InputFile {
    /// Its path, for messages. On another host there is no such file.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its bytes as they are.
    pub fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// Its text, with `\n` for every line end and without a byte-order mark. It may be in UTF-8 or
    /// UTF-16; anything else is read as Windows-1252, with a warning.
    pub fn text(&self) -> Result<String> {
        super::text::decode(self.bytes(), self.name())
            .map_err(|(line, cause)| self.error(line, cause))
    }

    /// An error at a line of this file, counted from 1, for a model to return.
    pub fn error(&self, line: usize, cause: impl fmt::Display) -> Error {
        anyhow!("{}:{line}: {cause}", self.name())
    }

    pub(super) fn read(path: &Path, limit: u64) -> Result<InputFile, String> {
        Contents::read(path, limit).map(|contents| InputFile(Arc::new(contents)))
    }
}

impl Contents {
    fn read(path: &Path, limit: u64) -> Result<Contents, String> {
        let name = path.display().to_string();
        let unreadable = |error: std::io::Error| format!("cannot read {name}: {error}");
        let too_large = || format!("{name} is larger than the limit of {} MiB", limit >> 20);
        let file = std::fs::File::open(path).map_err(unreadable)?;
        if file.metadata().map_err(unreadable)?.len() > limit {
            return Err(too_large());
        }
        // A pipe or a device has no length to ask for.
        let mut bytes = Vec::new();
        if file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit {
            return Err(too_large());
        }
        Ok(Contents { name, bytes })
    }
}

impl fmt::Debug for InputFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} bytes)", self.name(), self.bytes().len())
    }
}

impl<'de> Deserialize<'de> for InputFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<InputFile, D::Error> {
        struct FileVisitor;

        impl<'de> Visitor<'de> for FileVisitor {
            type Value = InputFile;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an input file, which cannot be part of a flattened or untagged value")
            }

            fn visit_map<M: de::MapAccess<'de>>(self, mut map: M) -> Result<InputFile, M::Error> {
                let entry = map.next_entry::<String, serde_bytes::ByteBuf>()?;
                let (name, bytes) = entry.ok_or_else(|| de::Error::invalid_length(0, &self))?;
                Ok(InputFile(Arc::new(Contents { name, bytes: bytes.into_vec() })))
            }
        }

        deserializer.deserialize_newtype_struct(MARKER, FileVisitor)
    }
}

/// The files that a model has asked for, each under the key that names it. A host gets them from
/// the controller and keeps them in memory, so their names never touch its disk.
#[derive(Serialize, Deserialize)]
pub(crate) struct Inputs {
    files: RefCell<BTreeMap<String, Contents>>,
    #[serde(skip)]
    may_read_disk: bool,
}

impl Inputs {
    pub fn from_disk() -> Inputs {
        Inputs { files: RefCell::default(), may_read_disk: true }
    }

    pub(super) fn with_file<R>(
        &self,
        key: &str,
        path: &Path,
        take: impl FnOnce(&Contents) -> R,
    ) -> Result<R, String> {
        let mut files = self.files.borrow_mut();
        if self.may_read_disk && !files.contains_key(key) {
            files.insert(key.to_owned(), Contents::read(path, INPUT_LIMIT)?);
        }
        files.get(key).map(take).ok_or_else(|| "the controller did not send this file".to_owned())
    }
}
