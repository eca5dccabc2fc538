//! Numbers at age through a season, a year, the equilibrium and the history.

pub mod conditions;
pub mod density;
pub mod emigration;
pub mod equilibrium;
pub mod history;
pub mod initial;
mod mixing_equilibrium;
pub mod season;
mod season_end;
pub mod settlement;
pub mod state;
#[cfg(test)]
mod tests;
pub mod transition;
pub mod year;
pub mod year_result;
