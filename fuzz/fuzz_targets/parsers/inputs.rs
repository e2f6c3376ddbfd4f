//! The files that the bundled models read, each up to the point where the run would start.

#[path = "../../../examples/src/freight/mod.rs"]
mod freight;
#[path = "../../../examples/src/life/mod.rs"]
mod life;

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use weser::fuzzing::build;
use weser::logistics::{Network, NetworkFiles, NetworkOptions, Path, Spot};
use weser::{InputFile, Scenario};

use crate::{folder_with, parts};

/// A few of the example town's nodes. Reading the whole town would take most of the fuzzer's time.
const LINKS: &[u8] = b"<NUMBER OF LINKS> 5\n<END OF METADATA>
111 113 9 1 2 ;\n113 114 9 1 2 ;\n114 146 9 1 2 ;\n146 153 9 1 2 ;\n153 111 9 1 2 ;\n";
const NODES: &[u8] = b"node x y ;
111 8.42 53.2 ;\n113 8.47 53.2 ;\n114 8.506 53.198 ;\n146 8.55 53.25 ;\n153 8.47 53.27 ;\n";

/// An instance of any format, and perhaps its plan.
pub fn instance(bytes: &[u8]) {
    let [instance, plan] = parts(bytes);
    let mut scenario = Scenario::new(freight::model()).set("instance", "instance");
    if !plan.is_empty() {
        scenario = scenario.set("plan", "plan");
    }
    drop(build(&scenario, &[("instance", "instance", instance), ("plan", "plan", plan)]));
}

/// OpenStreetMap in either format, GraphML, MATSim, or TNTP and perhaps its nodes.
pub fn network(bytes: &[u8]) {
    let [links, nodes] = parts(bytes);
    let mut links = links.to_vec();
    // A mutation of packed bytes hardly ever passes their checksum.
    if links.len().is_multiple_of(16) {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&links).unwrap();
        links = encoder.finish().unwrap();
    }
    let nodes = (!nodes.is_empty()).then(|| InputFile::new("nodes", nodes));
    drive(NetworkFiles::new([InputFile::new("links", links)].into_iter().chain(nodes)));
}

/// Blocks of OpenStreetMap's PBF. They get their frames here, whose lengths a mutation would hardly keep.
pub fn pbf_block(bytes: &[u8]) {
    fn field(number: u8, value: &[u8]) -> Vec<u8> {
        [&[number << 3 | 2][..], &varint(value.len()), value].concat()
    }
    fn varint(number: usize) -> Vec<u8> {
        match number >> 7 {
            0 => vec![number as u8],
            rest => [vec![number as u8 | 0x80], varint(rest)].concat(),
        }
    }
    let blob = |kind: &str, contents: &[u8]| {
        let blob = field(1, contents);
        let header = [field(1, kind.as_bytes()), vec![3 << 3], varint(blob.len())].concat();
        [(header.len() as u32).to_be_bytes().to_vec(), header, blob].concat()
    };
    let blocks = parts::<3>(bytes).map(|block| blob("OSMData", block)).concat();
    drive(NetworkFiles::new([InputFile::new("roads", [blob("OSMHeader", &[]), blocks].concat())]));
}

pub fn gmns(bytes: &[u8]) {
    tables(["link.csv", "node.csv", "config.csv"], bytes);
}

pub fn fleetpy(bytes: &[u8]) {
    tables(["edges.csv", "nodes.csv", "crs.info"], bytes);
}

fn tables(names: [&str; 3], bytes: &[u8]) {
    let files = names.into_iter().zip(parts::<3>(bytes));
    let given = files.filter(|(_, bytes)| !bytes.is_empty());
    drive(NetworkFiles::new(given.map(|(name, bytes)| InputFile::new(name, bytes))));
}

/// A network that was accepted must also bear being used.
fn drive(files: NetworkFiles) {
    let Ok(network) = Network::read(&files, &NetworkOptions::default()) else { return };
    let named = ["1", "3"].into_iter().filter_map(|place| network.find(place).ok());
    let nodes = named.chain(network.usable().last().copied()).map(Spot::from);
    let points = ["53.2005,8.5", "53.2,8.501"].map(|place| network.locate(place).ok());
    let spots: Vec<_> = nodes.chain(points.into_iter().flatten().map(|snap| snap.spot)).collect();
    let first = network.usable()[0];
    let fastest = || Vec::from_iter(spots.iter().map(|&spot| network.fastest(spot, first)));
    let unprepared = fastest();
    network.prepare();
    let totals = |paths: &[Option<Path>]| {
        let total = |path: &Path| [path.seconds(), path.metres()].map(|it| it as f32);
        Vec::from_iter(paths.iter().map(|path| path.as_ref().map(total)))
    };
    assert_eq!(totals(&fastest()), totals(&unprepared));
    let shortest = spots.iter().map(|&spot| network.shortest(first, spot));
    for path in shortest.chain(unprepared).flatten() {
        assert!(path.seconds().is_finite() && path.metres().is_finite(), "{path:?}");
    }
    assert!(network.links().all(|link| link.seconds >= 0.0 && link.metres >= 0.0));
}

/// Orders, a fleet, and the scenario with their dates and incidents.
pub fn sheets(bytes: &[u8]) {
    let [orders, fleet, scenario] = parts(bytes);
    let folder = folder_with("scenario.toml", scenario);
    let scenario = Scenario::from_file(folder.path().join("scenario.toml"), &[freight::model()])
        .unwrap_or_else(|_| Scenario::new(freight::model()))
        .set("network", "links")
        .set("orders_file", "orders.csv")
        .set("fleet_file", "fleet.csv");
    let files = [
        ("network", "links", LINKS),
        ("network", "nodes", NODES),
        ("orders_file", "orders.csv", orders),
        ("fleet_file", "fleet.csv", fleet),
    ];
    drop(build(&scenario, &files));
}

/// Stops and a fleet without roads, and perhaps a matrix.
pub fn stops(bytes: &[u8]) {
    let keys = ["orders_file", "fleet_file", "matrix_file"];
    let files = keys.into_iter().zip(parts::<3>(bytes)).filter(|(_, bytes)| !bytes.is_empty());
    let files: Vec<_> = files.map(|(key, bytes)| (key, key, bytes)).collect();
    let mut scenario = Scenario::new(freight::model());
    for (key, name, _) in &files {
        scenario = scenario.set(key, *name);
    }
    drop(build(&scenario, &files));
}

pub fn rle(bytes: &[u8]) {
    let scenario = Scenario::new(life::model()).set("pattern", "pattern");
    drop(build(&scenario, &[("pattern", "pattern", bytes)]));
}
