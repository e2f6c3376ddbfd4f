//! Routes on real extracts of OpenStreetMap, set against the raw tags and against Routino's.

mod audit;
mod raw;
mod routino;

use std::path::{Path, PathBuf};

use weser::InputFile;
use weser::logistics::{Network, NetworkFiles, NetworkOptions, Node, Profile};

use crate::public_data::folder;
use audit::Truck;
use raw::Raw;
use routino::Routino;

const ROUTES: usize = 200;
/// Routino's `hgv`.
const SMALL: Truck = Truck { tonnes: 10.0, height: 3.0, width: 2.5, length: 6.0 };
const ARTICULATED: Truck = Truck { tonnes: 40.0, height: 4.0, width: 2.55, length: 16.5 };

fn extracts() -> Vec<PathBuf> {
    let entries = ["roads", "networks/osm"].map(|name| folder().join(name).read_dir().unwrap());
    let mut paths: Vec<_> = entries.into_iter().flatten().map(|it| it.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "pbf"));
    paths.sort();
    assert!(paths.len() >= 4, "{paths:?}");
    paths
}

fn network(extract: &Path, truck: Option<Truck>) -> Network {
    let mut options = NetworkOptions::default();
    options.profile = if truck.is_some() { Profile::Truck } else { Profile::Plain };
    options.weight = truck.map(|it| it.tonnes);
    options.height = truck.map(|it| it.height);
    options.width = truck.map(|it| it.width);
    options.length = truck.map(|it| it.length);
    let file = InputFile::new("extract", std::fs::read(extract).unwrap());
    Network::read(&NetworkFiles::new([file]), &options).unwrap()
}

fn pairs(network: &Network) -> impl Iterator<Item = [Node; 2]> {
    let mut state = 7_u64;
    let mut any = move |()| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        network.usable()[(state >> 33) as usize % network.usable().len()]
    };
    std::iter::repeat_with(move || [(); 2].map(&mut any))
}

/// What the fastest and the shortest routes break, each as a sentence.
fn breaches(network: &Network, raw: &Raw, truck: Truck) -> Vec<String> {
    let mut found = Vec::new();
    for [from, to] in pairs(network).take(ROUTES) {
        for path in [network.fastest(from, to), network.shortest(from, to)] {
            let path = path.expect("usable nodes are connected");
            let ids = path.nodes().iter().map(|&node| network.name(node).parse().unwrap());
            found.extend(audit::breaches(raw, &ids.collect::<Vec<_>>(), truck));
        }
    }
    found
}

#[test]
#[ignore = "needs WESER_DATA and osmium"]
fn no_route_breaks_a_rule_of_the_raw_tags() {
    let mut of_plain = Vec::new();
    for extract in extracts() {
        let raw = Raw::read(&extract);
        for truck in [SMALL, ARTICULATED] {
            let found = breaches(&network(&extract, Some(truck)), &raw, truck);
            assert!(found.is_empty(), "{}: {found:#?}", extract.display());
        }
        of_plain.extend(breaches(&network(&extract, None), &raw, ARTICULATED));
    }
    for kind in ["closed", "limit", "barrier", "turn", "through"] {
        let count = of_plain.iter().filter(|breach| breach.starts_with(kind)).count();
        assert!(count > 0, "the audit finds no `{kind}` even on plain routes");
    }
}

#[test]
#[ignore = "needs WESER_DATA and Routino"]
fn shortest_lengths_agree_with_routinos() {
    let mut shares = Vec::new();
    for extract in extracts() {
        let network = network(&extract, Some(SMALL));
        let routino = Routino::prepare(&extract);
        let mut agreeing = 0;
        let answered = pairs(&network).take(10 * ROUTES).filter_map(|ends| {
            Some((ends, routino.shortest(ends.map(|node| network.lon_lat(node).unwrap()))?))
        });
        for ([from, to], theirs) in answered.take(ROUTES) {
            let ours = network.shortest(from, to).unwrap().metres();
            if (ours - theirs).abs() <= 0.05 * theirs {
                agreeing += 1;
            } else {
                let [from, to] = [from, to].map(|node| network.name(node));
                println!("from {from} to {to}: {ours:.0} m, and {theirs:.0} m by Routino");
            }
        }
        println!("{}: {agreeing} of {ROUTES}", extract.display());
        shares.push(100 * agreeing / ROUTES);
    }
    assert!(shares.iter().all(|&percent| percent >= 95), "{shares:?}");
}
