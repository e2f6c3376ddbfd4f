//! OpenStreetMap's PBF format: a series of packed blocks, which are read on all threads.
//!
//! The crate `osmpbf` panics on some damaged files, so the format is decoded here.

use std::borrow::Cow;
use std::io::Read;

use anyhow::{anyhow, bail};
use flate2::bufread::ZlibDecoder;
use rustc_hash::FxHashSet;
use weser_platform::{InputFile, Result};

use super::block::Block;
use super::extract::Extract;
use super::wire::{Malformed, Message};
use crate::lines::excerpt;
use crate::parallel::Workers;
use crate::progress::Progress;

/// The progress is reported after each so many blocks.
const BLOCKS_AT_ONCE: usize = 256;
/// The format allows no larger block.
const MOST_BYTES: u64 = 32 << 20;
const KNOWN_FEATURES: [&str; 2] = ["OsmSchema-V0.6", "DenseNodes"];

/// A block as the file has it.
#[derive(Clone, Copy)]
struct Blob<'a> {
    kind: &'a [u8],
    bytes: &'a [u8],
    packing: Packing,
}

#[derive(Clone, Copy, PartialEq)]
enum Packing {
    None,
    Zlib,
    Other,
}

pub(super) fn read(file: &InputFile) -> Result<Extract> {
    let name = file.name();
    let damaged = |Malformed| anyhow!("cannot read {name}; is it cut off or damaged?");
    let mut blobs = blobs(file.bytes()).map_err(damaged)?;
    if blobs.iter().any(|blob| blob.packing == Packing::Other) {
        bail!("{name} is not packed with zlib; convert it with `osmium cat FILE -o roads.osm.pbf`");
    }
    for header in blobs.iter().filter(|blob| blob.kind == b"OSMHeader") {
        if let Some(feature) = header.strange_feature().map_err(damaged)? {
            bail!("{name} needs a reader with `{feature}`; give a plain extract, without history");
        }
    }
    blobs.retain(|blob| blob.kind == b"OSMData");
    read_blocks(&blobs, Progress::new(format!("reading {name}"))).map_err(damaged)
}

/// Most nodes belong to no road, so the ways are read first.
fn read_blocks(blobs: &[Blob<'_>], mut progress: Progress) -> Result<Extract, Malformed> {
    let mut workers = Workers::<()>::new();
    let mut extract = Extract::default();
    let mut with_nodes = Vec::new();
    let survey = |(): &mut (), blob: &Blob<'_>| {
        let bytes = blob.unpacked()?;
        let block = Block::new(&bytes)?;
        Ok((block.ways_and_relations()?, block.has_nodes()))
    };
    for (batch, some) in blobs.chunks(BLOCKS_AT_ONCE).enumerate() {
        for (&blob, found) in some.iter().zip(workers.map(some, 1, survey)) {
            let (part, has_nodes) = found?;
            extract.append(part);
            with_nodes.extend(has_nodes.then_some(blob));
        }
        progress.report(batch * BLOCKS_AT_ONCE, 2 * blobs.len());
    }

    let roads = extract.roads.iter().map(|way| &way.nodes);
    let wanted: FxHashSet<i64> = roads.chain(&extract.waters).flatten().copied().collect();
    let nodes = |(): &mut (), blob: &Blob<'_>| Block::new(&blob.unpacked()?)?.nodes(&wanted);
    for (batch, some) in with_nodes.chunks(BLOCKS_AT_ONCE).enumerate() {
        for part in workers.map(some, 1, nodes) {
            extract.append(part?);
        }
        progress.report(with_nodes.len() + batch * BLOCKS_AT_ONCE, 2 * with_nodes.len());
    }
    Ok(extract)
}

/// Each follows a header with its kind and its size, which follows its own size.
fn blobs(bytes: &[u8]) -> Result<Vec<Blob<'_>>, Malformed> {
    let mut blobs = Vec::new();
    let mut rest = Message(bytes);
    while !rest.0.is_empty() {
        let size = rest.take(4)?.iter().fold(0, |size, &byte| size << 8 | u64::from(byte));
        let mut header = Message(rest.take(size)?);
        let mut kind = None;
        let mut size = None;
        while let Some((number, value)) = header.field()? {
            match number {
                1 => kind = Some(value.bytes()?),
                3 => size = Some(value.number()?),
                _ => {}
            }
        }
        let (kind, size) = kind.zip(size).ok_or(Malformed)?;
        let mut body = Message(rest.take(size)?);
        let mut blob = None;
        while let Some((number, value)) = body.field()? {
            let packing = match number {
                1 => Packing::None,
                3 => Packing::Zlib,
                4..=7 => Packing::Other,
                _ => continue,
            };
            blob = Some(Blob { kind, bytes: value.bytes()?, packing });
        }
        blobs.push(blob.ok_or(Malformed)?);
    }
    Ok(blobs)
}

impl<'a> Blob<'a> {
    fn unpacked(&self) -> Result<Cow<'a, [u8]>, Malformed> {
        if self.packing == Packing::None {
            return Ok(self.bytes.into());
        }
        let mut bytes = Vec::new();
        match ZlibDecoder::new(self.bytes).take(MOST_BYTES + 1).read_to_end(&mut bytes) {
            Ok(size) if size as u64 <= MOST_BYTES => Ok(bytes.into()),
            _ => Err(Malformed),
        }
    }

    /// What a header asks of a reader, and this one cannot do.
    fn strange_feature(&self) -> Result<Option<String>, Malformed> {
        let bytes = self.unpacked()?;
        let mut header = Message(&bytes);
        while let Some((number, value)) = header.field()? {
            if number == 4 {
                let feature = String::from_utf8_lossy(value.bytes()?);
                if !KNOWN_FEATURES.contains(&&*feature) {
                    return Ok(Some(excerpt(&feature)));
                }
            }
        }
        Ok(None)
    }
}
