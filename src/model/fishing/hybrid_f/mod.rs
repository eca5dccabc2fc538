//! One season's fishing from its catches, by the hybrid method of Methot and Wetzel (2013).
//!
//! `plain` states the method in ordinary operations, and the rest of this module is the same thing as one fused kernel.
//! The method refines the rates a fixed number of times under a smooth ceiling, so it need not converge. Where it
//! would, the kernel finds its limit by Newton's method, and the adjoint is implicit. Elsewhere it runs each
//! refinement, and the adjoint runs back through them.

mod backward;
mod forward;
mod kernel;
mod newton;
mod plain;
mod refinement;
mod refinement_adjoint;
#[cfg(test)]
mod tests;
mod workspace;

pub use plain::smooth_ceiling;
pub use plain::{CatchEquation, Target};
