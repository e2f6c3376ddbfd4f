//! Snapping, and the choice among equal paths.

use super::{MATSIM, gmns, path};

const TITLES: &str = "from_node_id,to_node_id,directed,length,free_speed\n";
const SQUARE: &str =
    "node_id,x_coord,y_coord\n1,8.5,53.2\n2,8.515,53.2\n3,8.5,53.209\n4,8.515,53.209\n";

#[test]
fn a_point_snaps_to_the_nearest_road_that_a_truck_can_also_leave() {
    let sandbox = gmns(&format!("{TITLES}1,2,0,1,36\n1,3,0,1,36\n2,4,1,1,36\n"), SQUARE);
    assert_eq!(path(&sandbox, &["gmns", "53.1999,8.499", "53.2095, 8.501"]), "100 1000 1-3");
    assert_eq!(path(&sandbox, &["gmns", "1", "53.208,8.515"]), "100 1000 1-2");
    assert_eq!(path(&sandbox, &["gmns", "1", "1"]), "0 0 1");

    let route = |network, to| sandbox.weser(&["route", network, "1", to]).expect(2);
    route("gmns", "53.19,8.5").saying("1112 m from the nearest road");
    assert_eq!(path(&sandbox, &["gmns", "1", "53.19,8.5", "--snap-limit=1200"]), "0 0 1");
    route("gmns", "8.5,53.2").saying("are latitude and longitude swapped?");
    route("gmns", "nan,8.5").saying("is no latitude and longitude");
    route("gmns", "7").saying("no node `7`");
    sandbox.write("network.xml", MATSIM);
    route("network.xml", "53.2,8.5").saying("give a node's id");
}

#[test]
fn of_equally_fast_paths_the_shortest_is_taken() {
    for (by_two, by_three, expected) in
        [("1,36", "2,72", "200 2000 1-2-4"), ("2,72", "1,36", "200 2000 1-3-4")]
    {
        let links = format!("{TITLES}1,2,1,{by_two}\n1,3,1,{by_three}\n2,4,1,1,36\n3,4,1,1,36\n");
        assert_eq!(path(&gmns(&links, SQUARE), &["gmns", "1", "4"]), expected);
    }
}

#[test]
fn a_full_tie_does_not_depend_on_the_order_of_the_rows() {
    let mut links = ["1,2,0,1,36\n", "2,4,0,1,36\n", "1,3,0,1,36\n", "3,4,0,1,36\n"];
    let mut nodes: Vec<_> = SQUARE.split_inclusive('\n').collect();
    let mut paths = Vec::new();
    for _ in 0..4 {
        let sandbox = gmns(&(TITLES.to_owned() + &links.concat()), &nodes.concat());
        paths.push(path(&sandbox, &["gmns", "1", "4"]));
        links.rotate_left(1);
        nodes[1..].rotate_left(1);
    }
    assert!(paths.iter().all(|path| *path == paths[0]), "{paths:?}");
}

#[test]
fn having_no_path_is_an_answer() {
    let sandbox = gmns(&format!("{TITLES}1,2,1,1,36\n"), SQUARE);
    let printed = sandbox.weser(&["route", "gmns", "2", "1"]).expect(0).stdout;
    assert_eq!(printed, "There is no path from 2 to 1.\n");
}
