//! The factor by which each stratum's sampled fish stand for its landings or its abundance.
//!
//! `factor = landings / weight of the sample`, or `abundance / fish in the sample`.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::coverage::{self, Coverage, Sample};
use super::seasons::Seasons;
use super::strata::{Strata, Stratum, StratumSample, Total, Totals};
use crate::stock::Year;

/// One fleet in one of the model's seasons, whose strata are summed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Period {
    pub fleet: usize,
    pub year: Year,
    pub season: usize,
}

impl Period {
    pub fn of(stratum: &Stratum, seasons: &Seasons) -> Self {
        let (year, season) = seasons.place(stratum.year, stratum.month);
        Self { fleet: stratum.fleet, year, season }
    }

    fn describe(&self, seasons: &Seasons) -> String {
        match seasons.months.len() {
            1 => self.year.to_string(),
            _ => format!("season {} of {}", self.season + 1, self.year),
        }
    }
}

#[derive(Default)]
pub(super) struct Expansion {
    /// The fish that one sampled fish stands for, in each stratum that has both a sample and a total.
    pub factors: BTreeMap<Stratum, f64>,
    /// The totals of each period, with samples and without.
    pub coverage: BTreeMap<Period, Coverage>,
    /// The strata that have a total and no usable sample.
    unsampled: BTreeMap<Stratum, Total>,
}

impl Expansion {
    pub fn new(
        samples: &BTreeMap<Stratum, StratumSample>,
        mut totals: BTreeMap<Stratum, Total>,
        strata: &Strata,
        seasons: &Seasons,
        warnings: &mut Vec<String>,
    ) -> Self {
        totals.retain(|_, total| total.amount > 0.0);
        let mut expansion = Self::default();
        for (stratum, sample) in samples {
            let total = totals.get(stratum).map(|total| total.amount);
            let description = strata.describe(stratum);
            let fish = sample.fish();
            let origin = sample.origin.clone();
            let sampled = match strata.totals {
                Totals::Landings => sample.weight(),
                Totals::Abundance => Some(fish),
            };
            let Some((total, sampled)) = total.zip(sampled) else {
                let lack = if total.is_some() { "weights" } else { strata.totals.words() };
                warnings.push(format!("the {fish} fish of {description} have no {lack}, and are dropped ({origin})"));
                continue;
            };
            totals.remove(stratum);
            let coverage = expansion.coverage.entry(Period::of(stratum, seasons)).or_default();
            coverage.samples.push(Sample { description, fish, landings: total, origin });
            expansion.factors.insert(*stratum, total / sampled);
        }
        for (stratum, unsampled) in &totals {
            expansion.coverage.entry(Period::of(stratum, seasons)).or_default().unsampled += unsampled.amount;
        }
        Self { unsampled: totals, ..expansion }
    }

    /// Warns of what the samples cover poorly or not at all, and lists the strata that have no samples as JSON.
    pub fn report(
        &self,
        strata: &Strata,
        fleets: &[String],
        seasons: &Seasons,
        warnings: &mut Vec<String>,
    ) -> Vec<Value> {
        let words = strata.totals.words();
        for (fleet, name) in fleets.iter().enumerate() {
            let of_fleet = self.coverage.iter().filter(|(period, _)| period.fleet == fleet);
            let periods: Vec<_> = of_fleet.map(|(period, coverage)| (period.describe(seasons), coverage)).collect();
            warnings.extend(coverage::unsampled(name, &periods, words));
            for (period, coverage) in &periods {
                warnings.extend(coverage.thin_samples(period, words));
            }
        }
        let mut listed = Vec::new();
        for (stratum, Total { amount, origin }) in &self.unsampled {
            let description = strata.describe(stratum);
            warnings.push(format!("the {words} of {amount} in {description} have no samples ({origin})"));
            listed.push(json!({
                "fleet": fleets[stratum.fleet],
                "region": strata.regions.all.get(stratum.region),
                "year": stratum.year,
                "month": stratum.month,
                words: amount,
            }));
        }
        listed
    }
}
