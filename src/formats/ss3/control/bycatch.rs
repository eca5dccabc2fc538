//! What the control file decides about the bycatch fleets.

use super::Control;
use crate::formats::admb::tokens::Read;
use crate::stock::{BycatchRate, Fleet};

pub(super) fn is_bycatch(fleet: &Fleet) -> bool {
    fleet.catches.as_ref().is_some_and(|catches| catches.bycatch.is_some())
}

impl Control<'_> {
    /// Called when the F method has just been read.
    pub fn require_f_parameters_for_bycatch(&self, method: i32) -> Read<()> {
        let has_bycatch = self.data.fleets.iter().any(is_bycatch);
        self.tokens.require(matches!(method, 2 | 4) || !has_bycatch, "2 or 4, since a bycatch fleet needs F parameters")
    }

    /// A bycatch fleet's catches only say in which seasons it has an F parameter, and are dropped once it has them.
    pub fn complete_bycatch(&mut self) {
        for Fleet { name, catches, .. } in &mut self.data.fleets {
            let Some(catches) = catches else { continue };
            let Some(bycatch) = &mut catches.bycatch else { continue };
            let origin =
                self.tokens.findings.origins.get(&format!("fleets.{name}.future_f")).cloned().unwrap_or_default();
            if self.forecast.projects && !self.forecast.finds_benchmarks && bycatch.future_f != BycatchRate::Scaled {
                let message = format!(
                    "SS3 sets the future F of \"{name}\" only with benchmarks, so it is 0; turn them on to use it"
                );
                self.tokens.warn(&origin, message);
                bycatch.future_f = BycatchRate::Fixed(0.0);
            }
            self.compatibility.all_bycatch_at_targets |= !bycatch.in_yield;
            self.tokens
                .note(&origin, format_args!("the catches of \"{name}\" only mark the seasons in which it fishes"));
            catches.records.clear();
            for initial in &mut catches.initial {
                initial.catch = None;
            }
        }
    }
}
