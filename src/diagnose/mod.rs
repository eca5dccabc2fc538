//! The evidence for and against a model. `docs/diagnostics.md` has the methods.
//!
//! Most steps start from a [`Base`] fit, edit its stock, and fit each edit again in parallel as a [`Trial`]. The
//! [`Checks`] work from the draws of a stored run instead. A run keeps what the steps find as its [`Diagnostics`].

mod against;
mod aspm;
mod bias_ramp;
mod bridge;
mod checks;
mod composition_set;
pub mod data_checks;
mod datum;
mod edit;
mod findings;
mod groups;
mod hindcast;
mod jitter;
mod jittered_start;
mod kind;
mod left_out;
#[cfg(test)]
mod length_tests;
mod mortality;
mod observation;
mod peel;
mod pooling;
mod profile;
mod profiled;
mod residuals;
mod retro;
mod reweight;
mod sensitivity;
mod series;
mod tag_replicates;
#[cfg(test)]
mod tests;
mod trial;
mod uninformed;
mod variants;
mod weight_file;

pub use against::{Agreement, Comparison, Pair};
pub use aspm::Aspm;
pub use bias_ramp::RampInPeels;
pub use bridge::Bridge;
pub use checks::{Checks, Loo, POWERS, PriorEffect, SourceCheck, UNRELIABLE_K};
pub use composition_set::weight_key;
pub use findings::Diagnostics;
pub use hindcast::{Hindcast, Skill};
pub use jitter::{Jitter, SAME_OPTIMUM};
pub use kind::{Kind, subset, with_subset};
pub use left_out::data_name;
pub use observation::time_of;
pub use peel::Peels;
pub use pooling::{pooled_samples, rows_add_up};
pub use profile::{Profile, ProfilePoint};
pub use profiled::Profiled;
pub use residuals::{Residuals, RunsTest, SIGNIFICANCE};
pub use retro::{Peel, Retro, SERIES};
pub use reweight::{Method, Reweighting};
pub use sensitivity::Sensitivity;
pub use trial::{Base, Fit, Trial};
pub use uninformed::WithoutData;
