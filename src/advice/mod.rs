//! From parameters to catch advice.
//!
//! For one parameter vector, [`Quantities`] gives the series, the reference points, the projection and the
//! [`RuleInputs`] that a harvest rule works from. Over all draws, or at the mode, a [`HarvestControlRule`] turns those
//! into a [`Specification`]: the overfishing limit (OFL), sigma and the acceptable biological catch (ABC). A
//! [`StochasticProjection`] takes all draws through the coming years together, under each [`CatchStream`].
//! `docs/advice.md` has the definitions.

mod decision_table;
mod graph;
mod outputs;
mod projection;
mod recorded;
mod reference_points;
mod rules;
mod specification;
#[cfg(test)]
mod tests;
mod warnings;

pub use crate::stock::RuleInputs;
pub use decision_table::catch_stream::CatchStream;
pub use decision_table::draw_history::Draw;
pub use decision_table::rows::{DecisionRow, STATES};
pub use decision_table::stochastic_projection::{StochasticProjection, YearlyAdvice};
pub use outputs::axis::{Axis, Labels};
pub use outputs::flags::DrawFlag;
pub use outputs::quantities::Quantities;
pub use outputs::quantity::{Quantity, Unit, stored_name};
pub use outputs::scalar::Scalar;
pub use projection::recruitment_noise::DrawKey;
pub use reference_points::curves::Curves;
pub use reference_points::search::{RateSearch, ReferenceRates};
pub use rules::harvest_control_rule::{HarvestControlRule, OverfishedThreshold};
pub use rules::model_settings::percentage;
pub use specification::annual::Specification;
pub use specification::buffer::{category_sigma, sigma_from_cv};
pub use specification::catch_target::{CatchControl, CatchTarget, lognormal_quantiles};
pub use specification::sigma::{Growth, STUDIED_YEARS, Source, extrapolated_sigma};
pub use specification::specify::AdviceDraws;
pub use warnings::advice_warnings;
