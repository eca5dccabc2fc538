//! The file of mean weights at age, and the model that is fitted to them.

use std::ops::RangeInclusive;

use super::builder::Builder;
use super::data::{AGES, years};
use crate::formats::admb::{NOT_NEGATIVE, Read, Reader, Row};
use crate::stock::{Effects, MAX_YEARS, ParameterShape, WeightModel, WeightSample, WeightSource, Year, Years};

/// The program projects weights at these ages only.
const MODEL_AGES: RangeInclusive<usize> = 3..=AGES;
const MAX_SOURCES: usize = 100;
const EFFECT_LIMIT: f64 = 15.0;
/// The program's starting values.
const YOUNG_LENGTH: f64 = 28.306_206_982_4;
const OLD_LENGTH: f64 = 44.885_338_960_4;
const LN_RETENTION: f64 = -0.135_566_578_465;
const LN_COEFFICIENT: f64 = -11.0;
const SCALE: f64 = 0.85;

pub(super) struct Weights {
    cohort_ln_sd: f64,
    year_ln_sd: f64,
    first_year: Year,
    last_year: Year,
    /// The fishery's, and then any surveys'.
    sources: Vec<Vec<WeightSample>>,
}

impl Weights {
    pub fn read(reader: &mut Reader) -> Read<Self> {
        let cohort_ln_sd = reader.number("log_sd_coh")?;
        let year_ln_sd = reader.number("log_sd_yr")?;
        reader.skip(1, "cur_yr")?;
        let first_year = reader.year("styr")?;
        reader.mark("weight_model");
        let last_year = reader.within("endyr", first_year + 3..=first_year + MAX_YEARS as Year)?;
        let source_count = reader.count("N_data_sets", 1..=MAX_SOURCES)?;
        let mut sample_counts = Vec::new();
        for _ in 0..source_count {
            sample_counts.push(reader.count("N_yrs_data_sets", 1..=MAX_YEARS)?);
        }
        let mut all_years = Vec::new();
        for count in sample_counts {
            all_years.push(years(reader, count, "year of a sample", first_year..=last_year)?);
        }
        for (name, age) in [("stage", MODEL_AGES.start()), ("endage", MODEL_AGES.end())] {
            reader.count(name, *age..=*age)?;
        }
        let mut rows = |name: &str| {
            let each = all_years.iter().map(|years| reader.rows(years.len(), MODEL_AGES.count(), name, NOT_NEGATIVE));
            each.collect::<Read<Vec<Vec<Row>>>>()
        };
        let all_means = rows("mean weight")?;
        let all_errors = rows("standard error of a weight")?;
        let mut sources = Vec::new();
        for ((years, means), errors) in all_years.into_iter().zip(all_means).zip(all_errors) {
            let mut samples = Vec::new();
            for ((year, means), errors) in years.into_iter().zip(means).zip(errors) {
                samples.push(WeightSample { year, means: means.values, errors: errors.values, origin: errors.origin });
            }
            sources.push(samples);
        }
        Ok(Self { cohort_ln_sd, year_ln_sd, first_year, last_year, sources })
    }
}

impl Builder<'_> {
    pub fn weight_model(&mut self, given: &Weights) -> WeightModel {
        let &Weights { first_year, last_year, .. } = given;
        let phases = &self.control.phases;
        let phase = phases.cohort_effects;
        let youngest = *MODEL_AGES.start();
        let width = MODEL_AGES.count();
        let early = phase.map(|phase| (phase - 1).max(1));
        let curve = [
            self.add_bounded("L1", YOUNG_LENGTH, [10.0, 50.0], early),
            self.add_bounded("L2", OLD_LENGTH, [30.0, 90.0], early),
            self.add_logarithmic("log_K", LN_RETENTION, phase),
            self.fixed(LN_COEFFICIENT.exp()),
        ];
        // Each series is longer than the years that use it.
        let cohorts = first_year + 1 - (width + youngest) as Year..=last_year + 3 - youngest as Year;
        let effects = [
            self.weight_effects("coh_eff", cohorts, phase, given.cohort_ln_sd),
            self.weight_effects("yr_eff", first_year..=last_year + 3, phases.year_effects, given.year_ln_sd),
        ];
        self.expect_in_par("d_scale", (given.sources.len() - 1) * width);
        let mut sources = Vec::new();
        let mut scale_count = 0;
        for (place, samples) in given.sources.iter().enumerate() {
            // The fishery's weights are those of the model, and each survey's are a multiple of them at each age.
            let mut scales = Vec::new();
            if place > 0 {
                for _ in MODEL_AGES {
                    scale_count += 1;
                    scales.push(self.add(format!("d_scale[{scale_count}]"), SCALE, phase.map(|_| 3)));
                }
            }
            let name = ["fishery", "survey"].get(place).map_or(format!("survey_{place}"), ToString::to_string);
            sources.push(WeightSource { name, scales, samples: samples.clone() });
        }
        WeightModel {
            fleet: 0,
            first_year,
            ages: MODEL_AGES,
            old_age: youngest + AGES - 1,
            curve,
            effects,
            curve_weight: 1.0,
            held_year: Some(last_year - 1),
            sources,
        }
    }

    fn weight_effects(&mut self, label: &str, years: Years, phase: Option<u32>, ln_sd: f64) -> Effects {
        let values = self.parameters.add(self.series(label, ParameterShape::Years(years), EFFECT_LIMIT, phase));
        Effects { values, sd: self.fixed(ln_sd.exp()) }
    }
}
