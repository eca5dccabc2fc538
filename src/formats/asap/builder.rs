//! What all parts of the translation share: the parameters, the constants of the objective, and the messages.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fmt::Display;

use priors::{Bounds, Distribution};
use statrs::function::gamma::ln_gamma;

use super::fields::Penalty;
use super::file::{AgeSpan, File};
use crate::formats::Sources;
use crate::formats::admb::{Cell, Row};
use crate::stock::{AgeRow, AgeTable, InputError, Origin, Parameter, Parameters, Prior, Scale};

/// ASAP's bounds on every deviation.
pub(super) const DEVIATION_BOUNDS: Bounds = Bounds { lower: -15.0, upper: 15.0 };

pub(super) struct Builder<'a> {
    pub file: &'a File,
    pub sources: &'a mut Sources,
    pub parameters: Parameters,
    /// By component of the objective.
    pub constants: BTreeMap<String, f64>,
}

/// A parameter that has a guess in the file, and a penalty on its logarithm about that guess.
pub(super) struct Guessed<'a> {
    pub guess: &'a Cell,
    pub label: String,
    pub scale: Scale,
    /// On the scale on which the parameter is estimated.
    pub bounds: Bounds,
    pub phase: Option<u32>,
    pub penalty: Penalty,
}

impl Builder<'_> {
    pub fn note(&mut self, origin: &Origin, message: impl Display) {
        self.sources.notes.push(format!("{message} ({origin})"));
    }

    pub fn warn(&mut self, origin: &Origin, message: impl Display) {
        self.sources.warnings.push(format!("{message} ({origin})"));
    }

    pub fn add_constant(&mut self, component: &str, value: f64) {
        if value != 0.0 {
            *self.constants.entry(component.into()).or_default() += value;
        }
    }

    /// `ln(2 pi) / 2 + ln(value)`, which a lognormal density adds if the file asks for likelihood constants.
    pub fn lognormal_constant(&self, value: f64) -> f64 {
        if self.file.constants { 0.5 * TAU.ln() + value.ln() } else { 0.0 }
    }

    /// Minus the log multinomial coefficient, if the file asks for it. ASAP 3 truncates the total and rounds the parts:
    ///
    /// `sum of ln(round(n o(a))!) - ln(floor(n)!)`
    pub fn multinomial_constant(&self, size: f64, shares: &[f64]) -> f64 {
        let ln_factorial = |count: f64| if count < 2.0 { 0.0 } else { ln_gamma(count.floor() + 1.0) };
        let parts: f64 = shares.iter().map(|share| ln_factorial(size * share + 0.5)).sum();
        if self.file.constants { parts - ln_factorial(size) } else { 0.0 }
    }

    /// The prior of a penalty about `centre`: a weight on a normal term is a narrower normal. ASAP counts the
    /// logarithm of the SD once, however many values share it.
    pub fn prior(&mut self, penalty: Penalty, centre: f64, scale: Scale) -> Option<Prior> {
        (penalty.lambda > 0.0).then(|| {
            self.add_constant("priors", penalty.lambda * (penalty.log_sd.ln() + self.lognormal_constant(centre)));
            let sd = penalty.log_sd / penalty.lambda.sqrt();
            Prior { distribution: Distribution::Normal { mean: centre.ln(), sd }, scale }
        })
    }

    pub fn guessed(&mut self, given: Guessed) -> Result<Parameter, InputError> {
        let Guessed { guess, label, scale, bounds, phase, penalty } = given;
        let natural = Bounds { lower: scale.undo(bounds.lower), upper: scale.undo(bounds.upper) };
        let ignored = self.file.ignore_guesses.is_some();
        let penalised = phase.is_some() && penalty.lambda > 0.0;
        if guess.value <= 0.0 && (penalised || (scale == Scale::Log && !ignored)) {
            let message = format!("the guess is {}, and its logarithm is needed", guess.value);
            return Err(guess.origin.error(message).help("give a value above 0"));
        }
        let outside = !natural.contains(guess.value);
        let value = match phase {
            _ if ignored && (phase.is_none() || outside) => scale.undo(bounds.lower.midpoint(bounds.upper)),
            Some(_) => guess.value.clamp(natural.lower, natural.upper),
            None => guess.value,
        };
        if outside && phase.is_some() {
            self.note(&guess.origin, format_args!("the guess {} is out of bounds, and starts at {value}", guess.value));
        }
        let prior = if penalised { self.prior(penalty, guess.value, Scale::Log) } else { None };
        let fixed = Parameter::fixed(value, guess.origin.clone());
        Ok(Parameter { label: Some(label), bounds: natural, scale, phase, prior, ..fixed })
    }

    /// From a value for each year and age. Age 0 holds no fish, and gets 0.
    pub fn table(&self, rows: &[Row], value: impl Fn(usize, usize) -> f64) -> AgeTable {
        let mut table = AgeTable::default();
        for (place, (year, row)) in self.file.years().zip(rows).enumerate() {
            let values: Vec<f64> = [0.0].into_iter().chain((0..self.file.ages).map(|age| value(place, age))).collect();
            table.rows.insert((0, year), AgeRow::new(values, row.origin.clone()));
        }
        if table.rows.values().all(|row| row.values == table.at(self.file.first_year, 0)) {
            table.rows.retain(|&(_, year), _| year == self.file.first_year);
        }
        table
    }

    pub fn copy(&self, rows: &[Row]) -> AgeTable {
        self.table(rows, |year, age| rows[year].values[age])
    }

    /// The weights of one of the file's matrices. A negative one is a filler, and is read as 0, unless the fit depends
    /// on it: `counts` says so, by its place among the years and ages. Returns also the first row with a filler.
    pub fn weights(&self, matrix: usize, counts: impl Fn(usize, usize) -> bool) -> (AgeTable, Option<Origin>) {
        let rows = &self.file.weights[matrix];
        let is_filler = |year: usize, age: usize| rows[year].values[age] < 0.0 && !counts(year, age);
        let table = self.table(rows, |year, age| if is_filler(year, age) { 0.0 } else { rows[year].values[age] });
        let first = (0..rows.len()).find(|&year| (0..self.file.ages).any(|age| is_filler(year, age)));
        (table, first.map(|year| rows[year].origin.clone()))
    }

    /// The weights of one of the file's matrices, as [`Self::weights`] gives them, with a note of any fillers.
    pub fn noted_weights(&mut self, matrix: usize, counts: impl Fn(usize, usize) -> bool) -> AgeTable {
        let (table, filler) = self.weights(matrix, counts);
        if let Some(origin) = filler {
            self.note(&origin, "negative weights have no effect where no observation needs them");
        }
        table
    }

    /// The shares of a sample from age 1, which are 0 outside `ages`; none if it is empty.
    pub fn shares(&mut self, amounts: &[f64], ages: AgeSpan, size: &Cell) -> Result<Option<Vec<f64>>, InputError> {
        let seen = ages.places();
        let total: f64 = amounts[seen.clone()].iter().sum();
        let share = |age: usize| if seen.contains(&age) { amounts[age] / total + 0.0 } else { 0.0 };
        let shares: Vec<f64> = (0..self.file.ages).map(share).collect();
        let sound = shares.iter().all(|share| (0.0..=1.0).contains(share));
        if total == 0.0 {
            return Ok(None);
        }
        if size.value == 0.0 {
            return Ok((sound && total > 0.0).then_some(shares));
        }
        if size.value < 0.0 {
            return Err(size.origin.error(format!("the sample size is {}", size.value)).help("give 0 or more"));
        }
        if !sound {
            let problem = size.origin.error("this sample size belongs to amounts at age of which some are negative");
            return Err(problem.help("give 0 for an age without fish, or a sample size of 0 to leave the year out"));
        }
        if total < 0.0 {
            self.warn(&size.origin, "a sample of negative amounts at age is fitted as proportions, as in ASAP");
        }
        Ok(Some(shares))
    }
}
