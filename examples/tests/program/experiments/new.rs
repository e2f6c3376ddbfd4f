//! `new` and `completions`.

use std::path::Path;
use std::process::Command;

use crate::hosts::site::Site;
use crate::support::Process;

const PLANTED: &str = "
pub async fn planted() -> usize {
    use weser::futures::future::ready;
    let map = std::collections::HashMap::<u32, u32>::new();
    let began = std::time::Instant::now();
    let side = weser::futures::select! { side = ready(1) => side, side = ready(2) => side };
    map.len() + began.elapsed().as_secs() as usize + side
}
";

#[test]
fn a_bad_name_a_full_folder_and_a_wrong_source_are_refused() {
    let site = Site::weser();
    for name in ["1st", "a.b", "größe", "a\"b", "weser", "weser-agents", "..", &"a".repeat(65)] {
        site.exits(2, &format!("new {name}")).saying("cannot name a project");
    }
    site.exits(2, "new depot --path=.").saying("does not hold Weser's source");
    assert_eq!(std::fs::read_dir(site.sandbox.path("")).unwrap().count(), 0);

    site.sandbox.write("full/README.md", "mine");
    site.sandbox.write("file", "mine");
    for name in ["full", "file"] {
        site.exits(2, &format!("new {name}")).saying("is not an empty folder");
    }
    assert_eq!([site.text("full/README.md"), site.text("file")], ["mine"; 2]);
}

#[test]
fn a_project_depends_on_the_source_that_is_given() {
    let site = Site::weser();
    site.exits(0, "new deep/SOURCE --git=https://git.example/NAME.git");
    let manifest = site.text("deep/SOURCE/Cargo.toml");
    assert!(manifest.contains(r#"name = "SOURCE""#), "{manifest}");
    assert!(manifest.contains(r#"weser = { git = "https://git.example/NAME.git","#), "{manifest}");
}

#[test]
fn a_program_installed_from_git_gives_projects_that_repository() {
    let mut site = Site::weser();
    let record =
        r#""weser-examples 0.1.0 (git+https://example.org/w.git?tag=v1#ab12)" = ["weser"]"#;
    site.sandbox.write("root/.crates.toml", format!("[v1]\n{record}\n"));
    std::fs::create_dir(site.sandbox.path("root/bin")).unwrap();
    // By another process, since a file that this one had open for writing might not start.
    assert!(
        Command::new("cp")
            .arg(&site.program)
            .arg(site.sandbox.path("root/bin"))
            .status()
            .unwrap()
            .success()
    );
    site.program = site.sandbox.path("root/bin/weser");
    site.exits(0, "new p");
    assert!(
        site.text("p/Cargo.toml").contains(r#"{ git = "https://example.org/w.git", rev = "ab12","#)
    );
}

#[test]
#[ignore = "builds a project, which takes minutes"]
fn a_new_project_builds_runs_and_bans_what_would_not_reproduce() {
    let (site, workspace) = (Site::weser(), Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    site.exits(0, "new my-depot");
    // With the workspace's versions, all that it needs has been fetched, and much of it built.
    std::fs::copy(workspace.join("Cargo.lock"), site.sandbox.path("my-depot/Cargo.lock")).unwrap();
    let cargo = |status: i32, arguments: &str| {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments.split(' ')).current_dir(site.sandbox.path("my-depot"));
        command.env("CARGO_TARGET_DIR", site.program.ancestors().nth(2).unwrap());
        command.env("CARGO_NET_OFFLINE", "true").env("CARGO_PROFILE_DEV_DEBUG", "line-tables-only");
        // Build scripts watch these, so inheriting them would have the shared folder built again.
        for (name, _) in std::env::vars() {
            if name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") {
                command.env_remove(name);
            }
        }
        let output = command.output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "cargo {arguments}: {said}");
        said
    };
    cargo(0, "fmt --check");
    cargo(0, "run -- run scenario.toml --out results --trace");
    assert!(site.run_in("my-depot/results").kpi("deliveries") > 100.0);
    cargo(0, "run -- report results");
    cargo(0, "run -- sweep scenario.toml --out sweep");
    assert!(cargo(0, "run -- completions bash").contains("my-depot"));
    assert!(cargo(0, "test").contains("1 passed"));
    let clippy = "clippy --all-targets -- -D warnings";
    assert!(!cargo(0, clippy).contains("warning"));

    site.sandbox.write("my-depot/src/main.rs", site.text("my-depot/src/main.rs") + PLANTED);
    let said = cargo(101, clippy);
    for advice in ["use BTreeMap", "use cx.now()", "use select_biased!"] {
        assert!(said.contains(advice), "expected `{advice}` in: {said}");
    }
}

#[test]
fn bash_completes_commands_and_flags() {
    let site = Site::weser();
    site.sandbox.write("weser.bash", site.exits(0, "completions bash").stdout);
    let script = "source weser.bash
        COMP_WORDS=(weser sw) COMP_CWORD=1; _weser weser sw weser; echo $COMPREPLY
        COMP_WORDS=(weser sweep --rep) COMP_CWORD=2; _weser weser --rep sweep; echo $COMPREPLY";
    let mut bash = Command::new("bash");
    let exit =
        Process::start(bash.args(["-c", script]).current_dir(site.sandbox.path(""))).finish();
    assert_eq!(exit.expect(0).stdout, "sweep\n--replications\n");
}
