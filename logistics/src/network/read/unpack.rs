//! Files that are packed with gzip or bzip2.

use std::io::{self, Read};

use anyhow::{anyhow, bail, ensure};
use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use weser_platform::{InputFile, Result};

const UNPACKED_LIMIT: u64 = 1 << 30;
/// The endings that packing adds to a file's name.
pub(super) const ENDINGS: [&str; 2] = [".gz", ".bz2"];

pub(super) fn unpacked(file: &InputFile) -> Result<InputFile> {
    let name = file.name();
    let decoder: fn(&[u8]) -> Box<dyn Read + '_> = match file.bytes() {
        [0x1f, 0x8b, ..] => |bytes| Box::new(MultiGzDecoder::new(bytes)),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => |bytes| Box::new(MultiBzDecoder::new(bytes)),
        [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            bail!("{name} is packed with xz or Zstandard; unpack it, or pack it with gzip or bzip2")
        }
        _ => return Ok(file.clone()),
    };
    let damaged = |error| anyhow!("cannot unpack {name}: {error}; is it cut off?");
    // Measured first, since a megabyte may unpack to a gigabyte, and its own word cannot be trusted.
    let mut bounded = decoder(file.bytes()).take(UNPACKED_LIMIT + 1);
    let size = io::copy(&mut bounded, &mut io::sink()).map_err(damaged)?;
    ensure!(size <= UNPACKED_LIMIT, "{name} unpacks to more than the limit of 1024 MiB");
    let mut bytes = Vec::with_capacity(size as usize);
    decoder(file.bytes()).read_to_end(&mut bytes).map_err(damaged)?;
    Ok(InputFile::new(name, bytes))
}
