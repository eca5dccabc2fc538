//! Finds the bounds that hold a fit: those that a parameter rests on, and those that alone limit a parameter of which
//! the data say nothing.

use std::collections::BTreeMap;

use autodiff::Program;
use nalgebra::DVector;
use priors::Bounds;

use super::held_by_bounds::{HeldByBound, Limit, NAMED_FACTOR, WITHHELD_FACTOR, Withheld, headlines, is_natural_limit};
use super::optimise::Search;
use crate::advice::{Policy, Quantities, Scalar};
use crate::stock::{Parameter, Stock};

/// A bound that a parameter rests on is tried this share of its range away, and no further than the second of these on
/// the parameter's own scale.
const TRIED_SHARE: f64 = 0.1;
const FURTHEST_TRIED: f64 = 1.0;
/// Values within a 95% interval raise the objective by no more than this.
const INTERVAL_RISE: f64 = 1.92;
/// The end of such an interval is sought by halving a step, so many times at most.
const MAX_HALVINGS: i32 = 12;

/// Moves a fit's parameters, to see which results follow.
pub(super) struct Probe {
    program: Program,
    bounds: Vec<Bounds>,
    mode: DVector<f64>,
    objective: f64,
    quantities: Quantities,
    /// The derived quantities and the OFL, and their values at the mode.
    results: Vec<Scalar>,
    values: Vec<f64>,
    headlines: [Scalar; 5],
}

impl Probe {
    pub fn new(stock: &Stock, policy: &Policy, search: &Search<'_>, quantities: Quantities) -> Self {
        let mut results = quantities.scalars().split_off(quantities.parameter_ranges().len());
        results.push(Scalar::new("ofl", policy.year));
        let (program, bounds) = search.problem();
        let mut probe = Self {
            program,
            bounds,
            mode: search.position.clone(),
            objective: search.value,
            quantities,
            results,
            values: Vec::new(),
            headlines: headlines(stock, policy.year),
        };
        probe.values = probe.results_at(&search.position);
        probe
    }

    fn results_at(&mut self, position: &DVector<f64>) -> Vec<f64> {
        let parameters = self.quantities.parameter_ranges().len();
        let row = self.quantities.at(position.as_slice(), None);
        [&row.values[parameters..], &[row.basis.ofl]].concat()
    }

    /// The factor by which each result at a position differs from that at the mode. It is 1 unless both are positive.
    fn factors_at(&mut self, position: &DVector<f64>) -> Vec<f64> {
        let factor = |(there, &here): (f64, &f64)| {
            if there > 0.0 && here > 0.0 { (there / here).max(here / there) } else { 1.0 }
        };
        self.results_at(position).into_iter().zip(&self.values).map(factor).collect()
    }

    /// For a parameter that rests on a bound: the headline results that would move with the bound.
    pub fn resting(&mut self, parameter: &Parameter, name: String, coordinate: usize) -> Option<HeldByBound> {
        let range = self.bounds[coordinate];
        let is_upper = self.mode[coordinate] >= range.upper;
        let bound = if is_upper { parameter.range().upper } else { parameter.range().lower };
        if is_natural_limit(parameter, bound) {
            return None;
        }
        let distance = (TRIED_SHARE * (range.upper - range.lower)).min(FURTHEST_TRIED);
        let mut position = self.mode.clone();
        position[coordinate] += if is_upper { -distance } else { distance };
        let factors = self.factors_at(&position);
        Some(HeldByBound {
            parameter: name,
            limit: if is_upper { Limit::UpperBound } else { Limit::LowerBound },
            bound: Some(bound),
            moves: self.moved_headlines(&factors),
            withheld: BTreeMap::new(),
            spoils_advice: false,
        })
    }

    /// For a parameter that the data do not inform: the results that change as it crosses its 95% interval. `covariances`
    /// are those of its coordinate with every coordinate, and say how the others follow it.
    pub fn uninformed(&mut self, name: String, coordinate: usize, covariances: &DVector<f64>) -> HeldByBound {
        let range = self.bounds[coordinate];
        let reach = (2.0 * INTERVAL_RISE * covariances[coordinate]).sqrt();
        let direction = covariances / covariances[coordinate];
        let mut factors = vec![1.0; self.values.len()];
        for bound in [range.lower, range.upper] {
            let longest = (bound - self.mode[coordinate]).clamp(-reach, reach);
            if let Some(end) = self.furthest_within_interval(&(&direction * longest)) {
                factors.iter_mut().zip(self.factors_at(&end)).for_each(|(most, factor)| *most = factor.max(*most));
            }
        }
        let spoilt = self.results.iter().zip(&factors).filter(|&(_, &factor)| factor > WITHHELD_FACTOR);
        let withheld: BTreeMap<String, Withheld> =
            spoilt.map(|(result, _)| (result.to_string(), Withheld::ALL)).collect();
        HeldByBound {
            parameter: name,
            limit: if range.is_finite() { Limit::Bounds } else { Limit::FlatPrior },
            bound: None,
            moves: self.moved_headlines(&factors),
            spoils_advice: withheld.contains_key(&self.headlines[0].to_string()),
            withheld,
        }
    }

    fn furthest_within_interval(&mut self, step: &DVector<f64>) -> Option<DVector<f64>> {
        let shortened = |halvings: i32| {
            let mut position = &self.mode + step * 0.5_f64.powi(halvings);
            position.iter_mut().zip(&self.bounds).for_each(|(x, bounds)| *x = x.clamp(bounds.lower, bounds.upper));
            position
        };
        let mut trials = (0..MAX_HALVINGS).map(shortened);
        trials.find(|position| self.program.value(position.as_slice()) < self.objective + INTERVAL_RISE)
    }

    fn moved_headlines(&self, factors: &[f64]) -> Vec<String> {
        let is_moved = |headline: &&Scalar| {
            self.results.iter().zip(factors).any(|(result, &factor)| result == *headline && factor > NAMED_FACTOR)
        };
        self.headlines.iter().filter(is_moved).map(Scalar::to_string).collect()
    }
}
