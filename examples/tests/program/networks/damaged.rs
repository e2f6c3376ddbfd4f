//! Networks that are cut off or damaged, and XML that asks for more than to be read.

use std::io::ErrorKind;
use std::net::TcpListener;

use weser::InputFile;
use weser::logistics::{Network, NetworkFiles, NetworkOptions};

use super::osm::Map;
use super::{GRAPHML, LINKS, MATSIM, NODES, TNTP, gmns, gzipped, path, pbf};
use crate::support::{Sandbox, with_line};

/// In this process, since there are thousands of cases.
fn read(bytes: &[u8]) -> Result<Network, String> {
    let files = NetworkFiles::new([InputFile::new("roads", bytes.to_vec())]);
    Network::read(&files, &NetworkOptions::default()).map_err(|error| error.to_string())
}

fn samples() -> [Vec<u8>; 6] {
    let osm = pbf::file(&[(&[1, 2, 3], "highway=primary maxspeed=70")]);
    let xml = Map::with_nodes(&[(0.0, 0.0), (0.0, 1.0)]).way(1, &[1, 2], "highway=primary");
    let xml = xml.restriction("w1 n2 w1", "restriction=no_u_turn").xml();
    [MATSIM.into(), GRAPHML.into(), TNTP.trim_end().into(), gzipped(TNTP), osm, xml.into()]
}

#[test]
fn a_file_that_is_cut_off_at_any_byte_is_an_error() {
    for file in samples() {
        assert!(read(&file).is_ok());
        for cut in (0..file.len()).map(|length| &file[..length]) {
            let error = read(cut).err();
            let text = String::from_utf8_lossy(cut);
            assert!(error.as_ref().is_some_and(|it| it.contains("roads")), "{error:?}: {text}");
        }
    }
}

#[test]
fn a_damaged_byte_gives_a_network_or_an_error_that_names_the_file() {
    for file in samples() {
        for (place, bits) in (0..file.len()).flat_map(|place| [1, 0x10, 0x80].map(|it| (place, it)))
        {
            let mut damaged = file.clone();
            damaged[place] ^= bits;
            match read(&damaged) {
                Ok(network) => assert!(!network.usable().is_empty()),
                Err(error) => assert!(error.contains("roads"), "{error}"),
            }
        }
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    let sandbox = Sandbox::new();
    for (file, line, text, cause) in [
        (TNTP, 7, "2 3 9 1 -1 ;", "`-1` is negative"),
        (TNTP, 7, "2 3 9 1,5 1 ;", "has a comma"),
        (TNTP, 3, "<NUMBER OF LINKS> 4", "differs from the 3 in the file"),
        (MATSIM, 4, r#"<link from="1" to="9" length="1" freespeed="1"/>"#, "`9` is not among"),
        (MATSIM, 4, r#"<link from="1" to="2" length="1" freespeed="0"/>"#, "travel time of inf"),
        (MATSIM, 3, r#"<node id="2" x="0" y="0"/></nodes><links>"#, "listed twice"),
        (GRAPHML, 4, r#"<edge source="1" target="2"/>"#, "has no `length`"),
        (GRAPHML, 1, "id,pickup", "this is no road network"),
    ] {
        sandbox.write("roads", with_line(file, line, text));
        let exit = sandbox.weser(&["route", "roads", "1", "3"]).expect(2);
        exit.saying(&format!("error: roads:{line}: ")).saying(cause);
    }
    for (row, fault) in [
        ("1,9,1,1,36,", "link.csv:2: column 2 (`to_node_id`): `9` is not among the nodes"),
        ("1,2,2,1,36,", "link.csv:2: column 3 (`directed`): `2` is none of"),
        ("1,2,1,-1,36,", "link.csv:2: column 4 (`length`): `-1` is negative"),
    ] {
        let sandbox = gmns(&with_line(LINKS, 2, row), NODES);
        sandbox.weser(&["route", "gmns", "1", "3"]).expect(2).saying(fault);
    }
}

#[test]
fn an_xml_reader_fetches_nothing_and_expands_no_entity() {
    let (sandbox, listener) = (Sandbox::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    listener.set_nonblocking(true).unwrap();
    sandbox.write("number", "1500");
    let (address, file) = (listener.local_addr().unwrap(), sandbox.path("number"));
    let doctype = format!(
        r#"<!DOCTYPE network SYSTEM "http://{address}/network.dtd" [<!ENTITY inner "1500">
<!ENTITY local SYSTEM "file://{}"><!ENTITY remote SYSTEM "http://{address}/number">]>"#,
        file.display()
    );
    for text in [MATSIM, GRAPHML] {
        sandbox.write("roads", doctype.clone() + text);
        assert_eq!(path(&sandbox, &["roads", "1", "3"]), "150 2000 1-2-3");
        for entity in ["inner", "local", "remote"] {
            sandbox.write("roads", doctype.clone() + &text.replace("1500", &format!("&{entity};")));
            sandbox.weser(&["route", "roads", "1", "3"]).expect(2).saying(entity);
        }
    }
    assert_eq!(listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}
