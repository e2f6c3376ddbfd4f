//! Runs of several real processes: how they start, whom they keep out, and how they break.

mod faults;
mod interrupts;
mod isolated;
mod launching;
mod placement;
pub mod processes;
pub mod site;
mod starting;
mod strangers;
