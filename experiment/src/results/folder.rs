//! The folder that `--out` names: `run.json`, and the files of the tables.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Status, Store, Summary};

const SUMMARY_FILE: &str = "run.json";

/// No file is ever replaced unless an earlier run wrote it and the user asked.
pub(crate) struct RunFolder {
    path: PathBuf,
    /// What `run.json` says while the run goes on. It lists the files, so that a killed run can be
    /// overwritten too.
    provisional: Summary,
    /// Each with the length of its whole rows.
    files: BTreeMap<String, (File, u64)>,
}

impl RunFolder {
    pub fn create(path: &Path, overwrite: bool, provisional: Summary) -> Result<RunFolder, String> {
        fs::create_dir_all(path)
            .map_err(|error| format!("cannot make the folder {}: {error}", path.display()))?;
        if overwrite {
            remove_earlier_run(path)?;
        }
        // Of two runs that are given one folder at the same moment, only one can create the file.
        let claim = path.join(SUMMARY_FILE);
        let claimed = File::create_new(&claim).and_then(|mut file| {
            file.write_all(provisional.to_json().as_bytes())
                .inspect_err(|_| drop(fs::remove_file(&claim)))
        });
        claimed.map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => {
                format!(
                    "{} already holds a run; name another folder, or add --overwrite",
                    path.display()
                )
            }
            _ => unwritable(&claim, &error),
        })?;
        Ok(RunFolder { path: path.to_owned(), provisional, files: BTreeMap::new() })
    }

    /// Writes the final summary. It comes after the tables have reached the disk, so that it never
    /// says `complete` beside tables that are not.
    pub fn close(&mut self, summary: &mut Summary) {
        // A file that stood in a table's way is not this run's to list, nor a later one's to remove.
        summary.tables.retain(|name, _| self.files.contains_key(&format!("{name}.csv")));
        summary.files = self.files.keys().cloned().collect();
        let sync = |(name, (file, _)): (&String, &(File, u64))| {
            file.sync_data().map_err(|error| unwritable(&self.path.join(name), &error))
        };
        let closed =
            self.files.iter().try_for_each(sync).and_then(|()| self.write_summary(summary));
        if let Err(error) = closed {
            if summary.status == Status::Complete {
                summary.fail(error);
            }
            drop(self.write_summary(summary));
        }
    }

    /// Replaces `run.json` in one step, so that it is never seen half written.
    fn write_summary(&self, summary: &Summary) -> Result<(), String> {
        let (draft, path) = (self.path.join(".run.json.new"), self.path.join(SUMMARY_FILE));
        let text = summary.to_json();
        let replaced = fs::write(&draft, &text).and_then(|()| fs::rename(&draft, &path));
        // A full disk has no room for a second file, but the first one's block can be rewritten.
        let written = replaced.or_else(|error| {
            drop(fs::remove_file(&draft));
            if error.kind() != ErrorKind::StorageFull {
                return Err(error);
            }
            let mut file = File::options().write(true).open(&path)?;
            file.write_all(text.as_bytes())?;
            file.set_len(text.len() as u64)
        });
        written.map_err(|error| unwritable(&path, &error))
    }

    fn start_file(&mut self, name: &str) -> Result<(), String> {
        let path = self.path.join(name);
        let file = File::create_new(&path).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => format!(
                "{} is in the way of the run's own file; move it, or name another folder",
                path.display()
            ),
            _ => unwritable(&path, &error),
        })?;
        self.files.insert(name.to_owned(), (file, 0));
        self.provisional.files.push(name.to_owned());
        self.provisional.tables.extend(name.strip_suffix(".csv").map(|table| (table.into(), 0)));
        self.write_summary(&self.provisional)
    }
}

impl Store for RunFolder {
    fn append(&mut self, name: &str, text: &str) -> Result<(), String> {
        if !self.files.contains_key(name) {
            self.start_file(name)?;
        }
        let (file, len) = self.files.get_mut(name).expect("the file was just started");
        if let Err(error) = file.write_all(text.as_bytes()) {
            drop(file.set_len(*len));
            return Err(unwritable(&self.path.join(name), &error));
        }
        *len += text.len() as u64;
        Ok(())
    }
}

fn unwritable(path: &Path, error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::StorageFull => format!("cannot write {}: the disk is full", path.display()),
        _ => format!("cannot write {}: {error}", path.display()),
    }
}

fn remove_earlier_run(folder: &Path) -> Result<(), String> {
    // Another program's `run.json` may list files too, so more of ours has to match.
    #[derive(Deserialize)]
    struct Earlier {
        #[serde(rename = "format")]
        _format: u32,
        #[serde(rename = "status")]
        _status: Status,
        files: Vec<String>,
    }
    let summary = folder.join(SUMMARY_FILE);
    let earlier: Earlier = match fs::read(&summary) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        read => {
            read.ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).ok_or_else(|| {
                format!(
                    "{} is not the summary of a run, so it is left alone; name another folder",
                    summary.display()
                )
            })?
        }
    };
    let files = earlier.files.iter().map(|name| folder.join(name));
    for path in files.filter(|path| path.parent() == Some(folder)).chain([summary]) {
        match fs::remove_file(&path) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                return Err(format!("cannot remove {}: {error}", path.display()));
            }
            _ => {}
        }
    }
    Ok(())
}
