//! Parallel NUTS over any log density, with convergence diagnostics and two ways to store draws.
//!
//! A [`Sampler`] runs several chains on a [`Density`], in coordinates that a [`Whitening`] makes roughly standard
//! normal. The caller asks for [`Draw`]s in rounds, until [`mixing`] or [`summarise`] says that there are enough. While
//! the chains run, an [`Observer`] can append each draw to a [`LogWriter`]; [`netcdf`] writes the final result for
//! ArviZ.
//!
//! ```
//! use chains::{Density, Sampler, Settings, Whitening, summarise};
//!
//! #[derive(Clone)]
//! struct NormalAroundThree;
//!
//! impl Density for NormalAroundThree {
//!     fn dimension(&self) -> usize {
//!         1
//!     }
//!
//!     fn log_density(&mut self, position: &[f64], gradient: &mut [f64]) -> f64 {
//!         gradient[0] = 3.0 - position[0];
//!         -0.5 * gradient[0].powi(2)
//!     }
//! }
//!
//! let mut sampler = Sampler::warm_up(NormalAroundThree, Whitening::identity(1), &Settings::default(), &())?;
//! let draws = sampler.extend(1000, &())?;
//! let values: Vec<Vec<f64>> = draws.iter().map(|chain| chain.iter().map(|draw| draw.position[0]).collect()).collect();
//! let summary = summarise(&values.iter().map(Vec::as_slice).collect::<Vec<_>>());
//! assert!((summary.mean - 3.0).abs() < 4.0 * summary.mcse_mean);
//! # Ok::<(), chains::Error>(())
//! ```

mod diagnostics;
mod draw;
mod importance;
mod log;
pub mod netcdf;
mod sampler;

pub use diagnostics::{Mixing, Summary, ebfmi, mcse_quantile, mcse_sd, mixing, quantile, quantiles, summarise};
pub use draw::Draw;
pub use importance::{Importance, LeftOut, leave_out};
pub use log::{LogError, LogWriter, read_log, salvage_log};
pub use sampler::{Density, Error, Observer, Sampler, Settings, Shape, Whitening};
