//! The models that lie between two others, each with one more group of the changes from the first to the second.
//!
//! Both are written in the native format and taken apart into keys and rows. Each of those belongs to a group, and a
//! step of the bridge takes its own group and all earlier ones from the new model, and the rest from the
//! old.

mod changes;
mod dates;
mod draft;
mod groups;
mod samples;
mod sequence;

pub use changes::Change;
pub use sequence::between;
