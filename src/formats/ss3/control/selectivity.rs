//! The order of the selectivity section, with the Dirichlet-multinomial parameters that SS3 keeps in it.

use super::Control;
use super::lines::Line;
use super::retention::ASYMPTOTE_LINE;
use super::selectivity_setup::Setup;
use super::slots::Group;

use crate::formats::admb::tokens::Read;
use crate::stock::{
    Dimension, IndexUnits, LengthForm, LengthSelectivity, LengthSexDifference, Parts, Retention, SelectivityForm,
    SexDifference, Varying, Year,
};

impl Control<'_> {
    /// `reads_weights` says whether the model reads `wtatage.ss`.
    pub fn selectivity(&mut self, reads_weights: bool) -> Read<()> {
        let fleets = 0..self.data.fleets.len();
        let by_length: Vec<_> = fleets.clone().map(|fleet| self.length_setup(fleet)).collect::<Read<_>>()?;
        let by_age: Vec<_> = fleets.clone().map(|fleet| self.age_setup(fleet)).collect::<Read<_>>()?;
        let titles = by_length.iter().chain(&by_age).flat_map(|setup| setup.titles.concat());
        let mut lines = self.long_lines(Group::Selectivity, titles.chain(self.data.thetas.clone()))?;
        self.asymptotes_as_logits(&by_length, &by_age, &mut lines);

        let mut rest = &mut lines[..];
        for (along, setups) in [(Dimension::Length, &by_length), (Dimension::Age, &by_age)] {
            for (fleet, setup) in setups.iter().enumerate() {
                let (own, later) = rest.split_at_mut(setup.titles.concat().len());
                self.fleet_selectivity(fleet, setup, along, own)?;
                rest = later;
            }
            self.mirror_retention(&setups.iter().map(|setup| &setup.discards).collect::<Vec<_>>())?;
        }
        for fleet in fleets {
            self.check_together(fleet, &by_length[fleet], &by_age[fleet])?;
            self.catch_habits(fleet, &by_age[fleet].discards, reads_weights);
            self.warn_if_retention_lags(fleet, &by_length, &by_age);
        }
        self.thetas = self.all_varying(rest)?;
        self.all_selectivity_deviations(&by_length)
    }

    /// SS3 looks for a fleet's asymptote of retention by counting from the fleet's first line by size, even if the
    /// retention is by age. It may therefore change another parameter.
    fn asymptotes_as_logits(&mut self, by_length: &[Setup], by_age: &[Setup], lines: &mut [Line]) {
        let mut first_line = 0;
        for (by_length, by_age) in by_length.iter().zip(by_age) {
            if let Some(setup) = [by_age, by_length].into_iter().find(|setup| !setup.titles[1].is_empty()) {
                self.asymptote_as_logit(&mut lines[first_line + setup.titles[0].len() + ASYMPTOTE_LINE]);
            }
            first_line += by_length.titles.concat().len();
        }
    }

    fn fleet_selectivity(&mut self, fleet: usize, setup: &Setup, along: Dimension, lines: &mut [Line]) -> Read<()> {
        if matches!(setup.pattern.number, 5 | 11) {
            // SS3 never estimates the limits of the selected range, and drops their priors.
            for line in &mut lines[..setup.titles[0].len()] {
                line.phase = -1;
                line.prior_type = 0;
            }
        }
        self.place_knots(fleet, &setup.pattern, along, lines)?;
        let given = self.all_varying(lines)?;
        let [of_pattern, of_retention, of_other_sex] = setup.split(&given);
        self.own_retention(fleet, &setup.discards, of_retention);
        match along {
            Dimension::Length => self.length_selectivity(fleet, setup, of_pattern, of_other_sex),
            _ => self.age_selectivity(fleet, setup, of_pattern, of_other_sex),
        }
    }

    fn length_selectivity(&mut self, fleet: usize, setup: &Setup, given: &[Varying], of_sex: &[Varying]) -> Read<()> {
        let number = setup.pattern.number;
        let mut form = self.length_form(&setup.pattern, given)?;
        let is_caught_by_length = number != 0 || setup.discards.number != 0;
        if number == 0 && is_caught_by_length && setup.male_option > 0 {
            form = Some(self.all_lengths());
        }
        let difference = match setup.male_option {
            0 => None,
            // SS3 applies no dogleg to a mirror, and looks at the curve of pattern 0 only beside retention.
            _ if matches!(number, 5 | 15) || !is_caught_by_length => {
                self.tokens.warn(&setup.pattern.origin, "the male option has no effect under this pattern, as in SS3");
                for idle in of_sex {
                    self.set_aside(idle.clone());
                }
                None
            }
            1 | 2 => Some(LengthSexDifference::Dogleg(keyed(&LengthSexDifference::DOGLEG, of_sex))),
            _ if number == 1 => Some(LengthSexDifference::Offsets(keyed(&["length_50", "width", "height"], of_sex))),
            _ => {
                let top = if number == 24 { "scale" } else { "height" };
                let offsets = keyed(&["peak", "ln_rise", "ln_fall", "last_logit", top], of_sex);
                let has_last_logit =
                    matches!(&form, Some(LengthForm::Shaped { parts, .. }) if parts.contains_key("last_logit"));
                Some(LengthSexDifference::Offsets(self.used_offsets(offsets, has_last_logit)))
            }
        };
        let other_sex = difference.map(|difference| (setup.other_sex(), difference));
        let fleet = &mut self.data.fleets[fleet];
        let counts_no_fish = fleet.index().is_some_and(|index| {
            !matches!(index.units, IndexUnits::Biomass | IndexUnits::Numbers | IndexUnits::Effort)
        });
        let catch_only = number == 0 || counts_no_fish;
        if catch_only && form.is_some() {
            let case = if number == 0 { "under size pattern 0" } else { "with survey units of 30 or more" };
            let message = format!("{case}, SS3 leaves selectivity by size out of the fleet's samples; so does Baranov");
            self.tokens.warn(&setup.pattern.origin, message);
        }
        fleet.length_selectivity = form.map(|form| LengthSelectivity { form, other_sex, deviations: None, catch_only });
        Ok(())
    }

    pub fn all_lengths(&self) -> LengthForm {
        LengthForm::Fixed(vec![1.0; self.data.length_bins.population.len()])
    }

    fn age_selectivity(&mut self, fleet: usize, setup: &Setup, given: &[Varying], of_sex: &[Varying]) -> Read<()> {
        let (form, males) = self.form(&setup.pattern, given)?;
        if let Some(SexDifference::Own { form, ln_ratio }) = males.as_ref().filter(|_| setup.male_option > 0) {
            self.tokens.warn(&setup.pattern.origin, "the dogleg takes the place of the males' own curve, as in SS3");
            for idle in form.parts().into_iter().map(|(_, part)| part).chain(ln_ratio.as_deref()) {
                self.set_aside(idle.clone());
            }
        }
        let difference = match setup.male_option {
            0 => males,
            1 | 2 => Some(SexDifference::Dogleg(keyed(&SexDifference::DOGLEG, of_sex))),
            _ => {
                let has_last_logit =
                    matches!(&form, SelectivityForm::Shaped { parts, .. } if parts.contains_key("last_logit"));
                Some(SexDifference::Offsets(self.used_offsets(keyed(&SexDifference::OFFSETS, of_sex), has_last_logit)))
            }
        };
        let selectivity = &mut self.data.fleets[fleet].selectivity;
        selectivity.form = form;
        selectivity.other_sex = difference.map(|difference| (setup.other_sex(), difference));
        Ok(())
    }

    /// Sets aside the offset to a double normal's last logit if the curve has none.
    fn used_offsets(&mut self, mut offsets: Parts, has_last_logit: bool) -> Parts {
        if !has_last_logit && let Some(idle) = offsets.remove("last_logit") {
            self.set_aside(idle);
        }
        offsets
    }

    /// Checks what depends on a fleet's options by length and by age together.
    fn check_together(&mut self, fleet: usize, by_length: &Setup, by_age: &Setup) -> Read<()> {
        if by_length.discards.number != 0 && by_age.discards.number != 0 {
            return Err(by_age.discards.origin.error("a fleet has retention by size or by age, and not both"));
        }
        if by_length.pattern.number != 0 && by_age.discards.number != 0 {
            // SS3 finds this catch through the lengths even if the fleet mirrors one that selects them all.
            let all_lengths = self.all_lengths();
            self.data.fleets[fleet].length_selectivity.get_or_insert(all_lengths.into());
        }
        Ok(())
    }

    /// While it fits, SS3 updates the curves of a mirror only in the years in which the mirrored fleet changes.
    fn warn_if_retention_lags(&mut self, fleet: usize, by_length: &[Setup], by_age: &[Setup]) {
        let Some(retention) = &self.data.fleets[fleet].retention else { return };
        let setups = if retention.is_by_length() { by_length } else { by_age };
        let mut source = fleet;
        while matches!(setups[source].pattern.number, 5 | 15) {
            source = setups[source].pattern.count() - 1;
        }
        let mirrored = &self.data.fleets[source];
        let selectivity = match &mirrored.length_selectivity {
            _ if !retention.is_by_length() => mirrored.selectivity.parts(),
            Some(selectivity) => selectivity.parts(),
            None => Vec::new(),
        };
        let mut updates: Vec<Year> = selectivity.iter().flat_map(|(_, part)| self.changes(part)).collect();
        updates
            .extend(mirrored.retention.iter().flat_map(Retention::parts).flat_map(|(_, _, part)| self.changes(part)));
        let calendar = &self.data.calendar;
        let lags =
            |year: Year| (calendar.first_year + 1..=calendar.last_year).contains(&year) && !updates.contains(&year);
        if retention.parts().iter().flat_map(|(_, _, part)| self.changes(part)).any(lags) {
            let message = "while it fits, SS3 changes the retention of a mirror only in years in which the mirrored \
                           fleet changes; Baranov changes it in the years that are given, as SS3's report does";
            self.tokens.warn(&setups[fleet].pattern.origin, message);
        }
    }
}

/// Parameters under these keys, in their order.
pub(super) fn keyed(keys: &[&'static str], given: &[Varying]) -> Parts {
    keys.iter().copied().zip(given.iter().cloned()).collect()
}
