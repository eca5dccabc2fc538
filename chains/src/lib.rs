//! Parallel NUTS over any log density.
