//! Road networks, through `weser route`.

mod damaged;
mod days;
mod exports;
mod formats;
mod osm;
mod paths;
mod pbf;
mod rules;
mod snapping;
mod turns;

use weser::InputFile;
use weser::logistics::{Network, NetworkFiles, NetworkOptions, Profile};

use crate::support::Sandbox;

/// In each of these, 1 km leads from 1 to 2 in 100 s, and 1 km from 2 to 3 in 50 s. The direct link
/// of 1.5 km takes 300 s, and nothing leads back.
const TNTP: &str = include_str!("../../fixtures/three_net.tntp");
const MATSIM: &str = include_str!("../../fixtures/three.xml");
const GRAPHML: &str = include_str!("../../fixtures/three.graphml");
const LINKS: &str = "from_node_id,to_node_id,directed,length,free_speed,allowed_uses
1,2,1,1,36,\n2,3,TRUE,1,72,\"bike,AUTO\"\n1,3,,1.5,18,all\n3,1,1,1.5,5,walk\n3,2,1,1,,auto\n";
const NODES: &str = "node_id,x_coord,y_coord\n1,8.5,53.2\n2,8.515,53.2\n3,8.515,53.209\n";
const CONFIG: &str = "long_length,speed,crs\nkilometer,kph,4326\n";

/// The network is the folder `gmns`.
fn gmns(links: &str, nodes: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in [("link", links), ("node", nodes), ("config", CONFIG)] {
        sandbox.write(&format!("gmns/{name}.csv"), text);
    }
    sandbox
}

/// As `seconds metres nodes`, rounded.
#[track_caller]
fn path(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let route = sandbox.route(arguments);
    let [seconds, metres] = ["seconds", "metres"].map(|key| route[key].as_f64().map(f64::round));
    let nodes = route["nodes"].as_array().unwrap().iter().map(|node| node.as_str().unwrap());
    match (seconds, metres, nodes.collect::<Vec<_>>().join("-")) {
        (Some(seconds), Some(metres), nodes) => format!("{seconds} {metres} {nodes}"),
        (None, None, nodes) if nodes.is_empty() => "none".to_owned(),
        _ => panic!("{route}"),
    }
}

/// In this process, for tests with many cases.
#[track_caller]
fn read_for(text: &str, profile: Profile) -> Network {
    let mut options = NetworkOptions::default();
    options.profile = profile;
    Network::read(&NetworkFiles::new([InputFile::new("roads", text)]), &options).unwrap()
}

/// Those of the shortest path, as `1-2-3`.
#[track_caller]
fn nodes(roads: &Network, from: &str, to: &str) -> String {
    let [from, to] = [from, to].map(|place| roads.locate(place).unwrap().spot);
    let Some(path) = roads.shortest(from, to) else { return "none".to_owned() };
    path.nodes().iter().map(|&node| roads.name(node)).collect::<Vec<_>>().join("-")
}

pub fn gzipped(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}
