//! From a [`Stock`](crate::stock::Stock) to its objective and log posterior. `docs/model.md` has the equations.
//!
//! Everything here is written over recorded arrays. [`ParameterMap`] turns a vector of free numbers into parameter
//! values, [`RecordedModel`] gives each year's conditions from them, [`step`] takes the population through one year, and
//! [`Objective`] compares the resulting [`History`] with the data.

mod biology;
mod fishing;
mod groups;
mod likelihood;
mod observations;
mod parameters;
mod population;
mod recorded;
mod recruitment;
mod tensor;

pub use biology::annual_growth::GrowthByYear;
pub use biology::fecundity::Spawners;
pub use biology::predation::consumption;
pub use biology::size_at_age::SizeAtAge;
pub use biology::starting_biology::StartingBiology;
pub use fishing::fleet_at_age::{CatchMeasure, Fate};
pub use fishing::hybrid_f::smooth_ceiling;
pub use fishing::phase_start::adopt_solved_rates;
pub use fishing::season_fishing::FishingMortality;
pub use likelihood::by_fleet::{FleetTerm, fleet_terms};
pub use likelihood::objective::Objective;
pub use likelihood::processes::draw_process;
pub use likelihood::recruitment::ln_sigma_r_terms;
pub use observations::by_year::ByYear;
pub use observations::composition_sample::CompositionSample;
pub use observations::fleet_curves::SelectivityPredictions;
pub use observations::growth_curves::GrowthPredictions;
pub use observations::index::catchability;
pub use observations::index_point::IndexPoint;
pub use observations::measured_point::MeasuredPoint;
pub use observations::morphs::MorphSample;
pub use observations::predictions::{AtAge, FleetPredictions, Predictions};
pub use observations::predictor::Predictor;
pub use observations::tag_fit::{TagPredictions, recaptures_by_season};
pub use parameters::map::{ParameterMap, Space};
pub use parameters::mirrors::Mirrors;
pub use parameters::reparameterise::reparameterisation::Reparameterisation;
pub use parameters::values::ParameterValues;
pub use population::conditions::Conditions;
pub use population::density::{DensityDependent, YearStart};
pub use population::emigration::biomass_by_area;
pub use population::equilibrium::per_recruit;
pub use population::history::History;
pub use population::state::State;
pub use population::transition::Transition;
pub use population::year::{Step, step};
pub use population::year_result::YearResult;
pub use recorded::{ObjectiveKind, RecordedModel};
pub use recruitment::stock_recruit::AnnualRecruitment;
pub use tensor::Tensor;
