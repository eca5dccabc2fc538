//! The bias ramp of recruitment (Methot and Taylor 2011) in a peel.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::stock::{BiasAdjustment, Year};

/// What a peel does with the years in which the ramp falls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RampInPeels {
    /// They stay, as under Stock Synthesis's retrospective year.
    Fixed,
    /// They stay as far behind the last year of data as they were.
    Moved,
}

impl RampInPeels {
    /// Absent if the adjustment is no ramp, so that the choice has no effect.
    pub fn applied_to(self, adjustment: &BiasAdjustment) -> Option<Self> {
        let is_ramp = match adjustment {
            BiasAdjustment::Ramp(_) => true,
            BiasAdjustment::ByYear(shares) => shares.values().any(|share| Some(share) != shares.values().next()),
            BiasAdjustment::None | BiasAdjustment::Full | BiasAdjustment::Estimated => false,
        };
        is_ramp.then_some(self)
    }

    pub(super) fn peel(self, adjustment: &mut BiasAdjustment, years_left_out: Year) {
        if self.applied_to(adjustment) != Some(Self::Moved) {
            return;
        }
        match adjustment {
            BiasAdjustment::Ramp(ramp) => {
                let earliest = ramp.full_from.min(ramp.full_to);
                ramp.full_to = (ramp.full_to - f64::from(years_left_out)).max(earliest);
                ramp.end = (ramp.end - f64::from(years_left_out)).max(ramp.full_to);
            }
            // A later year's share is the lower only where the ramp falls, so its rise stays.
            BiasAdjustment::ByYear(shares) => {
                let later = |year: Year| shares.get(&(year + years_left_out)).copied().unwrap_or(0.0);
                let moved: BTreeMap<_, _> =
                    shares.iter().map(|(&year, share)| (year, share.min(later(year)))).collect();
                *shares = moved;
            }
            BiasAdjustment::None | BiasAdjustment::Full | BiasAdjustment::Estimated => {}
        }
    }
}
