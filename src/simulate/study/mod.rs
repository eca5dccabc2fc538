//! Many replicates of some cases, each fitted by some models.

mod design;
mod outcome;
mod summary;

pub use design::{Study, Unit};
pub use outcome::Outcome;
pub use summary::{Score, Summary};
