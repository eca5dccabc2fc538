//! Links from a parameter to an environmental variable, or to the state of the population.

use std::collections::BTreeMap;

use super::lines::Line;
use super::{Control, generated};
use crate::formats::admb::tokens::Read;
use crate::stock::{Covariate, CovariateEffect, DensityLink, DensityMeasure, ParameterId, Year};

impl Control<'_> {
    /// The hundreds give the effect, and the rest the variable.
    pub fn link(&mut self, field: &str) -> Read<Option<(CovariateEffect, i32)>> {
        use CovariateEffect::{Add, Bounded, Logistic, Multiply};
        let code = self.tokens.integer(field)?;
        let effect = code.abs() / 100;
        let variable = code % 100;
        if code != 0 && !(1..=4).contains(&effect) {
            self.tokens.read_as(0, "its hundreds name no link from 1 to 4, so SS3 links nothing");
            return Ok(None);
        }
        self.tokens.require(code >= 0 || (-4..=-1).contains(&variable), "a negative link to a variable from 1 to 4")?;
        let known = code <= 0 || self.data.environment.contains_key(&variable);
        self.tokens.require(known, "0, or 100 times a link from 1 to 4 plus a variable that has data")?;
        Ok((code != 0).then(|| ([Multiply, Add, Bounded, Logistic][effect as usize - 1], variable)))
    }

    pub fn covariate(&mut self, base: &Line, effect: CovariateEffect, variable: i32) -> Read<Covariate> {
        let name = format!("variable_{variable}");
        self.covariates.insert(name.clone(), self.series_of(variable));
        let (slope, centre) = self.slope_and_centre(base, effect)?;
        Ok(Covariate { name, effect, slope, centre, missing_is_zero: true })
    }

    /// SS3 3.30.24.2 reads the lines of a density-dependent link, and through a fault never applies it.
    pub fn density_link(&mut self, base: &Line, effect: CovariateEffect, variable: i32) -> Read<DensityLink> {
        use DensityMeasure::{RecruitmentDeviation, SpawningBiomass, SummaryBiomass, SummaryNumbers};
        let origin = base.field("environmental link");
        if base.deviates() {
            let what = "a density-dependent link beside deviations, whose SD SS3 then takes from the link's line, is";
            self.tokens.findings.refuse(&origin, what);
        }
        let message = format!(
            "SS3 3.30.24.2 never applies the density-dependent link of {}, and so neither does Baranov; to apply it, set \
             that parameter's density.idle to false",
            base.name
        );
        self.tokens.warn(&origin, message);
        let measure = [SpawningBiomass, RecruitmentDeviation, SummaryBiomass, SummaryNumbers][(-1 - variable) as usize];
        let (slope, centre) = self.slope_and_centre(base, effect)?;
        Ok(DensityLink { measure, effect, slope, centre, idle: true })
    }

    fn slope_and_centre(&mut self, base: &Line, effect: CovariateEffect) -> Read<(ParameterId, Option<ParameterId>)> {
        let mut line = |ending| self.line_under(base, ending, generated::link(effect));
        let (centre, slope) = match effect {
            CovariateEffect::Multiply => (None, line("ENV_mult")?),
            CovariateEffect::Add => (None, line("ENV_add")?),
            CovariateEffect::Bounded => (None, line("ENV_add_constr")?),
            CovariateEffect::Logistic => (Some(line("ENV_offset")?), line("ENV_lgst_slope")?),
        };
        let centre = centre.map(|centre| self.centre(centre, &slope)).transpose()?;
        Ok((self.add(&slope)?, centre))
    }

    /// SS3 reads the line of a logistic link's slope over that of its centre.
    fn centre(&mut self, centre: Line, slope: &Line) -> Read<ParameterId> {
        if centre.numbers() != slope.numbers() {
            let message = format!("SS3 passes over the line of {}, and uses that of the slope for both", centre.name);
            self.tokens.warn(&centre.origin, message);
        }
        self.add(&Line { name: centre.name, label: centre.label, ..slope.clone() })
    }

    /// A row with a negative year takes the mean off its variable, and one with -1 scales it too.
    fn series_of(&self, variable: i32) -> BTreeMap<Year, f64> {
        let rows = self.data.environment.get(&variable).map_or(&[][..], Vec::as_slice);
        let years = self.data.calendar.first_year - 1..=self.last_projected_year;
        let within = || rows.iter().copied().filter(|(year, _)| years.contains(year));
        let count = within().count() as f64;
        let mean = within().map(|(_, value)| value).sum::<f64>() / count;
        // SS3's own estimate, which is a little above the usual one.
        let sd = (within().map(|(_, value)| value * value).sum::<f64>() / (count - 1.0) - mean * mean).sqrt();
        let centre = if rows.iter().any(|&(year, _)| year < 0) { mean } else { 0.0 };
        let spread = if rows.iter().any(|&(year, _)| year == -1) && sd.is_normal() { sd } else { 1.0 };
        within().map(|(year, value)| (year, (value - centre) / spread)).collect()
    }

    pub fn note_idle_variables(&mut self) {
        let idle =
            self.data.environment.keys().filter(|number| !self.covariates.contains_key(&format!("variable_{number}")));
        let idle: Vec<_> = idle.map(i32::to_string).collect();
        if let Some(origin) =
            self.tokens.findings.origins.get("tables.covariates").cloned().filter(|_| !idle.is_empty())
        {
            self.tokens.note(
                &origin,
                format_args!("no parameter is linked to these environmental variables: {}", idle.join(", ")),
            );
        }
    }
}
