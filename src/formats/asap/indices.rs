//! The indices of abundance, each of which becomes a survey.

use priors::Bounds;

use super::builder::{Builder, DEVIATION_BOUNDS, Guessed};
use super::fields::log_sd;
use super::file;
use super::fisheries::{MID_YEAR, compositions};
use super::selectivity::Labels;
use crate::formats::admb::{Cell, Row};
use crate::stock::{
    AgeTable, Composition, Fleet, Index, IndexObservation, IndexUnits, InputError, LikelihoodWeight, ObservationFilter,
    Observations, Parameter, Period, PeriodEffect, Scale, SelectivityForm, Timing, Varying, Year,
};

/// On the logarithm of catchability.
const CATCHABILITY_BOUNDS: Bounds = Bounds { lower: -30.0, upper: 5.0 };

/// In months. It parts two observations of one year, which a model may not have at the very same time.
const MOMENT: f64 = 1e-9;

/// How far the lists of a `.par` file have come.
struct Counts {
    indices: usize,
    steps: usize,
    selectivity: Labels,
}

impl Builder<'_> {
    /// `names` has one for every index, in use or not.
    pub fn surveys(&mut self, names: &[String]) -> Result<Vec<Fleet>, InputError> {
        let mut counts = Counts { indices: 0, steps: 0, selectivity: Labels { name: "index_sel_params", count: 0 } };
        let mut surveys = Vec::new();
        for (index, name) in self.file.indices.iter().zip(names) {
            if index.used {
                counts.indices += 1;
                surveys.push(self.survey(index, name, &mut counts)?);
            } else {
                self.note(&index.origin, format_args!("the index \"{name}\" is switched off, and left out"));
            }
        }
        Ok(surveys)
    }

    fn survey(&mut self, given: &file::Index, name: &str, counts: &mut Counts) -> Result<Fleet, InputError> {
        let stated = given.month.unwrap_or(MID_YEAR);
        let usual_month = self.month_within_year(given, name, stated);
        let mut observations: Vec<IndexObservation> = Vec::new();
        let mut samples = Vec::new();
        for (place, row) in given.observed_rows() {
            let year = self.year_of(row, place, name)?;
            let repeats = observations.iter().filter(|earlier| earlier.year == year).count();
            let month = usual_month + MOMENT * repeats as f64;
            let value = row.values[1];
            let log_se = log_sd(row.values[2]);
            self.add_constant("index", given.lambda * self.lognormal_constant(value));
            samples.extend(self.sample(given, row, year, month)?);
            let origin = row.origin.clone();
            observations.push(IndexObservation {
                year,
                month,
                timing: None,
                value,
                log_se,
                super_period: None,
                used: true,
                origin,
            });
        }
        if observations.is_empty() {
            let problem = given.origin.error(format!("the index \"{name}\" is in use, but has no value above 0"));
            return Err(problem.help("switch it off"));
        }
        let catchability = self.catchability(given, name, &observations, counts)?;
        let seen = given.fleet.is_none().then_some(given.ages.ages());
        let form = self.selectivity(&given.shape, seen, &mut counts.selectivity)?;
        let units = if given.in_weight { IndexUnits::Biomass } else { IndexUnits::Numbers };
        let compositions_in_weight = given.ages_in_weight && !samples.is_empty();
        let weighed = given.in_weight || compositions_in_weight;
        let weight = if weighed { self.survey_weights(given, &observations) } else { AgeTable::default() };
        let index =
            Index { observations, weight: LikelihoodWeight::of(given.lambda), ..Index::new(units, catchability) };
        Ok(Fleet {
            predation: None,
            name: name.into(),
            area: 0,
            timing: if given.month.is_some() { Timing::Month } else { Timing::Season },
            observation_filter: ObservationFilter {
                ages: self.narrowed(given.ages),
                month_shift: stated - usual_month,
                compositions_in_weight,
            },
            weight,
            selectivity: form.unwrap_or(SelectivityForm::Mirror(given.fleet.unwrap_or_default())).into(),
            length_selectivity: None,
            retention: None,
            catches: None,
            observed: Observations::NONE.with(Some(index)).with(compositions(samples)),
        })
    }

    /// The month in which the observations are dated. A shift makes up the rest of one that lies outside the year.
    fn month_within_year(&mut self, given: &file::Index, name: &str, stated: f64) -> f64 {
        let (month, remark) = match stated {
            1.0..13.0 => return stated,
            13.0 => return 1.0,
            ..1.0 => (1.0, "which lies before the year begins: ASAP counts 1 January as month 1"),
            _ => (12.0, "which lies after the year ends: as in ASAP, that year's mortality goes on until then"),
        };
        self.warn(&given.month_origin, format_args!("the month of \"{name}\" is {stated}, {remark}"));
        month
    }

    /// ASAP goes by the year that a row states, less any fraction, and not by the row's `place`.
    fn year_of(&mut self, row: &Row, place: usize, name: &str) -> Result<Year, InputError> {
        let (first, last) = self.file.years().into_inner();
        let stated = row.values[0];
        if !(f64::from(first)..=f64::from(last)).contains(&stated.floor()) {
            let problem = row.origin.error(format!("the year of an index is {stated}"));
            return Err(problem.help(format!("give one from {first} to {last}")));
        }
        let year = stated.floor() as Year;
        let due = first + place as Year;
        if stated != f64::from(due) {
            let message = format!("the row of \"{name}\" for {due} states the year {stated}");
            self.warn(&row.origin, format_args!("{message}, and is fitted in {year}, as in ASAP"));
        }
        Ok(year)
    }

    fn survey_weights(&mut self, given: &file::Index, observations: &[IndexObservation]) -> AgeTable {
        let first_year = self.file.first_year;
        let is_observed = |place: usize| observations.iter().any(|seen| seen.year == first_year + place as Year);
        self.noted_weights(given.weights, |place, age| is_observed(place) && given.ages.places().contains(&age))
    }

    fn sample(
        &mut self,
        given: &file::Index,
        row: &Row,
        year: Year,
        month: f64,
    ) -> Result<Option<Composition>, InputError> {
        if !given.has_ages {
            return Ok(None);
        }
        let amounts = &row.values[3..];
        let size = Cell { value: amounts[self.file.ages], origin: row.origin.clone() };
        let holds_fish = amounts[given.ages.places()].iter().sum::<f64>() > 0.0;
        let shares = if holds_fish { self.shares(amounts, given.ages, &size)? } else { None };
        let constant = self.multinomial_constant(size.value, shares.as_deref().unwrap_or_default());
        self.add_constant("age_composition", constant);
        Ok(shares.map(|shares| self.composition(year, month, size.value, shares, &row.origin)))
    }

    /// Catchability takes a step at each observation after the first, however many years lie between them.
    fn catchability(
        &mut self,
        given: &file::Index,
        name: &str,
        observations: &[IndexObservation],
        counts: &mut Counts,
    ) -> Result<Varying, InputError> {
        let phases = &self.file.phases;
        let origin = &given.catchability.origin;
        let base = self.guessed(Guessed {
            guess: &given.catchability,
            label: format!("log_q_year1[{}]", counts.indices),
            scale: Scale::Log,
            bounds: CATCHABILITY_BOUNDS,
            phase: phases.catchability,
            penalty: given.catchability_penalty,
        })?;
        if base.is_estimated() && base.prior.is_none() && given.lambda == 0.0 {
            self.warn(origin, format_args!("\"{name}\" has a lambda of 0, so nothing informs its catchability"));
        }
        let mut varying = Varying::from(self.parameters.add(base));
        let Some(phase) = phases.catchability_steps else { return Ok(varying) };
        let prior = self.prior(given.step_penalty, 1.0, Scale::Natural);
        if prior.is_none() {
            let message = "is free in every year with no penalty, so the index says nothing about the stock";
            self.warn(origin, format_args!("the catchability of \"{name}\" {message}"));
        }
        if let Some(pair) = observations.windows(2).find(|pair| pair[1].year <= pair[0].year) {
            let message =
                format!("catchability deviations are not supported while the years of \"{name}\" do not rise");
            return Err(pair[1].origin.error(message).help("give each row of the index the year of its place"));
        }
        varying.period_effect = PeriodEffect::Step;
        for (place, observation) in observations.iter().enumerate().skip(1) {
            counts.steps += 1;
            let label = Some(format!("log_q_devs[{}]", counts.steps));
            let zero = Parameter::fixed(0.0, observation.origin.clone());
            let parameter =
                self.parameters.add(Parameter { label, bounds: DEVIATION_BOUNDS, phase: Some(phase), prior, ..zero });
            let last = observations.get(place + 1).map_or(self.file.last_year(), |next| next.year - 1);
            varying.periods.push(Period { years: observation.year..=last, parameter });
        }
        Ok(varying)
    }
}
