//! A run that takes no time and shows that it was made, for the tests of sweeps.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};
use weser::prelude::*;

#[derive(Deserialize)]
struct Params {
    stake: f64,
    fate: Fate,
    label: String,
    /// Its length is added to the score.
    sheet: Option<InputFile>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Fate {
    Well,
    Fail,
    /// As long as its folder has a file `crash`.
    Crash,
}

#[derive(Serialize)]
struct Throw<'a> {
    label: &'a str,
    roll: f64,
    score: f64,
}

/// Each run adds its process id to the file `begun`. While there is a file `hold`, all runs after the
/// third wait.
fn check_in() -> Result<()> {
    let line = format!("{}\n", std::process::id());
    File::options().create(true).append(true).open("begun")?.write_all(line.as_bytes())?;
    let is_late = fs::read_to_string("begun")?.lines().take(3).all(|id| id != line.trim());
    while is_late && Path::new("hold").exists() {
        std::thread::sleep(millis(5));
    }
    Ok(())
}

fn dice(world: &mut World, Params { stake, fate, label, sheet }: Params) -> Result<()> {
    let bonus = sheet.map(|sheet| sheet.text()).transpose()?.map_or(0, |text| text.len());
    world.add("player", async move |cx: &Context| {
        check_in()?;
        match fate {
            Fate::Fail => weser::bail!("the die fell off the table"),
            Fate::Crash if Path::new("crash").exists() => std::process::abort(),
            Fate::Well | Fate::Crash => {}
        }
        let roll = cx.random().uniform(0.0, 6.0);
        let score = roll * stake + bonus as f64;
        cx.kpi_add("roll", roll);
        cx.kpi_add("score", score);
        // These are missing from some runs, so their means are of many different numbers of values.
        for least in (1..6).filter(|&least| score > least.into()) {
            cx.kpi_mean(&format!("score_above_{least}"), score);
        }
        if label == "counting" && roll > 3.0 {
            cx.kpi_add("high_rolls", 1);
        }
        cx.record("throws", &Throw { label: &label, roll, score })
    });
    Ok(())
}

pub fn model() -> Model {
    Model::new("dice", dice).scenario("[params]\nstake = 1\nfate = 'well'\nlabel = 'plain'")
}
