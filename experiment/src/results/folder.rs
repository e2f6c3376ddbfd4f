//! The folder that `--out` names: `run.json`, and the files of the tables.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Status, Store, Summary};
use crate::trace::TRACE_FILE;

pub(crate) const SUMMARY_FILE: &str = "run.json";
pub(crate) const REPORT_FILE: &str = "report.html";

/// What a folder is to hold, and whether it may replace an earlier run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Keeping {
    pub overwrite: bool,
    pub no_tables: bool,
    pub parquet: bool,
}

/// No file is ever replaced unless an earlier run wrote it and the user asked.
pub(crate) struct RunFolder {
    path: PathBuf,
    keeping: Keeping,
    /// What `run.json` says while the run goes on. It lists the files, so that a killed run can be
    /// overwritten too.
    provisional: Summary,
    /// Each with the length of its whole rows.
    files: BTreeMap<String, (File, u64)>,
}

impl RunFolder {
    /// Notes in the summary where the inputs lie from here.
    pub fn create(
        path: &Path,
        keeping: Keeping,
        summary: &mut Summary,
    ) -> Result<RunFolder, String> {
        if keeping.parquet && !cfg!(feature = "parquet") {
            return Err("to write Parquet, build with Weser's feature `parquet`".to_owned());
        }
        if path.join(crate::sweep::SWEEP_FILE).exists() {
            return Err(format!("{} holds a sweep; name another folder", path.display()));
        }
        fs::create_dir_all(path)
            .map_err(|error| format!("cannot make the folder {}: {error}", path.display()))?;
        summary.provenance.relate_to(path);
        let provisional = summary.clone();
        if keeping.overwrite {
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
        Ok(RunFolder { path: path.to_owned(), keeping, provisional, files: BTreeMap::new() })
    }

    /// Writes the final summary. It comes after the tables have reached the disk, so that it never
    /// says `complete` beside tables that are not.
    pub fn close(&mut self, summary: &mut Summary) {
        // A file that stood in a table's way is not this run's to list, nor a later one's to remove.
        let is_listed = |name: &String| {
            self.keeping.no_tables || self.files.contains_key(&format!("{name}.csv"))
        };
        summary.tables.retain(|name, _| is_listed(name));
        let converted = if self.keeping.parquet { self.add_parquet(summary) } else { Ok(()) };
        summary.files = self.files.keys().cloned().collect();
        let sync = |(name, (file, _)): (&String, &(File, u64))| {
            file.sync_data().map_err(|error| unwritable(&self.path.join(name), &error))
        };
        // A trace shows by itself whether it is whole, and is too large to wait for.
        let mut tables = self.files.iter().filter(|(name, _)| *name != TRACE_FILE);
        let closed = converted
            .and_then(|()| tables.try_for_each(sync))
            .and_then(|()| self.write_summary(summary));
        if let Err(error) = closed {
            if summary.status == Status::Complete {
                summary.fail(error);
            }
            drop(self.write_summary(summary));
        }
    }

    #[cfg(feature = "parquet")]
    fn add_parquet(&mut self, summary: &Summary) -> Result<(), String> {
        for (table, columns) in
            summary.columns.iter().filter(|(name, _)| summary.tables.contains_key(*name))
        {
            let (name, rows) = (format!("{table}.parquet"), self.path.join(format!("{table}.csv")));
            self.start_file(&name)?;
            let converted = super::parquet::convert(
                super::TableReader::open(rows, true)?,
                columns,
                &self.files[&name].0,
            );
            converted.map_err(|error| {
                format!("cannot write {}: {error}", self.path.join(&name).display())
            })?;
        }
        Ok(())
    }

    #[cfg(not(feature = "parquet"))]
    fn add_parquet(&mut self, _: &Summary) -> Result<(), String> {
        unreachable!("such a folder is not created")
    }

    /// Replaces `run.json` in one step, so that it is never seen half written.
    fn write_summary(&self, summary: &Summary) -> Result<(), String> {
        let (path, text) = (self.path.join(SUMMARY_FILE), summary.to_json());
        // A full disk has no room for a second file, but the first one's block can be rewritten.
        let rewrite = || {
            let mut file = File::options().write(true).open(&path)?;
            file.write_all(text.as_bytes())?;
            file.set_len(text.len() as u64)
        };
        replace_file(&path, text.as_bytes()).or_else(|error| rewrite().map_err(|_| error))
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
    fn append(&mut self, name: &str, bytes: &[u8]) -> Result<(), String> {
        if self.keeping.no_tables && name != TRACE_FILE {
            return Ok(());
        }
        if !self.files.contains_key(name) {
            self.start_file(name)?;
        }
        let (file, len) = self.files.get_mut(name).expect("the file was just started");
        if let Err(error) = file.write_all(bytes) {
            drop(file.set_len(*len));
            return Err(unwritable(&self.path.join(name), &error));
        }
        *len += bytes.len() as u64;
        Ok(())
    }
}

/// In one step, so that it is never seen half written.
pub(crate) fn replace_file(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let draft = path.with_file_name(format!(".{name}-{}", std::process::id()));
    let replaced = fs::write(&draft, bytes).and_then(|()| fs::rename(&draft, path));
    replaced
        .inspect_err(|_| drop(fs::remove_file(&draft)))
        .map_err(|error| unwritable(path, &error))
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> String {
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
    let files =
        earlier.files.iter().map(String::as_str).chain([REPORT_FILE]).map(|name| folder.join(name));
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
