//! `freight` on roads with rules.

use super::osm::{Map, UNIT, point};
use crate::support::{Results, Sandbox};

const STREET: &str = "highway=residential";

fn day(map: &Map, orders: &str, fleet: &str, flags: &[&str]) -> Results {
    let sandbox = files(map, orders, fleet);
    sandbox.run(&[&ARGUMENTS, flags].concat())
}

const ARGUMENTS: [&str; 4] = [
    "freight",
    "--set=network=x.osm",
    "--set=orders_file=orders.csv",
    "--set=fleet_file=fleet.csv",
];

fn files(map: &Map, orders: &str, fleet: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("x.osm", map.xml());
    sandbox.write("orders.csv", orders);
    sandbox.write("fleet.csv", fleet);
    sandbox
}

/// In units of the map, to a hundredth.
fn distance(run: &Results) -> f64 {
    (run.kpi("distance") * 100_000.0 / UNIT).round() / 100.0
}

/// A weak bridge leads from 1 to 2, and a road of 5 units round it. A low lane goes on to 3.
fn village() -> Map {
    let points = [(0.0, 0.0), (0.0, 1.0), (0.0, 3.0), (2.0, 0.0), (2.0, 1.0)];
    let map = Map::with_nodes(&points).way(1, &[1, 2], "highway=residential maxweight=7.5");
    map.way(2, &[1, 4, 5, 2], STREET).way(3, &[2, 3], "highway=service maxheight=3")
}

#[test]
fn each_truck_keeps_to_the_roads_that_are_open_to_it() {
    let orders = "id,pickup,delivery\nA,depot,2\n";
    for (fleet, flags, expected) in [
        ("id,depot\nT,1\n", &[][..], 10.0),
        ("id,depot\nT,1\n", &["--set=profile=van"], 2.0),
        ("id,depot\nT,1\n", &["--set=profile=plain"], 2.0),
        ("id,depot\nT,1\n", &["--set=gross_weight=7.5"], 2.0),
        ("id,depot,profile\nT,1,car\n", &[], 2.0),
        ("id,depot,type\nT,1,Van\n", &[], 2.0),
        ("id,depot,gross weight (kg)\nT,1,7490\n", &[], 2.0),
        ("id,depot,GVW\nT,1,12 t\n", &[], 10.0),
    ] {
        assert_eq!(distance(&day(&village(), orders, fleet, flags)), expected, "{fleet} {flags:?}");
    }
    let sandbox = files(&village(), orders, "id,depot,height\nT,1,380\n");
    sandbox.assert_refused(&ARGUMENTS, "fleet.csv:2", "`380` is not from 0.1 to 10 m");
}

#[test]
fn in_a_mixed_fleet_the_van_goes_where_the_truck_cannot() {
    let (door, heavy) = (point(0.0, 2.5), point(0.0, 1.0));
    let orders = format!("id,lat,lon,load\nlane,{door},1\nheavy,{heavy},9\nboth,{door},9\n");
    let fleet = "id,depot,profile,capacity,height (cm)\nvan,1,van,2,\ntruck,1,truck,9,360\n";
    let run = day(&village(), &orders, fleet, &[]);
    let mut rows = run.rows("orders");
    rows.sort_by_key(|row| row["order"].clone());
    let outcomes: Vec<_> = rows.iter().map(|row| (&*row["truck"], &*row["reason"])).collect();
    assert_eq!(outcomes, [("", "no road leads there and back"), ("truck", ""), ("van", "")]);
    assert_eq!(distance(&run), 15.0);
}

#[test]
fn a_far_point_costs_only_its_own_order() {
    let fleet = "id,depot\nT,1\n";
    let orders = format!("id,lat,lon\nnear,{}\nfar,{}\n", point(1.0, -0.2), point(1.0, -3.0));
    let sandbox = files(&village(), &orders, fleet);
    let exit = sandbox.weser(&[&["run"], &ARGUMENTS[..]].concat()).expect(0);
    assert!(exit.stdout.contains("at most 200 m (line 2 of orders.csv)"), "{}", exit.stdout);
    exit.saying("orders.csv:3").saying("3002 m from the nearest road");
    let run = sandbox.run(&ARGUMENTS);
    assert_eq!(
        [run.kpi("delivered"), run.kpi("rejected_no_road"), distance(&run)],
        [1.0, 1.0, 2.0]
    );

    let swapped = files(&village(), "id,lat,lon\nA,30.009,0\n", fleet);
    swapped.assert_refused(&ARGUMENTS, "orders.csv:2", "are latitude and longitude swapped?");
    let far_depot = files(&village(), &orders, &format!("id,lat,lon\nT,{}\n", point(9.0, 9.0)));
    far_depot.assert_refused(&ARGUMENTS, "fleet.csv:2", "from the nearest road");
}

fn closure(from: u32, to: u32, at: &str) -> String {
    format!("--set=closures=[{{from={from},to={to},at='{at}'}}]")
}

#[test]
fn a_closure_may_take_in_a_part_of_a_way() {
    // A ring of 8 units by 1 to 8, on which only 1 is a junction.
    let points = [(0, 0), (0, 1), (0, 2), (1, 2), (2, 2), (2, 1), (2, 0), (1, 0)];
    let ring = Map::with_nodes(&points.map(|(x, y)| (f64::from(x), f64::from(y))));
    let ring = ring.way(1, &[1, 2, 3, 4, 5, 6, 7, 8, 1], STREET);
    let to = |node| format!("id,pickup,delivery\nA,depot,{node}\n");
    let fleet = "id,depot,end\nT,1,anywhere\n";
    for (node, closed, expected) in [
        (2, closure(2, 3, "00:00"), 1.0),
        (3, closure(2, 3, "00:00"), 6.0),
        (3, closure(3, 2, "00:00"), 6.0),
        // It closes before the truck, which turns at its edge.
        (4, closure(3, 4, "00:03"), 9.0),
    ] {
        assert_eq!(
            distance(&day(&ring, &to(node), fleet, &[&closed])),
            expected,
            "{node} {closed}"
        );
    }
}

#[test]
fn a_truck_that_thinks_again_at_a_junction_keeps_its_turn_ban() {
    let points = [(0, -1), (-1, 0), (0, 1), (1, 0), (0, 0), (-1, 1), (1, 4), (-1, 4)];
    let map = Map::with_nodes(&points.map(|(x, y)| (f64::from(x), f64::from(y))));
    let map = (1..=4).fold(map, |map, arm| map.way(arm, &[arm, 5], STREET));
    let map = map.way(6, &[3, 6], STREET).way(7, &[2, 6], STREET).way(8, &[4, 7, 8, 6], STREET);
    let map = map.restriction("w1 n5 w2", "restriction=no_left_turn");
    let (orders, fleet) = ("id,pickup,delivery\nA,depot,6\n", "id,depot,end\nT,1,anywhere\n");
    assert_eq!(distance(&day(&map, orders, fleet, &[])), 3.0);
    assert_eq!(distance(&day(&map, orders, fleet, &[&closure(5, 3, "00:01")])), 11.0);
}

/// 2,500 junctions, which are enough for the cache, with all kinds of rules.
fn city() -> Sandbox {
    let kinds = [
        "maxspeed=50",
        "oneway=yes",
        "",
        "hgv=no",
        "",
        "access=destination",
        "",
        "maxspeed=70",
        "",
    ];
    let mut map = Map::default();
    for node in 0..2500_i64 {
        let gate = if node % 97 == 0 { "barrier=bollard" } else { "" };
        map = map.node(node, ((node % 50) as f64 * 0.2, (node / 50) as f64 * 0.17), gate);
        let tags =
            |salt: i64| format!("{STREET} {}", kinds[((node * node + salt) % 31 % 9) as usize]);
        if node % 50 < 49 {
            map = map.way(2 * node, &[node, node + 1], &tags(0));
        }
        map = map.way(2 * node + 1, &[node, node + 50], &tags(7));
        if node % 13 == 1 {
            let members = format!("w{} n{node} w{}", 2 * node - 2, 2 * node + 1);
            map = map.restriction(&members, "restriction=no_left_turn");
        }
    }
    let place = |n: u32| point(f64::from(n * 37 % 97) / 10.0, f64::from(n * 53 % 83) / 10.0);
    let orders = (0..30).map(|n| format!("{n},{},{}\n", place(2 * n), place(2 * n + 1)));
    let titles = "id,pickup_lat,pickup_lon,delivery_lat,delivery_lon\n".to_owned();
    let fleet = format!("id,lat,lon,profile,count\nvan,{0},van,2\ntruck,{0},truck,3\n", place(70));
    files(&map, &(titles + &orders.collect::<String>()), &fleet)
}

fn digest(sandbox: &Sandbox, cache: &str, flags: &[&str]) -> (String, String) {
    let arguments =
        [&["run", "--json"], &ARGUMENTS[..], &["--set=random_closures=4", "--set=offers=2"], flags];
    let output = sandbox.command(&arguments.concat()).env("WESER_CACHE", cache).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout).expect(&said);
    assert_eq!(summary["kpis"]["delivered"], 30.0);
    (summary["digest"].to_string(), said)
}

#[test]
fn no_layout_and_no_cache_changes_the_result() {
    let sandbox = city();
    let (expected, _) = digest(&sandbox, "off", &[]);
    assert!(!sandbox.path("off").exists());
    for flags in [&["--hosts=3"][..], &["--threads=3"], &[]] {
        assert_eq!(digest(&sandbox, "cache", flags).0, expected, "{flags:?}");
    }
    assert_ne!(digest(&sandbox, "cache", &["--seed=2"]).0, expected);

    let entries = sandbox.path("cache").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = entries.filter(|path| path.extension().unwrap() == "routes").collect();
    let [one, other] = [&files[0], &files[1]].map(|path| std::fs::read(path).unwrap());
    let mut flipped = one.clone();
    flipped[one.len() / 2] ^= 1;
    for damaged in [flipped, one[..one.len() / 3].to_vec(), vec![0xff; 64], other] {
        std::fs::write(&files[0], damaged).unwrap();
        let (found, said) = digest(&sandbox, "cache", &[]);
        assert_eq!(found, expected);
        assert!(said.contains("is damaged"), "{said}");
        assert!(std::fs::read(&files[0]).unwrap() == one, "it is made again, and the same");
    }
    let (found, said) = digest(&sandbox, "orders.csv/cache", &[]);
    assert_eq!(found, expected);
    assert!(said.contains("cannot keep the prepared routes"), "{said}");
}
