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
    /// How many replicates gave estimates.
    pub fitted: usize,
    /// By replicate, why it failed.
    pub failures: BTreeMap<usize, String>,
    /// Each warning of the operating model, with the replicates that had it.
    pub warnings: BTreeMap<String, Vec<usize>>,
    pub scores: Vec<Score>,
    /// The share of right calls of overfished, and of overfishing, over all years.
    pub status: [f64; 2],
    /// For each year, the share of right calls of overfished, and of overfishing.
    pub status_by_year: BTreeMap<Year, [f64; 2]>,
    pub pstar: Option<f64>,
    /// The share of replicates in which the true OFL was below the ABC.
    pub abc_exceeds_ofl: f64,
    /// The share of replicates in which the true OFL was below the P* quantile of its estimate.
    pub quantile_exceeds_ofl: f64,
    /// The relative errors of each series.
    #[serde(skip)]
    pub errors_by_year: BTreeMap<(String, Year), Spread>,
}

/// How well one quantity is estimated. A series is scored over all its years, and under `last_NAME` in its last.
#[derive(Serialize)]
pub struct Score {
    pub quantity: String,
    /// The median of the relative errors.
    pub median_error: f64,
    /// The median of the relative errors' absolute values.
    pub median_absolute_error: f64,
    /// The shares of the 50% and of the 90% intervals that held the truth.
    pub coverage: [f64; 2],
    /// How many true values fell in each tenth of their estimates' distributions.
    pub ranks: [usize; RANK_BINS],
    /// The p-values of the ranks being uniform, and of each coverage being its level. A series has none, as its years
    /// are not independent.
    pub p_values: Option<[f64; 3]>,
}

impl Summary {
    /// The outcomes are those of the replicates from 1 on.
    pub fn new(case: &str, model: &str, outcomes: &[Outcome]) -> Self {
        let mut failures = BTreeMap::new();
        let mut warnings: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        let mut calls: BTreeMap<Year, Vec<[bool; 2]>> = BTreeMap::new();
        for (number, outcome) in (1..).zip(outcomes) {
            if let Some(failure) = &outcome.failure {
                failures.insert(number, failure.clone());
            }
            for warning in &outcome.warnings {
                warnings.entry(warning.clone()).or_default().push(number);
            }
            for (&year, &were_right) in &outcome.status {
                calls.entry(year).or_default().push(were_right);
            }
        }
        let quantities = by_quantity(outcomes);
        Self {
            case: case.into(),
            model: model.into(),
            replicates: outcomes.len(),
            fitted: outcomes.iter().filter(|outcome| !outcome.estimates.is_empty()).count(),
            failures,
            warnings,
            scores: quantities.iter().flat_map(QuantityEstimates::scores).collect(),
            status: shares_right(&calls.values().flatten().copied().collect::<Vec<_>>()),
            status_by_year: calls.iter().map(|(&year, calls)| (year, shares_right(calls))).collect(),
            pstar: outcomes.iter().find_map(|outcome| outcome.pstar),
            abc_exceeds_ofl: share(outcomes.iter().filter_map(|outcome| outcome.abc_exceeds_ofl)),
            quantile_exceeds_ofl: share(outcomes.iter().filter_map(|outcome| outcome.quantile_exceeds_ofl)),
            errors_by_year: errors_by_year(&quantities),
        }
    }

    pub fn score(&self, quantity: &str) -> Option<&Score> {
        self.scores.iter().find(|score| score.quantity == quantity)
    }
}

/// All replicates' estimates of one quantity.
struct QuantityEstimates<'a> {
    name: &'a str,
    by_year: BTreeMap<Option<Year>, Vec<&'a Compared>>,
}

impl QuantityEstimates<'_> {
    fn is_series(&self) -> bool {
        SERIES.contains(&self.name)
    }

    fn scores(&self) -> Vec<Score> {
        let all_years: Vec<&Compared> = self.by_year.values().flatten().copied().collect();
        let mut scores = vec![Score::new(self.name.into(), &all_years, !self.is_series())];
        if self.is_series()
            && let Some(last_year) = self.by_year.values().next_back()
        {
            scores.push(Score::new(format!("last_{}", self.name), last_year, true));
        }
        scores
    }
}

/// In the order in which the quantities first appear.
fn by_quantity(outcomes: &[Outcome]) -> Vec<QuantityEstimates<'_>> {
    let mut quantities: Vec<QuantityEstimates> = Vec::new();
    let mut places = BTreeMap::new();
    for compared in outcomes.iter().flat_map(|outcome| &outcome.estimates) {
        let place = *places.entry(&compared.quantity).or_insert(quantities.len());
        if place == quantities.len() {
            quantities.push(QuantityEstimates { name: &compared.quantity, by_year: BTreeMap::new() });
        }
        quantities[place].by_year.entry(compared.year).or_default().push(compared);
    }
    quantities
}

fn errors_by_year(quantities: &[QuantityEstimates<'_>]) -> BTreeMap<(String, Year), Spread> {
    let mut spreads = BTreeMap::new();
    for series in quantities.iter().filter(|quantity| quantity.is_series()) {
        for (&year, estimates) in &series.by_year {
            if let Some(year) = year {
                spreads.insert((series.name.to_owned(), year), Spread::of(&relative_errors(estimates)));
            }
        }
    }
    spreads
}

fn relative_errors(estimates: &[&Compared]) -> Vec<f64> {
    estimates.iter().map(|compared| compared.relative_error()).collect()
}

/// The share of `answers` that are true; NaN if there are none.
fn share(answers: impl Iterator<Item = bool>) -> f64 {
    let answers: Vec<bool> = answers.collect();
    answers.iter().filter(|&&answer| answer).count() as f64 / answers.len() as f64
}

/// The share of right calls of overfished, and of overfishing.
fn shares_right(calls: &[[bool; 2]]) -> [f64; 2] {
    [share(calls.iter().map(|&[overfished, _]| overfished)), share(calls.iter().map(|&[_, overfishing]| overfishing))]
}

impl Score {
    fn new(quantity: String, estimates: &[&Compared], are_independent: bool) -> Self {
        let errors = relative_errors(estimates);
        let absolute_errors: Vec<f64> = errors.iter().map(|error| error.abs()).collect();
        let ranks: Vec<f64> = estimates.iter().filter_map(|compared| compared.rank).collect();
        let mut histogram = [0; RANK_BINS];
        for rank in &ranks {
            histogram[((rank * RANK_BINS as f64) as usize).min(RANK_BINS - 1)] += 1;
        }
        let covered = LEVELS.map(|level| ranks.iter().filter(|&rank| (rank - 0.5).abs() < level / 2.0).count());
        let p_values = || {
            Some([
                p_of_uniform(&histogram)?,
                p_of_coverage(covered[0], ranks.len(), LEVELS[0])?,
                p_of_coverage(covered[1], ranks.len(), LEVELS[1])?,
            ])
        };
        Self {
            quantity,
            median_error: quantile(&errors, 0.5),
            median_absolute_error: quantile(&absolute_errors, 0.5),
            coverage: covered.map(|covered| covered as f64 / ranks.len() as f64),
            ranks: histogram,
            p_values: if are_independent && !ranks.is_empty() { p_values() } else { None },
        }
    }
}

/// Pearson's test of equal counts: `sum of (count - expected)^2 / expected` is chi-squared, with one degree of freedom
/// fewer than there are bins.
fn p_of_uniform(histogram: &[usize; RANK_BINS]) -> Option<f64> {
    let expected = histogram.iter().sum::<usize>() as f64 / RANK_BINS as f64;
    let statistic = histogram.iter().map(|&count| (count as f64 - expected).powi(2) / expected).sum();
    Some(ChiSquared::new((RANK_BINS - 1) as f64).ok()?.sf(statistic))
}

/// The two-sided binomial test, `2 min(P(X <= covered), P(X >= covered))`, and at most 1.
fn p_of_coverage(covered: usize, intervals: usize, level: f64) -> Option<f64> {
    let binomial = Binomial::new(level, intervals as u64).ok()?;
    let at_most = binomial.cdf(covered as u64);
    let at_least = covered.checked_sub(1).map_or(1.0, |fewer| binomial.sf(fewer as u64));
    Some((2.0 * at_most.min(at_least)).min(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_score_has_the_medians_and_the_p_values_of_r() {
        let compared = |(estimate, rank): (f64, f64)| Compared {
            quantity: String::new(),
            year: None,
            truth: 10.0,
            estimate,
            rank: Some(rank),
        };
        let all = [(7.0, 0.99), (9.0, 0.96), (10.5, 0.91), (12.0, 0.5), (9.5, 0.02)].map(compared);
        let score = Score::new(String::new(), &all.each_ref(), true);
        assert!((score.median_error + 0.05).abs() < 1e-12 && (score.median_absolute_error - 0.1).abs() < 1e-12);
        assert_eq!((score.coverage, score.ranks), ([0.2, 0.4], [1, 0, 0, 0, 0, 1, 0, 0, 0, 3]));
        // pchisq(17, 9, lower.tail = FALSE), 2 * pbinom(1, 5, 0.5) and 2 * pbinom(2, 5, 0.9)
        assert!(
            score.p_values.unwrap().iter().zip([0.048716, 0.375, 0.01712]).all(|(found, r)| (found - r).abs() < 1e-6)
        );
    }
}
