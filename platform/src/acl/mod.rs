//! FIPA's agent communication language.

mod content;
mod envelope;
mod message;
mod parameters;
mod performative;
pub mod template;
pub mod text;
pub(crate) mod wire;

pub(crate) use content::CONTENT_LIMIT;
pub use content::ContentError;
pub(crate) use envelope::{Envelope, Fields, Kind};
pub use message::Message;
pub use parameters::ConversationId;
pub(crate) use parameters::ProtocolCode;
pub use performative::Performative;
pub(crate) use performative::Performatives;
