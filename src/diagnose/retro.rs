//! How the estimates move as years of data are left out, and Mohn's (1999) rho.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::bias_ramp::RampInPeels;
use super::peel::{Peels, last_years, peeled};
use super::series::TimeSeries;
use super::trial::{Base, Refit};
use super::uninformed::WithoutData;
use crate::advice::{HarvestControlRule, Scalar};
use crate::error::Error;
use crate::estimate::{Sampling, Spread, Start, Target};
use crate::model::ObjectiveKind;
use crate::stock::{Definition, Stock, Year};

pub const SERIES: [&str; 5] = ["spawning_biomass", "summary_biomass", "depletion", "recruitment", "fishing_mortality"];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Retro {
    /// By series: the mean, over the peels that count, of the relative difference in each one's last year.
    pub mohns_rho: BTreeMap<String, Option<f64>>,
    /// Whether the values are posterior medians, and not those at the mode.
    pub posterior: bool,
    /// Absent if the model has no ramp.
    pub bias_ramp: Option<RampInPeels>,
    pub base: Peel,
    pub peels: Vec<Peel>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Peel {
    pub last_year: Year,
    pub failure: Option<String>,
    /// Why its biomass does not come from the data, if it does not.
    pub doubt: Option<String>,
    #[serde(default)]
    pub without_data: WithoutData,
    pub objective: Option<f64>,
    /// How many fitted observations it leaves out. With none, it does not count.
    pub left_out: usize,
    /// By name, then year. The intervals are of 95%.
    pub series: BTreeMap<String, BTreeMap<Year, f64>>,
    pub intervals: BTreeMap<String, BTreeMap<Year, [f64; 2]>>,
}

impl Peel {
    fn failed(last_year: Year, failure: Option<String>) -> Self {
        Self {
            last_year,
            failure,
            doubt: None,
            without_data: WithoutData::default(),
            objective: None,
            left_out: 0,
            series: BTreeMap::new(),
            intervals: BTreeMap::new(),
        }
    }

    fn new(stock: &Stock, last_year: Year, spread: impl Fn(&Scalar) -> Option<Spread>) -> Self {
        let mut peel = Self::failed(last_year, None);
        for name in SERIES {
            for year in stock.calendar.first_year..=last_year {
                let Some(estimate) = spread(&Scalar::new(name, year)).filter(|estimate| estimate.centre.is_finite())
                else {
                    continue;
                };
                peel.series.entry(name.into()).or_default().insert(year, estimate.centre);
                if estimate.most.iter().all(|end| end.is_finite()) {
                    peel.intervals.entry(name.into()).or_default().insert(year, estimate.most);
                }
            }
        }
        peel
    }

    fn at_mode(last_year: Year, fit: &Refit) -> Self {
        let spread = |scalar: &Scalar| fit.mode.value(scalar).and(fit.mode.estimate(scalar)).map(Spread::from);
        Self {
            failure: fit.mode.fault().map(|fault| format!("not converged: {fault}")),
            doubt: fit.doubt_of_spawners(last_year),
            objective: Some(fit.objective()),
            ..Self::new(&fit.stock, last_year, spread)
        }
    }

    fn sampled(definition: Definition, last_year: Year, sampling: &Sampling, purpose: ObjectiveKind) -> Self {
        let attempt = || -> Result<Self, Error> {
            let stock = Stock::new(definition)?;
            let rule = HarvestControlRule::new(&stock)?;
            let target = Target::new(&stock, purpose)?;
            let posterior = sampling.run((&stock, &rule, &target), Start::New, None, &|_| {})?;
            let posterior = posterior.ok_or_else(|| Error::Failure("stopped in warm-up".into()))?;
            Ok(match posterior.convergence.failures.first() {
                Some(failure) => Self::failed(last_year, Some(format!("not converged: {failure}"))),
                None => Self::new(&stock, last_year, |scalar| posterior.draws.spread(scalar)),
            })
        };
        attempt().unwrap_or_else(|error| Self::failed(last_year, error.to_string().lines().next().map(String::from)))
    }
}

impl Retro {
    pub fn at_mode(base: &Base, peels: &Peels) -> Self {
        let each = peels.fits.par_iter().map(|fit| {
            let peel = match &fit.attempt {
                Ok(refit) => Peel::at_mode(fit.last_year, refit),
                Err(failure) => Peel::failed(fit.last_year, Some(failure.clone())),
            };
            Peel { without_data: fit.without_data.clone(), ..peel }
        });
        let whole = Peel::at_mode(base.stock.calendar.last_year, base);
        Self { bias_ramp: peels.bias_ramp, ..Self::new(&base.stock, whole, each.collect()) }
    }

    /// One posterior after another, each with its chains in parallel.
    pub fn sampled(base: &Base, count: usize, ramp: RampInPeels, sampling: &Sampling, purpose: ObjectiveKind) -> Self {
        let stock = &base.stock;
        let sampled = |year: Year| {
            let (definition, without_data) = peeled(base, year, ramp);
            Peel { without_data, ..Peel::sampled(definition, year, sampling, purpose) }
        };
        let whole = sampled(stock.calendar.last_year);
        let peels = last_years(stock, count).into_iter().map(sampled).collect();
        let bias_ramp = ramp.applied_to(&stock.recruitment.bias_adjustment.sampling);
        Self { posterior: true, bias_ramp, ..Self::new(stock, whole, peels) }
    }

    /// rho = mean over peels of X_peel(T) / X_base(T) - 1, where T is the peel's last year (Mohn 1999).
    fn new(stock: &Stock, base: Peel, mut peels: Vec<Peel>) -> Self {
        let observed = TimeSeries::all(stock).into_iter().flat_map(|series| series.values).map(|value| value.last_year);
        let discarded = stock.discarding().flat_map(|(_, discards)| &discards.records).map(|record| record.year);
        let years: Vec<Year> = observed.chain(discarded).collect();
        for peel in &mut peels {
            peel.left_out = years.iter().filter(|&&year| year > peel.last_year).count();
        }
        let mut retro = Self { mohns_rho: BTreeMap::new(), posterior: false, bias_ramp: None, base, peels };
        for name in SERIES {
            let differences: Vec<f64> = retro.peels.iter().filter_map(|peel| retro.difference(peel, name)).collect();
            let rho = (!differences.is_empty()).then(|| differences.iter().sum::<f64>() / differences.len() as f64);
            retro.mohns_rho.insert(name.into(), rho);
        }
        retro
    }

    /// A peel's value in its last year over the base's, less 1.
    pub fn difference(&self, peel: &Peel, series: &str) -> Option<f64> {
        let value = |fit: &Peel| fit.series.get(series)?.get(&peel.last_year).copied();
        Some(value(peel)? / value(&self.base)? - 1.0).filter(|difference| difference.is_finite() && peel.left_out > 0)
    }
}
