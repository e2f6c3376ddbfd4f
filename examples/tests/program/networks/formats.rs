//! What each format's reader makes of a file, and in which units.

use super::{CONFIG, GRAPHML, LINKS, MATSIM, NODES, TNTP, gmns, gzipped, path, pbf};
use crate::support::Sandbox;

#[test]
fn each_format_gives_the_same_paths_plain_or_gzipped() {
    for files in [
        &[("x_net.tntp", TNTP)][..],
        &[("network.xml", MATSIM)],
        &[("x.graphml", GRAPHML)],
        &[("link.csv", LINKS), ("node.csv", NODES), ("config.csv", CONFIG)],
    ] {
        let sandbox = Sandbox::new();
        for (name, text) in files {
            sandbox.write(&format!("plain/{name}"), text);
            sandbox.write(&format!("packed/{name}.gz"), gzipped(text));
        }
        for network in ["plain", "packed", &format!("packed/{}.gz", files[0].0)] {
            assert_eq!(path(&sandbox, &[network, "1", "3"]), "150 2000 1-2-3", "{files:?}");
            assert_eq!(path(&sandbox, &[network, "1", "3", "--shortest"]), "300 1500 1-3");
            assert_eq!(path(&sandbox, &[network, "3", "1"]), "none", "{files:?}");
        }
    }
}

#[test]
fn the_plain_profile_heeds_only_directions_and_plain_speed_limits() {
    let sandbox = Sandbox::new();
    for (tags, seconds) in [
        ("highway=residential", ["72", "72"]),
        ("highway=primary_link maxspeed=100 oneway=yes", ["36", "none"]),
        ("highway=service maxspeed=30mph oneway=-1", ["none", "72"]),
        ("highway=motorway", ["72", "none"]),
        ("highway=motorway oneway=no", ["72", "72"]),
        ("highway=tertiary junction=roundabout", ["72", "none"]),
        ("highway=footway", ["none", "none"]),
    ] {
        // Node 9 lies outside the extract.
        let others = "highway=service";
        let file = pbf::file(&[(&[1, 2], others), (&[2, 3], tags), (&[3, 4, 9], others)]);
        sandbox.write("x.osm.pbf", &file);
        sandbox.write("x.osm.pbf.gz", gzipped(file));
        let paths = [["x.osm.pbf", "2", "3"], ["x.osm.pbf.gz", "3", "2"]]
            .map(|it| path(&sandbox, &[&it[..], &["--profile=plain"]].concat()));
        assert_eq!(paths.each_ref().map(|path| path.split(' ').next().unwrap()), seconds, "{tags}");
    }
}

#[test]
fn trucks_follow_the_bends_of_an_osm_road() {
    let sandbox = Sandbox::new();
    sandbox.write("x.osm.pbf", pbf::file(&[(&[1, 2, 3, 4], "highway=primary")]));
    sandbox.write("orders.csv", "id,pickup,delivery\nX,1,4\n");
    let run = sandbox.run(&["freight", "--set=network=x.osm.pbf", "--set=orders_file=orders.csv"]);
    let leg = &run.rows("legs")[0];
    assert_eq!((&*leg["distance"], leg["path"].split(',').count()), ("3.0023", 4));
}

#[test]
fn no_path_passes_through_a_tntp_zone() {
    let sandbox = Sandbox::new();
    sandbox.write("x_net.tntp", TNTP.replace("NODE> 1", "NODE> 3"));
    assert_eq!(path(&sandbox, &["x_net.tntp", "1", "3"]), "300 1500 1-3");
    assert_eq!(path(&sandbox, &["x_net.tntp", "1", "2"]), "100 1000 1-2");
}

#[test]
fn links_may_be_undirected_or_closed_to_cars() {
    let sandbox = gmns(&LINKS.replace("1,3,,", "1,3,0,"), NODES);
    assert_eq!(path(&sandbox, &["gmns", "3", "1"]), "300 1500 3-1");
    assert_eq!(path(&gmns(LINKS, NODES), &["gmns", "3", "1", "--all-links"]), "1080 1500 3-1");
    sandbox.weser(&["route", "gmns", "1", "3"]).expect(0).saying("1 links have no speed");
    sandbox.write("x.graphml", GRAPHML.replace("directed", "undirected"));
    assert_eq!(path(&sandbox, &["x.graphml", "3", "1"]), "150 2000 3-2-1");
}

#[test]
fn whole_ids_may_be_floats_in_either_file() {
    let (links, nodes) = (LINKS.replace("\n2,3,", "\n2.0,3.0,"), NODES.replace("\n1,", "\n1.0,"));
    assert_eq!(path(&gmns(&links, &nodes), &["gmns", "1", "3.0"]), "150 2000 1.0-2-3");
}

#[test]
fn text_in_xml_may_be_escaped_or_interrupted() {
    let sandbox = Sandbox::new();
    for (plain, spelled) in [
        ("['64', '80']", "[&#39;64&#39;, &apos;80&apos;]"),
        (">100<", "><![CDATA[100]]><"),
        (">100<", "> <!-- measured --> 1<!-- -->00 <"),
    ] {
        sandbox.write("x.graphml", GRAPHML.replace(plain, spelled));
        assert_eq!(path(&sandbox, &["x.graphml", "1", "3"]), "150 2000 1-2-3", "{spelled}");
    }
}

#[test]
fn the_users_units_replace_the_files() {
    let sandbox = gmns(LINKS, NODES);
    sandbox.write("x_net.tntp", TNTP);
    for (network, unit, expected) in [
        ("x_net.tntp", "--time-unit=hour", "6000 1000 1-2"),
        ("x_net.tntp", "--length-unit=mile", "100 1609 1-2"),
        ("gmns", "--length-unit=mile", "161 1609 1-2"),
        ("gmns", "--speed-unit=m/s", "28 1000 1-2"),
    ] {
        assert_eq!(path(&sandbox, &[network, "1", "2", unit]), expected, "{unit}");
    }
    std::fs::remove_file(sandbox.path("gmns/config.csv")).unwrap();
    sandbox.weser(&["route", "gmns", "1", "2"]).expect(0).saying("taken to be mile and mph");
}

#[test]
fn lengths_that_contradict_the_coordinates_are_named() {
    let links = |length| format!("from_node_id,to_node_id,length,free_speed\n1,2,{length},50\n");
    let route = |length, flags: &[&str]| {
        gmns(&links(length), NODES).weser(&[&["route", "gmns", "1", "2"], flags].concat())
    };
    assert_eq!(route(1.1, &[]).expect(0).stderr, "");
    route(4.0, &[]).expect(0).saying("the lengths contradict the coordinates");
    route(3300.0, &[]).expect(2).saying("they fit the unit foot");
    assert_eq!(route(3300.0, &["--length-unit=ft"]).expect(0).stderr, "");
    route(3300.0, &["--length-unit=km"]).expect(0).saying("contradict");
}
