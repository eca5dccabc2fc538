//! Asymptotic errors by the delta method, and the parameters for which they mean little.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use priors::Bounds;
use serde::{Deserialize, Serialize};

use rayon::prelude::*;

use crate::advice::{HarvestControlRule, Quantities, RuleInputs, Scalar, Specification, sigma_from_cv};
use crate::estimate::held_by_bounds::{HeldByBound, Probe, rank};
use crate::estimate::optimise::{COLUMNS_AT_ONCE, Optimiser, SADDLE_CURVATURE};
use crate::model::{ObjectiveKind, ParameterMap};
use crate::stock::{Parameter, Stock};

/// Curvature below this is lost in the error of the Hessian, so it is raised to it.
const CURVATURE_FLOOR: f64 = 1e-8;
/// A value within this share of its range from a bound lies at that bound, unless its interval keeps clear of it.
const NEAR_BOUND: f64 = 0.01;
/// Data that leave this share of a prior's SD have not informed the parameter.
const PRIOR_SD_KEPT: f64 = 0.95;
/// An unbounded parameter with no prior is not informed if its SD is this many times its size.
const HOPELESS_CV: f64 = 100.0;
const Z_95: f64 = 1.959_963_984_540_054;

/// A value at the mode.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Estimate {
    #[serde(flatten)]
    pub scalar: Scalar,
    /// Absent if it is not a finite number, as are the others.
    pub value: Option<f64>,
    pub sd: Option<f64>,
    /// 95%: normal for parameters, cut at their bounds, and lognormal for positive derived values.
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    fn new(scalar: Scalar, value: f64, sd: f64, range: Option<Bounds>) -> Self {
        let ends = [-Z_95, Z_95];
        let interval = match range {
            Some(range) if sd > 0.0 => ends.map(|z| (value + z * sd).max(range.lower).min(range.upper)),
            None if value > 0.0 => ends.map(|z| value * (z * sigma_from_cv(sd / value)).exp()),
            _ => ends.map(|z| value + z * sd),
        };
        let finite = |number: f64| number.is_finite().then_some(number);
        let interval = interval.iter().all(|end| end.is_finite()).then_some(interval);
        Self { scalar, value: finite(value), sd: finite(sd), interval }
    }

    /// The OFL with its error, and the ABC and any sigma, which are point values at the mode.
    pub fn of_advice(advice: &Specification) -> Vec<Self> {
        let ofl_sd = advice.limits.ofl * advice.model_sigma.powi(2).exp_m1().sqrt();
        let all = [
            ("ofl", Some(advice.limits.ofl), ofl_sd),
            ("abc", Some(advice.limits.abc), f64::NAN),
            ("sigma", advice.sigma, f64::NAN),
        ];
        all.into_iter()
            .filter_map(|(name, value, sd)| Some(Self::new(Scalar::new(name, advice.year), value?, sd, None)))
            .collect()
    }
}

pub struct Uncertainty {
    /// One for each reported number.
    pub estimates: Vec<Estimate>,
    /// How many of the leading ones are parameters.
    pub parameters: usize,
    /// What the harvest rule works from, each with its SD.
    pub basis: RuleInputs<(f64, f64)>,
    /// Whether the Hessian has no clearly negative eigenvalue.
    pub is_minimum: bool,
    /// If it has, the direction along which the objective bends down most, with a part for each coordinate.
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
        policy: &HarvestControlRule,
        search: &Optimiser<'_>,
        hessian: &DMatrix<f64>,
    ) -> Self {
        let free = search.free();
        let (root, saddle) = covariance_root(hessian.select_rows(&free).select_columns(&free));
        let is_minimum = saddle.is_none();
        let in_all_coordinates = |parts: &DVector<f64>| {
            let mut all = DVector::zeros(search.position.len());
            free.iter().zip(parts).for_each(|(&place, &part)| all[place] = part);
            all
        };
        let downward = in_all_coordinates(&saddle.unwrap_or_else(|| DVector::zeros(0)));
        let mut quantities = Quantities::new(stock, coordinates, ObjectiveKind::Mode, policy);
        let at = |quantities: &mut Quantities, position: &DVector<f64>| {
            let row = quantities.at(position.as_slice(), None);
            DVector::from_vec([row.values, &row.rule_inputs.values()].concat())
        };
        let values = at(&mut quantities, &search.position);
        let slopes = |quantities: &mut Quantities, &place: &usize| {
            let ([below, above], distance) = search.straddle(place);
            (at(quantities, &above) - at(quantities, &below)) / distance
        };
        let columns: Vec<_> =
            free.par_iter().with_min_len(COLUMNS_AT_ONCE).map_with(quantities.clone(), slopes).collect();
        let jacobian = DMatrix::from_iterator(values.len(), free.len(), columns.iter().flatten().copied());
        let spread = jacobian * &root;
        let estimate = |(row, scalar)| {
            Estimate::new(scalar, values[row], spread.row(row).norm(), quantities.parameter_ranges().get(row).copied())
        };
        let estimates = quantities.scalars().into_iter().enumerate().map(estimate).collect();
        let first = values.len() - RuleInputs::<f64>::LEN;
        let basis = RuleInputs::from_fn(|place| (values[first + place], spread.row(first + place).norm()));
        let mut found = Self {
            estimates,
            parameters: quantities.parameter_ranges().len(),
            basis,
            is_minimum,
            downward,
            held_by_bounds: Vec::new(),
            at_bound: Vec::new(),
            uninformed: Vec::new(),
        };
        let point = coordinates.point(stock, search.position.as_slice());
        let owners = coordinates.owners();
        let coordinate_of: BTreeMap<_, _> = owners.into_iter().zip(0..).collect();
        let mut probe = Probe::new(stock, policy, search, quantities);
        for (id, parameter) in stock.estimated() {
            for (place, (name, &value)) in parameter.value_names().into_iter().zip(point.values(id)).enumerate() {
                let coordinate = coordinate_of.get(&(id, place)).copied().filter(|_| !parameter.sum_to_zero);
                let row = coordinate.and_then(|coordinate| free.binary_search(&coordinate).ok());
                let sd = row.map(|row| root.row(row).norm());
                let is_uninformed = sd.is_some_and(|sd| is_uninformed(parameter, value, sd));
                let is_flat = is_uninformed && (parameter.prior.is_none() || !parameter.prior_at_mode);
                found.at_bound.extend(is_at_bound(parameter, value, sd.unwrap_or(f64::INFINITY)).then(|| name.clone()));
                found.uninformed.extend(is_uninformed.then(|| name.clone()));
                match (coordinate.filter(|_| is_minimum), row) {
                    (Some(coordinate), None) => {
                        let ties = hessian.column(coordinate).select_rows(&free);
                        let mut direction = in_all_coordinates(&-(&root * root.tr_mul(&ties)));
                        direction[coordinate] = 1.0;
                        found.held_by_bounds.extend(probe.resting(parameter, name, coordinate, &direction));
                    }
                    (Some(coordinate), Some(row)) if is_flat => {
                        let covariances = in_all_coordinates(&(&root * root.row(row).transpose()));
                        found.held_by_bounds.push(probe.uninformed(name, coordinate, &covariances));
                    }
                    _ => {}
                }
            }
        }
        rank(&mut found.held_by_bounds);
        found
    }
}

/// A matrix whose product with its transpose is the covariance, and the direction of most negative curvature if the
/// Hessian is not that of a minimum.
fn covariance_root(hessian: DMatrix<f64>) -> (DMatrix<f64>, Option<DVector<f64>>) {
    if hessian.is_empty() || hessian.iter().any(|value| !value.is_finite()) {
        let undefined = hessian.diagonal().map(|curvature| f64::from(!curvature.is_finite()));
        return (hessian.map(|_| f64::NAN), (!hessian.is_empty()).then_some(undefined));
    }
    // Where no curvature needs raising, Cholesky factors are many times cheaper than eigenvectors.
    let identity = DMatrix::identity(hessian.nrows(), hessian.nrows());
    let factor = |floor: f64| (&hessian - &identity * floor).cholesky();
    if let (Some(_), Some(factor)) = rayon::join(|| factor(CURVATURE_FLOOR), || factor(0.0)) {
        return (factor.l_dirty().tr_solve_lower_triangular_unchecked(&identity), None);
    }
    let eigen = hessian.symmetric_eigen();
    let scales = eigen.eigenvalues.map(|curvature| 1.0 / curvature.max(CURVATURE_FLOOR).sqrt());
    let (place, least) = eigen.eigenvalues.argmin();
    let saddle = (least <= SADDLE_CURVATURE).then(|| eigen.eigenvectors.column(place).into_owned());
    (eigen.eigenvectors * DMatrix::from_diagonal(&scales), saddle)
}

fn is_at_bound(parameter: &Parameter, value: f64, sd: f64) -> bool {
    let (range, value) = (parameter.scaled_range(), parameter.scale.apply(value));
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
