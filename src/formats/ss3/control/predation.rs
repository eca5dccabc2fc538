//! The predators' parameters, which close the list of biology parameters.

use super::Control;
use crate::stock::{Fishing, FishingEquation, Predation, Varying};

impl Control<'_> {
    /// The title of each parameter, with the place of its fleet. With several seasons, each has a multiplier.
    pub fn predation_titles(&self) -> Vec<(String, usize)> {
        let seasons = self.data.calendar.seasons();
        let predators = (0..self.data.fleets.len()).filter(|&fleet| self.data.pending[fleet].is_predator);
        let mut titles = Vec::new();
        for (fleet, number) in predators.zip(1..) {
            titles.push((format!("M2_pred{number}"), fleet));
            if seasons > 1 {
                titles.extend((1..=seasons).map(|season| (format!("M2_pred{number}_s{season}"), fleet)));
            }
        }
        titles
    }

    /// SS3 has not finished predators under Pope's approximation. It takes the survival that consumption needs from an
    /// earlier pass, and gives every area the first one's predation in a season with catch.
    pub fn refuse_unfinished_predation(&mut self, fishing: &Fishing) {
        if fishing.equation != FishingEquation::MidSeason {
            return;
        }
        for fleet in &self.data.fleets {
            let Some(predation) = &fleet.predation else { continue };
            if self.data.dimensions.areas > 1 {
                let origin = &self.parameters[predation.mortality.base].origin;
                self.tokens.findings.refuse(origin, "under F method 1, a predator in a model with several areas is");
            }
            let weighted = fleet.total_discards().filter(|eaten| eaten.weight.last > 0.0);
            if let Some(row) = weighted.and_then(|eaten| eaten.observations.iter().find(|row| row.used)) {
                self.tokens.findings.refuse(&row.origin, "under F method 1, fitting a predator's consumption is");
            }
        }
    }

    /// Gives a predator its next parameter, in the order of the titles.
    pub fn add_predation(&mut self, fleet: usize, given: Varying) {
        match &mut self.data.fleets[fleet].predation {
            Some(predation) => predation.seasons.push(given),
            none => *none = Some(Predation { mortality: given, seasons: Vec::new() }),
        }
        self.compatibility.predation_by_middle_platoon = self.data.dimensions.platoons > 1;
        self.compatibility.consumption_in_all_areas = self.data.dimensions.areas > 1;
    }
}
