//! What the control file decides about the compositions: their parts, their parameters, and whether they need lengths.

use super::Control;
use super::sizes::fits_sizes;
use crate::formats::admb::tokens::Read;
use crate::stock::{
    CatchPart, Composition, Compositions, Fleet, ObservationKind, Parameter, ThetaSource, Varying, overlap_shares,
    two_bin_shares,
};

const KINDS: [ObservationKind; 2] = [ObservationKind::Ages, ObservationKind::Lengths];
/// Shares of a length bin that differ by less than this differ only by rounding.
const SHARE_TOLERANCE: f64 = 1e-9;

impl Control<'_> {
    /// Completes the compositions, once the fleets have their selectivity and the data have their weights.
    pub fn complete_compositions(&mut self) -> Read<()> {
        for fleet in 0..self.data.fleets.len() {
            self.weigh_length_super_periods(fleet);
            if self.data.fleets[fleet].retention.is_none() {
                self.take_whole_catch(fleet)?;
            }
        }
        if !self.has_lengths && !self.data.fleets.iter().any(needs_lengths) {
            self.leave_out_lengths();
        }
        self.settle_length_bins();
        for (place, theta) in std::mem::take(&mut self.thetas).into_iter().enumerate() {
            self.share_theta(place, theta);
        }
        Ok(())
    }

    /// SS3 weighs the unfitted rows of a super-period of lengths by their sample sizes after the variance adjustment.
    /// Those of ages it weighs before it.
    fn weigh_length_super_periods(&mut self, fleet: usize) {
        let Some(lengths) = self.data.fleets[fleet].length_compositions_mut() else { return };
        let sizes: Vec<f64> = lengths.observations.iter().map(|sample| lengths.sample_size(sample)).collect();
        for (sample, size) in lengths.observations.iter_mut().zip(sizes) {
            if let Some(period) = sample.super_period.as_mut().filter(|_| !sample.used) {
                period.weight = size;
            }
        }
    }

    /// A fleet without retention keeps all that it catches, and has no discards to sample.
    fn take_whole_catch(&mut self, place: usize) -> Read<()> {
        let fleet = &mut self.data.fleets[place];
        let name = fleet.name.clone();
        let mut dropped = Vec::new();
        for kind in KINDS {
            let is_dirichlet = self.data.theta_users.iter().any(|(_, user)| (user.fleet, user.kind) == (place, kind));
            let Some(compositions) = fleet.compositions_of_mut(kind) else { continue };
            let is_weighted = compositions.weight.last > 0.0;
            // SS3 prepares the retained lengths with their own settings, and predicts them with the whole catch's.
            let retained = compositions.of_part(CatchPart::Retained);
            let is_prepared_alike = predictions_agree(compositions, retained);
            let has_own_tails = (compositions.tail_compression, compositions.merged_bins)
                != (retained.tail_compression, retained.merged_bins);
            let keeps_own_tails = has_own_tails && is_prepared_alike && !is_dirichlet;
            let is_refused = !is_prepared_alike || (has_own_tails && is_dirichlet);
            for sample in &mut compositions.observations {
                let origin = sample.origin.field("partition");
                let is_fitted = is_weighted && sample.used;
                if sample.part == CatchPart::Discarded && is_fitted {
                    let problem = origin.error(format!("\"{name}\" has compositions of discards, but no retention"));
                    return Err(problem.help("give the fleet a retention curve, or give the row the partition 0"));
                } else if sample.part == CatchPart::Discarded {
                    dropped.push(sample.origin.clone());
                } else if sample.part == CatchPart::Retained && !keeps_own_tails {
                    if is_fitted && is_refused {
                        let what = "for the retained lengths of a fleet without retention, separate bin settings other \
                                    than the multinomial's tails are";
                        self.tokens.findings.refuse(&origin, what);
                    }
                    sample.part = CatchPart::All;
                }
            }
            compositions.by_part.retain(|&part, _| part == CatchPart::Retained && keeps_own_tails);
            keep_samples(fleet, kind, |sample| sample.part != CatchPart::Discarded);
        }
        self.tokens.note_rows(&dropped, "unfitted compositions of discards, from a fleet without retention");
        Ok(())
    }

    /// A model with tables of weight does without lengths, unless some data that depend on them are fitted.
    fn leave_out_lengths(&mut self) {
        for fleet in &mut self.data.fleets {
            let lengths = fleet.length_compositions().and_then(|lengths| first_used(lengths, |_| true));
            let ages = fleet.compositions().and_then(|ages| first_used(ages, |sample| sample.lengths.is_some()));
            for (sample, what) in [(lengths, "length compositions"), (ages, "conditional age-at-length data")] {
                if let Some(sample) = sample {
                    self.tokens
                        .note(&sample.origin, format_args!("the {what} of \"{}\" have a lambda of 0", fleet.name));
                }
            }
            fleet.observed.remove(ObservationKind::Lengths);
            fleet.observed.retain(|observed| !observed.is_of_sizes());
            keep_samples(fleet, ObservationKind::Ages, |sample| sample.lengths.is_none());
        }
    }

    /// SS3's way of sharing out the population's bins is kept only where it differs from their plain overlap.
    fn settle_length_bins(&mut self) {
        if self.data.fleets.iter().all(|fleet| fleet.length_compositions().is_none()) {
            return;
        }
        let bins = &self.data.length_bins;
        let plain = overlap_shares(&bins.population, &bins.data).concat();
        let as_in_ss3 = two_bin_shares(&bins.population, &bins.data).concat();
        let differs = plain.iter().zip(&as_in_ss3).any(|(plain, other)| (plain - other).abs() > SHARE_TOLERANCE);
        self.compatibility.two_bin_overlap = differs;
        self.data_length_bins = bins.data.clone();
        if differs {
            let origin = self.tokens.findings.origins.get("tables.length_compositions").cloned().unwrap_or_default();
            let message = "the data's length bins cut across the population's, and some fish are lost or misplaced, as \
                           in SS3; use population bins whose edges include those of the data";
            self.tokens.warn(&origin, message);
        }
    }

    /// The first compositions that use a parameter hold it for the rest.
    fn share_theta(&mut self, place: usize, theta: Varying) {
        let mut holder = None;
        for &(_, user) in self.data.theta_users.iter().filter(|(used, _)| *used == place) {
            if let Some(settings) = settings_of(&mut self.data.fleets, user) {
                settings.theta_from = holder;
                settings.ln_theta = holder.is_none().then_some(theta.base);
                holder.get_or_insert(user);
            }
        }
        if holder.is_none() {
            self.set_aside(theta);
        } else if theta.varies() {
            self.set_aside_variation(theta);
        }
    }

    /// SS3's likelihood takes theta's base value in every year. Its variation counts only in priors and penalties.
    fn set_aside_variation(&mut self, theta: Varying) {
        let base = self.parameters[theta.base].clone();
        let message = format!("{} does not vary in time, as in SS3, although its line asks for that", base.name);
        self.tokens.warn(&base.origin, message);
        let copy = Parameter { label: None, phase: None, prior: None, soft_bounds: false, ..base };
        let copy = self.parameters.add(copy);
        self.set_aside(Varying { base: copy, ..theta });
    }
}

/// Whether a fleet's selectivity or its fitted compositions depend on length.
fn needs_lengths(fleet: &Fleet) -> bool {
    let is_fitted = |compositions: &Compositions, is_by_length: fn(&Composition) -> bool| {
        let counts = |sample: &Composition| sample.used || sample.super_period.is_some();
        compositions.weight.last > 0.0
            && compositions.observations.iter().any(|sample| counts(sample) && is_by_length(sample))
    };
    fleet.depends_on_length()
        || fits_sizes(fleet)
        || fleet.length_compositions().is_some_and(|lengths| is_fitted(lengths, |_| true))
        || fleet.compositions().is_some_and(|ages| is_fitted(ages, |sample| sample.lengths.is_some()))
}

fn first_used(compositions: &Compositions, is_chosen: fn(&Composition) -> bool) -> Option<&Composition> {
    compositions.observations.iter().find(|sample| sample.used && is_chosen(sample))
}

/// Drops a fleet's other samples of one kind, and their settings if none is left.
fn keep_samples(fleet: &mut Fleet, kind: ObservationKind, is_kept: impl Fn(&Composition) -> bool) {
    let Some(compositions) = fleet.compositions_of_mut(kind) else { return };
    compositions.observations.retain(is_kept);
    if compositions.observations.is_empty() {
        fleet.observed.remove(kind);
    }
}

/// Whether two sets of settings agree in what SS3 applies to the predictions as well as to the data.
fn predictions_agree(first: &Compositions, second: &Compositions) -> bool {
    first.added_constant == second.added_constant && first.combined_bins == second.combined_bins
}

/// None if they have been dropped.
fn settings_of(fleets: &mut [Fleet], user: ThetaSource) -> Option<&mut Compositions> {
    let mut of_kind = fleets[user.fleet].observed.iter_mut().filter(|observed| observed.kind() == user.kind);
    let compositions = of_kind.nth(user.method)?.compositions_mut()?;
    if user.part == CatchPart::All { Some(compositions) } else { compositions.by_part.get_mut(&user.part) }
}
