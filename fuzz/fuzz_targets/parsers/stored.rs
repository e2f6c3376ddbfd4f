//! What a run or a sweep leaves in its folder.

use weser::fuzzing;
use weser_platform::kernel::read_number;
use xxhash_rust::xxh3::xxh3_64;

use crate::scenario::models;
use crate::{folder_with, parts};

/// The mark and the format's number.
const TRACE_HEAD: usize = 16;

/// The checksums are put right first, or no mutation would get past them.
pub fn trace(bytes: &[u8]) {
    let (mut forged, mut rest) = (bytes.to_vec(), bytes.get(TRACE_HEAD..).unwrap_or_default());
    while let Ok(len) = read_number(&mut rest)
        && let Some(block) = rest.split_off(..len as usize)
        && rest.split_off(..4).is_some()
    {
        let end = bytes.len() - rest.len();
        forged[end - 4..end].copy_from_slice(&(xxh3_64(block) as u32).to_le_bytes());
    }
    drop(fuzzing::trace(folder_with("run.trace", &forged).path()));
}

/// `run.json`, and one table that stands in for each that it names.
pub fn run(bytes: &[u8]) {
    let [summary, table] = parts(bytes);
    let folder = folder_with("run.json", summary);
    let is_plain = |stem: &str| stem.len() < 64 && stem.bytes().all(|it| it.is_ascii_lowercase());
    for name in String::from_utf8_lossy(summary).split('"') {
        if name.strip_suffix(".csv").is_some_and(is_plain) {
            std::fs::write(folder.path().join(name), table).unwrap();
        }
    }
    drop(fuzzing::run(folder.path(), &models()));
}

/// `sweep.json`, and the `run.json` of its first run.
pub fn sweep(bytes: &[u8]) {
    let [plan, summary] = parts(bytes);
    let folder = folder_with("sweep.json", plan);
    let run = folder.path().join("runs/p1-r1");
    std::fs::create_dir_all(&run).unwrap();
    std::fs::write(run.join("run.json"), summary).unwrap();
    drop(fuzzing::sweep(folder.path()));
}
