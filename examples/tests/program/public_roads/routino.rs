//! Routino, an independent router.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

const HIGHWAYS: &str = "motorway trunk primary secondary tertiary unclassified residential service \
                        track cycleway path steps ferry";
const PROPERTIES: &str = "paved multilane bridge tunnel footroute bicycleroute";

/// Its database of one extract.
pub struct Routino(TempDir);

impl Routino {
    pub fn prepare(extract: &Path) -> Routino {
        let folder = TempDir::new().unwrap();
        let mut command = Command::new("planetsplitter");
        command.args(["--prune-none", "--loggable"]).arg(extract).current_dir(&folder);
        let output = command.output().expect("Debian's package `routino` is installed");
        assert!(output.status.success(), "{output:?}");
        Routino(folder)
    }

    /// In metres, between two nodes at these longitudes and latitudes, with no road preferred.
    pub fn shortest(&self, [from, to]: [(f64, f64); 2]) -> Option<f64> {
        let mut command = Command::new("routino-router");
        command.args(["--profile=hgv", "--shortest", "--exact-nodes-only", "--quiet"]);
        command.args(["--output-text-all", "--output-stdout"]).current_dir(&self.0);
        command.args(HIGHWAYS.split_whitespace().map(|it| format!("--highway-{it}=100")));
        command.args(PROPERTIES.split_whitespace().map(|it| format!("--property-{it}=50")));
        for (number, (longitude, latitude)) in [(1, from), (2, to)] {
            command
                .args([format!("--lon{number}={longitude}"), format!("--lat{number}={latitude}")]);
        }
        let output = command.output().unwrap();
        let table = String::from_utf8_lossy(&output.stdout);
        let rows = table.lines().filter(|line| !line.starts_with('#'));
        let kilometres = rows.filter_map(|row| row.split('\t').nth(4)?.trim().parse::<f64>().ok());
        output.status.success().then(|| 1000.0 * kilometres.sum::<f64>())
    }
}
