//! Catch multipliers. SS3 works them out only in the years in which one of them varies, and in the year after. Every
//! other year has the first year's, which is not always what the control file seems to say.

use std::collections::BTreeSet;

use super::Control;
use crate::stock::{Period, PeriodEffect, Varying, Year};

impl Control<'_> {
    /// Each multiplier comes with the place of its fleet.
    pub fn catch_multipliers(&mut self, multipliers: Vec<(usize, Varying)>) {
        let mut renewed = BTreeSet::from([self.data.calendar.first_year]);
        for (_, multiplier) in &multipliers {
            renewed.extend(self.changes(multiplier));
            renewed.extend(multiplier.periods.iter().flat_map(|period| period.years.clone()));
        }
        let stale: Vec<Year> = self.data.calendar.years().filter(|year| !renewed.contains(year)).collect();
        for (fleet, mut multiplier) in multipliers {
            if let Some(&year) = stale.iter().find(|&&year| self.differs_from_first_year(&multiplier, year))
                && !self.carry_first_year(&mut multiplier, year, &renewed)
            {
                self.compatibility.first_year_multipliers.clone_from(&stale);
            }
            if let Some(catches) = &mut self.data.fleets[fleet].catches {
                catches.multiplier = Some(multiplier);
            }
        }
    }

    /// Whether a multiplier is not the first year's, in a year that has no block, deviation or environmental value.
    fn differs_from_first_year(&self, multiplier: &Varying, year: Year) -> bool {
        let first = self.data.calendar.first_year;
        let deviates = multiplier.deviations.iter().any(|deviations| {
            let years = self.parameters[deviations.values].shape.years();
            years.is_some_and(|years| years.contains(&first) || (deviations.continues && year > *years.end()))
        });
        let linked = multiplier.covariate.iter().any(|link| self.covariates[&link.name].contains_key(&first));
        deviates || linked || multiplier.periods.iter().any(|period| period.years.contains(&first))
    }

    /// Makes the first block the base, and the base a block of the one year that is left to it. Returns false
    /// if the multiplier cannot be restated in that way.
    fn carry_first_year(&mut self, multiplier: &mut Varying, from: Year, renewed: &BTreeSet<Year>) -> bool {
        let name = self.parameters[multiplier.base].name.clone();
        let origin = self.parameters[multiplier.base].origin.clone();
        let in_no_block = |year: &Year| !multiplier.periods.iter().any(|period| period.years.contains(year));
        let left: Vec<Year> =
            self.data.calendar.years().filter(|year| renewed.contains(year)).filter(in_no_block).collect();
        let only_blocks =
            multiplier.covariate.is_none() && multiplier.deviations.is_none() && !multiplier.periods_overlap;
        if left.len() != 1 || !only_blocks || multiplier.period_effect != PeriodEffect::Replace {
            let message = format!(
                "in the years in which no catch multiplier varies, from {from} on, SS3 gives {name} the first year's \
                 value; so does Baranov"
            );
            self.tokens.warn(&origin, message);
            return false;
        }
        let year = left[0];
        let message =
            format!("SS3 applies the base value of {name} only in {year}, and its first block again from {from}");
        self.tokens.warn(&origin, message);
        let base = std::mem::replace(&mut multiplier.base, multiplier.periods.remove(0).parameter);
        multiplier.periods.push(Period { years: year..=year, parameter: base });
        multiplier.periods.sort_by_key(|period| *period.years.start());
        true
    }
}
