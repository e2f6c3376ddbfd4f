//! A sweep's folder: `sweep.json`, and under `runs` a folder for each run that has finished.
//!
//! A run is made in a draft folder, which gets its name in one step. So whenever a sweep is killed,
//! each of its runs is there whole or not at all.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::plan::FORMAT;
use super::{Plan, RunId};
use crate::results::{SUMMARY_FILE, StoredRun, read_versioned, replace_file, unwritable};
use crate::scenario::InputRecord;

pub(crate) const SWEEP_FILE: &str = "sweep.json";
const OWN_FILES: [&str; 3] = ["runs.csv", "summary.csv", "runs"];

pub(crate) struct SweepFolder {
    pub path: PathBuf,
    pub plan: Plan,
}

/// The inputs of a sweep's runs by their paths, each with the folder of the first run that read it.
#[derive(Default)]
pub(crate) struct SeenInputs(BTreeMap<String, (InputRecord, PathBuf)>);

impl SweepFolder {
    pub fn open(path: &Path) -> Result<SweepFolder, String> {
        let (plan, _) = read_versioned::<Plan>(&path.join(SWEEP_FILE), "sweep", FORMAT)?;
        plan.check().map_err(|cause| format!("{}: {cause}", path.join(SWEEP_FILE).display()))?;
        Ok(SweepFolder { path: path.to_owned(), plan })
    }

    /// Starts the folder, or takes up the sweep that it holds.
    pub fn start(path: &Path, plan: Plan, overwrite: bool) -> Result<SweepFolder, String> {
        let (name, file) = (path.display(), path.join(SWEEP_FILE));
        fs::create_dir_all(path)
            .map_err(|error| format!("cannot make the folder {name}: {error}"))?;
        let folder = SweepFolder { path: path.to_owned(), plan };
        // The parts of a job array all start at once.
        let _turn = folder.lock("plan", true)?;
        if file.exists() {
            let earlier = SweepFolder::open(path)?.plan;
            if overwrite {
                folder.clear()?;
            } else if let Some(how) = folder.plan.difference_from(&earlier) {
                return Err(format!(
                    "{name} holds a sweep {how}; name another folder, or add --overwrite"
                ));
            }
        } else if let Some(other) =
            OWN_FILES.iter().chain([&SUMMARY_FILE]).find(|it| path.join(it).exists())
        {
            return Err(format!(
                "{} is in the way of the sweep; name another folder",
                path.join(other).display()
            ));
        }
        let text = serde_json::to_string_pretty(&folder.plan).expect("a plan is plain data") + "\n";
        replace_file(&file, text.as_bytes())?;
        fs::create_dir_all(path.join("runs"))
            .map_err(|error| unwritable(&path.join("runs"), &error))?;
        Ok(folder)
    }

    fn clear(&self) -> Result<(), String> {
        for path in
            OWN_FILES.iter().chain([&crate::results::REPORT_FILE]).map(|name| self.path.join(name))
        {
            let removed =
                if path.is_dir() { fs::remove_dir_all(&path) } else { fs::remove_file(&path) };
            if let (Err(error), true) = (removed, path.exists()) {
                return Err(format!("cannot remove {}: {error}", path.display()));
            }
        }
        Ok(())
    }

    /// The lock lasts as long as the file is open, however the process ends. Some shared file systems
    /// have no locks, and then nothing is locked.
    pub fn lock(&self, name: &str, waits: bool) -> Result<File, String> {
        let path = self.path.join(format!(".{name}.lock"));
        let file = File::create(&path).map_err(|error| unwritable(&path, &error))?;
        if waits {
            drop(file.lock());
        } else if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
            return Err(format!("another process is making these runs in {}", self.path.display()));
        }
        Ok(file)
    }

    pub fn run_path(&self, run: RunId) -> PathBuf {
        self.path.join("runs").join(run.to_string())
    }

    /// It has this process's number, since the runs of a killed sweep take a moment to notice.
    pub fn draft_path(&self, run: RunId) -> PathBuf {
        self.path.join("runs").join(format!(".{run}.{}", std::process::id()))
    }

    fn error_path(&self, run: RunId) -> PathBuf {
        self.run_path(run).with_extension("error")
    }

    /// Gives a finished draft its name, and removes any other. Says whether it was finished.
    pub fn adopt(&self, run: RunId, draft: &Path) -> bool {
        let is_finished = StoredRun::read(draft).is_ok_and(|stored| stored.is_finished());
        if !is_finished || fs::rename(draft, self.run_path(run)).is_err() {
            drop(fs::remove_dir_all(draft));
        }
        let is_there = self.run_path(run).exists();
        if is_there {
            drop(fs::remove_file(self.error_path(run)));
        }
        is_there
    }

    /// Deals with the drafts that a killed sweep has left of these runs.
    pub fn adopt_drafts(&self, runs: &[RunId]) {
        let entries = fs::read_dir(self.path.join("runs")).into_iter().flatten().flatten();
        let draft =
            |name: String| Some((name.strip_prefix('.')?.split_once('.')?.0.to_owned(), name));
        let drafts: Vec<_> =
            entries.filter_map(|entry| draft(entry.file_name().into_string().ok()?)).collect();
        for &run in runs.iter().filter(|_| !drafts.is_empty()) {
            let name = run.to_string();
            for (_, draft) in drafts.iter().filter(|(of, _)| *of == name) {
                self.adopt(run, &self.path.join("runs").join(draft));
            }
        }
    }

    /// Notes why a run left no result. It is tried again when the sweep is taken up.
    pub fn note_error(&self, run: RunId, error: &str) -> Result<(), String> {
        replace_file(&self.error_path(run), error.as_bytes())
    }

    /// Nothing for a run that has not been made.
    pub fn result(&self, run: RunId) -> Result<Option<Result<StoredRun, String>>, String> {
        if self.run_path(run).exists() {
            return Ok(Some(Ok(StoredRun::read(&self.run_path(run))?)));
        }
        Ok(fs::read_to_string(self.error_path(run)).ok().map(Err))
    }

    /// Runs on changed inputs do not belong in one table.
    pub fn check_inputs(&self) -> Result<(), String> {
        let mut seen = SeenInputs::default();
        for run in self.plan.runs() {
            self.result(run)?.and_then(Result::ok).map_or(Ok(()), |stored| seen.add(&stored))?;
        }
        match seen.0.values().find_map(|(input, folder)| input.change(folder)) {
            Some(change) => Err(format!(
                "since the sweep began, {change}; name another folder, or add --overwrite"
            )),
            None => Ok(()),
        }
    }

    /// Copies the runs that only the other folder has.
    pub fn take_runs_of(&self, other: &SweepFolder) -> Result<(), String> {
        for run in other.plan.runs().filter(|&run| !self.run_path(run).exists()) {
            match other.result(run)? {
                Some(Ok(stored)) => {
                    let draft = self.draft_path(run);
                    let copy =
                        |name: &str| fs::copy(stored.folder.join(name), draft.join(name)).map(drop);
                    let mut names = stored.files.iter().map(String::as_str).chain([SUMMARY_FILE]);
                    let copied = fs::create_dir_all(&draft).and_then(|()| names.try_for_each(copy));
                    copied.map_err(|error| {
                        format!("cannot copy {}: {error}", stored.folder.display())
                    })?;
                    self.adopt(run, &draft);
                }
                Some(Err(error)) => self.note_error(run, &error)?,
                None => {}
            }
        }
        Ok(())
    }
}

impl SeenInputs {
    pub fn add(&mut self, run: &StoredRun) -> Result<(), String> {
        for input in &run.provenance.inputs {
            let (first, folder) = self
                .0
                .entry(input.path.clone())
                .or_insert_with(|| (input.clone(), run.folder.clone()));
            if first.sha256 != input.sha256 {
                let [one, other] = [folder, &run.folder].map(|folder| folder.display());
                return Err(format!(
                    "{} changed between the runs {one} and {other}; sweep again with --overwrite",
                    input.path
                ));
            }
        }
        Ok(())
    }
}
