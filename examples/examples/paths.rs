//! Times the reading and the preparing of a road network, and fastest paths between random nodes.
//!
//! `cargo run --release --example paths -- FILE...` prints them as JSON, for `benchmarks/roads.py`.

use std::time::Instant;

use weser::logistics::{Network, NetworkFiles, NetworkOptions};
use weser::{InputFile, Result};

const PATHS: usize = 2000;

fn main() -> Result<()> {
    let start = Instant::now();
    let read = |name: String| Ok(InputFile::new(&name, std::fs::read(&name)?));
    let files = std::env::args().skip(1).map(read).collect::<Result<Vec<_>>>()?;
    let network = Network::read(&NetworkFiles::new(files), &NetworkOptions::default())?;
    let reading = start.elapsed().as_secs_f64();
    network.prepare();
    let preparing = start.elapsed().as_secs_f64() - reading;

    let nodes = network.usable();
    let mut state = 1_u64;
    let mut any_node = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        nodes[(state >> 33) as usize % nodes.len()]
    };
    let start = Instant::now();
    let paths = (0..PATHS).filter_map(|_| network.fastest(any_node(), any_node()));
    let metres: f64 = paths.map(|path| path.metres()).sum();
    let path = start.elapsed().as_secs_f64() / PATHS as f64;
    let times = serde_json::json!({
        "reading": reading, "preparing": preparing, "path": path, "metres": metres / PATHS as f64
    });
    println!("{times}");
    Ok(())
}
