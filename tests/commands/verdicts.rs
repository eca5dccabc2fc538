//! When a fit or a posterior may be called converged.
