//! Ready-made protocols and logistics parts, built on the platform's public API alone.
//! Models depend on `weser`, which re-exports them.

pub mod contract_net;
pub mod logistics;
