//! Writes tiny OpenStreetMap PBF files.

fn varint(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

fn zigzag(number: i64) -> u64 {
    ((number << 1) ^ (number >> 63)) as u64
}

fn number(field: u64, value: u64) -> Vec<u8> {
    [varint(field << 3), varint(value)].concat()
}

fn bytes(field: u64, value: impl AsRef<[u8]>) -> Vec<u8> {
    let value = value.as_ref();
    [&varint(field << 3 | 2), &varint(value.len() as u64), value].concat()
}

fn packed(field: u64, values: impl Iterator<Item = u64>) -> Vec<u8> {
    bytes(field, values.flat_map(varint).collect::<Vec<_>>())
}

fn blob(kind: &str, contents: Vec<u8>) -> Vec<u8> {
    let blob = bytes(1, contents);
    let header = [bytes(1, kind), number(3, blob.len() as u64)].concat();
    [(header.len() as u32).to_be_bytes().to_vec(), header, blob].concat()
}

/// Nodes 1 to 4 lie on a meridian, 0.009 degrees or 1,000.76 m apart. Each way has its nodes, and
/// tags like `highway=primary oneway=yes`.
pub fn file(ways: &[(&[i64], &str)]) -> Vec<u8> {
    let node = |id: i64| {
        let (latitude, longitude) = (532_000_000 + 90_000 * id, 85_000_000);
        let fields = [(1, id), (8, latitude), (9, longitude)];
        bytes(1, fields.map(|(field, value)| number(field, zigzag(value))).concat())
    };
    let (mut strings, mut group) = (vec![""], Vec::new());
    for (id, (nodes, tags)) in (1..).zip(ways) {
        let first = strings.len() as u64;
        strings.extend(tags.split([' ', '=']));
        let keys = (first..strings.len() as u64).step_by(2);
        let steps =
            [0].iter().chain(*nodes).zip(*nodes).map(|(before, node)| zigzag(node - before));
        let values = packed(3, keys.clone().map(|key| key + 1));
        group.extend(bytes(3, [number(1, id), packed(2, keys), values, packed(8, steps)].concat()));
    }
    // A relation whose one member is a way, with no role.
    group.extend(bytes(4, [number(1, 1), number(8, 0), number(9, 2), number(10, 1)].concat()));
    let strings: Vec<_> = strings.iter().flat_map(|text| bytes(1, text)).collect();
    let nodes: Vec<_> = (1..=4).flat_map(node).collect();
    let block = [bytes(1, strings), bytes(2, nodes), bytes(2, group)].concat();
    [blob("OSMHeader", bytes(4, "OsmSchema-V0.6")), blob("OSMData", block)].concat()
}
