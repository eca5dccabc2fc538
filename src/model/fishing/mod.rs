//! Selectivity, retention, and the ways to find fishing mortality.

mod blocks;
pub mod by_area;
mod catch_shares;
pub mod continuous;
pub mod fleet_at_age;
pub mod forecast_f;
pub mod historical_f;
pub mod hybrid_f;
pub mod phase_start;
pub mod pope;
pub mod reported_f;
pub mod season_fishing;
pub mod selectivity;
