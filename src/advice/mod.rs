//! From parameters to catch advice.
//!
//! For one parameter vector, [`Quantities`] gives the series, the reference points and the projection. Over all
//! draws, or at the mode, a [`Policy`] turns them into the overfishing limit (OFL), sigma and the acceptable
//! biological catch (ABC). `docs/advice.md` has the definitions.

mod buffer;
mod policy;
mod projection;
mod quantities;
mod reference;
mod specification;
mod strain;
mod variable;

pub use buffer::{buffer, category_sigma, first_year_sigma, sigma_from_cv};
pub use policy::{Basis, Policy};
pub use quantities::Quantities;
pub use specification::{AdviceDraws, Specification};
pub use strain::Strain;
pub use variable::{Axis, Scalar, Variable};
