//! NUTS on several chains that share one dense metric and one step size.
//!
//! `ensemble` schedules the warm-up and the rounds, `chain` holds one chain's state, and `transition` has nuts-rs move
//! it once. `whitening` is the metric, applied by `triangle` and re-learned by `metric`. All constants are in `tuning`.

mod chain;
mod ensemble;
mod interface;
mod metric;
mod step_size;
mod transition;
mod triangle;
mod tuning;
mod whitening;

pub use ensemble::Sampler;
pub use interface::{Density, Error, Observer, Settings};
pub use whitening::Whitening;
