//! NUTS on several chains that share one metric and one step size.
//!
//! `ensemble` schedules the warm-up and the rounds, `chain` holds one chain's state, and `transition` has nuts-rs move
//! it once. `whitening` is the metric, which `metric` learns again. Its `factor` is a dense `triangle` or, in many
//! dimensions, `sparse`. `plateau` moves the coordinates that trajectories cross slowly, which `plateau_search` finds.
//! All constants are in `tuning`.

mod band;
mod chain;
mod ensemble;
mod factor;
mod interface;
mod metric;
mod plateau;
mod plateau_search;
mod sparse;
mod step_size;
mod transition;
mod triangle;
mod tuning;
mod whitening;

pub use ensemble::Sampler;
pub use interface::{Density, Error, Observer, Settings};
pub use whitening::Whitening;
