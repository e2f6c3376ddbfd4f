//! MATSim's network format.

use weser_platform::Result;

use super::checks::{self, Pace, Units};
use super::xml::{Document, Element};
use super::{Draft, NewLink, System};
use crate::network::NetworkOptions;
use crate::network::atlas::Atlas;
use crate::network::rules::Road;
use crate::network::units::{LengthUnit, SpeedUnit};

const TRUCK_MODES: [&str; 2] = ["truck", "freight"];

pub(super) fn read(mut document: Document<'_>, options: &NetworkOptions) -> Result<Atlas> {
    let length = options.length_unit.unwrap_or(LengthUnit::Metre);
    let speed = options.speed_unit.unwrap_or(SpeedUnit::MetresASecond);
    let mut draft = Draft::default();
    let mut system = System::Plane;
    let for_all = draft.road(Road::open(false));
    let tags = [("oneway", "yes"), ("motorcar", "no"), ("goods", "yes"), ("hgv", "yes")];
    let for_trucks = draft.road(Road { tags: tags.into_iter().collect(), ..Road::open(false) });
    while let Some(element) = document.next()? {
        let number = |name| element.number(name, element.required(name)?);
        match element.name.as_str() {
            "attribute" if element.attribute("name") == Some("coordinateReferenceSystem") => {
                system = System::called(&element.text()?);
            }
            "node" => {
                let added =
                    draft.add_node(element.required("id")?, Some((number("x")?, number("y")?)));
                added.map_err(|cause| element.error(cause))?;
            }
            "link" => {
                let road = if options.all_links || allows(&element, &["car"]) {
                    for_all
                } else if allows(&element, &TRUCK_MODES) {
                    for_trucks
                } else {
                    continue;
                };
                let end = |name| draft.node(element.required(name)?).map_err(|e| element.error(e));
                let ends = [end("from")?, end("to")?];
                let metres = number("length")? * length.size();
                let seconds = match element.required("freespeed")? {
                    "Infinity" => 0.0,
                    _ => metres / (number("freespeed")? * speed.size()),
                };
                let added = draft.add_link(NewLink { ends, road, metres, seconds, shape: &[] });
                added.map_err(|cause| element.error(cause))?;
            }
            _ => {}
        }
    }
    let atlas = draft.finish(document.file.name(), &System::choose(options, system))?;
    checks::check(&atlas, &Units { length, is_length_trusted: true, pace: Pace::Speed(speed) })?;
    Ok(atlas)
}

fn allows(link: &Element<'_>, wanted: &[&str]) -> bool {
    let modes = link.attribute("modes");
    modes.is_none_or(|modes| modes.split(',').any(|mode| wanted.contains(&mode.trim())))
}
