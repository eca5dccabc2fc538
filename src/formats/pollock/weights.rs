//! The file of mean weights at age, and the model that is fitted to them.

use std::ops::RangeInclusive;

use super::builder::Builder;
use super::data::{AGES, years};
use crate::formats::admb::{NOT_NEGATIVE, Read, Reader, Row};
use crate::stock::{Effects, MAX_YEARS, ParameterShape, WeightModel, WeightSample, WeightSource, Year};

/// The program projects weights at these ages only.
const MODEL_AGES: RangeInclusive<usize> = 3..=AGES;
const MAX_SOURCES: usize = 100;
const EFFECT_LIMIT: f64 = 15.0;
/// The program's starting values: two lengths, the logarithms of the retention and the coefficient, and a scale.
const LENGTHS: [f64; 2] = [28.306_206_982_4, 44.885_338_960_4];
const LN_RETENTION: f64 = -0.135_566_578_465;
const LN_COEFFICIENT: f64 = -11.0;
const SCALE: f64 = 0.85;

pub(super) struct Weights {
    /// Of the cohort effects, and of the year effects.
    ln_sd: [f64; 2],
    first_year: Year,
    last_year: Year,
    /// The fishery's, and then any surveys'.
    sources: Vec<Vec<WeightSample>>,
}

impl Weights {
    pub fn read(reader: &mut Reader) -> Read<Self> {
        let ln_sd = [reader.number("log_sd_coh")?, reader.number("log_sd_yr")?];
        reader.skip(1, "cur_yr")?;
        let first_year = reader.year("styr")?;
        reader.mark("weight_model");
        let last_year = reader.within("endyr", first_year + 3..=first_year + MAX_YEARS as Year)?;
        let (count, mut all_years) = (reader.count("N_data_sets", 1..=MAX_SOURCES)?, Vec::new());
        for count in (0..count).map(|_| reader.count("N_yrs_data_sets", 1..=MAX_YEARS)).collect::<Read<Vec<_>>>()? {
            all_years.push(years(reader, count, "year of a sample", first_year..=last_year)?);
        }
        for (name, age) in [("stage", MODEL_AGES.start()), ("endage", MODEL_AGES.end())] {
            reader.count(name, *age..=*age)?;
        }
        let mut rows = |name: &str| {
            let each = all_years.iter().map(|years| reader.rows(years.len(), MODEL_AGES.count(), name, NOT_NEGATIVE));
            each.collect::<Read<Vec<Vec<Row>>>>()
        };
        let (means, errors) = (rows("mean weight")?, rows("standard error of a weight")?);
        let sample = |((year, means), errors): ((Year, Row), Row)| WeightSample {
            year,
            means: means.values,
            errors: errors.values,
            origin: errors.origin,
        };
        let sources = all_years.into_iter().zip(means).zip(errors);
        let sources =
            sources.map(|((years, means), errors)| years.into_iter().zip(means).zip(errors).map(sample).collect());
        Ok(Self { ln_sd, first_year, last_year, sources: sources.collect() })
    }
}

impl Builder<'_> {
    pub fn weight_model(&mut self, given: &Weights) -> WeightModel {
        let (phases, &Weights { first_year, last_year, .. }) = (&self.control.phases, given);
        let (phase, (youngest, width)) = (phases.cohort_effects, (*MODEL_AGES.start(), MODEL_AGES.count()));
        let early = phase.map(|phase| (phase - 1).max(1));
        let curve = [
            self.add_bounded("L1", LENGTHS[0], [10.0, 50.0], early),
            self.add_bounded("L2", LENGTHS[1], [30.0, 90.0], early),
            self.add_logarithmic("log_K", LN_RETENTION, phase),
            self.fixed(LN_COEFFICIENT.exp()),
        ];
        // Each series is longer than the years that use it.
        let cohorts = first_year + 1 - (width + youngest) as Year..=last_year + 3 - youngest as Year;
        let series = [("coh_eff", cohorts, phase, 0), ("yr_eff", first_year..=last_year + 3, phases.year_effects, 1)];
        let effects = series.map(|(label, years, phase, place)| Effects {
            values: self.parameters.add(self.series(label, ParameterShape::Years(years), EFFECT_LIMIT, phase)),
            sd: self.fixed(given.ln_sd[place].exp()),
        });
        self.expect_in_par("d_scale", (given.sources.len() - 1) * width);
        let source = |(place, samples): (usize, &Vec<WeightSample>)| {
            let places = (0..width).filter_map(|age| Some(place.checked_sub(1)? * width + age + 1));
            let scales = places.map(|place| self.add(format!("d_scale[{place}]"), SCALE, phase.map(|_| 3))).collect();
            let name = ["fishery", "survey"].get(place).map_or(format!("survey_{place}"), ToString::to_string);
            WeightSource { name, scales, samples: samples.clone() }
        };
        WeightModel {
            fleet: 0,
            first_year,
            ages: MODEL_AGES,
            old_age: youngest + AGES - 1,
            curve,
            effects,
            curve_weight: 1.0,
            held_year: Some(last_year - 1),
            sources: given.sources.iter().enumerate().map(source).collect(),
        }
    }
}
