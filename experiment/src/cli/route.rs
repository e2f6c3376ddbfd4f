//! The `route` command.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use weser_logistics::{
    LengthUnit, Network, NetworkFiles, NetworkOptions, Profile, Snap, SpeedUnit, TimeUnit,
};

use super::Exit;
use super::process::print;
use crate::scenario::{Contents, Wanted};

/// A point that is moved by more metres than these gets a warning.
const FAR: f64 = 100.0;

#[derive(Args)]
pub(super) struct RouteArguments {
    /// OpenStreetMap PBF or XML, a GMNS or FleetPy folder, TNTP, OSMnx GraphML or MATSim XML
    network: PathBuf,
    /// A node's id, or LATITUDE,LONGITUDE
    #[arg(allow_hyphen_values = true)]
    from: String,
    /// A node's id, or LATITUDE,LONGITUDE
    #[arg(allow_hyphen_values = true)]
    to: String,
    /// Print one object with `seconds`, `metres` and `nodes`
    #[arg(long)]
    json: bool,
    /// Find the shortest path in place of the fastest
    #[arg(long)]
    shortest: bool,
    /// Whose rules of the road hold: truck, van, car or plain
    #[arg(long, value_name = "NAME", default_value_t)]
    profile: Profile,
    /// The vehicle's weight when it is fully loaded [default for a truck: 18]
    #[arg(long, value_name = "TONNES")]
    weight: Option<f64>,
    /// The vehicle's height [default for a truck: 3.8]
    #[arg(long, value_name = "METRES")]
    height: Option<f64>,
    /// The vehicle's width [default for a truck: 2.5]
    #[arg(long, value_name = "METRES")]
    width: Option<f64>,
    /// The vehicle's length [default for a truck: 10]
    #[arg(long, value_name = "METRES")]
    length: Option<f64>,
    /// The unit of the file's times: second, minute or hour [default for TNTP: minute]
    #[arg(long, value_name = "U")]
    time_unit: Option<TimeUnit>,
    /// The unit of the file's lengths: metre, kilometre, foot or mile
    #[arg(long, value_name = "U")]
    length_unit: Option<LengthUnit>,
    /// The unit of the file's speeds: km/h, mph or m/s
    #[arg(long, value_name = "U")]
    speed_unit: Option<SpeedUnit>,
    /// The system of the file's coordinates, such as EPSG:25832
    #[arg(long, value_name = "SYSTEM")]
    crs: Option<String>,
    /// How many metres a point may lie from the nearest road [default: 1000]
    #[arg(long, value_name = "METRES")]
    snap_limit: Option<f64>,
    /// Use the links of a GMNS or MATSim network that are closed to cars and trucks too
    #[arg(long)]
    all_links: bool,
}

pub(super) fn route(arguments: &RouteArguments) -> Result<(), Exit> {
    let bad = |error: crate::Error| Exit::BadInput(format!("{error:#}"));
    let files = Wanted::Network.read(&arguments.network).map_err(Exit::BadInput)?;
    let files = NetworkFiles::new(files.into_iter().map(Contents::into_file));
    let network = Network::read(&files, &arguments.options()).map_err(bad)?;

    let start = locate(&network, &arguments.from).map_err(bad)?;
    let goal = locate(&network, &arguments.to).map_err(bad)?;
    let path = match arguments.shortest {
        true => network.shortest(start.spot, goal.spot),
        false => network.fastest(start.spot, goal.spot),
    };
    let nodes: Vec<_> =
        path.iter().flat_map(|path| path.nodes()).map(|&node| network.name(node)).collect();
    let from = network.label(start.spot);
    let to = network.label(goal.spot);
    print(&match &path {
        _ if arguments.json => {
            let seconds = path.as_ref().map(|path| path.seconds());
            let metres = path.as_ref().map(|path| path.metres());
            let route = json!({
                "from": from, "to": to, "seconds": seconds, "metres": metres, "nodes": nodes,
                "from_moved_metres": start.metres, "to_moved_metres": goal.metres
            });
            format!("{route}\n")
        }
        Some(path) => {
            let by = if nodes.is_empty() { "no node".to_owned() } else { nodes.join(" ") };
            format!("{:.1} s and {:.1} m, by {by}\n", path.seconds(), path.metres())
        }
        None => format!("There is no path from {from} to {to}.\n"),
    })
}

fn locate(network: &Network, place: &str) -> crate::Result<Snap> {
    let snap = network.locate(place)?;
    let metres = snap.metres;
    match snap.doubt {
        Some(doubt) => tracing::warn!("{place} was moved by {metres:.0} m {doubt}"),
        None if metres > FAR => tracing::warn!("{place} was moved by {metres:.0} m onto a road"),
        None => {}
    }
    Ok(snap)
}

impl RouteArguments {
    fn options(&self) -> NetworkOptions {
        let mut options = NetworkOptions::default();
        options.profile = self.profile;
        options.weight = self.weight;
        options.height = self.height;
        options.width = self.width;
        options.length = self.length;
        options.time_unit = self.time_unit;
        options.length_unit = self.length_unit;
        options.speed_unit = self.speed_unit;
        options.crs.clone_from(&self.crs);
        options.snap_limit = self.snap_limit;
        options.all_links = self.all_links;
        options
    }
}
