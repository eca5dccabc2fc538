//! Fisheries and surveys: their selectivity, catches and discards.

pub mod catches;
pub mod curves;
pub mod discards;
pub mod f_process;
pub mod fishing;
pub mod fleets;
pub mod observation_filter;
pub mod selectivity;
pub mod smoothing;
