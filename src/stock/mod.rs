//! What an assessment is: its data, structure, parameters and management.
//!
//! A reader fills in a [`Definition`], and [`Stock::new`] checks it. Nothing after that knows which program the
//! files came from: where programs differ, the difference is a setting named for its effect.

mod age_table;
mod biology;
mod calendar;
mod checked;
mod compatibility;
mod data;
mod definition;
mod dimensions;
mod fleet;
mod input_error;
mod management;
mod names;
mod objective;
mod parameter;
mod plausible;
mod shape;
mod spawning_output;
mod stored_names;
mod validate;
mod variation;

pub use age_table::*;
pub use biology::bias_adjustment::*;
pub use biology::by_sex::*;
pub use biology::growth::*;
pub use biology::growth_patterns::*;
pub use biology::hermaphroditism::*;
pub use biology::initial_numbers::*;
pub use biology::life_history::*;
pub use biology::migration::*;
pub use biology::movement::*;
pub use biology::natural_mortality::*;
pub use biology::recruit_distribution::*;
pub use biology::recruitment::*;
pub use biology::reproduction::*;
pub use biology::stock_recruit::*;
pub use biology::weight_at_length::*;
pub use biology::weight_model::*;
pub use calendar::*;
pub use checked::*;
pub use compatibility::*;
pub use data::ageing_curve::*;
pub use data::catch_part::CatchPart;
pub use data::composition::*;
pub use data::covariance::*;
pub use data::distributions::*;
pub use data::index::*;
pub use data::length_bins::*;
pub use data::likelihood_weight::*;
pub use data::mean_size::*;
pub use data::measurements::*;
pub use data::observed::*;
pub use data::simulated_error::SimulatedError;
pub use data::size_frequency::*;
pub use data::super_period::SuperPeriod;
pub use data::total_discards::*;
pub use definition::*;
pub use dimensions::*;
pub use fleet::catches::*;
pub use fleet::curve_pieces::{CurveParameters, NO_VALUE};
pub use fleet::curves::*;
pub use fleet::discards::*;
pub use fleet::f_process::*;
pub use fleet::fishing::*;
pub use fleet::fleets::*;
pub use fleet::length_curves::*;
pub use fleet::length_selectivity::*;
pub use fleet::observation_filter::*;
pub use fleet::retention::*;
pub use fleet::selectivity::*;
pub use fleet::smoothing::*;
pub use input_error::*;
pub use management::economics::{Economics, Maximised};
pub use management::mass_unit::KILOGRAMS_IN_A_TONNE;
pub use management::projection::*;
pub use management::rules::Rule;
pub use management::rules::constant::{Constant, ConstantKind};
pub use management::rules::harvest_rule::{Buffer, RampSource, UsualRamp};
pub use management::rules::inputs::{ManagedYear, RuleInputs};
pub use management::rules::limits::Limits;
pub use management::rules::rule_settings::RuleSettings;
pub use management::settings::*;
pub use objective::*;
pub use parameter::*;
pub use plausible::Plausible;
pub use shape::*;
pub use validate::{
    Allowed, MAX_AGE, MAX_AREAS, MAX_FLEETS, MAX_LENGTH_BINS, MAX_PROJECTED_YEARS, MAX_SEASONS, MAX_SETTLEMENTS,
    MAX_VALUES, MAX_YEARS, YEAR_LIMIT, check_extent,
};
pub use variation::*;
