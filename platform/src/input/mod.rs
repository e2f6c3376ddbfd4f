//! What a scenario gives a model, and how a model says that it is wrong.

mod text;

use std::fmt;
use std::sync::Arc;

use anyhow::{Error, Result, anyhow};
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer};

/// The name by which an [`InputFile`] asks the scenario's reader for a file instead of a string.
pub const ONE_FILE: &str = "weser::InputFile";

/// A file that a scenario names. Use it as the type of a parameter.
///
/// A path in a scenario file is relative to that file, and one on the command line to the current
/// folder. A file may have up to 1 GiB.
#[derive(Clone)]
pub struct InputFile(Arc<(String, Vec<u8>)>);

impl InputFile {
    /// A file that exists only in memory, as in a test.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> InputFile {
        InputFile(Arc::new((name.into(), bytes.into())))
    }

    /// Its path, for messages. On another host there is no such file.
    pub fn name(&self) -> &str {
        &self.0.0
    }

    /// Its bytes as they are.
    pub fn bytes(&self) -> &[u8] {
        &self.0.1
    }

    /// Its text, with `\n` for every line end and without a byte-order mark. It may be in UTF-8 or
    /// UTF-16; anything else is read as Windows-1252, with a warning.
    pub fn text(&self) -> Result<String> {
        text::decode(self.bytes(), self.name()).map_err(|(line, cause)| self.error(line, cause))
    }

    /// An error at a line of this file, counted from 1, for a model to return.
    pub fn error(&self, line: usize, cause: impl fmt::Display) -> Error {
        anyhow!("{}:{line}: {cause}", self.name())
    }
}

impl fmt::Debug for InputFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} bytes)", self.name(), self.bytes().len())
    }
}

impl<'de> Deserialize<'de> for InputFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<InputFile, D::Error> {
        let file = request_files(deserializer, ONE_FILE)?.pop();
        file.ok_or_else(|| de::Error::custom("expected a file's path in quotes"))
    }
}

/// Asks the scenario's reader for the files that a path stands for. `kind` says how it finds them.
pub fn request_files<'de, D: Deserializer<'de>>(
    deserializer: D,
    kind: &'static str,
) -> Result<Vec<InputFile>, D::Error> {
    struct FilesVisitor;

    impl<'de> Visitor<'de> for FilesVisitor {
        type Value = Vec<InputFile>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an input file, which cannot be part of a flattened or untagged value")
        }

        fn visit_map<M: de::MapAccess<'de>>(self, mut map: M) -> Result<Vec<InputFile>, M::Error> {
            let mut files = Vec::new();
            while let Some((name, bytes)) = map.next_entry::<String, serde_bytes::ByteBuf>()? {
                files.push(InputFile::new(name, bytes.into_vec()));
            }
            Ok(files)
        }
    }

    deserializer.deserialize_newtype_struct(kind, FilesVisitor)
}

/// An error about a parameter's value, for a model to return. The user is told the file and line,
/// or the flag, that set it. A key within a table or a list is dotted, as in `closures.0.at`.
pub fn bad_parameter(key: &str, cause: impl fmt::Display) -> Error {
    BadParameter { key: key.to_owned(), cause: cause.to_string() }.into()
}

/// What [`bad_parameter`] makes.
#[derive(Debug, thiserror::Error)]
#[error("`{key}`: {cause}")]
pub struct BadParameter {
    /// The parameter's dotted key.
    pub key: String,
    cause: String,
}
