//! NUTS on several chains that share one whitening and one step size.
//!
//! | Modules | Job |
//! |---|---|
//! | `ensemble`, `turns`, `chain` | Schedule the warm-up and the draws, share the threads, and hold one chain's state |
//! | `transition`, `leapfrog`, `target`, `step_size` | Move a chain once, in whitened coordinates |
//! | `whitening`, `factor`, `triangle`, `sparse`, `band` | The linear part of the change of coordinates |
//! | `flow`, `planar` | The part that is not linear |
//! | `learning`, `metric`, `subspace`, `flow_fit`, `flow_loss` | Learn both parts from the chains' sites |
//! | `plateau`, `plateau_search` | Move the coordinates that trajectories cross slowly |
//! | `tuning` | The constants |

mod band;
mod chain;
mod ensemble;
mod factor;
mod flow;
mod flow_fit;
mod flow_loss;
mod interface;
mod leapfrog;
mod learning;
mod metric;
mod planar;
mod plateau;
mod plateau_search;
mod sparse;
mod step_size;
mod subspace;
mod target;
mod transition;
mod triangle;
mod tuning;
mod turns;
mod vector;
mod whitening;

pub use ensemble::Sampler;
pub use interface::{Density, Error, Observer, Settings, Shape};
pub use whitening::Whitening;
