//! `weser route` and freight on public road networks.

use crate::public_data::folder;
use crate::support::{Row, Sandbox, read};

/// Each row of a format's `expected.csv`, with the path of its network.
fn pairs(format: &str) -> Vec<(String, Row)> {
    let folder = folder().join("networks").join(format);
    let table = read(&folder.join("expected.csv"));
    let with_network = |row: Row| {
        let name = row.get("network").or(row.get("file")).unwrap();
        (folder.join(name).display().to_string(), row)
    };
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let pairs: Vec<_> = reader.deserialize().map(Result::unwrap).map(with_network).collect();
    assert!(pairs.len() >= 10, "{format}");
    pairs
}

/// The answer's `key` is the row's `column`, unless that is blank.
fn assert_matches((network, row): &(String, Row), flags: &[&str], key: &str, column: &str) {
    let ends = [network, &row["origin"], &row["destination"]].map(String::as_str);
    let found =
        Sandbox::new().route(&[&ends[..], &["--profile=plain"], flags].concat())[key].as_f64();
    match row[column].as_str() {
        "" => {}
        "unreachable" => assert_eq!(found, None, "{row:?}"),
        value => {
            let error = found.map(|found| (found - value.parse::<f64>().unwrap()).abs());
            assert!(error.is_some_and(|error| error < 1e-5), "{found:?} for {column} of {row:?}");
        }
    }
}

#[test]
#[ignore = "needs WESER_DATA"]
fn tntp_pairs_match() {
    // The reference is in the file's own unit.
    for pair in pairs("tntp") {
        assert_matches(&pair, &["--time-unit=second"], "seconds", "free_flow_time");
    }
}

#[test]
#[ignore = "needs WESER_DATA"]
fn gmns_pairs_match() {
    for pair in pairs("gmns") {
        let units =
            ["--length-unit", &pair.1["length_unit"], "--speed-unit", &pair.1["speed_unit"]];
        assert_matches(&pair, &units, "seconds", "seconds_motor_links");
        assert_matches(
            &pair,
            &[&units[..], &["--all-links"]].concat(),
            "seconds",
            "seconds_all_links",
        );
    }
}

#[test]
#[ignore = "needs WESER_DATA"]
fn graphml_and_osm_pairs_match() {
    for pair in [pairs("graphml"), pairs("osm")].concat() {
        assert_matches(&pair, &[], "seconds", "seconds");
        assert_matches(&pair, &["--shortest"], "metres", "metres");
    }
}

#[test]
#[ignore = "needs WESER_DATA"]
fn matsim_pairs_match() {
    for pair in pairs("matsim") {
        assert_matches(&pair, &[], "seconds", "seconds");
    }
}

/// Trucks go by labels on a prepared network, and `weser route` searches one that is not.
#[test]
#[ignore = "needs WESER_DATA"]
fn legs_in_helsinki_are_the_fastest_paths() {
    let (sandbox, network) = (Sandbox::new(), pairs("osm").remove(0).0);
    let point = |n: u32| {
        format!("{},{}", 60.165 + f64::from(n * 7 % 13) / 1e3, 24.936 + f64::from(n * 5 % 17) / 1e3)
    };
    let orders = (0..15).map(|n| format!("{n},{},{}\n", point(2 * n), point(2 * n + 1)));
    let titles = "id,pickup_lat,pickup_lon,delivery_lat,delivery_lon\n";
    sandbox.write("orders.csv", titles.to_owned() + &orders.collect::<String>());
    let run = sandbox.run(&[
        "freight",
        "--set",
        &format!("network={network}"),
        "--set=orders_file=orders.csv",
    ]);
    assert_eq!(run.kpi("delivered"), 15.0);

    let legs = run.rows("legs");
    assert!(legs.len() > 20);
    for leg in legs {
        let path = sandbox.route(&[&network, &leg["from"], &leg["to"]]);
        let [since, time, km] =
            ["since", "time", "distance"].map(|it| leg[it].parse::<f64>().unwrap());
        assert!((time - since - path["seconds"].as_f64().unwrap()).abs() < 0.02, "{leg:?}");
        assert!((km * 1000.0 - path["metres"].as_f64().unwrap()).abs() < 0.08, "{leg:?}");
        let between_nodes = [&leg["from"], &leg["to"]].iter().filter(|it| it.contains(',')).count();
        let nodes = path["nodes"].as_array().unwrap().len();
        assert_eq!(leg["path"].split(',').count(), nodes + between_nodes, "{leg:?}");
    }
}
