//! Fisheries and surveys: their selectivity, catches and discards.

pub mod catches;
pub mod curves;
pub mod discards;
pub mod f_process;
pub mod selectivity;
pub mod smoothing;
