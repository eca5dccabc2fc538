//! What the replicates of one model in one case come to.

use std::collections::BTreeMap;

use chains::quantile;
use serde::Serialize;
use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF};

use super::Outcome;
use super::outcome::{Compared, SERIES};
use crate::estimate::Spread;
use crate::stock::Year;

/// The central intervals whose coverage is counted.
const LEVELS: [f64; 2] = [0.5, 0.9];
const RANK_BINS: usize = 10;

#[derive(Serialize)]
pub struct Summary {
    pub case: String,
    pub model: String,
    pub replicates: usize,
    /// Those with estimates.
    pub fitted: usize,
    pub failures: BTreeMap<usize, String>,
    /// Each warning of the operating model, with the replicates that had it.
    pub warnings: BTreeMap<String, Vec<usize>>,
    pub scores: Vec<Score>,
    /// The share of right calls of overfished, and of overfishing: over all years, and in each.
    pub status: [f64; 2],
    pub status_by_year: BTreeMap<Year, [f64; 2]>,
    pub pstar: Option<f64>,
    /// Shares of the replicates.
    pub abc_exceeds_ofl: f64,
    pub quantile_exceeds_ofl: f64,
    /// The relative errors of each series.
    #[serde(skip)]
    pub errors_by_year: BTreeMap<(String, Year), Spread>,
}

/// For one quantity. A series is scored over all its years, and under `last_NAME` in its last.
#[derive(Serialize)]
pub struct Score {
    pub quantity: String,
    /// Of the relative errors.
    pub median_error: f64,
    pub median_absolute_error: f64,
    /// Of the 50% and 90% intervals.
    pub coverage: [f64; 2],
    /// How many true values fell in each tenth of their estimates' distributions.
    pub ranks: [usize; RANK_BINS],
    /// Of the ranks being uniform, and of each coverage being its level. A series has none, as its years are not
    /// independent.
    pub p_values: Option<[f64; 3]>,
}

fn share(calls: impl Iterator<Item = bool>) -> f64 {
    let (hits, count) = calls.fold((0.0, 0.0), |(hits, count), hit| (hits + f64::from(hit), count + 1.0));
    hits / count
}

fn error(own: &Compared) -> f64 {
    own.estimate / own.truth - 1.0
}

impl Score {
    fn new(quantity: String, all: &[&Compared], is_independent: bool) -> Self {
        let (errors, ranks): (Vec<f64>, Vec<f64>) =
            (all.iter().map(|own| error(own)).collect(), all.iter().filter_map(|own| own.rank).collect());
        let (count, mut bins) = (ranks.len() as f64, [0; RANK_BINS]);
        ranks.iter().for_each(|rank| bins[((rank * RANK_BINS as f64) as usize).min(RANK_BINS - 1)] += 1);
        let covered = LEVELS.map(|level| ranks.iter().filter(|&rank| (rank - 0.5).abs() < level / 2.0).count() as u64);
        let p_values = || {
            let expected = count / RANK_BINS as f64;
            let statistic = bins.iter().map(|&found| (found as f64 - expected).powi(2) / expected).sum();
            let two_sided = |place: usize| {
                let (null, found) = (Binomial::new(LEVELS[place], ranks.len() as u64).ok()?, covered[place]);
                Some((2.0 * null.cdf(found).min(found.checked_sub(1).map_or(1.0, |fewer| null.sf(fewer)))).min(1.0))
            };
            Some([ChiSquared::new((RANK_BINS - 1) as f64).ok()?.sf(statistic), two_sided(0)?, two_sided(1)?])
        };
        Self {
            quantity,
            median_error: quantile(&errors, 0.5),
            median_absolute_error: quantile(&errors.iter().map(|own| own.abs()).collect::<Vec<_>>(), 0.5),
            coverage: covered.map(|hits| hits as f64 / count),
            ranks: bins,
            p_values: (is_independent && !ranks.is_empty()).then(p_values).flatten(),
        }
    }
}

impl Summary {
    /// The outcomes are those of the replicates from 1 on.
    pub fn new(case: &str, model: &str, outcomes: &[Outcome]) -> Self {
        let (mut order, mut cells) = (Vec::new(), BTreeMap::<&str, BTreeMap<Option<Year>, Vec<&Compared>>>::new());
        for own in outcomes.iter().flat_map(|own| &own.estimates) {
            order.extend((!cells.contains_key(&*own.quantity)).then_some(&*own.quantity));
            cells.entry(&own.quantity).or_default().entry(own.year).or_default().push(own);
        }
        let (mut scores, mut errors_by_year) = (Vec::new(), BTreeMap::new());
        for (name, years) in order.into_iter().map(|name| (name, &cells[name])) {
            let is_series = SERIES.contains(&name);
            scores.push(Score::new(name.into(), &years.values().flatten().copied().collect::<Vec<_>>(), !is_series));
            scores.extend(
                years
                    .values()
                    .next_back()
                    .filter(|_| is_series)
                    .map(|last| Score::new(format!("last_{name}"), last, true)),
            );
            for (year, all) in years.iter().filter_map(|(year, all)| Some((year.filter(|_| is_series)?, all))) {
                errors_by_year
                    .insert((name.to_owned(), year), Spread::of(&all.iter().map(|own| error(own)).collect::<Vec<_>>()));
            }
        }
        let mut calls: BTreeMap<Year, Vec<[bool; 2]>> = BTreeMap::new();
        outcomes
            .iter()
            .flat_map(|own| &own.status)
            .for_each(|(year, right)| calls.entry(*year).or_default().push(*right));
        let mut warnings: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (number, own) in (1..).zip(outcomes) {
            own.warnings.iter().for_each(|warning| warnings.entry(warning.clone()).or_default().push(number));
        }
        Self {
            warnings,
            case: case.into(),
            model: model.into(),
            replicates: outcomes.len(),
            fitted: outcomes.iter().filter(|own| !own.estimates.is_empty()).count(),
            failures: (1..).zip(outcomes).filter_map(|(number, own)| Some((number, own.failure.clone()?))).collect(),
            scores,
            status: [0, 1].map(|kind| share(calls.values().flatten().map(|right| right[kind]))),
            status_by_year: calls
                .iter()
                .map(|(year, all)| (*year, [0, 1].map(|kind| share(all.iter().map(|right| right[kind])))))
                .collect(),
            pstar: outcomes.iter().find_map(|own| own.pstar),
            abc_exceeds_ofl: share(outcomes.iter().filter_map(|own| own.abc_exceeds_ofl)),
            quantile_exceeds_ofl: share(outcomes.iter().filter_map(|own| own.quantile_exceeds_ofl)),
            errors_by_year,
        }
    }

    pub fn score(&self, quantity: &str) -> Option<&Score> {
        self.scores.iter().find(|own| own.quantity == quantity)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_score_has_the_medians_and_the_p_values_of_r() {
        let own = |(estimate, rank): (f64, f64)| Compared {
            quantity: String::new(),
            year: None,
            truth: 10.0,
            estimate,
            rank: Some(rank),
        };
        let all = [(7.0, 0.99), (9.0, 0.96), (10.5, 0.91), (12.0, 0.5), (9.5, 0.02)].map(own);
        let score = Score::new(String::new(), &all.each_ref(), true);
        assert!((score.median_error + 0.05).abs() < 1e-12 && (score.median_absolute_error - 0.1).abs() < 1e-12);
        assert_eq!((score.coverage, score.ranks), ([0.2, 0.4], [1, 0, 0, 0, 0, 1, 0, 0, 0, 3]));
        // pchisq(17, 9, lower.tail = FALSE), 2 * pbinom(1, 5, 0.5) and 2 * pbinom(2, 5, 0.9)
        assert!(
            score.p_values.unwrap().iter().zip([0.048716, 0.375, 0.01712]).all(|(found, r)| (found - r).abs() < 1e-6)
        );
    }
}
