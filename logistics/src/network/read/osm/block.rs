//! A block of a PBF file, unpacked. The numbers of the fields are those of `osmformat.proto`.

use rustc_hash::FxHashSet;

use super::extract::{Extract, Member};
use super::wire::{Malformed, Message, running_sums};

const NODE: u64 = 1;
const DENSE_NODES: u64 = 2;
const WAY: u64 = 3;
const RELATION: u64 = 4;

pub(super) struct Block<'a> {
    /// The keys, values and roles, which elements name by their indices.
    strings: Vec<&'a str>,
    /// Each after its kind.
    elements: Vec<(u64, &'a [u8])>,
    /// This and the offsets are in billionths of a degree.
    granularity: i64,
    latitude_offset: i64,
    longitude_offset: i64,
}

/// The fields of one element, each as a list of numbers.
#[derive(Default)]
struct Fields {
    ids: Vec<u64>,
    keys: Vec<u64>,
    values: Vec<u64>,
    /// Latitudes, a way's nodes, or the roles of a relation's members.
    eighth: Vec<u64>,
    /// Longitudes, or the ids of members.
    ninth: Vec<u64>,
    /// The tags of dense nodes, or the kinds of members.
    tenth: Vec<u64>,
}

impl<'a> Block<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Block<'a>, Malformed> {
        let mut block = Block {
            strings: Vec::new(),
            elements: Vec::new(),
            granularity: 100,
            latitude_offset: 0,
            longitude_offset: 0,
        };
        let mut message = Message(bytes);
        while let Some((number, value)) = message.field()? {
            match number {
                1 => {
                    let mut table = Message(value.bytes()?);
                    while let Some((_, text)) = table.field()? {
                        // No tag that matters is anything but ASCII.
                        block.strings.push(str::from_utf8(text.bytes()?).unwrap_or_default());
                    }
                }
                2 => {
                    let mut group = Message(value.bytes()?);
                    while let Some((kind, element)) = group.field()? {
                        block.elements.push((kind, element.bytes()?));
                    }
                }
                17 => block.granularity = value.number()? as i64,
                19 => block.latitude_offset = value.number()? as i64,
                20 => block.longitude_offset = value.number()? as i64,
                _ => {}
            }
        }
        Ok(block)
    }

    pub fn has_nodes(&self) -> bool {
        self.elements.iter().any(|&(kind, _)| kind == NODE || kind == DENSE_NODES)
    }

    pub fn ways_and_relations(&self) -> Result<Extract, Malformed> {
        let mut extract = Extract::default();
        let mut fields = Fields::default();
        let mut tags = Vec::new();
        for &(kind, bytes) in self.elements.iter().filter(|it| it.0 == WAY || it.0 == RELATION) {
            fields.read(bytes)?;
            self.read_tags(&fields, &mut tags)?;
            if kind == WAY {
                let id = *fields.ids.first().ok_or(Malformed)? as i64;
                extract.add_way(id, &tags, running_sums(&fields.eighth));
                continue;
            }
            let mut members = Vec::new();
            for ((&role, id), &kind) in
                fields.eighth.iter().zip(running_sums(&fields.ninth)).zip(&fields.tenth)
            {
                match kind {
                    0 | 1 => {
                        members.push(Member { role: self.string(role)?, is_a_way: kind == 1, id })
                    }
                    2 => {}
                    _ => return Err(Malformed),
                }
            }
            extract.add_relation(&tags, members.into_iter());
        }
        Ok(extract)
    }

    pub fn nodes(&self, wanted: &FxHashSet<i64>) -> Result<Extract, Malformed> {
        let degrees = |offset: i64, steps: i64| {
            offset.saturating_add(self.granularity.saturating_mul(steps)) as f64 / 1e9
        };
        let mut extract = Extract::default();
        let mut fields = Fields::default();
        let mut tags = Vec::new();
        for &(kind, bytes) in self.elements.iter().filter(|it| it.0 == NODE || it.0 == DENSE_NODES)
        {
            fields.read(bytes)?;
            let Fields { ids, eighth: latitudes, ninth: longitudes, tenth: all_tags, .. } = &fields;
            if ids.len() != latitudes.len() || ids.len() != longitudes.len() {
                return Err(Malformed);
            }
            // The keys and values of dense nodes alternate, and a 0 ends those of each node.
            let mut indices = all_tags.iter().copied();
            let points = running_sums(longitudes).zip(running_sums(latitudes));
            for (id, (east, north)) in running_sums(ids).zip(points) {
                tags.clear();
                if kind == NODE {
                    self.read_tags(&fields, &mut tags)?;
                }
                while let Some(key) = indices.next().filter(|&key| key != 0) {
                    tags.push((self.string(key)?, self.string(indices.next().ok_or(Malformed)?)?));
                }
                if wanted.contains(&id) {
                    let point = (
                        degrees(self.longitude_offset, east),
                        degrees(self.latitude_offset, north),
                    );
                    extract.add_node(id, point, tags.iter().copied());
                }
                if kind == NODE {
                    break;
                }
            }
        }
        Ok(extract)
    }

    fn read_tags(
        &self,
        fields: &Fields,
        tags: &mut Vec<(&'a str, &'a str)>,
    ) -> Result<(), Malformed> {
        tags.clear();
        for (&key, &value) in fields.keys.iter().zip(&fields.values) {
            tags.push((self.string(key)?, self.string(value)?));
        }
        Ok(())
    }

    fn string(&self, index: u64) -> Result<&'a str, Malformed> {
        usize::try_from(index)
            .ok()
            .and_then(|index| self.strings.get(index))
            .copied()
            .ok_or(Malformed)
    }
}

impl Fields {
    fn read(&mut self, bytes: &[u8]) -> Result<(), Malformed> {
        let Fields { ids, keys, values, eighth, ninth, tenth } = self;
        let mut lists = [(1, ids), (2, keys), (3, values), (8, eighth), (9, ninth), (10, tenth)];
        for (_, list) in &mut lists {
            list.clear();
        }
        let mut message = Message(bytes);
        while let Some((number, value)) = message.field()? {
            if let Some((_, list)) = lists.iter_mut().find(|(known, _)| *known == number) {
                value.append_to(list)?;
            }
        }
        Ok(())
    }
}
