//! Running one scenario on several layouts, and comparing the runs.

use std::path::Path;

use super::diff;
use crate::results::{StoredRun, unwritable};
use crate::{Layout, Scenario, VerifyError};

pub(crate) const USUAL_CAUSES: &str = "\
Up to then that agent had perceived the same in both runs. The usual causes are:
  - iterating a HashMap or HashSet, or sending one: use BTreeMap or BTreeSet
  - the wall clock, as from Instant::now or SystemTime::now: use cx.now()
  - an unbiased select!, or rand::rng(): use select_biased!, and cx.random()
  - a static, Mutex or atomic that agents share: use messages
  - the same in the model's own function, or answers to cx.outside that vary
";

/// The first is run twice, which tells chance from a dependence on the layout.
pub(crate) fn usual_layouts() -> Vec<Layout> {
    vec![
        Layout::threads(1),
        Layout::threads(1),
        Layout::threads(3),
        Layout::hosts(2).with_threads(2),
    ]
}

/// `run` makes a traced run in a folder. Gives the digest.
pub(crate) fn compare_layouts(
    layouts: &[Layout],
    mut run: impl FnMut(Layout, &Path) -> Result<(), VerifyError>,
) -> Result<String, VerifyError> {
    let mut traced_run = |layout| {
        let temporary = tempfile::Builder::new().prefix("weser-verify-").tempdir();
        let folder = temporary
            .map_err(|error| VerifyError::Failed(unwritable(&std::env::temp_dir(), &error)))?;
        run(layout, folder.path())?;
        match StoredRun::read(folder.path()).map_err(VerifyError::Failed)? {
            // A failure of an agent is compared like any other result.
            stored if stored.is_finished() => Ok((stored, folder)),
            stored => Err(VerifyError::Failed(format!(
                "on {layout}: {}",
                stored.error.unwrap_or_default()
            ))),
        }
    };
    let (first, _folder) = traced_run(layouts[0])?;
    for &layout in &layouts[1..] {
        let (other, _folder) = traced_run(layout)?;
        let labels = [
            layouts[0].to_string(),
            format!("{layout}{}", if layout == layouts[0] { " again" } else { "" }),
        ];
        if let Some(text) =
            diff([&first, &other], [&labels[0], &labels[1]]).map_err(VerifyError::Failed)?
        {
            return Err(VerifyError::Differs(format!("{text}\n{USUAL_CAUSES}")));
        }
    }
    match first.error {
        Some(error) => {
            Err(VerifyError::Failed(format!("the run fails, alike on every layout: {error}")))
        }
        None => Ok(first.digest.unwrap_or_default()),
    }
}

impl Scenario {
    /// Runs it four times on three layouts, and checks that every agent perceives and does the same
    /// in all of them. If one does not, the error names it and the time, and shows both sides.
    ///
    /// It keeps two traces at a time in the temporary folder, so give a test a short scenario.
    pub fn verify(&self) -> Result<(), VerifyError> {
        compare_layouts(&usual_layouts(), |layout, folder| self.run_traced(layout, folder))
            .map(drop)
    }
}
