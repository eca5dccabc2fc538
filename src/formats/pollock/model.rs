//! From the files of a run to a definition.

use std::collections::BTreeMap;

use super::builder::Builder;
use super::control::Flag;
use super::data::AGES;
use super::population::SUMMARY_AGE;
use super::weights::Weights;
use crate::formats::admb::Row;
use crate::stock::{
    AgeRow, Ageing, AgeingError, Calendar, Compatibility, Definition, Dimensions, Fishing, FishingMeasure, FixedAmount,
    FixedFishing, InputError, LikelihoodWeight, Management, ObjectiveSettings, Projection, ReferenceRate,
    ReferenceSettings, Rule, Units, Year, Years,
};

const SPAWNING_MONTH: f64 = 4.0;
/// The weight of a pull of F towards M. In the first two phases, it keeps fishing mortality from vanishing.
const PULL: f64 = 10.0;

impl Builder<'_> {
    pub fn definition(mut self, name: String, weights: Option<&Weights>) -> Result<Definition, InputError> {
        let control = self.control;
        let last_year = self.data.last_year;
        let biology = self.biology();
        let recruitment = self.recruitment();
        let initial_numbers = self.initial_numbers();
        let mut fleets = self.fleets()?;
        let weight_model = weights.map(|weights| self.weight_model(weights));
        self.make_robust(&mut fleets);
        self.warn_of_unbalanced_ageing_errors();
        let calendar = Calendar::from_age_one(self.data.years(), SPAWNING_MONTH);
        let mut objective = ObjectiveSettings::PLAIN;
        objective.weights.recruitment = LikelihoodWeight::of(control.flag(Flag::Recruitment));
        Ok(Definition {
            name,
            units: Units { mass: "kt".into(), numbers: "millions".into(), spawning: "kt".into() },
            calendar: Calendar { summary_age: SUMMARY_AGE, ..calendar },
            dimensions: Dimensions::by_sex_and_age(1, AGES),
            biology,
            recruitment,
            initial_numbers: Some(initial_numbers),
            selectivity_blocks: Vec::new(),
            fleets,
            ageing: self.ageing(),
            data_length_bins: Vec::new(),
            tags: None,
            morph_compositions: None,
            weight_model,
            covariates: BTreeMap::new(),
            fishing: Fishing::by_parameters(
                FishingMeasure::Mean,
                1..=AGES,
                LikelihoodWeight { earlier: vec![PULL; 2], last: 0.0 },
            ),
            reference: ReferenceSettings {
                selectivity_years: self.selectivity_years(),
                fishable_in_population_weight: true,
                ..ReferenceSettings::as_in(last_year)
            },
            projection: self.projection(),
            management: Management { rule: Some(Rule::Tier1), year: Some(last_year + 1), ..Management::default() },
            unused: Vec::new(),
            origins: BTreeMap::new(),
            objective,
            compatibility: Compatibility { log_sd_terms: false, constants: self.constants, ..Compatibility::NONE },
            parameters: self.parameters,
        })
    }

    fn ageing(&self) -> Ageing {
        let from_age_0 = |row: &Row| AgeRow::new([&[0.0], &row.values[..]].concat(), row.origin.clone());
        let error = |(rows, number): (&Vec<Row>, usize)| AgeingError {
            curves: None,
            name: number.to_string(),
            mean: Vec::new(),
            sd: Vec::new(),
            read_as: (1..).zip(rows.iter().map(from_age_0)).collect(),
            origin: rows[0].origin.clone(),
        };
        let used = self.data.ageing_errors.iter().filter(|_| self.control.has_ageing_error);
        Ageing { bins: (1..=AGES).map(|age| age as f64).collect(), errors: used.zip(1..).map(error).collect() }
    }

    /// The program multiplies numbers at true age by the matrix as it stands, so each column should sum to 1.
    fn warn_of_unbalanced_ageing_errors(&mut self) {
        /// Published matrices are rounded, and some are cut at their last age.
        const TOLERANCE: f64 = 0.05;
        let is_one = |sum: f64| (sum - 1.0).abs() <= TOLERANCE;
        let matrices = if self.control.has_ageing_error { &self.data.ageing_errors[..] } else { &[] };
        for rows in matrices {
            let mut column_sums = (1..=AGES).map(|age| (age, rows.iter().map(|row| row.values[age - 1]).sum::<f64>()));
            let Some((age, sum)) = column_sums.find(|&(_, sum)| !is_one(sum)) else { continue };
            let is_transposed = rows.iter().all(|row| is_one(row.values.iter().sum()));
            let cause = if is_transposed { "; its rows sum to 1 instead, so it may be transposed" } else { "" };
            let message = format!(
                "the ageing error's column for the true age {age} sums to {sum:.3}, not 1{cause}. It is used as it \
                 stands, as in the pollock program, with a row for each age read"
            );
            self.warn(&rows[0].origin, message);
        }
    }

    fn selectivity_years(&self) -> Years {
        let count: Year = self.control.selectivity_years;
        let last = self.data.last_year;
        if count > 0 { last - count..=last - 1 } else { last + count..=last + count }
    }

    fn projection(&self) -> Projection {
        let last_year = self.data.last_year;
        let amount = FixedAmount::Catch(self.control.next_catch.value);
        let origin = self.control.next_catch.origin.clone();
        Projection {
            years: self.control.projected_years,
            limit_rate: ReferenceRate::Msy,
            selectivity_years: Some(self.selectivity_years()),

            fixed: vec![FixedFishing { year: last_year + 1, season: 0, fleet: 0, amount, origin }],
            ..Projection::after(last_year)
        }
    }
}
