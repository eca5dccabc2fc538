//! Fleets that kill the stock while they fish for another.

use crate::stock::{Catches, Definition, Years};

/// A bycatch fleet has no records of catch. Its F is made of parameters, which its effort and its discards inform.
#[derive(Clone, Debug, PartialEq)]
pub struct Bycatch {
    /// Whether the fish that it kills count in the yield: in MSY, F0.1, the OFL, the ABC and the projected catch. They
    /// die either way.
    pub in_yield: bool,
    pub future_f: BycatchRate,
}

/// A bycatch fleet's apical F in the reference points and the projection.
#[derive(Clone, Debug, PartialEq)]
pub enum BycatchRate {
    /// A share of the total F, as any other fishery has.
    Scaled,
    /// The same in every season, whatever the total F.
    Fixed(f64),
    /// Each season's mean over these years, whatever the total F.
    Mean(Years),
}

impl Catches {
    /// Whether the fish that the fleet kills count in the yield.
    pub fn are_in_yield(&self) -> bool {
        self.bycatch.as_ref().is_none_or(|bycatch| bycatch.in_yield)
    }

    /// Whether the fleet's future F is a share of the total F, which management sets.
    pub fn follow_total_f(&self) -> bool {
        self.bycatch.as_ref().is_none_or(|bycatch| bycatch.future_f == BycatchRate::Scaled)
    }
}

impl Definition {
    /// Whether any fleet follows the total F. If none does, every reference point is the equilibrium under bycatch.
    pub fn has_total_f(&self) -> bool {
        self.fisheries().any(|fishery| fishery.catches.follow_total_f())
    }
}
