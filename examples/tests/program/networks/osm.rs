//! Writes small maps in OpenStreetMap's XML.

/// In metres: a unit of a map's x and y is 0.009 degrees at the equator.
pub const UNIT: f64 = 1000.756;

#[derive(Clone, Default)]
pub struct Map {
    elements: Vec<String>,
}

impl Map {
    /// The nodes are numbered from 1.
    pub fn with_nodes(points: &[(f64, f64)]) -> Map {
        (1..).zip(points).fold(Map::default(), |map, (id, &point)| map.node(id, point, ""))
    }

    /// Tags are written as `barrier=gate access=no`, with `~` for a space.
    pub fn node(self, id: i64, (x, y): (f64, f64), tags: &str) -> Map {
        let place = format!(r#"lat="{:.7}" lon="{:.7}""#, y * 0.009, 30.0 + x * 0.009);
        self.with("node", &format!(r#"id="{id}" {place}"#), String::new(), tags)
    }

    pub fn way(self, id: i64, nodes: &[i64], tags: &str) -> Map {
        let nodes = nodes.iter().map(|node| format!(r#"<nd ref="{node}"/>"#)).collect();
        self.with("way", &format!(r#"id="{id}""#), nodes, tags)
    }

    /// Members are written as `w1 n5 w2`. The first is `from`, the last `to`, and the rest `via`.
    pub fn restriction(self, members: &str, tags: &str) -> Map {
        let count = members.split(' ').count();
        let member = |(index, member): (usize, &str)| {
            let kind = if member.starts_with('w') { "way" } else { "node" };
            let role = if index == 0 {
                "from"
            } else if index + 1 == count {
                "to"
            } else {
                "via"
            };
            format!(r#"<member type="{kind}" ref="{}" role="{role}"/>"#, &member[1..])
        };
        let members = members.split(' ').enumerate().map(member).collect();
        let id = format!(r#"id="{}""#, self.elements.len());
        self.with("relation", &id, members, &format!("{tags} type=restriction"))
    }

    pub fn xml(&self) -> String {
        format!("<osm version=\"0.6\">\n{}\n</osm>", self.elements.join("\n"))
    }

    fn with(mut self, kind: &str, attributes: &str, children: String, tags: &str) -> Map {
        let tags = tags.split(' ').filter_map(|tag| tag.split_once('=')).map(|(key, value)| {
            let value = value.replace('~', " ").replace('"', "&quot;");
            format!(r#"<tag k="{key}" v="{value}"/>"#)
        });
        let tags: String = tags.collect();
        self.elements.push(format!("<{kind} {attributes}>{children}{tags}</{kind}>"));
        self
    }
}

/// As `LATITUDE,LONGITUDE`.
pub fn point(x: f64, y: f64) -> String {
    format!("{:.7},{:.7}", y * 0.009, 30.0 + x * 0.009)
}
