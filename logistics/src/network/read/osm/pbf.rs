//! OpenStreetMap's PBF format. Its blocks are unpacked on all threads.

use anyhow::{anyhow, ensure};
use osmpbf::{Blob, BlobDecode, BlobReader, PrimitiveBlock, RelMemberType};
use rustc_hash::FxHashSet;
use weser_platform::{InputFile, Result};

use super::extract::{Extract, Member};
use crate::parallel::Workers;
use crate::progress::Progress;

/// The progress is reported after each so many blocks.
const BLOCKS_AT_ONCE: usize = 256;
const KNOWN_FEATURES: [&str; 2] = ["OsmSchema-V0.6", "DenseNodes"];

/// What the first reading finds in a block.
#[derive(Default)]
struct Survey {
    extract: Extract,
    has_nodes: bool,
    /// What the file's header asks of a reader, and this one cannot do.
    strange_feature: Option<String>,
}

pub(super) fn read(file: &InputFile) -> Result<Extract> {
    let name = file.name();
    let damaged = |error| anyhow!("cannot read {name}: {error}; is it cut off or damaged?");
    let blobs = BlobReader::new(file.bytes()).collect::<Result<Vec<_>, _>>().map_err(damaged)?;
    let mut workers = Workers::<()>::new();
    let mut progress = Progress::new(format!("reading {name}"));

    // Most nodes belong to no road, so the ways are read first.
    let mut extract = Extract::default();
    let mut with_nodes = Vec::new();
    for (batch, some) in blobs.chunks(BLOCKS_AT_ONCE).enumerate() {
        for (blob, found) in some.iter().zip(workers.map(some, 1, |(), blob| survey(blob))) {
            let Survey { extract: part, has_nodes, strange_feature } = found.map_err(damaged)?;
            ensure!(
                strange_feature.is_none(),
                "{name} needs a reader with `{}`; give a plain extract, without history",
                crate::lines::excerpt(&strange_feature.unwrap_or_default())
            );
            extract.append(part);
            with_nodes.extend(has_nodes.then_some(blob));
        }
        progress.report(batch * BLOCKS_AT_ONCE, 2 * blobs.len());
    }

    let roads = extract.roads.iter().map(|way| &way.nodes);
    let wanted: FxHashSet<i64> = roads.chain(&extract.waters).flatten().copied().collect();
    for (batch, some) in with_nodes.chunks(BLOCKS_AT_ONCE).enumerate() {
        let nodes_of = |(): &mut (), blob: &&Blob| Ok(nodes(&blob.to_primitiveblock()?, &wanted));
        for part in workers.map(some, 1, nodes_of) {
            extract.append(part.map_err(damaged)?);
        }
        progress.report(with_nodes.len() + batch * BLOCKS_AT_ONCE, 2 * with_nodes.len());
    }
    Ok(extract)
}

fn survey(blob: &Blob) -> osmpbf::Result<Survey> {
    let mut survey = Survey::default();
    let block = match blob.decode()? {
        BlobDecode::OsmData(block) => block,
        BlobDecode::OsmHeader(header) => {
            let mut features = header.required_features().iter();
            survey.strange_feature =
                features.find(|it| !KNOWN_FEATURES.contains(&it.as_str())).cloned();
            return Ok(survey);
        }
        BlobDecode::Unknown(_) => return Ok(survey),
    };
    let mut tags = Vec::new();
    for group in block.groups() {
        survey.has_nodes |= group.nodes().next().is_some() || group.dense_nodes().next().is_some();
        for way in group.ways() {
            tags.clear();
            tags.extend(way.tags());
            survey.extract.add_way(way.id(), &tags, way.refs());
        }
        for relation in group.relations() {
            tags.clear();
            tags.extend(relation.tags());
            let members: Vec<_> = relation.members().collect();
            let members = members.iter().filter(|it| it.member_type != RelMemberType::Relation);
            let members = members.map(|member| Member {
                role: member.role().unwrap_or_default(),
                is_a_way: member.member_type == RelMemberType::Way,
                id: member.member_id,
            });
            survey.extract.add_relation(&tags, members);
        }
    }
    Ok(survey)
}

fn nodes(block: &PrimitiveBlock, wanted: &FxHashSet<i64>) -> Extract {
    let point = |longitude: i64, latitude: i64| (longitude as f64 / 1e9, latitude as f64 / 1e9);
    let mut extract = Extract::default();
    for group in block.groups() {
        for node in group.nodes().filter(|node| wanted.contains(&node.id())) {
            extract.add_node(node.id(), point(node.nano_lon(), node.nano_lat()), node.tags());
        }
        for node in group.dense_nodes().filter(|node| wanted.contains(&node.id())) {
            extract.add_node(node.id(), point(node.nano_lon(), node.nano_lat()), node.tags());
        }
    }
    extract
}
