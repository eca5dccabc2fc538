//! Distributions, bounds and published priors.
