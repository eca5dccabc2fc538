//! From parameters to catch advice.
//!
//! For one parameter vector, [`Quantities`] gives the series, the reference points, the projection and the [`RuleInputs`]
//! that a harvest rule works from. Over all draws, or at the mode, a [`HarvestControlRule`] turns that into a [`Specification`]:
//! the overfishing limit (OFL), sigma and the acceptable biological catch (ABC). An [`StochasticProjection`] takes all draws through
//! the coming years together, under each [`CatchStream`] of catches. `docs/advice.md` has the definitions.

mod buffer;
mod catch_limits;
mod catch_stream;
mod catch_target;
mod curves;
mod decision;
mod ending_blocks;
mod flags;
mod forecast_year;
mod graph;
mod harvest_control_rule;
mod interim_catch;
mod masses;
mod model_settings;
mod monte_carlo;
mod other_catch;
mod projection;
mod projection_step;
mod quantities;
mod reference;
mod relative_f;
mod rule_inputs;
mod rules;
mod search;
mod sigma;
mod specification;
mod stochastic_projection;
#[cfg(test)]
mod tests;
mod variable;
mod warnings;

pub use buffer::{category_sigma, sigma_from_cv};
pub use catch_stream::CatchStream;
pub use catch_target::{CatchControl, CatchTarget, lognormal_quantiles};
pub use curves::Curves;
pub use decision::{DecisionRow, STATES};
pub use flags::DrawFlag;
pub use forecast_year::DrawKey;
pub use harvest_control_rule::HarvestControlRule;
pub use model_settings::percentage;
pub use quantities::Quantities;
pub use rule_inputs::RuleInputs;
pub use sigma::{Growth, STUDIED_YEARS, Source, extrapolated_sigma};
pub use specification::{AdviceDraws, Specification};
pub use stochastic_projection::{Draw, StochasticProjection, YearlyAdvice};
pub use variable::{Axis, Scalar, Variable};
pub use warnings::advice_warnings;
