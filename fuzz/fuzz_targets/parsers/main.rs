//! The readers of files and values. `WESER_PARSER` names one, so that they share a build.
//!
//! An error is a right answer to bad input, so only panics, hangs and huge allocations count.

#![no_main]

mod acl;
mod inputs;
mod scenario;
mod stored;

use std::sync::LazyLock;

use tempfile::TempDir;

type Parser = fn(&[u8]);

const PARSERS: [(&str, Parser); 14] = [
    ("scenario", scenario::file),
    ("set", scenario::flags),
    ("instance", inputs::instance),
    ("network", inputs::network),
    ("pbf", inputs::pbf_block),
    ("fleetpy", inputs::fleetpy),
    ("gmns", inputs::gmns),
    ("sheets", inputs::sheets),
    ("stops", inputs::stops),
    ("rle", inputs::rle),
    ("acl", acl::round_trip),
    ("trace", stored::trace),
    ("run", stored::run),
    ("sweep", stored::sweep),
];

static CHOSEN: LazyLock<Parser> = LazyLock::new(|| {
    let wanted = std::env::var("WESER_PARSER").unwrap_or_default();
    let found = PARSERS.iter().find(|(name, _)| *name == wanted);
    found.unwrap_or_else(|| panic!("WESER_PARSER is none of {:?}", PARSERS.map(|it| it.0))).1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| CHOSEN(bytes));

/// An input holds several files, with ASCII's file separator between them. Missing ones are empty.
fn parts<const N: usize>(bytes: &[u8]) -> [&[u8]; N] {
    let mut parts = bytes.splitn(N, |&byte| byte == 0x1c);
    [(); N].map(|()| parts.next().unwrap_or_default())
}

/// For the readers that take a path.
fn folder_with(name: &str, bytes: &[u8]) -> TempDir {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    folder
}
