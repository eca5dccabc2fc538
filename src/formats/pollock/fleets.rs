//! The fishery and the surveys, with their observations.

use super::builder::{Builder, sd_of};
use super::control::Flag;
use super::data::{AGES, Sampled, Series};
use crate::formats::admb::{Cell, Row};
use crate::stock::{
    AgeTable, Catch, CatchPart, CatchUnits, Catches, Composition, CompositionErrors, Compositions, Covariance,
    CovarianceRow, FProcess, Fleet, Index, IndexErrors, IndexObservation, IndexUnits, InputError, LikelihoodWeight,
    ObservationFilter, Observations, Parameter, ParameterId, ParameterShape, Selectivity, SelectivityForm, Sexes,
    Timing, Year,
};

const MID_YEAR: f64 = 7.0;
/// Added to proportions within the multinomial's logarithms.
const PADDING: f64 = 0.001;
/// The last age-1 index is not fitted if the CV of that survey's numbers is above this.
const MOST_LAST_CV: f64 = 0.4;
/// With fewer years, the vessels' catchability is not estimated.
const LEAST_VESSEL_YEARS: usize = 6;
/// Stands for the infinite SD of a weight of 0. Deviations within their bounds then add under 1e-9 to the objective.
const UNPENALISED_SD: f64 = 1e8;
/// The place of the acoustic survey among the fleets.
const ACOUSTIC: usize = 2;
/// The program's starting values of logarithms.
const LN_F: f64 = -1.6;
const LN_ACOUSTIC_Q: f64 = -1.05313;
const LN_CATCH_RATE_Q: f64 = -0.16;
const LN_VESSEL_Q: f64 = -9.6;

fn survey(name: &str, weight: AgeTable, selectivity: Selectivity, index: Index) -> Fleet {
    Fleet {
        predation: None,
        name: name.into(),
        area: 0,
        timing: Timing::Month,
        observation_filter: ObservationFilter::default(),
        weight,
        selectivity,
        length_selectivity: None,
        retention: None,
        catches: None,
        observed: Observations::NONE.with(Some(index)),
    }
}

fn observations(
    years: &[Year],
    month: f64,
    values: &[Cell],
    errors: impl Iterator<Item = f64>,
) -> Vec<IndexObservation> {
    let each = |((&year, Cell { value, origin }), log_se): ((&Year, &Cell), f64)| IndexObservation {
        year,
        month,
        timing: None,
        value: *value,
        log_se,
        super_period: None,
        used: true,
        origin: origin.clone(),
    };
    years.iter().zip(values).zip(errors).map(each).collect()
}

/// An index of biomass on 1 January, with normal errors.
fn january_index(series: &Series, catchability: ParameterId, weight: f64) -> Index {
    let observations = observations(&series.years, 1.0, &series.values, series.errors.iter().map(|error| error.value));
    let plain = Index::new(IndexUnits::Biomass, catchability.into());
    Index { errors: IndexErrors::NORMAL, observations, weight: LikelihoodWeight::of(weight), ..plain }
}

/// The sum of each row's values over some ages.
fn totals(rows: &[Row], ages: std::ops::RangeInclusive<usize>) -> Vec<Cell> {
    let total =
        |row: &Row| Cell { value: row.values[ages.start() - 1..*ages.end()].iter().sum(), origin: row.origin.clone() };
    rows.iter().map(total).collect()
}

impl Builder<'_> {
    pub fn fleets(&mut self) -> Result<Vec<Fleet>, InputError> {
        let mut fleets = vec![self.fishery()?, self.trawl()?, self.acoustic()?];
        if let Some(log_se) = self.control.age_one_sd {
            fleets.push(self.age_one(log_se));
        }
        if !self.data.vessels.years.is_empty() {
            fleets.push(self.vessels());
        }
        Ok(fleets)
    }

    fn fishery(&mut self) -> Result<Fleet, InputError> {
        let control = self.control;
        let data = self.data;
        let is_fitted = control.flag(Flag::Catch) > 0.0;
        let log_se = if is_fitted { sd_of(control.flag(Flag::Catch)) } else { 1.0 };
        let record = |(year, catch): (Year, &Cell)| Catch {
            year,
            season: 0,
            amount: catch.value,
            log_se,
            origin: catch.origin.clone(),
        };
        let deviations = self.series("log_F_devs", ParameterShape::Years(data.years()), 15.0, Some(2));
        let catches = Catches {
            bycatch: None,
            units: CatchUnits::Biomass,
            records: data.years().zip(&data.catches).map(record).collect(),
            initial: Vec::new(),
            apical_f: Default::default(),
            f_process: Some(FProcess {
                first: self.add_logarithmic("log_avg_F", LN_F, Some(1)),
                steps: self.parameters.add(Parameter { sum_to_zero: true, ..deviations }),
                about_mean: Some(sd_of(control.flag(Flag::FDeviations)).min(UNPENALISED_SD)),
            }),
            discards: None,
            multiplier: None,
            weight: LikelihoodWeight::of(f64::from(is_fitted)),
            equilibrium_weight: LikelihoodWeight::of(1.0),
        };
        let index = (!data.catch_rate.years.is_empty()).then(|| {
            let weight = control.flag(Flag::CatchRate);
            let catchability = self.add_logarithmic("log_q_cpue", LN_CATCH_RATE_Q, (weight > 0.0).then_some(1));
            let mut index = january_index(&data.catch_rate, catchability, weight);
            for observation in &mut index.observations {
                observation.timing = Some(Timing::Month);
            }
            index
        });
        let mut ages = self.compositions(&data.fishery, Flag::FisheryAges)?;
        ages.shares_before_ageing_error = control.has_ageing_error;
        Ok(Fleet {
            predation: None,
            name: "fishery".into(),
            area: 0,
            timing: Timing::Season,
            observation_filter: ObservationFilter::default(),
            weight: self.table(data.years().zip(data.fishery_weights.iter().cloned())),
            selectivity: self.fishery_selectivity(),
            length_selectivity: None,
            retention: None,
            catches: Some(catches),
            observed: Observations::NONE.with(index).with(Some(ages)),
        })
    }

    fn floating(&mut self, units: IndexUnits) -> Index {
        let weight = LikelihoodWeight::of(self.control.flag(Flag::Surveys));
        Index { floating: true, weight, ..Index::new(units, self.fixed(1.0).into()) }
    }

    fn trawl(&mut self) -> Result<Fleet, InputError> {
        let gear = &self.data.trawl;
        let series = &gear.series;
        let row = |(&year, row): (&Year, &Row)| CovarianceRow {
            year,
            values: row.values.clone(),
            origin: row.origin.clone(),
        };
        let covariance = Covariance { rows: series.years.iter().zip(&self.data.trawl_covariance).map(row).collect() };
        let errors = series.years.iter().filter_map(|&year| covariance.standard_error(year));
        let observations = observations(&series.years, MID_YEAR, &series.values, errors);
        let plain = self.floating(IndexUnits::Biomass);
        let index = Index { errors: IndexErrors::NORMAL, observations, covariance: Some(covariance), ..plain };
        let fleet = survey("bts", self.survey_weights(gear, &series.weights)?, self.trawl_selectivity(), index);
        Ok(Fleet { observed: fleet.observed.with(Some(self.compositions(gear, Flag::TrawlAges)?)), ..fleet })
    }

    /// The youngest age in the acoustic survey's compositions and numbers.
    fn youngest_acoustic(&self) -> usize {
        1 + usize::from(self.control.age_one_sd.is_some())
    }

    fn acoustic(&mut self) -> Result<Fleet, InputError> {
        let control = self.control;
        let gear = &self.data.acoustic;
        let youngest = self.youngest_acoustic();
        let mut weights = gear.series.weights.clone();
        let mut units = IndexUnits::Biomass;
        let mut observation_filter = ObservationFilter::default();
        let mut values = gear.series.values.clone();
        let mut errors = &gear.series.errors;
        if !control.acoustic_in_weight {
            values = totals(&gear.ages, youngest..=AGES);
            errors = &self.data.acoustic_number_errors;
            if control.has_ageing_error {
                // Fish count by the chance that they are read as old enough, which then stands for their weight.
                for row in &mut weights {
                    row.values = (1..=AGES).map(|age| f64::from(age >= youngest)).collect();
                }
            } else {
                weights.clear();
                units = IndexUnits::Numbers;
                observation_filter.ages = Some(youngest..=AGES);
            }
        }
        let log_se = values.iter().zip(errors).map(|(value, error)| (error.value / value.value).powi(2).ln_1p().sqrt());
        let catchability = self.add_logarithmic("log_q_ats", LN_ACOUSTIC_Q, control.phases.acoustic_catchability);
        let index = Index {
            observations: observations(&gear.series.years, MID_YEAR, &values, log_se),
            // The program applies this weight twice.
            weight: LikelihoodWeight::of(control.flag(Flag::Surveys).powi(2)),
            ..Index::new(units, catchability.into())
        };
        let fleet = survey("ats", self.survey_weights(gear, &weights)?, self.acoustic_selectivity(), index);
        let ages = Compositions { omitted_bins: youngest - 1, ..self.compositions(gear, Flag::AcousticAges)? };
        Ok(Fleet { observation_filter, observed: fleet.observed.with(Some(ages)), ..fleet })
    }

    fn age_one(&mut self, log_se: f64) -> Fleet {
        let gear = &self.data.acoustic;
        let mut index = self.floating(IndexUnits::Numbers);
        let values = totals(&gear.ages, 1..=1);
        let last = gear.ages.len() - 1;
        index.observations = observations(&gear.series.years, MID_YEAR, &values, std::iter::repeat(log_se));
        let error = &self.data.acoustic_number_errors[last];
        if error.value / totals(&gear.ages, 2..=AGES)[last].value > MOST_LAST_CV {
            index.observations[last].used = false;
            index.also_floats_on = vec![gear.series.years[last]];
            let remark = "the last age-1 index is not fitted, since that survey's CV is above 0.4";
            self.sources.notes.push(format!("{remark} ({})", error.origin));
        }
        let selectivity = SelectivityForm::Fixed((0..=AGES).map(|age| f64::from(age == 1)).collect());
        survey("ats_age_1", AgeTable::default(), selectivity.into(), index)
    }

    fn vessels(&mut self) -> Fleet {
        let series = &self.data.vessels;
        let weight = self.control.flag(Flag::Vessels);
        let phase = (series.years.len() >= LEAST_VESSEL_YEARS && weight > 0.0).then_some(1);
        let index = january_index(series, self.add_logarithmic("log_q_avo", LN_VESSEL_Q, phase), weight);
        let weights = self.table(series.years.iter().copied().zip(series.weights.iter().cloned()));
        survey("avo", weights, SelectivityForm::Mirror(ACOUSTIC).into(), index)
    }

    /// The place of the ageing error that a cell names, if ageing error is on.
    fn ageing_error(&self, Cell { value, origin }: &Cell) -> Result<Option<usize>, InputError> {
        let count = self.data.ageing_errors.len();
        let place = (0..count).find(|&place| place as f64 + 1.0 == *value);
        let problem = || origin.error(format!("the ageing error {value} is not one of the file's {count}"));
        self.control.has_ageing_error.then(|| place.ok_or_else(problem)).transpose()
    }

    /// The program weighs fish by the age read, which comes to a mean weight at each true age.
    fn survey_weights(&self, gear: &Sampled, rows: &[Row]) -> Result<AgeTable, InputError> {
        let mut rows = rows.to_vec();
        for (row, error) in rows.iter_mut().zip(&gear.ageing_errors) {
            if let Some(key) = self.ageing_error(error)?.map(|place| &self.data.ageing_errors[place]) {
                let mean =
                    |age: usize| key.iter().zip(&row.values).map(|(read, weight)| read.values[age] * weight).sum();
                row.values = (0..AGES).map(mean).collect();
            }
        }
        Ok(self.table(gear.series.years.iter().copied().zip(rows)))
    }

    fn compositions(&self, gear: &Sampled, weight: Flag) -> Result<Compositions, InputError> {
        let mut observations = Vec::new();
        for (place, (&year, row)) in gear.series.years.iter().zip(&gear.ages).enumerate() {
            observations.push(Composition {
                year,
                month: MID_YEAR,
                timing: None,
                sexes: Sexes::Combined,
                part: CatchPart::All,
                lengths: None,
                super_period: None,
                sample_size: gear.sample_sizes[place],
                ageing_error: self.ageing_error(&gear.ageing_errors[place])?,
                amounts: row.values.clone(),
                used: gear.sample_sizes[place] > 0.0,
                origin: row.origin.clone(),
            });
        }
        let weight = LikelihoodWeight::of(self.control.flag(weight));
        Ok(Compositions { added_constant: 0.0, padding: PADDING, observations, weight, ..Compositions::PLAIN })
    }

    /// Called once all parameters have their phases, since a phase past the last switches nothing on.
    pub fn make_robust(&mut self, fleets: &mut [Fleet]) {
        let last = self.parameters.ids().filter_map(|id| self.parameters[id].phase).max().unwrap_or(1);
        let robust_from = self.control.robust_from.max(1) as u32;
        let acoustic_robust_from = robust_from.max(self.control.acoustic_robust_from.max(1) as u32);
        if robust_from > last {
            return;
        }
        for (place, ages) in fleets.iter_mut().filter_map(|fleet| fleet.compositions_mut()).enumerate() {
            let from_phase = if place == ACOUSTIC { acoustic_robust_from } else { robust_from };
            if from_phase <= last {
                ages.errors = CompositionErrors::robust(from_phase);
            } else {
                self.constants.insert("age_composition".into(), multinomial_at_perfect_fit(ages));
            }
        }
    }
}

/// Beside robust likelihoods, the program's multinomial is not 0 at a perfect fit, but
///
/// `-weight sum over samples of n sum over a of o(a) ln(o(a) + 0.001)`
fn multinomial_at_perfect_fit(ages: &Compositions) -> f64 {
    let entropy = |sample: &Composition| {
        let amounts = &sample.amounts[ages.omitted_bins..];
        let shares = amounts.iter().map(|amount| amount / amounts.iter().sum::<f64>());
        -sample.sample_size * shares.map(|share| share * (share + PADDING).ln()).sum::<f64>()
    };
    let total: f64 = ages.observations.iter().filter(|sample| sample.used).map(entropy).sum();
    ages.weight.last * total
}
