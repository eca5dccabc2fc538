//! Finds the bounds that hold a fit: those that a parameter rests on, and those that alone limit a parameter of which
//! the data say nothing.

use std::collections::BTreeMap;

use autodiff::Program;
use nalgebra::DVector;
use priors::Bounds;

use super::withholding::{
    Headlines, HeldByBound, Limit, NAMED_FACTOR, WITHHELD_FACTOR, Withheld, is_natural_limit, is_on_ramp,
};
use crate::advice::{HarvestControlRule, Quantities, Scalar};
use crate::estimate::optimise::{Optimiser, within_bounds};
use crate::stock::{Parameter, Stock};

/// A bound that a parameter rests on is tried this share of its range away.
const TRIED_SHARE: f64 = 0.1;
/// A bound is tried no further away than this, on the parameter's own scale.
const FURTHEST_TRIED: f64 = 1.0;
/// Values within a 95% interval raise the objective by no more than half the 95% point of chi-square with 1 degree of
/// freedom.
const INTERVAL_RISE: f64 = 1.92;
/// The end of a 95% interval is sought by shortening a step by this factor, again and again.
const SHORTENING: f64 = 0.7;
const MAX_SHORTENINGS: i32 = 24;
/// No step is longer, on a parameter's own scale.
const LONGEST_STEP: f64 = 200.0;

/// Moves a fit's parameters, to see which results follow.
pub struct Probe {
    program: Program,
    bounds: Vec<Bounds>,
    mode: DVector<f64>,
    objective: f64,
    quantities: Quantities,
    /// The derived quantities and the OFL.
    results: Vec<Scalar>,
    /// The value of each result at the mode.
    values: Vec<f64>,
    headlines: Headlines,
    /// Whether the harvest rule cuts the catch for the stock's status.
    is_on_ramp: bool,
}

impl Probe {
    pub fn new(stock: &Stock, rule: &HarvestControlRule, search: &Optimiser<'_>, mut quantities: Quantities) -> Self {
        let rule_inputs = quantities.at(search.position.as_slice(), None).rule_inputs;
        let mut results = quantities.scalars().split_off(quantities.parameter_ranges().len());
        results.push(Scalar::new("ofl", rule.year));
        let mut probe = Self {
            program: search.program().clone(),
            bounds: search.bounds().to_vec(),
            mode: search.position.clone(),
            objective: search.value,
            quantities,
            results,
            values: Vec::new(),
            headlines: Headlines::new(stock, rule.year),
            is_on_ramp: is_on_ramp(&rule_inputs),
        };
        probe.values = probe.results_at(&search.position);
        probe
    }

    fn results_at(&mut self, position: &DVector<f64>) -> Vec<f64> {
        let parameters = self.quantities.parameter_ranges().len();
        let row = self.quantities.at(position.as_slice(), None);
        [&row.values[parameters..], &[row.rule_inputs.ofl]].concat()
    }

    /// The factor by which each result at a position differs from that at the mode. It is 1 unless both are positive.
    fn factors_at(&mut self, position: &DVector<f64>) -> Vec<f64> {
        let factor = |(there, &here): (f64, &f64)| {
            if there > 0.0 && here > 0.0 { (there / here).max(here / there) } else { 1.0 }
        };
        self.results_at(position).into_iter().zip(&self.values).map(factor).collect()
    }

    /// For a parameter that rests on a bound: the results that would move with the bound, and those that the data cannot
    /// tell from far other ones. `direction` moves its coordinate by 1, and the others as they follow it.
    pub fn resting(
        &mut self,
        parameter: &Parameter,
        name: String,
        coordinate: usize,
        direction: &DVector<f64>,
    ) -> Option<HeldByBound> {
        let range = self.bounds[coordinate];
        let is_upper = self.mode[coordinate] >= range.upper;
        let bound = if is_upper { parameter.range().upper } else { parameter.range().lower };
        if is_natural_limit(parameter, bound) {
            return None;
        }
        let inwards = direction * if is_upper { -1.0 } else { 1.0 };
        let width = range.upper - range.lower;
        let tried = within_bounds(&self.mode + &inwards * (TRIED_SHARE * width).min(FURTHEST_TRIED), &self.bounds);
        let with_bound = self.factors_at(&tried);
        let across_interval = self.factors_across_interval(&[inwards * width.min(LONGEST_STEP)]);
        let limit = if is_upper { Limit::UpperBound } else { Limit::LowerBound };
        let held = self.consequences(name, limit, &across_interval);
        let moves = if held.withheld.is_empty() { self.moved_headlines(&with_bound) } else { held.moves.clone() };
        Some(HeldByBound { bound: Some(bound), moves, ..held })
    }

    /// For a parameter that the data do not inform: the results that change as it crosses its 95% interval. `covariances`
    /// are those of its coordinate with every coordinate, and say how the others follow it.
    pub fn uninformed(&mut self, name: String, coordinate: usize, covariances: &DVector<f64>) -> HeldByBound {
        let range = self.bounds[coordinate];
        let reach = (2.0 * INTERVAL_RISE * covariances[coordinate]).sqrt().min(LONGEST_STEP);
        let step =
            |bound: f64| covariances * ((bound - self.mode[coordinate]).clamp(-reach, reach) / covariances[coordinate]);
        let factors = self.factors_across_interval(&[range.lower, range.upper].map(step));
        self.consequences(name, if range.is_finite() { Limit::Bounds } else { Limit::FlatPrior }, &factors)
    }

    /// What a limit withholds and moves, from the factor by which it moves each result.
    fn consequences(&self, name: String, limit: Limit, factors: &[f64]) -> HeldByBound {
        let spoilt = self.results.iter().zip(factors).filter(|&(_, &factor)| factor > WITHHELD_FACTOR);
        let mut withheld: BTreeMap<String, Withheld> =
            spoilt.map(|(result, _)| (result.to_string(), Withheld::ALL)).collect();
        let withholds_ofl = withheld.contains_key(&self.headlines.ofl.to_string());
        let withholds_depletion = withheld.contains_key(&self.headlines.depletion.to_string());
        if !withheld.is_empty() {
            withheld.insert(name.clone(), Withheld::ALL);
        }
        let spoils_advice = withholds_ofl || (withholds_depletion && self.is_on_ramp);
        HeldByBound {
            parameter: name,
            limit,
            bound: None,
            moves: self.moved_headlines(factors),
            withheld,
            spoils_advice,
        }
    }

    /// The largest factor on each result along these steps, as far as each stays within the 95% interval.
    fn factors_across_interval(&mut self, steps: &[DVector<f64>]) -> Vec<f64> {
        let mut factors = vec![1.0; self.values.len()];
        for step in steps {
            for shortenings in 0..MAX_SHORTENINGS {
                let end = within_bounds(&self.mode + step * SHORTENING.powi(shortenings), &self.bounds);
                if self.program.value(end.as_slice()) < self.objective + INTERVAL_RISE {
                    for (largest, factor) in factors.iter_mut().zip(self.factors_at(&end)) {
                        *largest = factor.max(*largest);
                    }
                    break;
                }
            }
        }
        factors
    }

    fn moved_headlines(&self, factors: &[f64]) -> Vec<String> {
        let is_moved = |headline: &&Scalar| {
            self.results.iter().zip(factors).any(|(result, &factor)| result == *headline && factor > NAMED_FACTOR)
        };
        self.headlines.all().filter(is_moved).map(Scalar::to_string).collect()
    }
}
