//! A sweep's folder: `sweep.json`, and under `runs` a folder for each run that has finished.
//!
//! A run is made in a draft folder, which gets its name in one step. So whenever a sweep is killed,
//! each of its runs is there whole or not at all.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::inputs::{Probe, SeenInputs};
use super::plan::FORMAT;
use super::{Plan, RunId};
use crate::results::{
    REPORT_FILE, SUMMARY_FILE, StoredRun, read_versioned, replace_file, unwritable,
};

pub(crate) const SWEEP_FILE: &str = "sweep.json";
const OWN_FILES: [&str; 3] = ["runs.csv", "summary.csv", "runs"];
/// How the name of a part's lock starts.
const CLAIM: &str = ".part-";

pub(crate) struct SweepFolder {
    pub path: PathBuf,
    pub plan: Plan,
    /// Keeps other processes from making the same runs, and from starting afresh.
    _claim: Option<File>,
}

/// What a process is about to do in a sweep's folder.
pub(crate) struct Task<'a> {
    /// Which of how many, from 1.
    pub part: (usize, usize),
    pub overwrite: bool,
    pub probe: &'a Probe,
}

impl SweepFolder {
    pub fn open(path: &Path) -> Result<SweepFolder, String> {
        let (plan, _) = read_versioned::<Plan>(&path.join(SWEEP_FILE), "sweep", FORMAT)?;
        plan.check().map_err(|cause| format!("{}: {cause}", path.join(SWEEP_FILE).display()))?;
        Ok(SweepFolder { path: path.to_owned(), plan, _claim: None })
    }

    /// Starts the folder, or takes up the sweep that it holds. If that is refused, the sweep is left as
    /// it was. Without a task no runs are to be made.
    pub fn start(path: &Path, plan: Plan, task: Option<Task<'_>>) -> Result<SweepFolder, String> {
        let (name, file) = (path.display(), path.join(SWEEP_FILE));
        fs::create_dir_all(path)
            .map_err(|error| format!("cannot make the folder {name}: {error}"))?;
        let mut folder = SweepFolder { path: path.to_owned(), plan, _claim: None };
        // The parts of a job array all start at once.
        let _turn = folder.lock(".plan.lock", true)?;
        let earlier = file.exists().then(|| SweepFolder::open(path)).transpose()?.map(|it| it.plan);
        let other = OWN_FILES.iter().chain([&SUMMARY_FILE]).find(|it| path.join(it).exists());
        if let (None, Some(other)) = (&earlier, other) {
            return Err(format!(
                "{} is in the way of the sweep; name another folder",
                path.join(other).display()
            ));
        } else if earlier.is_some() && task.as_ref().is_some_and(|task| task.overwrite) {
            folder.check_unclaimed(|_| true)?;
            folder.remove(&OWN_FILES)?;
        } else if let Some(how) = earlier.as_ref().and_then(|it| folder.plan.difference_from(it)) {
            let advice = if task.is_some() { ", or add --overwrite" } else { "" };
            return Err(format!("{name} holds a sweep {how}; name another folder{advice}"));
        }
        if let Some(Task { part: (part, parts), probe, .. }) = task {
            // The parts of another division overlap with this one.
            folder.check_unclaimed(|claim| !claim.ends_with(&format!("-of-{parts}.lock")))?;
            folder._claim = Some(folder.lock(&format!("{CLAIM}{part}-of-{parts}.lock"), false)?);
            folder.adopt_drafts(folder.plan.part(part, parts));
            folder.check_inputs(probe)?;
        }
        // Tables of fewer replications would pass for those of the new plan.
        if earlier.is_some_and(|earlier| earlier != folder.plan) {
            folder.remove(&OWN_FILES[..2])?;
        }
        let text = serde_json::to_string_pretty(&folder.plan).expect("a plan is plain data") + "\n";
        replace_file(&file, text.as_bytes())?;
        fs::create_dir_all(path.join("runs"))
            .map_err(|error| unwritable(&path.join("runs"), &error))?;
        Ok(folder)
    }

    fn check_unclaimed(&self, matters: impl Fn(&str) -> bool) -> Result<(), String> {
        let mut claims =
            names_in(&self.path).filter(|name| name.starts_with(CLAIM) && matters(name));
        claims.try_for_each(|name| self.lock(&name, false).map(drop))
    }

    /// The report goes with them.
    fn remove(&self, names: &[&str]) -> Result<(), String> {
        for path in names.iter().chain([&REPORT_FILE]).map(|name| self.path.join(name)) {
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
    fn lock(&self, name: &str, waits: bool) -> Result<File, String> {
        let path = self.path.join(name);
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
    fn adopt_drafts(&self, runs: impl Iterator<Item = RunId>) {
        let draft =
            |name: String| Some((name.strip_prefix('.')?.split_once('.')?.0.to_owned(), name));
        let drafts: Vec<_> = names_in(&self.path.join("runs")).filter_map(draft).collect();
        for run in runs.filter(|_| !drafts.is_empty()) {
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
    fn check_inputs(&self, probe: &Probe) -> Result<(), String> {
        let mut seen = SeenInputs::default();
        for run in self.plan.runs() {
            if let Some(Ok(stored)) = self.result(run)? {
                seen.add(&self.plan, run.point, &stored)?;
            }
        }
        seen.change(&self.plan, probe).map_or(Ok(()), |change| {
            Err(format!("since the sweep began, {change}; name another folder, or add --overwrite"))
        })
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

fn names_in(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok())
}
