//! The `models` command.

use super::Exit;
use super::process::print;
use crate::Model;
use crate::scenario::find_model;

pub(super) fn describe(models: &[Model], name: Option<&str>) -> Result<(), Exit> {
    let Some(name) = name else {
        let width = models.iter().map(|model| model.name.chars().count()).max().unwrap_or(0);
        let line = |model: &Model| {
            format!("{:width$}  {}", model.name, model.about).trim_end().to_owned() + "\n"
        };
        return print(&models.iter().map(line).collect::<String>());
    };
    let model = find_model(models, name).map_err(Exit::BadInput)?;
    // What is printed should run when saved as a file, and a file must name its model.
    let is_named = model
        .scenario
        .lines()
        .any(|line| line.split('=').next().is_some_and(|key| key.trim() == "model"));
    let heading = if is_named { String::new() } else { format!("model = {name:?}\n") };
    print(&(heading + &model.scenario))
}
