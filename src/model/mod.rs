//! From a [`Stock`](crate::stock::Stock) to its objective and log posterior. `docs/model.md` has the equations.
//!
//! Everything here is written over recorded arrays. [`Coordinates`] turns a vector of free numbers into parameter
//! values, [`Model`] gives each year's conditions from them, [`step`] takes the population through one year, and
//! [`Objective`] compares the resulting [`History`] with the data.

mod age_sample;
mod catch_equation;
mod catch_gap;
mod conditions;
mod coordinates;
mod curve;
mod detail;
mod equilibrium;
mod growth;
mod history;
mod index_point;
mod initial_numbers;
mod ladder;
mod layout;
mod likelihood;
mod mid_season;
mod mirrors;
mod mortality;
mod objective;
mod outside;
mod point;
mod pointwise;
mod recruitment;
mod removals;
mod season;
mod secant;
mod selectivity;
mod shear;
mod stretch;
mod sum_to_zero;
mod values;
mod variation;
mod weight_model;
mod year;
mod year_classes;

pub use age_sample::{AgeSample, draw_counts};
pub use catch_equation::smooth_ceiling;
pub use conditions::{Conditions, Model, Purpose};
pub use coordinates::{Coordinates, Space};
pub use curve::{Curve, Relation, lifted_beverton_holt};
pub use detail::{Detail, Fitted};
pub use equilibrium::per_recruit;
pub use history::{History, adopt_solved_rates};
pub use index_point::IndexPoint;
pub use layout::Layout;
pub use likelihood::catchability;
pub use likelihood::recruitment::ln_sigma_r_terms;
pub use mirrors::Mirrors;
pub use objective::Objective;
pub use outside::biomass_by_area;
pub use point::Point;
pub use season::Removal;
pub use year::{Outcome, State, step};
