//! The merged tree to a definition. [`Stock::new`](crate::stock::Stock::new) then checks what the values mean.

mod ageing_error;
mod biology;
mod catches;
mod cells;
mod compatibility;
mod composition_settings;
mod compositions;
mod covariances;
mod covariates;
mod data;
mod errors;
mod fleet;
mod growth;
mod growth_patterns;
mod indices;
mod initial_numbers;
mod length_selectivity;
mod measurements;
mod model;
mod observations;
mod parameter;
mod prior;
mod projection;
mod recruitment;
mod removals;
mod reproduction;
mod retention;
mod selectivity;
mod settings;
mod sizes;
mod smoothing;
mod variation;
mod weight_model;
mod weights;

pub(super) use data::read_table;
pub(super) use model::definition;
