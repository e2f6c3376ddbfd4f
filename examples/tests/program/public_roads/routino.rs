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
    /// It has no answer for a node on a road for deliveries, or behind one.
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
        let point = |row: &str| {
            let mut numbers = row.split('\t').map(|field| field.trim().parse::<f64>().ok());
            let latitude = numbers.next()??;
            Some((numbers.next()??, latitude))
        };
        // Its own lengths are cut to whole metres, segment by segment.
        let points: Vec<_> = rows.filter_map(point).collect();
        let has_the_ends =
            metres(*points.first()?, from) < 1.0 && metres(*points.last()?, to) < 1.0;
        has_the_ends.then(|| points.windows(2).map(|pair| metres(pair[0], pair[1])).sum())
    }
}

fn metres(from: (f64, f64), to: (f64, f64)) -> f64 {
    111_195.0 * ((to.0 - from.0) * from.1.to_radians().cos()).hypot(to.1 - from.1)
}
