//! The tags of a way, a node or a relation, as far as they bear on driving.

/// A key matters if it is one of these, or one of these followed by `:` and more.
const KEYS: [&str; 31] = [
    "highway",
    "route",
    "ferry",
    "junction",
    "service",
    "oneway",
    "tunnel",
    "bridge",
    "impassable",
    "smoothness",
    "access",
    "vehicle",
    "motor_vehicle",
    "motorcar",
    "goods",
    "hgv",
    "barrier",
    "locked",
    "kerb",
    "maxspeed",
    "zone",
    "maxweight",
    "maxweightrating",
    "maxaxleload",
    "maxheight",
    "maxwidth",
    "maxlength",
    "type",
    "restriction",
    "except",
    "duration",
];

/// Parts the values of ways that OSMnx has merged into one edge. All of them hold, where of values
/// parted by `;` any one does.
const MERGED: char = '|';

/// Keys with their values, sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Tags(Vec<(Box<str>, Box<str>)>);

/// Along the order of a way's nodes, or against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub const BOTH: [Direction; 2] = [Direction::Forward, Direction::Backward];

    fn suffix(self) -> &'static str {
        match self {
            Direction::Forward => "forward",
            Direction::Backward => "backward",
        }
    }
}

impl Tags {
    pub fn matters(key: &str) -> bool {
        let stem = key.split_once(':').map_or(key, |(stem, _)| stem);
        KEYS.contains(&stem) || key == "source:maxspeed"
    }

    /// Joins the values that the parts of a merged edge have for one key.
    pub fn merge(values: &[String]) -> String {
        values.join(MERGED.encode_utf8(&mut [0]))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(name, _)| &**name == key).map(|(_, value)| &**value)
    }

    /// The value of the key that these words make, joined by `:`.
    pub(super) fn qualified(&self, words: &[&str]) -> Option<&str> {
        let is_it = |key: &str| key.split(':').eq(words.iter().flat_map(|word| word.split(':')));
        self.0.iter().find(|(key, _)| is_it(key)).map(|(_, value)| &**value)
    }

    /// The value of a key for one direction, or else for both.
    pub(super) fn toward(&self, key: &str, direction: Direction) -> Option<&str> {
        self.qualified(&[key, direction.suffix()]).or_else(|| self.get(key))
    }

    /// Whether the key has a value other than `no`.
    pub fn affirms(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| parts(value).any(|part| part != "no"))
    }

    /// Whether these tags of a node are more than a remark, such as that it has a crossing.
    pub fn may_stop_a_vehicle(&self) -> bool {
        let keys = ["barrier", "access", "vehicle", "motor", "goods", "hgv", "max"];
        let may_stop =
            |key: &str| keys.iter().any(|it| key.starts_with(it)) && !key.contains("speed");
        self.0.iter().any(|(key, _)| may_stop(key))
    }

    pub fn speak_of_a_u_turn(&self) -> bool {
        self.0.iter().any(|(_, value)| value.ends_with("u_turn"))
    }
}

/// The value of each way within a merged edge.
pub(super) fn parts(value: &str) -> impl Iterator<Item = &str> {
    value.split(MERGED).map(str::trim)
}

/// Keeps the tags that matter. Of a repeated key, the first value counts.
impl<'a> FromIterator<(&'a str, &'a str)> for Tags {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(pairs: I) -> Tags {
        let kept = pairs.into_iter().filter(|(key, value)| Tags::matters(key) && !value.is_empty());
        let mut tags: Vec<(Box<str>, Box<str>)> =
            kept.map(|(key, value)| (key.into(), value.trim().to_lowercase().into())).collect();
        tags.sort_by(|one, other| one.0.cmp(&other.0));
        tags.dedup_by(|later, earlier| later.0 == earlier.0);
        Tags(tags)
    }
}
