//! The columns of GMNS's tables. A shapefile cuts their titles to ten characters.

use weser_agents::sheet::{Cell, Column, Quantity, Reader, Row, Sheet, Vocabulary};
use weser_platform::{InputFile, Result};

pub(super) const NODES: Vocabulary = Vocabulary::new(&[
    Column::text("node_id", &[]).required(),
    Column::number("x_coord", &[]),
    Column::number("y_coord", &[]),
]);
pub(super) const CONFIG: Vocabulary = Vocabulary::new(&[
    Column::text("long_length", &["long lengt"]),
    Column::text("speed", &[]),
    Column::text("crs", &[]),
]);
const LINKS: Vocabulary = Vocabulary::new(&[
    Column::text("from_node_id", &["from node"]).required(),
    Column::text("to_node_id", &["to node"]).required(),
    Column::number("length", &["length"]).measuring(&[Quantity::Length]).required(),
    Column::number("free_speed", &["free speed mph|kph|kmh|kmph|mps?"])
        .measuring(&[Quantity::Length, Quantity::Time])
        .required(),
    Column::text("directed", &["directed is|link?", "oneway is?", "one way is?"]),
    Column::text("two_way", &["two way is?", "twoway|bidirectional|bidirectio|undirected is?"]),
    Column::text("allowed_uses", &["allowed use|us"]),
    Column::text("facility_type", &["facility t|ty", "link type name"]),
    Column::text("geometry", &["wkt"]).first_of_several(),
]);

/// A title is taken for a slip of `directed` if so few letters differ.
const MOST_SLIPS: usize = 2;

pub(super) fn read_links(file: &InputFile) -> Result<Sheet> {
    let sheet = Reader::new(&LINKS).read(file)?;
    let is_a_slip =
        |title: &&str| strsim::damerau_levenshtein(&title.to_lowercase(), "directed") <= MOST_SLIPS;
    if let Some(title) = sheet.titles().filter(|title| title.len() < 20).find(is_a_slip)
        && !sheet.has("directed")
    {
        let cause =
            format!("is `{title}` meant to be `directed`? Without that, every link is one-way");
        return Err(sheet.error(cause).into());
    }
    Ok(sheet)
}

pub(super) fn is_directed(link: Row<'_>) -> Result<bool> {
    let truth = |cell: Cell<'_>| {
        Cell::truth_of(cell.text()).ok_or_else(|| cell.fault("is none of 1, 0, TRUE and FALSE"))
    };
    match (link.cell("directed"), link.cell("two_way")) {
        (Some(cell), _) => truth(cell),
        (None, Some(cell)) => truth(cell).map(|is_two_way| !is_two_way),
        (None, None) => Ok(true),
    }
}
