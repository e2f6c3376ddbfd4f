//! The columns of a sheet of trucks.

use weser_agents::sheet::{Column, Quantity, Vocabulary};

use super::LENGTH;
use super::words::WORDS;

const EMISSION: &[Quantity] = &[Quantity::Mass, Quantity::Length];

pub(in crate::setup) const FLEET: Vocabulary = Vocabulary::new(COLUMNS)
    .with_words(WORDS)
    .with_fillers("of vehicle driver max money coordinates")
    .with_telling_words(
        "load weight volume pallets capacity window earliest latest shift break range kg t lb m3 ft3",
    )
    .about("vehicle driver");

const COLUMNS: &[Column] = &[
    Column::text("id", &["vehicle id?", "id"]).first_of_several(),
    Column::text(
        "name",
        &["name|label", "plate number|license|licence?", "driver", "type id|name?", "model"],
    )
    .first_of_several(),
    Column::number("count", &["count|quantity available?"])
        .or_perhaps(&["available number|units?", "vehicle size"]),
    // It may count the trucks of a row, or tell them apart.
    Column::text("number", &["number"]),
    Column::text("available", &["available is?"]),
    // Where.
    Column::text("depot", &["depot start|place|id|number|name?", "origin|start place id|name?"])
        .or_perhaps(&["start|origin address|city?", "place current|id?", "coordinates", "lat lon"])
        .first_of_several(),
    Column::number("depot_lat", &["lat depot|start|origin|place|current?"]),
    Column::number("depot_lon", &["lon depot|start|origin|place|current?"]),
    Column::number("depot_x", &["x depot|start|origin|place?"]).measuring(LENGTH),
    Column::number("depot_y", &["y depot|start|origin|place?"]).measuring(LENGTH),
    Column::text("end", &["end|destination depot|place id|number|name?"])
        .or_perhaps(&["end", "end|destination address|city?"])
        .first_of_several(),
    Column::number("end_lat", &["end|destination lat depot|place?"]),
    Column::number("end_lon", &["end|destination lon depot|place?"]),
    Column::number("end_x", &["end|destination x depot|place?"]).measuring(LENGTH),
    Column::number("end_y", &["end|destination y depot|place?"]).measuring(LENGTH),
    Column::text("returns", &["return|returns to|depot?", "roundtrip"]),
    // Which roads it may take.
    Column::text("profile", &["profile routing|road?"]),
    Column::number(
        "gross_weight",
        &["gross|laden|permissible weight", "gvw|gvwr|gvm|zgg|ptac|gesamtgewicht"],
    )
    .measuring(&[Quantity::Mass]),
    Column::number("height", &["height|hohe|hoehe|hauteur|altura overall?"])
        .measuring(LENGTH)
        .first_of_several(),
    Column::number("width", &["width|breite|largeur|ancho overall?"])
        .measuring(LENGTH)
        .first_of_several(),
    Column::number("length", &["length overall?"]).measuring(LENGTH).first_of_several(),
    // What it carries.
    Column::number("capacity", &["capacity load|people|quantity?", "max load|quantity"])
        .or_perhaps(&["UNIT|people"])
        .measuring(&[Quantity::Count]),
    Column::number("weight", &["weight capacity|load?", "UNIT capacity|load?"])
        .measuring(&[Quantity::Mass]),
    Column::number("volume", &["volume capacity|load?", "UNIT capacity|load?"])
        .measuring(&[Quantity::Volume]),
    Column::number("pallets", &["pallets capacity|load|number|count|size|taille|spaces?"]),
    Column::text("skills", &["skills"]),
    Column::text("cooled", &["cooled is|has|chain?"]),
    // When it works.
    Column::time("shift_start", &["shift opens time?"])
        .or_perhaps(&["opens time|window|available?"]),
    Column::time("shift_end", &["shift closes time?"])
        .or_perhaps(&["closes time|window|available?"]),
    Column::windows("shift", &[]).or_perhaps(&["shift", "shift|window|available time|hours?"]),
    Column::time(
        "max_duration",
        &["max shift|route|time|duration|hours day?", "shift|route duration|length"],
    )
    .or_perhaps(&["shift UNIT day?"]),
    Column::time("break", &["break duration|length|time?"]),
    Column::windows("break_window", &["break window time?"]),
    Column::time("break_earliest", &["break opens window|time?"]),
    Column::time("break_latest", &["break closes window|time?"]),
    Column::text("driving_rules", &["driving rules"]),
    Column::time("max_driving", &["max driving time|duration|day?"]),
    Column::number("range", &[])
        .or_perhaps(&["range", "max distance|UNIT route|driving|day?"])
        .measuring(LENGTH),
    Column::number("max_stops", &["max place|order|customer|delivery count|number?"]),
    Column::text("reload", &["reload|reloads can?"]),
    Column::time("reload_time", &["reload|reloading|loading time|duration|UNIT"]),
    Column::number("speed", &[])
        .or_perhaps(&["speed"])
        .measuring(&[Quantity::Length, Quantity::Time]),
    // What it costs.
    Column::number("fixed_cost", &["fixed cost day?", "cost day|use"]),
    Column::number(
        "cost_per_km",
        &["cost|money UNIT|distance variable|fuel|unit|100?", "variable cost"],
    )
    .measuring(LENGTH),
    Column::time("cost_per_hour", &["cost|money|wage UNIT time?"]),
    Column::time("cost_per_driving_hour", &["cost driving UNIT"]),
    Column::number("co2_empty", &["co2 empty"]).measuring(EMISSION),
    Column::number("co2_full", &["co2 full|loaded"]).measuring(EMISSION),
    Column::number("co2", &[]).or_perhaps(&["co2", "co2 base|factor?"]).measuring(EMISSION),
];
