//! Minimisation within bounds: a projected quasi-Newton search, then damped Newton steps.
//!
//! Both treat a value that is not finite as a step too far, which a crashed stock often gives.

mod cholesky;
mod curvature;
mod hessian;
mod memory;
mod newton;
mod optimiser;
mod quasi_newton;

pub use cholesky::Cholesky;
pub use curvature::Curvature;
pub use hessian::COLUMNS_AT_ONCE;
pub use memory::Preconditioner;
pub use newton::SADDLE_CURVATURE;
pub use optimiser::{Optimiser, within_bounds};
pub use quasi_newton::Progress;
