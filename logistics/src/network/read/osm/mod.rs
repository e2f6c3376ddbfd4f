//! OpenStreetMap. Both of its formats are read into an extract, from which the atlas is put together.

mod assembly;
mod block;
mod extract;
mod ferry;
mod pbf;
mod restrictions;
mod wire;
mod xml;

use weser_platform::{InputFile, Result};

use super::xml::Document;
use crate::network::atlas::Atlas;

pub(super) fn read_xml(document: Document<'_>) -> Result<Atlas> {
    let source = document.file.name();
    assembly::assemble(xml::read(document)?, source)
}

pub(super) fn read_pbf(file: &InputFile) -> Result<Atlas> {
    assembly::assemble(pbf::read(file)?, file.name())
}
