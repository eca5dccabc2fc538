//! Growth, natural mortality, weight and fecundity at age.
//!
//! A year's `GrowthCurve` gives its `MeanLengths`. With their spread they give the age-length keys of `SizeAtAge`,
//! through which weight and maturity at length become values at age. `AnnualGrowth` holds these, and gives the next
//! year's. Each array runs over those of growth pattern, settlement, platoon and sex along which it differs.

pub mod annual_growth;
mod equilibrium_lengths;
pub mod fecundity;
mod growth;
mod growth_stages;
mod length_at_age;
mod lorenzen;
mod mean_lengths;
pub mod migration;
pub mod natural_mortality;
pub mod platoons;
pub mod predation;
pub mod sex_change;
pub mod size_at_age;
pub mod starting_biology;
pub mod weight_model;
