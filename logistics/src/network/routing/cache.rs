//! Prepared hierarchies on disk, each named by a hash of the graph that it was made from.
//!
//! Preparing always gives the same hierarchy, so the cache only saves time. Whatever goes wrong with
//! it, the hierarchy is prepared afresh.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use xxhash_rust::xxh3::Xxh3;

use super::Weight;
use super::hierarchy::{Hierarchy, Shortcut, Step};
use crate::lists::Lists;

/// It rises whenever the layout of a file changes, or what is in it.
const FORMAT: u32 = 1;
const EXTENSION: &str = "routes";
/// A smaller graph is prepared in the time that it takes to find a file.
const FEWEST_VERTICES: usize = 2000;
/// Beyond this many bytes, the files that were not used for longest are deleted.
const MOST_BYTES: u64 = 4 << 30;
/// A file is read and written in parts of this many items.
const PART: usize = 1 << 14;

/// Of a graph.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub vertices: usize,
    pub arcs: usize,
}

pub(super) fn fetch(
    size: Size,
    hash: impl FnOnce() -> u128,
    prepare: impl FnOnce() -> Hierarchy,
) -> Hierarchy {
    let Some(folder) = folder().filter(|_| size.vertices >= FEWEST_VERTICES) else {
        return prepare();
    };
    let hash = hash();
    let path = folder.join(format!("{hash:032x}-{FORMAT}.{EXTENSION}"));
    if let Ok(hierarchy) = load(&path, hash, size) {
        return hierarchy;
    }
    // The hosts and the runs of a sweep that start together wait for one of them.
    let lock = fs::create_dir_all(&folder).and_then(|()| lock(&path.with_extension("lock")));
    match load(&path, hash, size) {
        Ok(hierarchy) => return hierarchy,
        Err(error) if path.exists() => {
            tracing::warn!("{} is damaged ({error}), and is made again", path.display());
        }
        Err(_) => {}
    }
    let hierarchy = prepare();
    let stored = lock.and_then(|_lock| store(&hierarchy, &path, hash));
    if let Err(error) = stored {
        tracing::warn!(
            "cannot keep the prepared routes in {}: {error}; set WESER_CACHE to another folder, or \
             to `off`",
            folder.display()
        );
    }
    // A cache that cannot be tidied still works.
    drop(evict(&folder, &path));
    hierarchy
}

fn folder() -> Option<PathBuf> {
    let setting = |name| std::env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    if let Some(chosen) = setting("WESER_CACHE") {
        return (chosen != Path::new("off")).then_some(chosen);
    }
    let usual = setting("XDG_CACHE_HOME").or_else(|| setting("LOCALAPPDATA"));
    Some(usual.or_else(|| Some(setting("HOME")?.join(".cache")))?.join("weser"))
}

/// Some network file systems have no locks. The work is then only done twice.
fn lock(path: &Path) -> io::Result<File> {
    let file = File::options().create(true).append(true).open(path)?;
    drop(file.lock());
    Ok(file)
}

/// A file with a checksum of the graph's hash and of all that has passed so far.
struct Summed<F> {
    file: F,
    sum: Xxh3,
}

impl<F> Summed<F> {
    fn new(file: F, hash: u128) -> Summed<F> {
        let mut sum = Xxh3::new();
        sum.update(&hash.to_le_bytes());
        Summed { file, sum }
    }
}

impl Summed<BufWriter<File>> {
    /// Writes how many items there are, and then each as `N` words.
    fn write<T, const N: usize>(
        &mut self,
        items: &[T],
        words: fn(&T) -> [u32; N],
    ) -> io::Result<()> {
        self.file.write_all(&(items.len() as u64).to_le_bytes())?;
        for part in items.chunks(PART) {
            let bytes: Vec<_> = part.iter().flat_map(words).flat_map(u32::to_le_bytes).collect();
            self.sum.update(&bytes);
            self.file.write_all(&bytes)?;
        }
        Ok(())
    }
}

impl Summed<File> {
    fn read<T, const N: usize>(&mut self, item: impl Fn([u32; N]) -> T) -> io::Result<Vec<T>> {
        let mut count = [0; 8];
        self.file.read_exact(&mut count)?;
        let count = u64::from_le_bytes(count);
        if count > self.file.metadata()?.len() / (4 * N as u64) {
            return Err(io::Error::other("it is too short"));
        }
        let mut items = Vec::with_capacity(count as usize);
        let mut bytes = Vec::new();
        while items.len() < count as usize {
            bytes.resize(4 * N * PART.min(count as usize - items.len()), 0);
            self.file.read_exact(&mut bytes)?;
            self.sum.update(&bytes);
            let words = bytes.as_chunks::<4>().0.as_chunks::<N>().0;
            items.extend(words.iter().map(|words| item(words.map(u32::from_le_bytes))));
        }
        Ok(items)
    }
}

/// The file gets its name only when it is whole.
fn store(hierarchy: &Hierarchy, path: &Path, hash: u128) -> io::Result<()> {
    let draft = path.with_extension("draft");
    let write = || {
        let mut file = Summed::new(BufWriter::new(File::create(&draft)?), hash);
        file.write(&hierarchy.ranks, |&rank| [rank])?;
        file.write(&hierarchy.steps.starts, |&start| [start])?;
        file.write(&hierarchy.steps.items, step_as_words)?;
        file.write(&hierarchy.shortcuts, |it| [it.halves[0], it.halves[1], it.middle])?;
        file.file.write_all(&file.sum.digest128().to_le_bytes())?;
        file.file.flush()?;
        fs::rename(&draft, path)
    };
    write().inspect_err(|_| drop(fs::remove_file(&draft)))
}

fn load(path: &Path, hash: u128, size: Size) -> io::Result<Hierarchy> {
    let mut file = Summed::new(File::open(path)?, hash);
    let ranks = file.read(|[rank]| rank)?;
    let steps = Lists { starts: file.read(|[start]| start)?, items: file.read(step_of_words)? };
    let shortcuts =
        file.read(|[first, second, middle]| Shortcut { halves: [first, second], middle })?;
    let mut sum = Vec::new();
    (&file.file).take(17).read_to_end(&mut sum)?;
    let has_its_size = ranks.len() == size.vertices && steps.starts.len() == 2 * size.vertices + 1;
    if sum != file.sum.digest128().to_le_bytes() || !has_its_size {
        return Err(io::Error::other("its checksum is wrong"));
    }
    // The time marks it as used. In a folder that is only read, it cannot be set.
    drop(file.file.set_modified(SystemTime::now()));
    Ok(Hierarchy { ranks, steps, shortcuts, first_shortcut: size.arcs as u32 })
}

fn step_as_words(step: &Step) -> [u32; 8] {
    let Weight { first, second, lot } = step.weight;
    let [a, b, c] = [first, second, lot].map(|field| [field as u32, (field >> 32) as u32]);
    [a[0], a[1], b[0], b[1], c[0], c[1], step.rank, step.number]
}

fn step_of_words(words: [u32; 8]) -> Step {
    let field = |at: usize| u64::from(words[at]) | u64::from(words[at + 1]) << 32;
    let weight = Weight { first: field(0), second: field(2), lot: field(4) };
    Step { weight, rank: words[6], number: words[7] }
}

/// It deletes only files that are named as [`fetch`] names them, and never the one just made.
fn evict(folder: &Path, newest: &Path) -> io::Result<()> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let hash = name.split('-').next().unwrap_or_default();
        let is_hashed = hash.len() == 32 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
        if is_hashed && path.extension().is_some_and(|it| it == EXTENSION) {
            let metadata = path.metadata()?;
            files.push((metadata.modified()?, metadata.len(), path));
        }
    }
    files.sort();
    let mut bytes = 0;
    for (_, size, path) in files.into_iter().rev() {
        bytes += size;
        if bytes > MOST_BYTES && path != newest {
            fs::remove_file(&path)?;
            drop(fs::remove_file(path.with_extension("lock")));
        }
    }
    Ok(())
}
