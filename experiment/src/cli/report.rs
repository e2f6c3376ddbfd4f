//! The `report` command.

use std::path::PathBuf;

use clap::Args;

use super::Exit;
use super::process::print;
use crate::results::{REPORT_FILE, StoredRun, replace_file};
use crate::sweep::{Findings, SWEEP_FILE, SweepFolder};
use crate::trace::TraceReader;
use crate::view::{Focus, run_page, sweep_page};

#[derive(Args)]
pub(super) struct ReportArguments {
    /// The folder of a run or of a sweep
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Of a large trace, show this agent's messages in place of a sample
    #[arg(long, value_name = "NAME")]
    agent: Vec<String>,
    /// Of a large trace, show this conversation in place of a sample
    #[arg(long, value_name = "ID")]
    conversation: Vec<String>,
}

pub(super) fn report(arguments: &ReportArguments) -> Result<(), Exit> {
    let (folder, page) = arguments.page().map_err(Exit::BadInput)?;
    let path = folder.join(REPORT_FILE);
    replace_file(&path, page.as_bytes()).map_err(Exit::Failed)?;
    print(&format!("The report is {}\n", path.display()))
}

impl ReportArguments {
    fn page(&self) -> Result<(PathBuf, String), String> {
        if self.folder.join(SWEEP_FILE).exists() {
            let sweep = SweepFolder::open(&self.folder)?;
            return Ok((self.folder.clone(), sweep_page(&Findings::read(&sweep)?)));
        }
        let (run, mut focus) = (StoredRun::read(&self.folder)?, Focus::default());
        if !self.agent.is_empty() || !self.conversation.is_empty() {
            let trace = TraceReader::open(&run.folder)?;
            let agents =
                self.agent.iter().map(|name| trace.find_agent(name)).collect::<Result<_, _>>()?;
            focus = Focus { agents, conversations: self.conversation.clone() };
        }
        run_page(&run, focus).map(|page| (run.folder, page))
    }
}
