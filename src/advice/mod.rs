//! From parameters to catch advice.
//!
//! For one parameter vector, [`Quantities`] gives the series, the reference points, the projection and the [`Basis`]
//! that a harvest rule works from. Over all draws, or at the mode, a [`Policy`] turns that into a [`Specification`]:
//! the overfishing limit (OFL), sigma and the acceptable biological catch (ABC). An [`Outlook`] takes all draws through
//! the coming years together, under each [`Stream`] of catches. `docs/advice.md` has the definitions.

mod basis;
mod buffer;
mod catch_limits;
mod catch_target;
mod cautions;
mod curves;
mod decision;
mod ending_blocks;
mod fill;
mod future;
mod masses;
mod model_settings;
mod monte_carlo;
mod other_catch;
mod outlook;
mod policy;
mod projection;
mod quantities;
mod recording;
mod reference;
mod rules;
mod search;
mod shares;
mod sigma;
mod specification;
mod stage;
mod strain;
mod stream;
#[cfg(test)]
mod tests;
mod variable;

pub use basis::Basis;
pub use buffer::{category_sigma, sigma_from_cv};
pub use catch_target::{CatchControl, CatchTarget, lognormal_quantiles};
pub use cautions::cautions;
pub use curves::Curves;
pub use decision::{DecisionRow, STATES};
pub use future::DrawKey;
pub use model_settings::percentage;
pub use outlook::{Draw, Outlook, YearlyAdvice};
pub use policy::Policy;
pub use quantities::Quantities;
pub use sigma::{Growth, STUDIED_YEARS, Source, extrapolated_sigma};
pub use specification::{AdviceDraws, Specification};
pub use strain::Strain;
pub use stream::Stream;
pub use variable::{Axis, Scalar, Variable};
