//! Distributions, bounds and published priors for fish stock assessment.
//!
//! A [`Distribution`] states a prior on the scale of its parameter. Its
//! [`penalty`](Distribution::penalty) is the term that it adds to an objective function, in either
//! [`Form`]. [`Bounds`] hold a parameter within an interval, and map that interval to the whole
//! real line for an optimiser or a sampler. [`hamel_cope`], [`steepness_from_moments`] and
//! [`catchability`] build the priors that assessments commonly use.
//!
//! ```
//! use priors::{Bounds, Form, hamel_cope};
//!
//! // Natural mortality of a stock whose oldest fish are 10 years old.
//! let prior = hamel_cope(10.0)?;
//! assert!((prior.median() - 0.54).abs() < 1e-12);
//! assert!((prior.quantile(0.975) - 0.9914).abs() < 1e-4);
//!
//! // These bounds cut off about 13% of it.
//! let bounds = Bounds::new(0.3, 0.8)?;
//! assert!((prior.mass_outside(bounds) - 0.13).abs() < 0.005);
//!
//! // The negative log density on the scale where a sampler moves.
//! let free = bounds.unconstrain(0.6);
//! let energy = prior.penalty(bounds.constrain(free), Form::Density) - bounds.ln_jacobian(free);
//! assert!(energy.is_finite());
//! # Ok::<(), priors::Error>(())
//! ```

mod bounds;
mod describe;
mod distribution;
mod error;
mod penalty;
mod probability;
mod published;

pub use bounds::Bounds;
pub use distribution::Distribution;
pub use error::Error;
pub use penalty::Form;
pub use probability::normal_quantile;
pub use published::{STEEPNESS_SUPPORT, catchability, hamel_cope, steepness_from_moments, steepness_from_shapes};
