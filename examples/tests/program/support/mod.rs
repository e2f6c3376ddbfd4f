//! Starting the real program in a folder of its own, and reading what it leaves there.

mod process;
mod results;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub use process::{Exit, Process};
pub use results::{Results, Row};

/// Li & Lim's format: three orders along a straight line, few enough to work out on paper.
pub const LINE: &str = include_str!("../../fixtures/line.txt");
pub const LINE_PLAN: &str = include_str!("../../fixtures/line.routes");
/// Li & Lim's format: 14 orders, with legs whose lengths fit no time grid.
pub const PLANE: &str = include_str!("../../fixtures/plane.txt");
pub const PLANE_PLAN: &str = include_str!("../../fixtures/plane.routes");
/// Sartori & Buriol's format: 6 orders, and a matrix that is not symmetric.
pub const CITY: &str = include_str!("../../fixtures/city.txt");
pub const CITY_PLAN: &str = include_str!("../../fixtures/city.routes");
/// Solomon's format: three customers, of whom a truck can serve two.
pub const SOLOMON: &str = include_str!("../../fixtures/solomon.txt");
/// The same in VRPLIB's format, without the windows.
pub const VRPLIB: &str = include_str!("../../fixtures/three.vrp");

/// An empty working folder, which is removed afterwards.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_weser"));
        command.args(arguments).current_dir(self.0.path()).env_remove("WESER_TOKEN");
        command.env("WESER_CACHE", "off");
        command
    }

    pub fn weser(&self, arguments: &[&str]) -> Exit {
        Process::start(&mut self.command(arguments)).finish()
    }

    /// `weser run`, which has to complete.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> Results {
        let out = TempDir::new().unwrap();
        self.weser(&[&["run", "--out", out.path().to_str().unwrap()], arguments].concat())
            .expect(0);
        Results::read(out.path())
    }

    /// `weser run`, which has to refuse before anything runs, and to name the place and the cause.
    #[track_caller]
    pub fn assert_refused(&self, arguments: &[&str], place: &str, cause: &str) {
        let exit = self.weser(&[&["run", "--out", "refused"], arguments].concat()).expect(2);
        let said = &exit.stderr;
        assert!(
            said.starts_with(&format!("error: {place}")),
            "expected `{place}` first in: {said}"
        );
        assert!(said.contains(cause), "expected `{cause}` in: {said}");
        assert_eq!(exit.stdout, "", "{said}");
        assert!(!self.path("refused").exists(), "a run folder was made: {said}");
    }

    /// `weser route --json`, which has to answer.
    #[track_caller]
    pub fn route(&self, arguments: &[&str]) -> Value {
        let exit = self.weser(&[&["route", "--json"], arguments].concat()).expect(0);
        serde_json::from_str(&exit.stdout).unwrap()
    }

    /// Copies the example that ships with Weser into the folder.
    pub fn with_town() -> Sandbox {
        let sandbox = Sandbox::new();
        for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/town")).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), sandbox.0.path().join(entry.file_name())).unwrap();
        }
        sandbox
    }

    /// The names that `weser models` lists.
    pub fn models(&self) -> Vec<String> {
        let list = self.weser(&["models"]).expect(0).stdout;
        let names: Vec<_> =
            list.lines().filter_map(|line| line.split(' ').next()).map(str::to_owned).collect();
        assert!(!names.is_empty(), "no models are listed");
        names
    }
}

/// The arguments that make a model's run short. Every model needs an entry here.
pub fn small(model: &str) -> &'static [&'static str] {
    match model {
        "first-steps" => &["--set", "time.end=1d"],
        "freight" => &[
            "--set=orders=20",
            "--set=trucks=7",
            "--set=offers=3",
            "--set=travel_spread=0.2",
            "--set=random_closures=6",
            "--set=random_breakdowns=3",
            "--set=random_cancellations=3",
        ],
        "h1n1" => &["--set", "people=400", "--set", "beds=8", "--set", "time.end=30d"],
        "hospital" => &["--set", "people=2000", "--set", "beds=20", "--set", "time.end=14d"],
        "tileworld" => &["--set", "size=30", "--set", "agents=8", "--set", "steps=25"],
        "life" => &[
            "--set",
            "width=50",
            "--set",
            "height=41",
            "--set",
            "groups=6",
            "--set",
            "generations=20",
        ],
        "emergency" => &["--set", "hours=5", "--set", "warm_up=1h"],
        "market" => &["--set", "hours=2", "--set", "loss=0.05"],
        "phold" => &["--set", "agents=60", "--set", "population=4", "--set", "time.end=60ms"],
        "pingpong" => &["--set", "hops=50"],
        "tender" => &["--set", "rounds=1"],
        _ => panic!("add small parameters for the model `{model}` here, so that it is tested too"),
    }
}

/// The text with one line, counted from 1, replaced.
pub fn with_line(text: &str, number: usize, line: &str) -> String {
    let mut lines: Vec<_> = text.lines().collect();
    lines[number - 1] = line;
    lines.join("\n") + "\n"
}

pub fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}
