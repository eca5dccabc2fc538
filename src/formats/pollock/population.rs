//! Biology, recruitment and the first year's numbers.

use priors::{Bounds, Distribution};
use statrs::function::beta::ln_beta;

use super::builder::{Builder, sd_of};
use super::control::Flag;
use super::data::AGES;
use crate::formats::admb::Row;
use crate::stock::{
    BevertonHolt, BiasAdjustment, BiasAdjustments, Biology, InitialNumbers, InitialPenalty, MeanRecruitment,
    MortalityByAge, Parameter, ParameterId, ParameterShape, Prior, Recruitment, RecruitmentDeviations, RickerSteepness,
    Scale, Year,
};

/// Spawning biomass is the females'.
const FEMALE_SHARE: f64 = 0.5;
/// Summary biomass and the level of natural mortality are those of this age and older.
pub(super) const SUMMARY_AGE: usize = 3;
/// The year of spawning from which the curve may be fitted, after the regime shift.
const NEW_REGIME: Year = 1977;
/// The year of spawning of the largest year class.
const OUTLIER: Year = 1978;
/// What the program adds under MCMC. Without it, the posterior has no upper end in unfished recruitment.
const LN_R0_PRIOR: Distribution = Distribution::Normal { mean: 10.10, sd: 0.275 };
const STEEPNESS_BOUNDS: Bounds = Bounds { lower: 0.2, upper: 0.99 };
const SIGMA_R_BOUNDS: Bounds = Bounds { lower: 0.1, upper: 20.0 };
/// The weight on the squared deviations of recruits.
const RECRUIT_WEIGHT: f64 = 1.0;
/// The weight on the squared deviations of the first year's numbers.
const INITIAL_WEIGHT: f64 = 0.1;
/// The program's starting values of logarithms.
const LN_R0: f64 = 10.2033;
const LN_MEAN_RECRUITS: f64 = 10.87558;
const LN_INITIAL_NUMBERS: f64 = 4.8;

impl Builder<'_> {
    pub fn biology(&mut self) -> Biology {
        let data = self.data;
        let mortality = &self.control.natural_mortality;
        let weights =
            if self.control.has_population_weights { &data.population_weights } else { &data.fishery_weights };
        let fecundity = |row: &Row| {
            let values = row.values.iter().zip(&data.maturity).map(|(weight, mature)| FEMALE_SHARE * mature * weight);
            Row { values: values.collect(), origin: row.origin.clone() }
        };
        let mut values = self.table([(data.first_year, mortality.clone())]);
        // No fish meets this rate, but the equations divide by it.
        for row in values.rows.values_mut() {
            row.values[0] = row.values[1];
        }
        let adults = &mortality.values[SUMMARY_AGE - 1..];
        let level = Parameter::fixed(adults.iter().sum::<f64>() / adults.len() as f64, mortality.origin.clone());
        Biology {
            growth: None,
            weight_at_length: None,
            reproduction: None,
            natural_mortality: self.parameters.add(level).into(),
            other_patterns: Vec::new(),
            platoons: None,
            male_mortality: None,
            mortality_by_age: MortalityByAge::Table { values, ages: SUMMARY_AGE..=AGES },
            female_fraction: None,
            weight: self.table(data.years().zip(weights.iter().cloned())),
            fecundity: self.table(data.years().zip(weights.iter().map(fecundity))),
            movement: Default::default(),
            migration: Default::default(),
            hermaphroditism: None,
        }
    }

    fn steepness(&mut self) -> ParameterId {
        let control = self.control;
        let prior = control.steepness_prior.map(|[alpha, beta]| {
            self.constants.insert("priors".into(), -ln_beta(alpha, beta));
            Prior { distribution: Distribution::Beta { alpha, beta, lower: 0.0, upper: 1.0 }, scale: Scale::Natural }
        });
        let steepness = self.started("steepness", &control.steepness, STEEPNESS_BOUNDS, control.phases.steepness);
        self.parameters.add(Parameter { prior, ..steepness })
    }

    fn about_mean(&mut self) -> MeanRecruitment {
        let control = self.control;
        let data = self.data;
        let first = if control.flag(Flag::CurveFrom1978).trunc() != 0.0 {
            NEW_REGIME.max(data.first_year)
        } else {
            data.first_year
        };
        let curve_years = first..=data.last_year - 1 - control.flag(Flag::CurveOmitsLast) as Year;
        let omits = control.flag(Flag::CurveOmits1979) >= 1.0 && curve_years.contains(&OUTLIER);
        MeanRecruitment {
            ln_mean: self.add("log_avgrec", LN_MEAN_RECRUITS, Some(1)),
            sd: sd_of(RECRUIT_WEIGHT),
            curve_years,
            omitted_years: Vec::from_iter(omits.then_some(OUTLIER)),
            curve_weight: control.flag(Flag::Curve),
            late_like_main: true,
        }
    }

    pub fn recruitment(&mut self) -> Recruitment {
        let control = self.control;
        let last = self.data.last_year;
        let about_mean = self.about_mean();
        let prior = Some(Prior { distribution: LN_R0_PRIOR, scale: Scale::Natural });
        let ln_r0 =
            Parameter { prior, prior_at_mode: false, bounds: Bounds::NONE, ..self.scalar("log_Rzero", LN_R0, Some(3)) };
        let sigma_r = self.started("sigr", &control.sigma_r, SIGMA_R_BOUNDS, control.phases.sigma_r);
        let sigma_r = self.parameters.add(sigma_r);
        // The recruits of a year were spawned in the year before.
        let main = self.data.first_year - 1..=last - 1;
        let late = last..=last + control.projected_years as Year - 1;
        let main = self.series("log_rec_devs", ParameterShape::Years(main), 10.0, control.phases.recruits);
        let late =
            self.series("rec_dev_future", ParameterShape::Years(late), f64::INFINITY, control.phases.future_recruits);
        let main = Some(self.parameters.add(main));
        let late = Some(self.parameters.add(late));
        let adjustment = BiasAdjustment::ByYear(about_mean.curve_years.clone().map(|year| (year, 1.0)).collect());
        Recruitment {
            ln_r0: Some(self.parameters.add(ln_r0).into()),
            curve: if control.is_ricker { &RickerSteepness } else { &BevertonHolt },
            shape: vec![self.steepness().into()],
            biology_year: Some(last),
            about_mean: Some(about_mean),
            deviations: RecruitmentDeviations { early: None, main, late },
            bias_adjustment: BiasAdjustments { mode: adjustment.clone(), sampling: adjustment },
            ..Recruitment::plain(sigma_r)
        }
    }

    pub fn initial_numbers(&mut self) -> InitialNumbers {
        let label = |place: usize| format!("log_initdevs[{place}] + log_avginit");
        InitialNumbers {
            numbers: (1..AGES).map(|place| self.add_logarithmic(label(place), LN_INITIAL_NUMBERS, Some(3))).collect(),
            penalty: Some(InitialPenalty {
                medians: None,
                common_median: Some(self.add_logarithmic("log_avginit", LN_INITIAL_NUMBERS, Some(3))),
                log_sd: sd_of(INITIAL_WEIGHT),
                weight: self.control.flag(Flag::Recruitment),
            }),
        }
    }
}
