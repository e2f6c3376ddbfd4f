//! Moving points onto the roads.

use weser::logistics::{Profile, SnapDoubt};

use super::osm::{Map, UNIT, point};
use super::{gmns, path, read_for};
use crate::support::Sandbox;

const STREET: &str = "highway=residential";
const TITLES: &str = "from_node_id,to_node_id,directed,length,free_speed,geometry\n";
const LINE: &str = "node_id,x_coord,y_coord\n1,9,50\n2,9,50.09\n";

#[test]
fn a_point_snaps_onto_a_link_and_is_left_either_way() {
    for links in ["1,2,0,10,36,\n", "1,2,1,10,36,\n2,1,1,10,36,\n"] {
        let sandbox = gmns(&(TITLES.to_owned() + links), LINE);
        assert_eq!(path(&sandbox, &["gmns", "1", "50.027,9.001"]), "300 3000 1");
        assert_eq!(path(&sandbox, &["gmns", "50.027,9.001", "1"]), "300 3000 1");
        assert_eq!(path(&sandbox, &["gmns", "50.027,9", "50.072,9"]), "500 5000 ");
        assert_eq!(path(&sandbox, &["gmns", "50.072,9", "50.027,9"]), "500 5000 ");
        let route = sandbox.route(&["gmns", "1", "50.027,9.001"]);
        assert_eq!(route["to"], "50.0270000,9.0000000");
        assert_eq!(route["to_moved_metres"].as_f64().unwrap().round(), 71.0);
    }
    let one_way = gmns(&format!("{TITLES}1,2,1,10,36,\n"), LINE);
    assert_eq!(path(&one_way, &["gmns", "50.027,9", "50.072,9"]), "500 5000 ");
    assert_eq!(path(&one_way, &["gmns", "50.072,9", "50.027,9"]), "none");
}

#[test]
fn a_link_has_the_shape_that_its_file_gives() {
    for shape in ["9 50, 9.1 50.045, 9 50.09", "9 50.09, 9.1 50.045, 9 50"] {
        let sandbox = gmns(&format!("{TITLES}1,2,0,18,36,\"LINESTRING ({shape})\"\n"), LINE);
        assert_eq!(path(&sandbox, &["gmns", "1", "50.0225,9.05"]), "450 4501 1", "{shape}");
    }
}

#[test]
fn the_date_line_is_no_edge() {
    let nodes = "node_id,x_coord,y_coord\n1,179.99,-16.8\n2,-179.99,-16.8\n";
    let sandbox = gmns(&format!("{TITLES}1,2,0,2,36,\n"), nodes);
    assert_eq!(path(&sandbox, &["gmns", "1", "-16.801,-179.995"]), "150 1500 1");
}

/// A street runs north along x = 0. Another way runs beside it, and they are joined at both ends.
fn beside(x: f64, tags: &str) -> Map {
    let map = Map::with_nodes(&[(0.0, 0.0), (0.0, 4.0), (x, 0.0), (x, 4.0)]);
    map.way(1, &[3, 1, 2, 4], STREET).way(2, &[3, 4], tags)
}

/// How far a point at this x is moved, in units of the map.
fn snap(map: &Map, x: f64) -> (f64, Option<SnapDoubt>) {
    let snap = read_for(&map.xml(), Profile::Truck).locate(&point(x, 2.0)).unwrap();
    ((100.0 * snap.metres / UNIT).round() / 100.0, snap.doubt)
}

#[test]
fn a_tunnel_a_motorway_or_a_ferry_is_the_last_resort() {
    for (tags, doubt) in [
        ("highway=primary tunnel=yes", SnapDoubt::Tunnel),
        ("highway=motorway", SnapDoubt::Motorway),
        ("highway=motorway_link", SnapDoubt::Motorway),
        ("route=ferry motor_vehicle=yes", SnapDoubt::Ferry),
    ] {
        assert_eq!(snap(&beside(0.4, tags), 0.4), (0.4, None), "{tags}");
        assert_eq!(snap(&beside(1.5, tags), 1.5), (0.0, Some(doubt)), "{tags}");
    }
    assert_eq!(snap(&beside(0.4, STREET), 0.4), (0.0, None));
    assert_eq!(snap(&beside(0.03, "highway=primary bridge=yes"), 0.03), (0.03, None));
    assert_eq!(snap(&beside(0.4, "highway=primary bridge=yes"), 0.4), (0.0, None));
}

#[test]
fn a_point_stays_on_its_own_bank() {
    let with_river = |map: Map, tags| {
        map.node(8, (0.05, -1.0), "").node(9, (0.05, 5.0), "").way(9, &[8, 9], tags)
    };
    assert_eq!(snap(&with_river(beside(0.5, STREET), "waterway=river"), 0.1), (0.4, None));
    assert_eq!(snap(&with_river(beside(0.5, STREET), "waterway=ditch"), 0.1), (0.1, None));
    let lone_bank = with_river(beside(3.0, STREET), "natural=coastline");
    assert_eq!(snap(&lone_bank, 0.1), (0.1, Some(SnapDoubt::Water)));
}

#[test]
fn a_point_stays_on_its_island_and_leaves_a_closed_road_with_a_word() {
    let island = |x| {
        beside(-3.0, STREET).node(8, (x, 1.9), "").node(9, (x, 2.1), "").way(9, &[8, 9], STREET)
    };
    assert_eq!(snap(&island(0.7), 0.7), (0.0, None));
    // So near the other roads it is a yard that somebody forgot to join.
    assert_eq!(snap(&island(0.05), 0.05), (0.05, None));
    let private = beside(0.7, "highway=service access=private");
    assert_eq!(snap(&private, 0.7), (0.7, Some(SnapDoubt::NearerRoad)));

    let sandbox = Sandbox::new();
    sandbox.write("x.osm", private.xml());
    let exit = sandbox.weser(&["route", "x.osm", "1", &point(0.7, 2.0)]).expect(0);
    exit.saying("was moved by 701 m past a nearer road that is closed");
}
