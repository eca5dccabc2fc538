//! The years in which growth and natural mortality change.

use crate::stock::{Definition, MortalityByAge, Sexed, Varying, Year};

impl Definition {
    /// The first year after the model's first in which a parameter of growth changes. From then on, each year's
    /// lengths grow from those of the year before.
    pub fn first_change_in_growth(&self) -> Option<Year> {
        (self.calendar.first_year + 1..=self.last_projected_year()).find(|&year| self.growth_changes_in(year))
    }

    pub fn growth_changes_in(&self, year: Year) -> bool {
        let Some(growth) = &self.biology.growth else { return false };
        let of_each_sex = growth.parts().into_iter().flat_map(|(_, part)| part.parameters());
        of_each_sex.chain(&growth.cohort_multiplier).any(|parameter| self.any_pattern_changes_in(parameter, year))
    }

    /// Whether a parameter of weight at length, maturity or fecundity changes.
    pub fn weight_or_spawning_changes_in(&self, year: Year) -> bool {
        let weight_parts = self.biology.weight_at_length.iter().flat_map(|weight| weight.parts());
        let mut parameters: Vec<&Varying> = weight_parts.flat_map(|(_, part)| part.parameters()).collect();
        if let Some(reproduction) = &self.biology.reproduction {
            parameters.extend(reproduction.maturity.parts().into_iter().map(|(_, part)| part));
            parameters.extend(reproduction.fecundity.parts().into_iter().map(|(_, part)| part));
        }
        parameters.into_iter().any(|parameter| self.any_pattern_changes_in(parameter, year))
    }

    /// Whether a parameter of natural mortality itself changes, whatever growth does. A predator's parameters count
    /// among them, and are taken to change in every projected year, as in Stock Synthesis.
    pub fn mortality_changes_in(&self, year: Year) -> bool {
        let biology = &self.biology;
        let by_age: Vec<&Sexed> = match &biology.mortality_by_age {
            MortalityByAge::Breaks { later, .. } => later.iter().map(|(_, value)| value).collect(),
            MortalityByAge::Maturity(linked) => linked.parts().into_iter().map(|(_, part)| part).collect(),
            MortalityByAge::Constant | MortalityByAge::Table { .. } | MortalityByAge::Lorenzen(_) => Vec::new(),
        };
        let mut parameters = vec![&biology.natural_mortality];
        parameters.extend(biology.male_mortality.iter().map(|male| &male.parameter));
        parameters.extend(by_age.into_iter().flat_map(Sexed::parameters));
        let mut predation = self.predators().flat_map(|(_, predation)| predation.parts());
        parameters.into_iter().any(|parameter| self.any_pattern_changes_in(parameter, year))
            || predation.any(|(_, part)| year > self.calendar.last_year || self.changes_in(part, year))
    }

    /// Whether a parameter of the first growth pattern changes, or one that another pattern has in its place.
    pub fn any_pattern_changes_in(&self, first: &Varying, year: Year) -> bool {
        self.biology.in_every_pattern(first).any(|parameter| self.changes_in(parameter, year))
    }

    /// Whether a parameter may have another value than it had the year before.
    pub fn changes_in(&self, parameter: &Varying, year: Year) -> bool {
        let within_or_just_after = |first: Year, last: Year| (first..=last + 1).contains(&year);
        let starts_or_follows_period =
            parameter.periods.iter().any(|period| *period.years.start() == year || period.years.end() + 1 == year);
        let covariate = parameter.covariate.as_ref().and_then(|covariate| self.covariates.get(&covariate.name));
        let covariate_years = covariate.and_then(|series| series.keys().next().zip(series.keys().next_back()));
        let deviations = parameter.deviations.as_ref();
        let deviation_years = deviations.and_then(|deviations| self.parameters[deviations.values].shape.years());
        starts_or_follows_period
            || parameter.trend.is_some()
            || parameter.density_link().is_some()
            || covariate_years.is_some_and(|(&first, &last)| within_or_just_after(first, last))
            || deviation_years.is_some_and(|years| within_or_just_after(*years.start(), *years.end()))
    }
}
