//! Which of OpenStreetMap's roads each profile drives, and how fast.

use weser::logistics::{Network, Profile};

use super::osm::{Map, UNIT};
use super::{nodes, path, read_for};
use crate::support::Sandbox;

const STREET: &str = "highway=residential";

/// From 1 by 2, 3 and 4 to 5, or round by 6. The tags are those of the way 2-3-4 and of the node 3.
fn fork(way: &str, node: &str) -> String {
    let map = Map::default().node(3, (0.0, 2.0), node).node(6, (9.0, 2.0), "");
    let map =
        [1, 2, 4, 5].into_iter().fold(map, |map, id| map.node(id, (0.0, id as f64 - 1.0), ""));
    let class = if way.contains("highway") { "" } else { STREET };
    let map = map.way(1, &[1, 2], STREET).way(2, &[2, 3, 4], &format!("{way} {class}"));
    map.way(3, &[4, 5], STREET).way(4, &[2, 6, 4], STREET).xml()
}

/// The first letters of the profiles that take the short way.
fn who_passes(file: &str, [from, to]: [&str; 2]) -> String {
    let passes = |profile| {
        let roads = read_for(file, profile);
        let path = roads.shortest(roads.find(from).unwrap(), roads.find(to).unwrap()).unwrap();
        path.metres() < 5.0 * UNIT
    };
    let profiles =
        [(Profile::Truck, 't'), (Profile::Van, 'v'), (Profile::Car, 'c'), (Profile::Plain, 'p')];
    profiles.into_iter().filter(|it| passes(it.0)).map(|(_, letter)| letter).collect()
}

#[test]
fn the_most_specific_access_tag_holds() {
    for (tags, expected) in [
        ("", "tvcp"),
        ("access=no", "p"),
        ("access=private", "p"),
        ("access=permissive", "tvcp"),
        ("vehicle=no access=yes", "p"),
        ("motor_vehicle=yes access=no", "tvcp"),
        ("motor_vehicle=agricultural;forestry", "p"),
        ("motor_vehicle=agricultural;yes", "tvcp"),
        ("hgv=no", "vcp"),
        ("goods=no", "cp"),
        ("motorcar=no", "p"),
        ("motorcar=no hgv=designated", "tp"),
        ("motorcar=yes motor_vehicle=no", "vcp"),
        ("hgv=destination", "vcp"),
        ("access=delivery", "p"),
        ("service=emergency_access", "p"),
        ("impassable=yes", "p"),
        ("highway=road", "tvc"),
        ("highway=track", ""),
        ("highway=track motor_vehicle=yes", "tvc"),
        ("highway=pedestrian access=yes", ""),
        ("highway=footway motor_vehicle=yes", ""),
        ("highway=construction", ""),
    ] {
        assert_eq!(who_passes(&fork(tags, ""), ["1", "5"]), expected, "{tags}");
    }
}

#[test]
fn limits_are_set_against_the_vehicle_in_any_unit() {
    for (tags, expected) in [
        ("maxweight=18", "tvcp"),
        ("maxweight=7,5", "vcp"),
        ("maxweight=3.5~t", "vcp"),
        ("maxweight=2800~kg", "cp"),
        ("maxweight=19~st", "vcp"),
        ("maxweight=40,000~lbs", "tvcp"),
        ("maxweight=none", "tvcp"),
        ("maxweight:hgv=12", "vcp"),
        ("maxweightrating=7.5", "vcp"),
        ("maxaxleload=8", "vcp"),
        ("maxheight=3.8", "tvcp"),
        ("maxheight=12'5\"", "vcp"),
        ("maxheight=12'6\"", "tvcp"),
        ("maxheight=210~cm", "cp"),
        ("maxheight=default", "tvcp"),
        ("maxheight:physical=3", "vcp"),
        ("maxwidth=2.2~m", "vcp"),
        ("maxlength=25~ft", "vcp"),
    ] {
        assert_eq!(who_passes(&fork(tags, ""), ["1", "5"]), expected, "{tags}");
        assert_eq!(who_passes(&fork("", tags), ["1", "5"]), expected, "a node with {tags}");
    }
}

#[test]
fn a_barrier_stops_those_whom_it_does_not_let_in() {
    for (tags, expected) in [
        ("barrier=bollard", "p"),
        ("barrier=block access=yes", "p"),
        ("barrier=bollard motor_vehicle=yes", "tvcp"),
        ("barrier=gate", "tvcp"),
        ("barrier=gate locked=yes", "p"),
        ("barrier=lift_gate access=private", "p"),
        ("barrier=gate access=customers", "p"),
        ("barrier=toll_booth", "tvcp"),
        ("barrier=kerb kerb=lowered", "tvcp"),
        ("highway=crossing bicycle=no", "tvcp"),
    ] {
        assert_eq!(who_passes(&fork("", tags), ["1", "5"]), expected, "{tags}");
        assert_eq!(who_passes(&fork("", tags), ["1", "3"]), "tvcp", "up to {tags}");
    }
}

#[test]
fn each_direction_has_its_own_rules() {
    for (tags, expected) in [
        ("oneway=yes", ["tvcp", ""]),
        ("oneway=-1", ["", "tvcp"]),
        ("oneway=reversible", ["p", "p"]),
        ("oneway=alternating", ["tvcp", "tvcp"]),
        ("junction=circular", ["tvcp", "p"]),
        ("oneway:hgv=yes", ["tvcp", "vcp"]),
        ("hgv:forward=no", ["vcp", "tvcp"]),
        ("maxweight:backward=5", ["tvcp", "vcp"]),
    ] {
        assert_eq!(
            [["1", "5"], ["5", "1"]].map(|it| who_passes(&fork(tags, ""), it)),
            expected,
            "{tags}"
        );
    }
}

#[test]
fn a_road_for_deliveries_is_driven_only_at_the_ends_of_a_path() {
    for tags in
        ["access=destination", "hgv=delivery", "maxweight=5 maxweight:conditional=none~@~delivery"]
    {
        let roads = read_for(&fork(tags, ""), Profile::Truck);
        assert_eq!(nodes(&roads, "1", "5"), "1-2-6-4-5", "{tags}");
        assert_eq!(nodes(&roads, "1", "3"), "1-2-3", "{tags}");
        assert_eq!(nodes(&roads, "3", "5"), "3-4-5", "{tags}");
    }
    // Its driveways have no tag, and passing them is no reason to go round.
    let zone = "highway=residential access=destination";
    let points =
        [(0.0, 0.0), (0.0, 1.0), (0.0, 2.0), (0.0, 3.0), (5.0, 1.0), (1.0, 1.0), (0.0, 2.5)];
    let map = Map::with_nodes(&points).way(1, &[1, 2, 3, 7, 4], zone).way(2, &[1, 5, 4], STREET);
    let roads = read_for(&map.way(3, &[2, 6], "highway=service").xml(), Profile::Truck);
    assert_eq!(nodes(&roads, "1", "7"), "1-2-3-7");
    assert_eq!(nodes(&roads, "4", "6"), "4-7-3-2-6");
}

fn speed(roads: &Network) -> f64 {
    let path = roads.fastest(roads.find("1").unwrap(), roads.find("2").unwrap());
    path.map_or(0.0, |path| (3.6 * path.metres() / path.seconds()).round())
}

#[test]
fn speeds_come_from_the_limit_or_the_class_and_a_truck_has_a_cap() {
    for (tags, expected) in [
        ("highway=motorway", [85.0, 120.0, 50.0]),
        ("highway=motorway maxspeed=none", [85.0, 130.0, 50.0]),
        ("highway=motorway maxspeed=signals", [85.0, 120.0, 50.0]),
        ("highway=motorway maxspeed=120 maxspeed:hgv=60", [60.0, 120.0, 120.0]),
        ("highway=trunk maxspeed=70~mph", [80.0, 113.0, 50.0]),
        ("highway=residential maxspeed=20mph", [32.0, 32.0, 50.0]),
        ("highway=primary maxspeed=DE:rural", [80.0, 100.0, 50.0]),
        ("highway=primary maxspeed=FR:rural", [80.0, 80.0, 50.0]),
        ("highway=primary maxspeed=RU:urban", [60.0, 60.0, 50.0]),
        ("highway=primary maxspeed=GB:nsl_single", [80.0, 97.0, 50.0]),
        ("highway=primary maxspeed=DE:zone:30", [30.0, 30.0, 50.0]),
        ("highway=primary maxspeed=70~km/h", [70.0, 70.0, 50.0]),
        ("highway=primary maxspeed=70;40", [40.0, 40.0, 50.0]),
        ("highway=primary maxspeed=70 maxspeed:forward=60", [60.0, 60.0, 70.0]),
        ("highway=primary maxspeed=900", [65.0, 65.0, 900.0]),
        ("highway=primary zone:traffic=FI:urban", [50.0, 50.0, 50.0]),
        ("highway=service maxspeed=walk", [7.0, 7.0, 50.0]),
        ("highway=residential", [30.0, 30.0, 50.0]),
        ("route=ferry motor_vehicle=yes", [15.0, 15.0, 0.0]),
        ("route=ferry motorcar=yes duration=00:12", [5.0, 5.0, 0.0]),
        ("route=ferry ferry=primary duration=PT3M", [20.0, 20.0, 0.0]),
        ("route=ferry motorcar=yes hgv=no maxspeed=10~knots", [0.0, 19.0, 0.0]),
        ("route=ferry foot=yes", [0.0, 0.0, 0.0]),
    ] {
        let map = Map::with_nodes(&[(0.0, 0.0), (0.0, 1.0), (0.0, 2.0), (1.0, 0.0)]);
        let file = map.way(1, &[1, 2], tags).way(2, &[2, 3], STREET).way(3, &[1, 4], STREET).xml();
        let speeds =
            [Profile::Truck, Profile::Car, Profile::Plain].map(|it| speed(&read_for(&file, it)));
        assert_eq!(speeds, expected, "{tags}");
    }
}

#[test]
fn the_same_rules_hold_for_the_edges_of_osmnx() {
    let file = |data: &str| {
        let keys = ["length", "highway", "hgv", "maxweight", "maxspeed", "speed_kph"];
        let keys = keys.map(|key| format!(r#"<key id="{key}" attr.name="{key}"/>"#)).concat();
        let data = data.split(' ').filter_map(|it| it.split_once('='));
        let data = data
            .map(|(key, value)| format!(r#"<data key="{key}">{}</data>"#, value.replace('~', " ")));
        let edge = |data: String| format!(r#"<edge source="1" target="2">{data}</edge>"#);
        let edges = edge(data.collect()) + &edge(r#"<data key="length">9000</data>"#.into());
        format!(r#"<graphml>{keys}<graph><node id="1"/><node id="2"/>{edges}</graph></graphml>"#)
    };
    for (data, expected) in [
        ("highway=primary hgv=no", "vcp"),
        ("highway=primary hgv=['yes',~'no']", "vcp"),
        ("highway=primary maxweight=['30',~'3']", "cp"),
        ("highway=['service',~'footway']", "p"),
    ] {
        assert_eq!(
            who_passes(&file(&format!("length=1000 {data}")), ["1", "2"]),
            expected,
            "{data}"
        );
    }
    for (data, expected) in [
        ("highway=motorway", [85.0, 120.0]),
        ("highway=primary maxspeed=DE:rural", [80.0, 100.0]),
        ("highway=primary speed_kph=95", [80.0, 95.0]),
    ] {
        let file = file(&format!("length=1000 {data}"));
        assert_eq!(
            [Profile::Truck, Profile::Car].map(|it| speed(&read_for(&file, it))),
            expected,
            "{data}"
        );
    }
}

#[test]
fn the_command_line_gives_the_profile_and_the_size() {
    let sandbox = Sandbox::new();
    sandbox.write("x.osm", fork("maxweight=12 maxheight=3.5", ""));
    for (flags, is_short) in [
        (&[][..], false),
        (&["--weight=12"], false),
        (&["--weight=12", "--height=3.5"], true),
        (&["--profile=car"], true),
        (&["--profile=van", "--height=3.6"], false),
    ] {
        let found = path(&sandbox, &[&["x.osm", "1", "5"], flags].concat());
        assert_eq!(found.ends_with("1-2-3-4-5"), is_short, "{flags:?}");
    }
    let route =
        |flags: &[&str]| sandbox.weser(&[&["route", "x.osm", "1", "5"], flags].concat()).expect(2);
    route(&["--weight=18000"]).saying("weight is 18000 t, and must be from");
    route(&["--height=NaN"]).saying("must be from");
    route(&["--profile=plain", "--weight=5"]).saying("heeds no limit");
    route(&["--profile=bike"]).saying("is none of: truck, van, car, plain");
}
