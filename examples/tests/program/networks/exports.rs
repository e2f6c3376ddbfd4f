//! Files as other tools write them.

use std::io::Write;

use weser::logistics::Profile;

use super::osm::Map;
use super::{LINKS, NODES, TNTP, gmns, gzipped, path, read_for};
use crate::support::{Sandbox, with_line};

fn osm() -> String {
    Map::with_nodes(&[(0.0, 0.0), (0.0, 1.0), (0.0, 2.0)]).way(1, &[1, 2, 3], "highway=road").xml()
}

#[test]
fn osm_xml_may_be_packed_and_come_from_any_tool() {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(osm().as_bytes()).unwrap();
    let mut ways_first: Vec<_> = osm().lines().map(str::to_owned).collect();
    ways_first[1..5].rotate_right(1);
    let deleted = r#"<way id="-7" action="delete"><nd ref="1"/><nd ref="3"/><tag k="highway" v="trunk"/></way></osm>"#;
    let with_geometry = r#"<osm><way id="1"><nd ref="1" lat="0" lon="30"/><nd ref="2" lat="0.009" lon="30"/>
        <nd ref="3" lat="0.018" lon="30"/><tag k="highway" v="road"/></way></osm>"#;
    for (name, bytes) in [
        ("x.osm", osm().into_bytes()),
        ("x.osm.gz", gzipped(osm())),
        ("x.osm.bz2", encoder.finish().unwrap()),
        ("overpass.osm", ways_first.join("\r\n").into_bytes()),
        ("josm.osm", osm().replace("</osm>", deleted).replace('"', "'").into_bytes()),
        ("geometry.osm", with_geometry.into()),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(&format!("roads/{name}"), bytes);
        assert_eq!(path(&sandbox, &["roads", "1", "3"]), "240 2002 1-2-3", "{name}");
    }
    let sandbox = Sandbox::new();
    for (line, text, cause) in [
        (3, r#"<node id="2" lat="91" lon="0"/>"#, "x:3: 91, 0 is no latitude"),
        (3, r#"<node id="b" lat="1" lon="0"/>"#, "x:3: the id `b` is not a whole number"),
        (6, "<remark>runtime error: timed out</remark></osm>", "x:6: the server broke off"),
    ] {
        sandbox.write("x", with_line(&osm(), line, text));
        sandbox.weser(&["route", "x", "1", "3"]).expect(2).saying(cause);
    }
}

#[test]
fn a_network_lists_the_links_that_are_open() {
    let map = Map::with_nodes(&[(0.0, 0.0), (0.0, 1.0), (0.0, 3.0), (1.0, 0.0)]);
    let map =
        map.way(1, &[1, 2, 3], "highway=road oneway=-1").way(2, &[1, 4], "highway=road hgv=no");
    let roads = read_for(&map.xml(), Profile::Truck);
    let name = |node| roads.name(node);
    let links = roads
        .links()
        .map(|it| format!("{}-{} {:.0} {:.0}", name(it.from), name(it.to), it.metres, it.seconds));
    assert_eq!(links.collect::<Vec<_>>(), ["3-2 2002 240", "2-1 1001 120"]);
    assert_eq!(roads.nodes().map(name).collect::<Vec<_>>(), ["1", "3", "2"]);
    assert_eq!(read_for(&map.xml(), Profile::Car).links().count(), 4);
}

#[test]
fn gmns_without_units_takes_them_from_the_coordinates_unless_those_are_a_sketch() {
    let titles = "from_node_id,to_node_id,length,free_speed,facility_type\n";
    let sandbox = Sandbox::new();
    sandbox.write("node.csv", NODES);
    sandbox.write("link.csv", format!("{titles}1,2,1000,36,\n2,3,1000,,residential\n2,1,1000,,\n"));
    assert_eq!(path(&sandbox, &[".", "1", "3"]), "220 2000 1-2-3");
    assert_eq!(path(&sandbox, &[".", "2", "1"]), "72 1000 2-1");
    assert_eq!(path(&sandbox, &[".", "1", "3", "--profile=plain"]), "none");
    sandbox.weser(&["route", ".", "1", "3"]).expect(0).saying("taken to be metre and km/h");

    sandbox.write("node.csv", "node_id,x_coord,y_coord\n1,0.5,0.5\n2,1.5,0.5\n");
    sandbox.write("link.csv", format!("{titles}1,2,10,60,\n"));
    assert_eq!(path(&sandbox, &[".", "1", "2"]), "600 16093 1-2");
}

#[test]
fn gmns_titles_may_be_cut_or_hold_units_and_so_may_cells() {
    for links in [
        "FROM_NODE_,TO_NODE_ID,DIRECTED,LENGTH,FREE_SPEED,ALLOWED_US\n2,1,0,1,36,auto\n1,2,1,1,99,bike\n",
        "from_node_id,to_node_id,directed,length (m),free_speed (mph)\n1,2,1,1000,22.369\n",
        "from_node_id,to_node_id,directed,length_ft,free_speed_mph\n1,2,1,3281,22.369\n",
        "from_node_id,to_node_id,directed,length,free_speed [m/s]\n1,2,1,1,10\n",
        "from_node_id,to_node_id,directed,length,free_speed\n1,2,1,1000 m,22.369mph\n",
        "from_node_id,to_node_id,is_directed,length,free_speed\n2,1,False,1,36\n",
        "from_node_id,to_node_id,oneway,length,free_speed\n2,1,no,1,36\n",
        "from_node_id,to_node_id,bidirectional,length,free_speed\n2,1,1,1,36\n",
        "from_node_id,to_node_id,length,free_speed,allowed_uses\n1,2,1,36,truck\n",
        "from_node_id,to_node_id,length,free_speed,allowed_uses\n1,2,1,36,\"car,truck\"\n",
    ] {
        assert_eq!(path(&gmns(links, NODES), &["gmns", "1", "2"]), "100 1000 1-2", "{links}");
    }
    let route = |links: String| gmns(&links, NODES).weser(&["route", "gmns", "1", "2"]);
    route(LINKS.replace("directed", "directd")).expect(2).saying("link.csv:1: is `directd` meant");
    route(LINKS.replace("free_speed", "free_speed (kt)")).expect(2).saying("`kt` is none of");
    route(LINKS.replace("1,36,", "1,36 kg,")).expect(2).saying("link.csv:2");
    route(LINKS.replace("walk", "Lkw7")).expect(0).saying("`allowed_uses` such as `Lkw7`");
    let chain = "from_node_id,to_node_id,Richtung,length,free_speed\n1,2,0,1,36\n2,3,0,1,36\n";
    route(chain.into()).expect(0).saying("no column `directed`, so every link is one-way");
}

/// They lie on the central meridian of UTM zone 32, at 50 and 50.009 degrees north.
const PROJECTED: &str = "node_id,x_coord,y_coord\n1,500000,5538630.7\n2,500000,5539631.4\n";

#[test]
fn projected_coordinates_are_converted_however_their_system_is_named() {
    let sandbox =
        gmns("from_node_id,to_node_id,directed,length,free_speed\n1,2,0,1,36\n", PROJECTED);
    let wkt = r#"PROJCS["UTM",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",0],PARAMETER["central_meridian",9],PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000],PARAMETER["false_northing",0],UNIT["metre",1]]"#;
    for system in [
        "32632",
        "EPSG:25832",
        "+init=epsg:32632",
        "+proj=utm +zone=32 +datum=WGS84",
        "WGS84_UTM32N",
        wkt,
    ] {
        let route = sandbox.route(&["gmns", "50,9", "50.009,9", "--crs", system]);
        assert_eq!((&route["from"], &route["to"]), (&"1".into(), &"2".into()), "{system}");
        assert!(route["to_moved_metres"].as_f64().unwrap() < 0.3, "{system}: {route}");
    }
    // PROJ puts the first node here, on the old American datum.
    let on_nad27 = sandbox.route(&["gmns", "50.00204,-86.99983", "2", "--crs=EPSG:26716"]);
    assert!(on_nad27["from_moved_metres"].as_f64().unwrap() < 20.0, "{on_nad27}");
    sandbox.write("gmns/config.csv", "long_length,speed,crs\nkm,kph,Bremen local\n");
    assert_eq!(path(&sandbox, &["gmns", "1", "2"]), "100 1000 1-2");
    let exit = sandbox.weser(&["route", "gmns", "50,9", "2"]).expect(2);
    exit.saying(
        "link.csv have no latitude and longitude, since the coordinate system `Bremen local`",
    );
    sandbox.write("gmns/node.csv", NODES);
    assert_eq!(path(&sandbox, &["gmns", "53.2,8.5", "2"]), "100 1000 1-2");
}

#[test]
fn fleetpy_has_its_tables_in_a_folder_and_nodes_that_are_only_stops() {
    let sandbox = Sandbox::new();
    let nodes = "node_index,is_stop_only,pos_x,pos_y\n0,False,500000,5538630.7\n\
                 1,True,500000,5539631.4\n2,False,501000,5539631.4\n";
    sandbox.write("town/base/nodes.csv", nodes);
    let edges = "from_node,to_node,distance,travel_time,source_edge_id\n0,1,1000,100,\n\
                 1,2,1000,50,7.0\n0,2,1500,300,8-9\n2,0,1500,300,\n";
    sandbox.write("town/base/edges.csv", edges);
    sandbox.write("town/base/crs.info", "epsg:32632\n");
    for network in ["town", "town/base", "town/base/nodes.csv"] {
        assert_eq!(path(&sandbox, &[network, "50,9", "2"]), "300 1500 0-2");
        assert_eq!(path(&sandbox, &[network, "0", "1"]), "100 1000 0-1");
    }
}

#[test]
fn tntp_ids_are_names_and_an_endless_link_is_none() {
    let sandbox = Sandbox::new();
    let file = |rows: &str| {
        format!("<NUMBER OF LINKS> 2\n<END OF METADATA>\n~ a b c length (km) t ;\n{rows}")
    };
    let id = "123456789012345678901234567890";
    sandbox.write("x", file(&format!("1 2 9 1 2 ;\n02 {id} 9 1 3 ;\n")));
    assert_eq!(path(&sandbox, &["x", "1", id]), format!("300 2000 1-2-{id}"));
    sandbox.write("x", file("1 2 9 1 2 ;\n2 3 9 0 inf ;\n"));
    assert_eq!(path(&sandbox, &["x", "1", "3"]), "none");
    sandbox.write("x", file("1 2 9 20 0.25 0.15 4 80 ;\n2 3 9 10 0.2 0.15 4 50 ;\n"));
    assert_eq!(path(&sandbox, &["x", "1", "3"]), "1620 30000 1-2-3");
}

#[test]
fn impossible_speeds_are_named_with_the_unit_that_would_fit() {
    let sandbox = gmns(LINKS, NODES);
    sandbox.write("x_net.tntp", TNTP);
    let route = |arguments: &[&str]| sandbox.weser(&[&["route"], arguments].concat()).expect(0);
    assert_eq!(route(&["x_net.tntp", "1", "3"]).stderr, "");
    route(&["x_net.tntp", "1", "3", "--time-unit=s"]).saying("the times fit the unit minute");
    sandbox.write("gmns/link.csv", LINKS.replace(",36,", ",60,"));
    route(&["gmns", "1", "3", "--speed-unit=m/s"]).saying("the speeds fit the unit km/h or mph");
    sandbox.write("gmns/link.csv", LINKS.replace(",72,", ",720,"));
    route(&["gmns", "1", "3"]).saying("the link from `2` to `3` is driven at 720 km/h");
}
