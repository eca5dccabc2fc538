//! What the control file decides about discards, mean sizes and size frequencies.

use super::Control;
use crate::stock::{Biology, CatchPart, Fleet, IndexErrors, LikelihoodWeight, Observed, Origin, SizeMeasure, Varying};

/// SS3 raises a smaller standard error of discards to this, and puts it in place of a mean size's CV of 0 or less.
const LEAST_ERROR: f64 = 0.001;

/// SS3's numbers for the kinds of variance adjustment.
const DISCARD_SD: i32 = 2;
const MEAN_SIZE_CV: i32 = 3;
const SIZE_AT_AGE_SAMPLES: i32 = 6;
const SIZE_FREQUENCY_SAMPLES: i32 = 7;

/// Applies a variance adjustment, and says whether the fleet has data of that kind.
pub(super) fn adjust_variance(fleet: &mut Fleet, kind: i32, value: f64) -> bool {
    let mut has_data = false;
    for observed in fleet.observed.iter_mut() {
        match (kind, observed) {
            (DISCARD_SD, Observed::Discards(discards)) => discards.added_sd = value,
            (MEAN_SIZE_CV, Observed::MeanWeights(weights)) => weights.added_cv = value,
            (SIZE_AT_AGE_SAMPLES, Observed::SizesAtAge(sizes)) => sizes.sample_size_multiplier = value,
            (SIZE_FREQUENCY_SAMPLES, Observed::SizeFrequencies(sizes)) => {
                sizes.compositions.sample_size_multiplier = value;
            }
            _ => continue,
        }
        has_data = true;
    }
    has_data
}

/// Whether any of a fleet's mean sizes or size frequencies are in the likelihood.
pub(super) fn fits_sizes(fleet: &Fleet) -> bool {
    fleet
        .observed
        .iter()
        .any(|observed| observed.is_of_sizes() && observed.weight().last > 0.0 && observed.has_used_rows())
}

impl Control<'_> {
    /// Completes these data, once the fleets have their retention and the data have their weights.
    pub fn complete_sizes(&mut self, biology: &Biology) {
        self.leave_out_discards();
        self.settle_size_variances();
        self.find_unpredicted_discards();
        self.warn_of_moving_bins(biology);
        let mut discards = self.data.fleets.iter().filter_map(Fleet::total_discards);
        self.compatibility.truncation_multiplies = discards.any(|data| data.errors == IndexErrors::TRUNCATED_NORMAL);
        if self.has_lengths && self.data.fleets.iter().any(|fleet| fleet.size_frequencies().next().is_some()) {
            self.compatibility.whole_first_size_bin = true;
            self.compatibility.constant_in_unseen_sex = self.data.dimensions.sexes == 2;
        }
    }

    /// A fleet without retention has no discards, and a survey has no totals of them. Such data are dropped, unless they
    /// are fitted. A predator's totals are its consumption.
    fn leave_out_discards(&mut self) {
        let mut dropped = Vec::new();
        for fleet in &mut self.data.fleets {
            let has_retention = fleet.retention.is_some();
            let has_totals = fleet.predation.is_some() || (has_retention && fleet.catches.is_some());
            for observed in fleet.observed.iter_mut() {
                let has_discards = if matches!(observed, Observed::Discards(_)) { has_totals } else { has_retention };
                if has_discards {
                    continue;
                }
                let is_weighted = observed.weight().last > 0.0;
                let mut keeps = |part: CatchPart, used: bool, origin: &Origin| {
                    let is_kept = part != CatchPart::Discarded || (used && is_weighted);
                    dropped.extend((!is_kept).then(|| origin.clone()));
                    is_kept
                };
                match observed {
                    Observed::Discards(data) => {
                        data.observations.retain(|row| keeps(CatchPart::Discarded, row.used, &row.origin))
                    }
                    Observed::MeanWeights(data) => {
                        data.observations.retain(|row| keeps(row.part, row.used, &row.origin))
                    }
                    Observed::SizesAtAge(data) => {
                        data.observations.retain(|row| keeps(row.part, row.used, &row.origin))
                    }
                    Observed::SizeFrequencies(data) => {
                        data.compositions.observations.retain(|row| keeps(row.part, row.used, &row.origin))
                    }
                    Observed::Index(_) | Observed::Ages(_) | Observed::Lengths(_) => {}
                }
            }
            fleet.observed.retain(|observed| observed.measurements().is_none() || !observed.is_empty());
        }
        self.tokens.note_rows(&dropped, "unfitted data on discards, from a fleet without retention");
    }

    /// What follows from the variance adjustments, once all are known.
    fn settle_size_variances(&mut self) {
        let mut raised = Vec::new();
        for observed in self.data.fleets.iter_mut().flat_map(|fleet| fleet.observed.iter_mut()) {
            match observed {
                Observed::Discards(discards) => {
                    let least = LEAST_ERROR - discards.added_sd;
                    for row in discards.observations.iter_mut().filter(|row| row.used && row.standard_error < least) {
                        row.standard_error = least;
                        raised.push(row.origin.clone());
                    }
                }
                Observed::MeanWeights(weights) => {
                    for row in weights.observations.iter_mut().filter(|row| row.used) {
                        if row.standard_error + weights.added_cv * row.value <= 0.0 {
                            row.standard_error = (LEAST_ERROR - weights.added_cv) * row.value;
                            raised.push(row.origin.clone());
                        }
                    }
                }
                // SS3 weighs a row within its super-period by its sample size after the adjustment.
                Observed::SizeFrequencies(sizes) => {
                    let multiplier = sizes.compositions.sample_size_multiplier;
                    let unused = sizes.compositions.observations.iter_mut().filter(|row| !row.used);
                    for period in unused.filter_map(|row| row.super_period.as_mut()) {
                        period.weight *= multiplier;
                    }
                    // Samples of no fish say nothing.
                    if multiplier == 0.0 {
                        sizes.compositions.sample_size_multiplier = 1.0;
                        sizes.compositions.weight = LikelihoodWeight::of(0.0);
                    }
                }
                _ => {}
            }
        }
        for origin in raised {
            let message =
                format!("the row's error, with any variance adjustment, is raised to {LEAST_ERROR}, as in SS3");
            self.tokens.warn(&origin, message);
        }
    }

    /// SS3 works out bins of weight again only in some years, and keeps parts of the earlier ones, so that its result
    /// depends on the values that it tried before.
    fn warn_of_moving_bins(&mut self, biology: &Biology) {
        let mut methods = self.data.fleets.iter().flat_map(Fleet::size_frequencies);
        if !methods.any(|sizes| sizes.method.unit.measure() == SizeMeasure::Weight) {
            return;
        }
        let mut parameters: Vec<&Varying> = Vec::new();
        for (_, sexed) in biology.weight_at_length.iter().flat_map(|weight| weight.parts()) {
            parameters.push(&sexed.female.parameter);
            parameters.extend(sexed.male.iter().map(|male| &male.parameter));
        }
        let moving = parameters.iter().find(|given| given.varies() || self.parameters[given.base].is_estimated());
        if let Some(moving) = moving {
            let message = "weight at length is estimated or varies in time, and the size frequencies in weight follow it; \
                           SS3 follows it only in part, so its results may differ";
            self.tokens.warn(&self.parameters[moving.base].origin, message);
        }
    }

    /// Finds the discards that SS3 fits without predicting them.
    fn find_unpredicted_discards(&mut self) {
        for fleet in &self.data.fleets {
            let Some(discards) = fleet.total_discards() else { continue };
            for (place, row) in discards.observations.iter().enumerate() {
                let Some(stand_in) = discards.stand_in(&self.data.calendar, fleet, place) else { continue };
                if row.used || row.super_period.is_some() {
                    self.compatibility.unpredicted_discards = true;
                    let message = format!(
                        "as in SS3, these discards are predicted as {stand_in}, since their season has no landings or has an earlier row"
                    );
                    self.tokens.warn(&row.origin, message);
                }
            }
        }
    }
}
