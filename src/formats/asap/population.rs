//! Biology, recruitment and the first year's numbers.

use priors::Bounds;

use super::builder::{Builder, DEVIATION_BOUNDS, Guessed};
use crate::formats::admb::Row;
use crate::stock::{
    AgeTable, BevertonHolt, Biology, InitialNumbers, InitialPenalty, InputError, MortalityByAge, Parameter,
    ParameterId, ParameterShape, Recruitment, RecruitmentDeviations, Scale,
};

/// On the logarithm of unfished recruits or spawning biomass.
const SCALER_BOUNDS: Bounds = Bounds { lower: -1.0, upper: 200.0 };
const STEEPNESS_BOUNDS: Bounds = Bounds { lower: 0.20001, upper: 1.0 };

impl Builder<'_> {
    pub fn biology(&mut self) -> Result<Biology, InputError> {
        let file = self.file;
        let rows = &file.natural_mortality;
        if let Some(row) = rows.iter().find(|row| row.values[file.ages - 1] == 0.0) {
            return Err(row.origin.error("natural mortality is 0 at the last age").help("give a value above 0"));
        }
        let year = file.year_count - 1;
        let Row { values: last, origin } = &rows[year];
        let mature = (0..file.ages).find(|&age| self.fecundity(year, age) > 0.0).ok_or_else(|| {
            file.maturity[year].origin.error("no fish spawns in the last year").help("check its maturity and weight")
        })?;
        let (level, mortality_by_age) = if rows.iter().flat_map(|row| &row.values).all(|&rate| rate == last[0]) {
            (last[0], MortalityByAge::Constant)
        } else {
            let mean = last[mature..].iter().sum::<f64>() / (file.ages - mature) as f64;
            let mut values = self.copy(rows);
            // No fish meets this rate, but the equations divide by it.
            for row in values.rows.values_mut() {
                row.values[0] = row.values[1];
            }
            (mean, MortalityByAge::Table { values, ages: mature + 1..=file.ages })
        };
        let fecundity: AgeTable = self.table(&file.maturity, |year, age| self.fecundity(year, age));
        let (weight, filler) = self.weights(file.january_weights, |_, _| false);
        if let Some(origin) = filler {
            let message = "negative weights on 1 January are read as 0: the fit does not depend on them, but the \
                           summary biomass leaves those fish out";
            self.warn(&origin, message);
        }
        Ok(Biology {
            growth: None,
            weight_at_length: None,
            reproduction: None,
            movement: Default::default(),
            migration: Default::default(),
            hermaphroditism: None,
            natural_mortality: self.parameters.add(Parameter::fixed(level, origin.clone())).into(),
            other_patterns: Vec::new(),
            platoons: None,
            male_mortality: None,
            mortality_by_age,
            female_fraction: None,
            weight,
            fecundity,
        })
    }

    /// Maturity times weight, or maturity alone. `year` and `age` are places in the rows of the file.
    fn fecundity(&self, year: usize, age: usize) -> f64 {
        let file = self.file;
        let weight =
            if file.maturity_is_fecundity { 1.0 } else { file.weights[file.spawning_weights][year].values[age] };
        file.maturity[year].values[age] * weight
    }

    /// Spawning biomass per recruit with no fishing, under the last year's biology (Legault and Restrepo 1998). With
    /// spawning a share `t` into the year, and survivorship `l(a)` divided by `1 - exp(-M)` in the plus group:
    ///
    /// `sum over a of l(a) fecundity(a) exp(-t M(a))`
    fn spawners_per_recruit(&self) -> f64 {
        let file = self.file;
        let year = file.year_count - 1;
        let mut alive = 1.0;
        let mut spawners = 0.0;
        for (age, &rate) in file.natural_mortality[year].values.iter().enumerate() {
            let plus_group = if age + 1 == file.ages { -(-rate).exp_m1() } else { 1.0 };
            spawners += alive / plus_group * self.fecundity(year, age) * (-file.spawning_time.value * rate).exp();
            alive *= (-rate).exp();
        }
        spawners
    }

    /// A scaler in spawning biomass is the same parameter, shifted by a constant.
    fn ln_r0(&mut self) -> Result<ParameterId, InputError> {
        let file = self.file;
        if let (Some(origin), None) = (&file.ignore_guesses, file.phases.scaler) {
            let message = "with the guesses ignored, ASAP fixes the unexploited stock at exp(99.5)";
            return Err(origin.error(message).help("estimate it, or use the guesses"));
        }
        let scaler = self.guessed(Guessed {
            guess: &file.scaler,
            label: "log_SR_scaler".into(),
            scale: Scale::Log,
            bounds: SCALER_BOUNDS,
            phase: file.phases.scaler,
            penalty: file.scaler_penalty,
        })?;
        let shift = if file.scaler_is_recruits { 0.0 } else { -self.spawners_per_recruit().ln() };
        let prior = scaler.prior.map(|mut prior| {
            if let priors::Distribution::Normal { mean, .. } = &mut prior.distribution {
                *mean += shift;
            }
            crate::stock::Prior { scale: Scale::Natural, ..prior }
        });
        Ok(self.parameters.add(Parameter {
            label: Some(format!("log_SR_scaler + {shift}")),
            values: vec![scaler.values[0].ln().clamp(f64::MIN, SCALER_BOUNDS.upper) + shift],
            bounds: Bounds { lower: SCALER_BOUNDS.lower + shift, upper: SCALER_BOUNDS.upper + shift },
            scale: Scale::Natural,
            prior,
            ..scaler
        }))
    }

    pub fn recruitment(&mut self) -> Result<Recruitment, InputError> {
        let file = self.file;
        let origin = &file.scaler.origin;
        let phase = file.phases.recruitment;
        let lambda = file.recruitment_lambda;
        let steepness = self.guessed(Guessed {
            guess: &file.steepness,
            label: "SR_steepness".into(),
            scale: Scale::Natural,
            bounds: STEEPNESS_BOUNDS,
            phase: file.phases.steepness,
            penalty: file.steepness_penalty,
        })?;
        let sigma_r = file.recruitment_sd[file.year_count - 1];
        if phase.is_some() {
            // The model counts `ln sigma_r` for all deviations but the one that their zero sum sets.
            let counted = (file.year_count - 1) as f64 * sigma_r.ln();
            let in_asap: f64 = file.recruitment_sd.iter().map(|sd| sd.ln() + self.lognormal_constant(1.0)).sum();
            self.add_constant("recruitment", lambda * (in_asap - counted));
        }
        if phase.is_some() && lambda == 0.0 {
            let message = "the recruitment deviations have a lambda of 0, so only ASAP's bounds hold a year class \
                           that the data say little about";
            self.warn(&file.recruitment_lambda_origin, message);
        }
        // The recruits of a year were spawned in the year before.
        let spawned = file.first_year - 1..=file.last_year() - 1;
        let relative = spawned.clone().zip(&file.recruitment_sd).map(|(year, sd)| (year, sd / sigma_r));
        let deviations = Parameter {
            label: Some("log_recruit_devs".into()),
            bounds: DEVIATION_BOUNDS,
            phase,
            sum_to_zero: true,
            ..Parameter::zeros(ParameterShape::Years(spawned), origin.clone())
        };
        Ok(Recruitment {
            ln_r0: Some(self.ln_r0()?.into()),

            curve: &BevertonHolt,
            shape: vec![self.parameters.add(steepness).into()],
            biology_year: Some(file.last_year()),
            relative_sd: relative.filter(|&(_, share)| share != 1.0).collect(),

            deviations: RecruitmentDeviations { main: Some(self.parameters.add(deviations)), ..Default::default() },
            ..Recruitment::plain(self.parameters.add(Parameter::fixed(sigma_r, origin.clone())))
        })
    }

    pub fn initial_numbers(&mut self) -> Result<InitialNumbers, InputError> {
        let file = self.file;
        let Row { values: guesses, origin } = &file.first_numbers;
        let phase = file.phases.first_numbers;
        let given = file.first_numbers_penalty;
        if let (Some(origin), None) = (&file.ignore_guesses, phase) {
            let message = "with the guesses ignored and N in the first year not estimated, ASAP starts with no fish";
            return Err(origin.error(message).help("estimate it, or use the guesses"));
        }
        let mut numbers = Vec::new();
        for (&guess, place) in guesses[1..].iter().zip(1..) {
            // ASAP estimates a multiple of the guess, so a guess of 0 stays 0.
            let mut parameter = Parameter::fixed(guess, origin.clone());
            if guess > 0.0 {
                let label = format!("log_N_year1_devs[{place}] + {}", guess.ln());
                let bounds =
                    Bounds { lower: guess * DEVIATION_BOUNDS.lower.exp(), upper: guess * DEVIATION_BOUNDS.upper.exp() };
                parameter = Parameter { label: Some(label), bounds, scale: Scale::Log, phase, ..parameter };
            }
            numbers.push(self.parameters.add(parameter));
        }
        let penalty = (phase.is_some() && given.lambda > 0.0).then(|| {
            self.add_constant("initial_numbers", given.lambda * (given.log_sd.ln() + self.lognormal_constant(1.0)));
            let medians = (!file.first_numbers_near_equilibrium).then(|| guesses.clone());
            InitialPenalty { medians, common_median: None, log_sd: given.log_sd, weight: given.lambda }
        });
        Ok(InitialNumbers { numbers, penalty })
    }
}
