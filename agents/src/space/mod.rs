//! A world of variables that agents sense and change: by id, by range, and by nearness. This follows
//! PDES-MAS, by Suryanarayanan, Theodoropoulos and Lees (2013), but never rolls back.
//!
//! A model declares attributes in a [`Space`], and an agent joins it for an [`Access`]. A read sees the
//! world as the time step began, and writes commit when it ends. The variables lie in a tree of store
//! agents, whose size and migration change what an access costs, and never what it gives.

mod access;
mod cells;
mod commit;
mod declare;
mod geometry;
mod holdings;
mod store;
mod talk;
mod variable;

pub use access::{Access, Found};
pub use declare::{Attribute, Migration, Space};
