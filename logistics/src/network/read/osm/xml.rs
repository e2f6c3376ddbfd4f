//! OpenStreetMap's XML, as its API, Overpass, JOSM and osmium write it.

use weser_platform::Result;

use super::extract::{Extract, Member};
use crate::lines::excerpt;
use crate::network::earth::{Point, is_on_earth};
use crate::network::read::xml::{Document, Element};
use crate::progress::Progress;

pub(super) fn read(mut document: Document<'_>) -> Result<Extract> {
    let mut progress = Progress::new(format!("reading {}", document.file.name()));
    let mut extract = Extract::default();
    let mut next = document.next()?;
    let mut count = 0_usize;
    while let Some(element) = next {
        let mut children = Vec::new();
        next = document.next()?;
        while let Some(child) = next.take_if(|it| it.depth > element.depth) {
            children.push(child);
            next = document.next()?;
        }
        // JOSM keeps what was deleted, and marks it.
        let is_deleted = element.attribute("action") == Some("delete")
            || element.attribute("visible") == Some("false");
        if !is_deleted {
            add(&mut extract, &element, &children)?;
        }
        count += 1;
        if count.is_multiple_of(10_000) {
            document.report_to(&mut progress);
        }
    }
    Ok(extract)
}

fn add(extract: &mut Extract, element: &Element<'_>, children: &[Element<'_>]) -> Result<()> {
    let called = |name: &'static str| children.iter().filter(move |child| child.name == name);
    let tags = called("tag").map(|tag| Ok((tag.required("k")?, tag.required("v")?)));
    let tags = tags.collect::<Result<Vec<_>>>()?;
    match element.name.as_str() {
        "node" => extract.add_node(whole(element, "id")?, point(element)?, tags.into_iter()),
        "way" => {
            let mut nodes = Vec::new();
            for node in called("nd") {
                let id = whole(node, "ref")?;
                // Overpass can put the coordinates into the way.
                if node.attribute("lat").is_some() {
                    extract.nodes.push((id, point(node)?));
                }
                nodes.push(id);
            }
            extract.add_way(whole(element, "id")?, &tags, nodes.into_iter());
        }
        "relation" => {
            let mut members = Vec::new();
            for member in called("member").filter(|it| it.attribute("type") != Some("relation")) {
                members.push(Member {
                    role: member.attribute("role").unwrap_or_default(),
                    is_a_way: member.required("type")? == "way",
                    id: whole(member, "ref")?,
                });
            }
            extract.add_relation(&tags, members.into_iter());
        }
        "remark" if element.text()?.contains("error") => {
            return Err(element.error(format_args!(
                "the server broke off with `{}`, so roads are missing; fetch the file again",
                excerpt(&element.text()?)
            )));
        }
        _ => {}
    }
    Ok(())
}

fn whole(element: &Element<'_>, name: &str) -> Result<i64> {
    let text = element.required(name)?;
    let fault =
        |_| element.error(format_args!("the {name} `{}` is not a whole number", excerpt(text)));
    text.parse().map_err(fault)
}

fn point(element: &Element<'_>) -> Result<Point> {
    let number = |name| element.number(name, element.required(name)?);
    let (longitude, latitude) = (number("lon")?, number("lat")?);
    if !is_on_earth((longitude, latitude)) {
        return Err(
            element.error(format_args!("{latitude}, {longitude} is no latitude and longitude"))
        );
    }
    Ok((longitude, latitude))
}
