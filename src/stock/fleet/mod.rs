//! Fisheries and surveys: their selectivity, catches and discards.

pub mod bycatch;
pub mod catches;
pub mod curve_pieces;
pub mod curves;
pub mod discards;
pub mod f_process;
pub mod fishing;
pub mod fleets;
pub mod length_curves;
pub mod length_selectivity;
pub mod observation_filter;
pub mod predation;
pub mod retention;
pub mod selectivity;
pub mod smoothing;
