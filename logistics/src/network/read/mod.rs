//! Which files make a network, and which format they have.

mod checks;
mod draft;
mod fleetpy;
mod gmns;
mod graphml;
mod matsim;
mod osm;
mod projection;
mod system;
mod tntp;
mod unpack;
mod wkt;
mod xml;

use anyhow::{bail, ensure};
use serde::{Deserialize, Deserializer};
use weser_platform::kernel::request_files;
use weser_platform::{InputFile, Result};

pub(crate) use draft::{Draft, NewLink};
pub(crate) use system::System;
use xml::Document;

use super::atlas::Atlas;
use super::options::NetworkOptions;

const FORMATS: &str =
    "Weser reads OpenStreetMap's PBF and XML, GMNS, TNTP, OSMnx GraphML, MATSim XML and FleetPy";
/// Of each format that has tables: that of the links, that of the nodes, and one that may be missing.
const TABLES: [[&str; 3]; 2] =
    [["link.csv", "node.csv", "config.csv"], ["edges.csv", "nodes.csv", "crs.info"]];
/// By which a network is known in a folder.
const ENDINGS: [&str; 5] = ["link.csv", "net.tntp", ".pbf", ".graphml", "network.xml"];
/// These count only where there is none of the others, which are often made from them.
const LESSER_ENDINGS: [&str; 3] = ["edges.csv", ".osm", ".osm.xml"];

/// A road network that a scenario names by its file or its folder. Use it as the type of a
/// parameter, and give it to [`Network::read`](super::Network::read).
#[derive(Clone, Debug)]
pub struct NetworkFiles(Vec<InputFile>);

impl NetworkFiles {
    #[doc(hidden)]
    pub const MARKER: &str = "weser::NetworkFiles";
    /// FleetPy keeps a network's tables in this folder within its own.
    #[doc(hidden)]
    pub const INNER_FOLDER: &str = "base";

    /// The file with the links, and then those of the nodes and of the units, if the format has any.
    pub fn new(files: impl IntoIterator<Item = InputFile>) -> NetworkFiles {
        NetworkFiles(files.into_iter().collect())
    }

    /// Picks a network's files out of a folder's sorted listing, given the one that the user named.
    #[doc(hidden)]
    pub fn choose(named: Option<&str>, listing: &[String]) -> Result<Vec<String>, String> {
        let ending_in = |endings: &[&str]| {
            let is_one = |name: &&String| endings.iter().any(|end| plain(name).ends_with(end));
            Some(Vec::from_iter(listing.iter().filter(is_one))).filter(|names| !names.is_empty())
        };
        let networks = ending_in(&ENDINGS).or_else(|| ending_in(&LESSER_ENDINGS));
        let main = match (named, &networks.unwrap_or_default()[..]) {
            (Some(name), _) => name,
            (None, [only]) => only.as_str(),
            (None, []) => return Err(format!("this folder holds no network; {FORMATS}")),
            (None, [one, other, ..]) => {
                return Err(format!("this folder holds both {one} and {other}; name the file"));
            }
        };
        let find = |wanted: String| listing.iter().find(|name| plain(name) == wanted).cloned();
        let name = plain(main);
        for tables in TABLES {
            let Some(stem) = tables.iter().find_map(|file| name.strip_suffix(file)) else {
                continue;
            };
            let [Some(links), Some(nodes), third] =
                tables.map(|file| find(format!("{stem}{file}")))
            else {
                return Err(format!("such a network needs both {} and {}", tables[0], tables[1]));
            };
            return Ok([links, nodes].into_iter().chain(third).collect());
        }
        let nodes = name.strip_suffix("net.tntp").and_then(|stem| {
            let endings = ["node.tntp", "nodes.tntp", "nodes.geojson", "node.geojson"];
            endings.iter().find_map(|ending| find(format!("{stem}{ending}")))
        });
        Ok([main.to_owned()].into_iter().chain(nodes).collect())
    }

    pub(crate) fn read(&self, options: &NetworkOptions) -> Result<Atlas> {
        let files = self.0.iter().map(unpack::unpacked).collect::<Result<Vec<_>>>()?;
        let [main, others @ ..] = &files[..] else { bail!("a network needs a file") };
        if main.bytes().get(6..15) == Some(b"OSMHeader") {
            return osm::read_pbf(main);
        }
        if let ([nodes, rest @ ..], true) = (others, main.name().to_lowercase().contains(".csv")) {
            let read = if fleetpy::is_fleetpy(main, nodes) { fleetpy::read } else { gmns::read };
            return read(main, nodes, rest.first(), options);
        }
        let text = main.text()?;
        if tntp::is_tntp(&text) {
            return tntp::read(main, &text, others.first(), options);
        }
        let unknown = || main.error(1, format_args!("this is no road network; {FORMATS}"));
        ensure!(text.trim_start().starts_with('<'), unknown());
        let mut document = Document::new(main, &text);
        match document.next()?.as_ref().map(|root| root.name.as_str()) {
            Some("graphml") => graphml::read(document, options),
            Some("network") => matsim::read(document, options),
            Some("osm") => osm::read_xml(document),
            _ => Err(unknown()),
        }
    }
}

/// A file's name in lower case, as it was before it was packed.
fn plain(name: &str) -> String {
    let name = name.to_lowercase();
    unpack::ENDINGS.iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(&name).to_owned()
}

impl<'de> Deserialize<'de> for NetworkFiles {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<NetworkFiles, D::Error> {
        request_files(deserializer, NetworkFiles::MARKER).map(NetworkFiles)
    }
}
