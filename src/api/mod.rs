//! The library's public face: a [`Model`] is fitted or sampled to an [`Assessment`], which holds the [`Advice`].

mod assessment;
mod error;
mod model;

pub use assessment::{Advice, Assessment, Estimate, advise};
pub use error::Error;
pub use model::{Model, Sampling};
