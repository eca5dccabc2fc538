//! Rewrites a recording into one that gives the same results, up to rounding, with less work.

mod arithmetic;
mod passes;
mod repeats;
mod rows;
mod shifts;
mod simplify;
mod stacking;
mod structure;

pub(crate) use passes::optimise;
