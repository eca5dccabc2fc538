//! The terms of the objective: the fit to each kind of data, and the penalties on parameters.

mod autoregression;
pub(super) mod by_fleet;
pub(super) mod catch;
pub(super) mod composition;
pub(super) mod deviations;
mod discards;
mod f_penalties;
pub(super) mod index;
mod initial_numbers;
mod mean_recruitment;
pub(super) mod measured;
pub(super) mod morphs;
pub(super) mod objective;
mod observed;
pub(super) mod parameters;
pub(super) mod processes;
pub(super) mod recruitment;
mod size_frequency;
pub(super) mod smoothing;
pub(super) mod tags;
