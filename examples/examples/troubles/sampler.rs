//! Tables with every type of column, for other programs to read.

use serde::{Deserialize, Serialize};
use weser::Shape;
use weser::prelude::*;

#[derive(Deserialize)]
struct Params {
    rows: u32,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Whole {
    Signed(i64),
    Unsigned(u64),
}

#[derive(Serialize)]
struct Sample {
    count: i64,
    gappy: Option<u32>,
    even: bool,
    huge: u64,
    /// No type of integer holds all of these.
    wide: Whole,
    share: f64,
    text: &'static str,
    never: Option<u32>,
}

#[derive(Serialize)]
struct Place {
    geometry: Shape,
}

fn sampler(world: &mut World, Params { rows }: Params) -> Result<()> {
    world.add("=1+1", async move |cx: &Context| {
        cx.record("places", &Place { geometry: Shape::on_earth([(8.8, 53.1)]) })?;
        for row in 0..rows {
            let sample = Sample {
                count: i64::from(row) - 2,
                gappy: (row % 3 > 0).then_some(row),
                even: row % 2 == 0,
                huge: u64::MAX - u64::from(row),
                wide: if row == 0 { Whole::Signed(-1) } else { Whole::Unsigned(1 << 63) },
                share: [0.1, f64::NAN, f64::INFINITY, -1e-300][row as usize % 4],
                text: ["=1+1", "'=own", "a,\"b\"\nc", "007", "Größe"][row as usize % 5],
                never: None,
            };
            cx.record("samples", &sample)?;
            cx.sleep(millis(1)).await;
        }
        Ok(())
    });
    Ok(())
}

pub fn model() -> Model {
    Model::new("sampler", sampler).scenario("[params]\nrows = 5")
}
