//! The predators' parameters, which close the list of biology parameters.

use super::Control;
use crate::stock::{Fishing, FishingEquation, Fleet, Predation, Varying};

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

    /// Under Pope's approximation SS3 never works out the survival that consumption needs, and takes an earlier pass's.
    pub fn refuse_consumption_at_mid_season(&mut self, fishing: &Fishing) {
        let predators = self.data.fleets.iter().filter(|fleet| fleet.predation.is_some());
        let weighted = predators.filter_map(Fleet::total_discards).filter(|eaten| eaten.weight.last > 0.0);
        let fitted = weighted.flat_map(|eaten| &eaten.observations).find(|row| row.used);
        if let Some(row) = fitted.filter(|_| fishing.equation == FishingEquation::MidSeason) {
            let what = "under F method 1, for which SS3 has not finished it, fitting a predator's consumption is";
            self.tokens.findings.refuse(&row.origin, what);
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
