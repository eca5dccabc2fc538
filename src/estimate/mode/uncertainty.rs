//! Asymptotic errors by the delta method, and the parameters for which they mean little.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use priors::Bounds;
use rayon::prelude::*;

use super::asymptotic_interval::{Estimate, Z_95};
use super::covariance::Covariance;
use crate::advice::{HarvestControlRule, Quantities, RuleInputs};
use crate::estimate::held_by_bounds::{HeldByBound, Probe, rank};
use crate::estimate::optimise::{COLUMNS_AT_ONCE, Optimiser, within_bounds};
use crate::model::{ParameterMap, ParameterValues};
use crate::stock::{Parameter, Stock};

/// A value within this share of its range from a bound lies at that bound, unless its interval keeps clear of it.
const NEAR_BOUND: f64 = 0.01;
/// Data that leave this share of a prior's SD have not informed the parameter.
const PRIOR_SD_KEPT: f64 = 0.95;
/// An unbounded parameter with no prior is not informed if its SD is this many times its size.
const HOPELESS_CV: f64 = 100.0;
/// A difference is taken over this share of a standard deviation. A longer one would feel the quantity's curvature, and a
/// shorter one the rounding errors of a projection, which reach 1 part in 10^10.
const STEP_IN_SDS: f64 = 3e-5;
/// A step along a flat direction is cut until it moves no coordinate by more than this share of its size.
const LONGEST_STEP: f64 = 1e-4;

#[derive(Clone)]
pub struct Uncertainty {
    /// One for each reported number.
    pub estimates: Vec<Estimate>,
    /// How many of the leading estimates are parameters.
    pub parameters: usize,
    /// What the harvest rule works from, each with its SD.
    pub rule_inputs: RuleInputs<(f64, f64)>,
    /// Whether the Hessian has no clearly negative eigenvalue.
    pub is_minimum: bool,
    /// The direction along which the objective bends down most, with a part for each coordinate. All zeros at a minimum.
    pub downward: DVector<f64>,
    pub held_by_bounds: Vec<HeldByBound>,
    pub at_bound: Vec<String>,
    pub uninformed: Vec<String>,
}

impl Uncertainty {
    /// A parameter that a bound holds is taken as known.
    pub fn new(
        stock: &Stock,
        coordinates: &ParameterMap,
        rule: &HarvestControlRule,
        mut quantities: Quantities,
        search: &Optimiser<'_>,
        hessian: &DMatrix<f64>,
    ) -> Self {
        let covariance = Covariance::new(search, hessian);
        let values = values_at(&mut quantities, &search.position);
        let sds = standard_errors(&quantities, search, &covariance, &values);
        let ranges = quantities.parameter_ranges();
        let mut estimates = Vec::new();
        for (row, scalar) in quantities.scalars().into_iter().enumerate() {
            estimates.push(Estimate::new(scalar, values[row], sds[row], ranges.get(row).copied()));
        }
        let first_input = values.len() - RuleInputs::<f64>::LEN;
        let mut uncertainty = Self {
            estimates,
            parameters: ranges.len(),
            rule_inputs: RuleInputs::from_fn(|place| (values[first_input + place], sds[first_input + place])),
            is_minimum: covariance.is_minimum(),
            downward: covariance.downward(),
            held_by_bounds: Vec::new(),
            at_bound: Vec::new(),
            uninformed: Vec::new(),
        };
        let point = coordinates.point(stock, search.position.as_slice());
        let probe = Probe::new(stock, rule, search, quantities);
        uncertainty.examine_parameters(stock, coordinates, &point, &covariance, probe);
        uncertainty
    }

    /// Finds the values that lie at a bound or that the data do not inform, and the results that follow them.
    fn examine_parameters(
        &mut self,
        stock: &Stock,
        coordinates: &ParameterMap,
        point: &ParameterValues,
        covariance: &Covariance<'_>,
        mut probe: Probe,
    ) {
        let coordinate_of: BTreeMap<_, _> = coordinates.owners().into_iter().zip(0..).collect();
        for (id, parameter) in stock.estimated() {
            for (place, (name, &value)) in parameter.value_names().into_iter().zip(point.values(id)).enumerate() {
                let coordinate = coordinate_of.get(&(id, place)).copied().filter(|_| !parameter.sum_to_zero);
                let row = coordinate.and_then(|coordinate| covariance.row(coordinate));
                let sd = row.map(|row| covariance.sd(row));
                if is_at_bound(parameter, value, sd.unwrap_or(f64::INFINITY)) {
                    self.at_bound.push(name.clone());
                }
                let is_uninformed = sd.is_some_and(|sd| is_uninformed(parameter, value, sd));
                if is_uninformed {
                    self.uninformed.push(name.clone());
                }
                let Some(coordinate) = coordinate.filter(|_| self.is_minimum) else { continue };
                let is_flat = is_uninformed && (parameter.prior.is_none() || !parameter.prior_at_mode);
                let held = match row {
                    None => probe.resting(parameter, name, coordinate, &covariance.following(coordinate)),
                    Some(row) if is_flat => Some(probe.uninformed(name, coordinate, &covariance.with_all(row))),
                    Some(_) => None,
                };
                self.held_by_bounds.extend(held);
            }
        }
        rank(&mut self.held_by_bounds);
    }
}

/// Every reported quantity at a position, and after them the harvest rule's inputs.
fn values_at(quantities: &mut Quantities, position: &DVector<f64>) -> DVector<f64> {
    let row = quantities.at(position.as_slice(), None);
    DVector::from_vec([row.values, &row.rule_inputs.values()].concat())
}

/// The standard error of each of the numbers of [`values_at`], which are `values` at the mode, by the delta method:
///
/// `sd^2 = g' covariance g = sum of (g' r)^2`, where `g` is the number's gradient, and `r` each column of the covariance's
/// root. Each `g' r` is a difference along `r`. No term can cancel another, so a difference to one side is enough.
fn standard_errors(
    quantities: &Quantities,
    search: &Optimiser<'_>,
    covariance: &Covariance<'_>,
    values: &DVector<f64>,
) -> Vec<f64> {
    let mode = &search.position;
    let squared_slopes = |quantities: &mut Quantities, column: usize| {
        let direction = covariance.direction(column);
        if direction.iter().any(|part| !part.is_finite()) {
            return values * f64::NAN;
        }
        let reach = direction.zip_map(mode, |part, at| part.abs() / at.abs().max(1.0)).max();
        let length = STEP_IN_SDS.min(LONGEST_STEP / reach);
        let (forwards, backwards) = ends_within_bounds(mode, &(direction * length), search.bounds());
        let mut at = |end: &DVector<f64>| if end == mode { values.clone() } else { values_at(quantities, end) };
        (at(&forwards) - at(&backwards)).map(|change| (change / length).powi(2))
    };
    let columns = (0..covariance.free.len()).into_par_iter().with_min_len(COLUMNS_AT_ONCE);
    let terms: Vec<DVector<f64>> = columns.map_with(quantities.clone(), squared_slopes).collect();
    let variances = terms.iter().fold(DVector::zeros(values.len()), |sum: DVector<f64>, term| sum + term);
    variances.iter().map(|variance| variance.sqrt()).collect()
}

/// Two points that lie `step` apart. The second is `from` itself, but for the coordinates that the step would take past a
/// bound: it takes those back, in place of the first taking them forwards.
fn ends_within_bounds(from: &DVector<f64>, step: &DVector<f64>, bounds: &[Bounds]) -> (DVector<f64>, DVector<f64>) {
    let forwards = within_bounds(from + step, bounds);
    let overstep = from + step - &forwards;
    (forwards, within_bounds(from - overstep, bounds))
}

fn is_at_bound(parameter: &Parameter, value: f64, sd: f64) -> bool {
    let range = parameter.scaled_range();
    let value = parameter.scale.apply(value);
    let margin = if range.is_finite() { (NEAR_BOUND * (range.upper - range.lower)).min(Z_95 * sd) } else { 0.0 };
    value - range.lower <= margin || range.upper - value <= margin
}

/// Whether the SD, on the parameter's own scale, is no smaller than it was before the data.
fn is_uninformed(parameter: &Parameter, value: f64, sd: f64) -> bool {
    let range = parameter.scaled_range();
    match parameter.prior.filter(|_| parameter.prior_at_mode) {
        Some(prior) => {
            let on_prior_scale = sd * prior.scale.slope(value) / parameter.scale.slope(value);
            on_prior_scale > PRIOR_SD_KEPT * prior.distribution.sd()
        }
        None if range.is_finite() => sd > (range.upper - range.lower) / 12_f64.sqrt(),
        None => sd > HOPELESS_CV * parameter.scale.apply(value).abs().max(1.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_that_passes_bounds_both_ways_keeps_its_length_and_direction() {
        let bounds = [Bounds { lower: 0.0, upper: 1.0 }; 3];
        let step = nalgebra::dvector![0.25, 0.25, 0.25];
        let (forwards, backwards) = ends_within_bounds(&nalgebra::dvector![0.0, 0.875, 1.0], &step, &bounds);
        assert_eq!(forwards.as_slice(), [0.25, 1.0, 1.0]);
        assert_eq!(forwards - backwards, step);
    }
}
