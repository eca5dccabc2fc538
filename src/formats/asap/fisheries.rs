//! Each fleet's fishing mortality, landings and discards.

use priors::Bounds;

use super::builder::{Builder, DEVIATION_BOUNDS, Guessed};
use super::file::{self, AgeSpan, Removals};
use crate::stock::{
    Catch, CatchPart, CatchUnits, Catches, Composition, Compositions, Discarded, Discards, FProcess, Fleet, InputError,
    LikelihoodWeight, ObservationFilter, Observations, Origin, Parameter, ParameterShape, Scale, SelectivityForm,
    Sexes, Timing, Year,
};

/// On the logarithm of the first year's F.
const FIRST_F_BOUNDS: Bounds = Bounds { lower: -15.0, upper: 2.0 };
/// Catch is taken all year, so any month would do.
pub(super) const MID_YEAR: f64 = 7.0;

/// A year of landings or discards.
struct Removed {
    year: Year,
    amount: f64,
    log_se: f64,
    sample_size: f64,
    shares: Option<Vec<f64>>,
    origin: Origin,
}

impl Builder<'_> {
    pub fn fishery(&mut self, place: usize, name: &str, form: SelectivityForm) -> Result<Fleet, InputError> {
        let file = self.file;
        let given = &file.fleets[place];
        let landings = self.removed(&given.landings, given.ages, "catch", "age_composition")?;
        let caught = landings.iter().filter(|year| year.amount > 0.0);
        let constant: f64 = caught.map(|year| self.lognormal_constant(year.amount)).sum();
        self.add_constant("catch", given.landings.lambda * constant);
        let mut records = Vec::new();
        let mut samples = Vec::new();
        for Removed { year, amount, log_se, sample_size, shares, origin } in landings {
            if let Some(shares) = shares {
                samples.push(self.composition(year, MID_YEAR, sample_size, shares, &origin));
            }
            records.push(Catch { year, season: 0, amount, log_se, origin });
        }
        if file.phases.f_steps.is_some() && given.step_penalty.lambda == 0.0 {
            let empty = records.iter().find(|catch| catch.amount == 0.0 || given.landings.lambda == 0.0);
            if let Some(catch) = empty {
                let message = "has no penalty on its deviations and years without a fitted catch above 0, in which \
                               only ASAP's bounds hold it";
                self.warn(&catch.origin, format_args!("the F of \"{name}\" {message}"));
            }
        }
        let catches = Catches {
            bycatch: None,
            units: CatchUnits::Biomass,
            records,
            initial: Vec::new(),
            apical_f: Default::default(),
            f_process: Some(self.walk(place)?),
            discards: self.discards(given)?,
            multiplier: None,
            weight: LikelihoodWeight::of(given.landings.lambda),
            equilibrium_weight: LikelihoodWeight::of(1.0),
        };
        let (weight, filler) = self.weights(given.landings.weights, |_, age| given.ages.places().contains(&age));
        if let Some(origin) = filler {
            let message = "are read as 0: the fit does not depend on them, but a projected catch leaves those fish out";
            self.warn(&origin, format_args!("negative weights outside the ages of \"{name}\" {message}"));
        }
        Ok(Fleet {
            predation: None,
            name: name.into(),
            area: 0,
            timing: Timing::Season,
            observation_filter: ObservationFilter { ages: self.narrowed(given.ages), ..ObservationFilter::default() },
            weight,
            selectivity: form.into(),
            length_selectivity: None,
            retention: None,
            catches: Some(catches),
            observed: Observations::NONE.with(compositions(samples)),
        })
    }

    /// A range of ages, unless it holds them all.
    pub fn narrowed(&self, ages: AgeSpan) -> Option<std::ops::RangeInclusive<usize>> {
        (ages.ages() != (1..=self.file.ages)).then(|| ages.ages())
    }

    /// The model's multinomial is 0 at a perfect fit, and ASAP's is not. Their difference, `-n sum of o ln(o)`, becomes
    /// a constant of the objective.
    pub fn composition(&mut self, year: Year, month: f64, size: f64, shares: Vec<f64>, origin: &Origin) -> Composition {
        let entropy: f64 = shares.iter().filter(|&&share| share > 0.0).map(|share| -share * share.ln()).sum();
        self.add_constant("age_composition", size * entropy);
        Composition {
            year,
            month,
            timing: None,
            sexes: Sexes::Combined,
            part: CatchPart::All,
            lengths: None,
            super_period: None,
            sample_size: size,
            ageing_error: None,
            amounts: shares,
            used: size > 0.0,
            origin: origin.clone(),
        }
    }

    fn walk(&mut self, place: usize) -> Result<FProcess, InputError> {
        let file = self.file;
        let given = &file.fleets[place];
        let first = self.guessed(Guessed {
            guess: &given.first_f,
            label: format!("log_Fmult_year1[{}]", place + 1),
            scale: Scale::Log,
            bounds: FIRST_F_BOUNDS,
            phase: file.phases.first_f,
            penalty: given.first_f_penalty,
        })?;
        let steps = Parameter {
            label: Some(format!("log_Fmult_devs[{}]", place * (file.year_count - 1) + 1)),
            bounds: DEVIATION_BOUNDS,
            phase: file.phases.f_steps,
            prior: file.phases.f_steps.and_then(|_| self.prior(given.step_penalty, 1.0, Scale::Natural)),
            ..Parameter::zeros(
                ParameterShape::Years(file.first_year + 1..=file.last_year()),
                given.first_f.origin.clone(),
            )
        };
        Ok(FProcess { first: self.parameters.add(first), steps: self.parameters.add(steps), about_mean: None })
    }

    /// Each year of landings or of discards. Their constants are added to the two components of the objective named.
    fn removed(
        &mut self,
        given: &Removals,
        ages: AgeSpan,
        total_component: &str,
        composition_component: &str,
    ) -> Result<Vec<Removed>, InputError> {
        let mut all = Vec::new();
        for (place, (year, row)) in self.file.years().zip(&given.rows).enumerate() {
            let amount = row.values[self.file.ages];
            let size = &given.sample_sizes[place];
            let log_se = given.log_se[place];
            if amount < 0.0 {
                return Err(row.origin.error(format!("the total of {year} is {amount}")).help("give 0 or more"));
            }
            let shares = if amount > 0.0 { self.shares(&row.values, ages, size)? } else { None };
            self.add_constant(total_component, given.lambda * log_se.ln());
            self.add_constant(
                composition_component,
                self.multinomial_constant(size.value, shares.as_deref().unwrap_or_default()),
            );
            let sample_size = if shares.is_some() { size.value } else { 0.0 };
            all.push(Removed { year, amount, log_se, sample_size, shares, origin: row.origin.clone() });
        }
        Ok(all)
    }

    fn discards(&mut self, fleet: &file::Fleet) -> Result<Option<Discards>, InputError> {
        let given = &fleet.discards;
        let years = self.removed(given, fleet.ages, "discards", "discard_composition")?;
        let last = years.iter().rfind(|year| year.amount > 0.0);
        // ASAP assigns this constant where it means to add it, so only the last year with discards counts.
        self.add_constant("discards", last.map_or(0.0, |year| given.lambda * self.lognormal_constant(year.amount)));
        let releases = fleet.releases();
        if let Some(year) = last.filter(|_| !releases || fleet.release_mortality == 0.0) {
            self.warn(&year.origin, "a fleet has discards, but none can be predicted: no fish is released and dies");
        }
        if !releases && given.lambda == 0.0 {
            return Ok(None);
        }
        let is_discarded = |year: usize, age: usize| {
            fleet.ages.places().contains(&age) && fleet.released[year].values[age] * fleet.release_mortality > 0.0
        };
        let weight_at_age = self.noted_weights(given.weights, is_discarded);
        let record = |Removed { year, amount, log_se, sample_size, shares, origin }| {
            let ages = [vec![0.0], shares.unwrap_or_else(|| vec![0.0; self.file.ages])].concat();
            Discarded { year, season: None, amount, log_se, sample_size, ages, origin }
        };
        Ok(Some(Discards {
            released: self.copy(&fleet.released),
            mortality: fleet.release_mortality,
            weight_at_age,
            records: years.into_iter().map(record).collect(),
            weight: LikelihoodWeight::of(given.lambda),
        }))
    }
}

pub(super) fn compositions(observations: Vec<Composition>) -> Option<Compositions> {
    (!observations.is_empty()).then_some(Compositions { added_constant: 0.0, observations, ..Compositions::PLAIN })
}
