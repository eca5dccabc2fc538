//! Asymptotic errors by the delta method, and the parameters for which they mean little.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use priors::Bounds;
use serde::{Deserialize, Serialize};

use rayon::prelude::*;

use super::optimise::{COLUMNS_AT_ONCE, Search};
use crate::advice::{Basis, Policy, Quantities, Scalar, Specification, sigma_from_cv};
use crate::model::{Coordinates, Purpose};
use crate::stock::{Parameter, Stock};

/// Curvature below this is lost in the error of the Hessian, so it is raised to it.
const CURVATURE_FLOOR: f64 = 1e-8;
/// Curvature more negative than this is real: the point is a saddle.
const SADDLE_CURVATURE: f64 = -1e-3;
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
    pub basis: Basis<(f64, f64)>,
    /// Whether the Hessian has no clearly negative eigenvalue.
    pub is_minimum: bool,
    pub at_bound: Vec<String>,
    pub uninformed: Vec<String>,
}

impl Uncertainty {
    /// A parameter that a bound holds is taken as known.
    pub(super) fn new(stock: &Stock, coordinates: &Coordinates, policy: &Policy, search: &mut Search<'_>) -> Self {
        let free = search.free();
        let (root, is_minimum) = covariance_root(search.hessian().select_rows(&free).select_columns(&free));
        let mut quantities = Quantities::new(stock, coordinates, Purpose::Mode, policy);
        let at = |quantities: &mut Quantities, position: &DVector<f64>| {
            let row = quantities.at(position.as_slice(), None);
            DVector::from_vec([row.values, &row.basis.values()].concat())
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
        let first = values.len() - Basis::<f64>::LEN;
        let basis = Basis::from_fn(|place| (values[first + place], spread.row(first + place).norm()));
        let mut found = Self {
            estimates,
            parameters: quantities.parameter_ranges().len(),
            basis,
            is_minimum,
            at_bound: Vec::new(),
            uninformed: Vec::new(),
        };
        let point = coordinates.point(stock, search.position.as_slice());
        let owners = coordinates.owners();
        let sds: BTreeMap<_, _> =
            free.iter().enumerate().map(|(row, &coordinate)| (owners[coordinate], root.row(row).norm())).collect();
        for (id, parameter) in stock.estimated() {
            for (place, (name, &value)) in parameter.value_names().into_iter().zip(point.values(id)).enumerate() {
                let sd = sds.get(&(id, place)).copied().filter(|_| !parameter.sum_to_zero);
                if is_at_bound(parameter, value, sd.unwrap_or(f64::INFINITY)) {
                    found.at_bound.push(name.clone());
                }
                found.uninformed.extend(sd.is_some_and(|sd| is_uninformed(parameter, value, sd)).then_some(name));
            }
        }
        found
    }
}

/// A matrix whose product with its transpose is the covariance, and whether the Hessian is that of a minimum.
fn covariance_root(hessian: DMatrix<f64>) -> (DMatrix<f64>, bool) {
    if hessian.is_empty() || hessian.iter().any(|value| !value.is_finite()) {
        return (hessian.map(|_| f64::NAN), hessian.is_empty());
    }
    // Where no curvature needs raising, Cholesky factors are many times cheaper than eigenvectors.
    let identity = DMatrix::identity(hessian.nrows(), hessian.nrows());
    let factor = |floor: f64| (&hessian - &identity * floor).cholesky();
    if let (Some(_), Some(factor)) = rayon::join(|| factor(CURVATURE_FLOOR), || factor(0.0)) {
        return (factor.l_dirty().tr_solve_lower_triangular_unchecked(&identity), true);
    }
    let eigen = hessian.symmetric_eigen();
    let scales = eigen.eigenvalues.map(|curvature| 1.0 / curvature.max(CURVATURE_FLOOR).sqrt());
    (eigen.eigenvectors * DMatrix::from_diagonal(&scales), eigen.eigenvalues.min() > SADDLE_CURVATURE)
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
