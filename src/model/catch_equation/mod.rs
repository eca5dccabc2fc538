//! Fishing mortality from catch, by the hybrid method of Methot and Wetzel (2013), as one fused kernel.
//!
//! Pope's mid-season approximation gives a first rate for each fleet. Each refinement scales all rates towards the
//! total catch, then solves each fleet's catch equation at that total mortality, under a smooth ceiling. The count of
//! refinements is fixed, so the answer need not have converged, and the adjoint runs back through each of them.

mod backward;
mod forward;
mod kernel;
#[cfg(test)]
mod tests;
mod workspace;

pub(super) use kernel::{CEILING_SHARPNESS, CatchEquation, Target};
