//! The General Modeling Network Specification: `link.csv`, `node.csv` and maybe `config.csv`.

mod columns;
mod units;
mod uses;

use rustc_hash::FxHashMap;
use weser_agents::sheet::{Cell, Reader, Row, Sheet};
use weser_platform::{InputFile, Result};

use super::checks::{self, Pace, Units};
use super::{Draft, NewLink, System, wkt};
use crate::lines::excerpt;
use crate::network::NetworkOptions;
use crate::network::atlas::Atlas;
use crate::network::rules::{Class, Profile, Road, Timing, USUAL_SPEED, metres_a_second};
use crate::progress::Progress;
use units::{LinkUnits, Stated};
use uses::Uses;

struct LinkReader<'a> {
    draft: Draft,
    units: LinkUnits,
    options: &'a NetworkOptions,
    /// What each kind of link has been numbered.
    roads: FxHashMap<Kind<'a>, u32>,
    without_length: usize,
    without_speed: usize,
    /// The `allowed_uses` of the links that are left out and may have been meant for trucks.
    doubtful_uses: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Kind<'a> {
    uses: Uses,
    facility: &'a str,
    is_directed: bool,
    has_speed: bool,
}

pub(super) fn read(
    links: &InputFile,
    nodes: &InputFile,
    config: Option<&InputFile>,
    options: &NetworkOptions,
) -> Result<Atlas> {
    let source = links.name();
    let mut progress = Progress::new(format!("reading {source}"));
    let config = config.map(|file| Reader::new(&columns::CONFIG).read(file)).transpose()?;
    let config = config.as_ref().and_then(|sheet| sheet.rows().next());
    let system = config.and_then(|row| row.cell("crs")).map_or("", Cell::text);
    let system = System::choose(options, System::called(system));
    let draft = read_nodes(nodes)?;
    let sheet = columns::read_links(links)?;
    let stated = Stated::of(&sheet, config, options)?;
    let mut reader = LinkReader {
        units: stated.complete(source, &sheet, &draft, &system),
        draft,
        options,
        roads: FxHashMap::default(),
        without_length: 0,
        without_speed: 0,
        doubtful_uses: Vec::new(),
    };
    for (index, row) in sheet.rows().enumerate() {
        reader.add(row)?;
        if index.is_multiple_of(10_000) {
            progress.report(index, sheet.rows().len());
        }
    }
    reader.warn(source);
    let units = Units {
        length: reader.units.length,
        is_length_trusted: options.length_unit.is_some(),
        pace: Pace::Speed(reader.units.speed),
    };
    let atlas = reader.draft.finish(source, &system)?;
    checks::check(&atlas, &units)?;
    warn_of_one_way_roads(&atlas, &sheet);
    Ok(atlas)
}

fn read_nodes(file: &InputFile) -> Result<Draft> {
    let mut draft = Draft::default();
    for row in Reader::new(&columns::NODES).read(file)?.rows() {
        let coordinate = |column| row.cell(column).map(Cell::number).transpose();
        let id = row.required("node_id")?;
        let point = coordinate("x_coord")?.zip(coordinate("y_coord")?);
        draft.add_node(id.text(), point).map_err(|cause| id.error(cause))?;
    }
    Ok(draft)
}

impl<'a> LinkReader<'a> {
    fn add(&mut self, row: Row<'a>) -> Result<()> {
        let end = |column| {
            let cell = row.required(column)?;
            self.draft.node(cell.text()).map_err(|cause| cell.error(cause))
        };
        let ends = [end("from_node_id")?, end("to_node_id")?];
        let listed = row.cell("allowed_uses").map(Cell::text).filter(|_| !self.options.all_links);
        let uses = listed.map_or(Uses::ALL, Uses::read);
        if uses.are_doubtful_for(self.options.profile) {
            self.doubtful_uses.extend(listed);
        }
        if !uses.have_vehicles() {
            return Ok(());
        }
        let Some(metres) = self.units.metres(row)? else {
            self.without_length += 1;
            return Ok(());
        };
        let speed = self.units.metres_a_second(row)?;
        self.without_speed += usize::from(speed.is_none());
        let kind = Kind {
            uses,
            facility: row.cell("facility_type").map_or("", Cell::text),
            is_directed: columns::is_directed(row)?,
            has_speed: speed.is_some(),
        };
        let road = *self.roads.entry(kind).or_insert_with(|| self.draft.road(kind.road()));
        let seconds = metres / speed.unwrap_or(metres_a_second(USUAL_SPEED));
        let shape = &row.cell("geometry").map(|cell| wkt::line(cell.text())).unwrap_or_default();
        let added = self.draft.add_link(NewLink { ends, road, metres, seconds, shape });
        added.map_err(|cause| row.error("length", cause))
    }

    fn warn(&self, source: &str) {
        let LinkReader { without_length, without_speed, .. } = *self;
        if without_length > 0 {
            tracing::warn!("{source}: {without_length} links have no length, and are left out");
        }
        if without_speed > 0 {
            let outcome = match self.options.profile {
                Profile::Plain => "are left out",
                _ => "get that of their `facility_type`, or 50 km/h",
            };
            tracing::warn!("{source}: {without_speed} links have no speed, and {outcome}");
        }
        if let Some(example) = self.doubtful_uses.first() {
            tracing::warn!(
                "{source}: {} links are left out for `allowed_uses` such as `{}`; the {} profile \
                 needs one of {}",
                self.doubtful_uses.len(),
                excerpt(example),
                self.options.profile,
                Uses::words_for(self.options.profile)
            );
        }
    }
}

impl Kind<'_> {
    fn road(self) -> Road {
        let facility = self.facility.to_lowercase();
        let highway = if facility == "freeway" { "motorway" } else { &facility };
        let yes_or_no = |is_so| if is_so { "yes" } else { "no" };
        let tags = [
            ("highway", if Class::called(highway).is_public_road() { highway } else { "" }),
            ("oneway", yes_or_no(self.is_directed)),
            ("motorcar", yes_or_no(self.uses.cars)),
            ("goods", "yes"),
            ("hgv", "yes"),
        ];
        let is_plain = self.uses.plain && self.has_speed;
        Road {
            tags: tags.into_iter().collect(),
            plain: [is_plain, is_plain && !self.is_directed],
            timing: if self.has_speed { Timing::Stated } else { Timing::FromTags },
        }
    }
}

/// Without the column every link is one-way. That is wrong if most have none that leads back.
fn warn_of_one_way_roads(atlas: &Atlas, sheet: &Sheet) {
    if sheet.has("directed") || sheet.has("two_way") {
        return;
    }
    let mut ends: Vec<_> = atlas.stretches.iter().map(|stretch| stretch.ends).collect();
    ends.sort_unstable();
    let paired = ends.iter().filter(|&&[from, to]| ends.binary_search(&[to, from]).is_ok()).count();
    if ends.len() > 1 && 10 * paired < ends.len() {
        tracing::warn!(
            "{}: it has no column `directed`, so every link is one-way, and hardly any has one that \
             leads back; give two-way roads a 0 in a column with that title",
            atlas.source
        );
    }
}
