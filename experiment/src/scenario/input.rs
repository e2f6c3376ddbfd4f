//! Reading input files. A model gets them through its parameters, so that they can go to other hosts.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use weser_logistics::NetworkFiles;

use crate::InputFile;

pub(super) const INPUT_LIMIT: u64 = 1 << 30;

/// What a parameter's path stands for.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    OneFile,
    /// A road network's file or folder, with the files that belong to it.
    Network,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Contents {
    pub name: String,
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

impl Contents {
    pub fn read(path: &Path, limit: u64) -> Result<Contents, String> {
        let name = path.display().to_string();
        let unreadable = |error: std::io::Error| match std::env::current_dir() {
            Ok(folder) if path.is_relative() => {
                format!("cannot read {name}: {error}; the working folder is {}", folder.display())
            }
            _ => format!("cannot read {name}: {error}"),
        };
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

    pub fn into_file(self) -> InputFile {
        InputFile::new(self.name, self.bytes)
    }
}

impl Wanted {
    pub fn read(self, path: &Path) -> Result<Vec<Contents>, String> {
        if let Some(fault) = windows_fault(path) {
            return Err(fault);
        }
        let paths = match self {
            Wanted::OneFile => vec![path.to_owned()],
            Wanted::Network => network_paths(path)?,
        };
        paths.iter().map(|path| Contents::read(path, INPUT_LIMIT)).collect()
    }
}

/// Why a path that was written for Windows names no file here, if that is the cause.
fn windows_fault(path: &Path) -> Option<String> {
    let name = path.to_string_lossy();
    let has_drive = |part: &str| matches!(part.as_bytes(), [_, b':'] | [_, b':', b'\\', ..]);
    if path.exists() {
        None
    } else if name.contains(char::is_control) {
        Some(format!(
            "cannot read {name:?}: in double quotes a backslash starts an escape; write a Windows \
             path in single quotes or with `/`"
        ))
    } else if !cfg!(windows) && name.split('/').any(has_drive) {
        Some(format!(
            "cannot read {name}: this is a Windows path with a drive, which this machine does not \
             have; give the file's path here, or one relative to the scenario"
        ))
    } else {
        None
    }
}

fn network_paths(path: &Path) -> Result<Vec<PathBuf>, String> {
    std::fs::metadata(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    let inner = path.join(NetworkFiles::INNER_FOLDER);
    if inner.join("edges.csv").is_file() {
        return network_paths(&inner);
    }
    let (folder, named) = match (path.is_dir(), path.parent(), path.file_name()) {
        (true, ..) => (path, None),
        (false, Some(folder), Some(name)) if let Some(name) = name.to_str() => (folder, Some(name)),
        _ => return Ok(vec![path.to_owned()]),
    };
    // A file's folder need not be readable for the file to be.
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut listing: Vec<_> =
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    listing.sort();
    let names = NetworkFiles::choose(named, &listing)
        .map_err(|cause| format!("{}: {cause}", path.display()))?;
    Ok(names.into_iter().map(|name| folder.join(name)).collect())
}

/// The files that a model has asked for, under the keys that name them. A host gets them from the
/// controller and keeps them in memory, so their names never touch its disk.
#[derive(Serialize, Deserialize)]
pub(crate) struct Inputs {
    files: RefCell<BTreeMap<String, Vec<Contents>>>,
    /// The keys that the model has read as text. On the command line `007` may be either.
    #[serde(skip)]
    texts: RefCell<BTreeSet<String>>,
    #[serde(skip)]
    may_read_disk: bool,
}

impl Inputs {
    pub fn from_disk() -> Inputs {
        Inputs { files: RefCell::default(), texts: RefCell::default(), may_read_disk: true }
    }

    /// Of all files together, in bytes.
    pub fn size(&self) -> usize {
        self.files.borrow().values().flatten().map(|file| file.bytes.len()).sum()
    }

    pub(super) fn note_text(&self, key: &str) {
        self.texts.borrow_mut().insert(key.to_owned());
    }

    pub(super) fn was_read_as_text(&self, key: &str) -> bool {
        self.texts.borrow().contains(key)
    }

    pub(super) fn for_each(&self, mut visit: impl FnMut(&str, &Contents)) {
        self.files
            .borrow()
            .iter()
            .for_each(|(key, files)| files.iter().for_each(|file| visit(key, file)));
    }

    pub(super) fn with_files<R>(
        &self,
        key: &str,
        path: &Path,
        wanted: Wanted,
        take: impl FnOnce(&[Contents]) -> R,
    ) -> Result<R, String> {
        let mut files = self.files.borrow_mut();
        if self.may_read_disk && !files.contains_key(key) {
            files.insert(key.to_owned(), wanted.read(path)?);
        }
        let found = files.get(key).map(|files| take(files));
        found.ok_or_else(|| "the controller did not send this file".to_owned())
    }
}
