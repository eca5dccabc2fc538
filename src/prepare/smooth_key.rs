//! Age given length, as an ordered logistic regression on a penalised spline of length.
//!
//! The smoothing parameter and the cut points maximise the restricted likelihood, by Laplace's approximation. This is
//! the model of `gam(age ~ s(length), family = ocat(R))` in mgcv (Wood, Pya and Säfken 2016).

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use nalgebra::DMatrix;

use super::minimum::Minimum;
use super::ordinal_regression::{OrdinalRegression, VAGUE_SD};
use super::spline::Spline;

/// If more lengths than this are distinct, each is rounded to the nearest of this many steps over their range.
const MOST_LENGTHS: usize = 2000;
/// The logarithm of the smoothing parameter is sought on a grid over this range, and then in halving steps.
const LN_SMOOTHING: RangeInclusive<i32> = -18..=10;
const GRID_STEP: usize = 2;
const HALVINGS: i32 = 5;
/// The cut points are refitted at most this often at one amount of smoothing.
const MOST_REFITS: usize = 4;
/// A refit of the cut points must gain this much log likelihood.
const LEAST_GAIN: f64 = 1e-5;
/// The spline's constant and line, which the smoothing does not penalise.
const UNPENALISED: usize = 2;

pub(super) struct SmoothKey {
    spline: Spline,
    /// The ages that any fish has, in order.
    ages: Vec<usize>,
    /// The spline's coefficients, and then the logarithm of each gap between cut points.
    parameters: Vec<f64>,
    pub degrees_of_freedom: f64,
    pub converged: bool,
}

/// The regression, fitted at one amount of smoothing.
struct Fit {
    ln_smoothing: f64,
    minimum: Minimum,
    /// Minus the log of the restricted likelihood. It is infinite if the fit failed.
    reml_score: f64,
    /// The spline's effective degrees of freedom, without its constant.
    degrees_of_freedom: f64,
}

impl Fit {
    /// The restricted likelihood has a determinant that depends on the cut points. Each refit takes that term as
    /// linear in the log gaps, with its slopes at the previous fit.
    fn new(regression: &OrdinalRegression, spline: &Spline, ln_smoothing: f64, start: &[f64]) -> Self {
        let mut penalties = vec![VAGUE_SD.powi(-2); UNPENALISED];
        penalties.extend(spline.penalties.iter().map(|penalty| penalty * ln_smoothing.exp()));
        let no_slopes = vec![0.0; regression.ages - 2];
        let mut best = Self::with_slopes(regression, &penalties, ln_smoothing, &no_slopes, start);
        for _ in 0..MOST_REFITS {
            let Some(slopes) = regression.determinant_slopes(&penalties, &best.minimum) else { break };
            let next = Self::with_slopes(regression, &penalties, ln_smoothing, &slopes, &best.minimum.position);
            if next.reml_score > best.reml_score - LEAST_GAIN || next.reml_score.is_infinite() {
                break;
            }
            best = next;
        }
        best
    }

    /// For p coefficients with the Hessian H and the penalties S, at the smoothing parameter lambda:
    ///
    /// `score = penalised objective + (ln |H| - (p - 2) ln lambda) / 2`
    ///
    /// `degrees of freedom = p - 1 - trace(H^-1 S)`
    fn with_slopes(
        regression: &OrdinalRegression,
        penalties: &[f64],
        ln_smoothing: f64,
        gap_slopes: &[f64],
        start: &[f64],
    ) -> Self {
        let minimum = Minimum::unbounded(&mut regression.objective(penalties, gap_slopes), start.to_vec());
        let coefficients = penalties.len();
        let hessian: DMatrix<f64> = minimum.hessian.view((0, 0), (coefficients, coefficients)).into();
        let Some(factor) = hessian.cholesky().filter(|_| minimum.converged) else {
            return Self { ln_smoothing, minimum, reml_score: f64::INFINITY, degrees_of_freedom: f64::NAN };
        };
        let ln_gaps = &minimum.position[coefficients..];
        let linear_term: f64 = gap_slopes.iter().zip(ln_gaps).map(|(slope, ln_gap)| slope * ln_gap).sum();
        let ln_determinants = factor.ln_determinant() - (coefficients - UNPENALISED) as f64 * ln_smoothing;
        let reml_score = minimum.value - linear_term + 0.5 * ln_determinants;
        let variances = factor.inverse().diagonal();
        let shrinkage: f64 = variances.iter().zip(penalties).map(|(variance, penalty)| variance * penalty).sum();
        Self { ln_smoothing, minimum, reml_score, degrees_of_freedom: coefficients as f64 - 1.0 - shrinkage }
    }

    /// The fit at the amount of smoothing that has the lowest score.
    fn best(regression: &OrdinalRegression, spline: &Spline) -> Option<Self> {
        let by_score = |first: &Self, second: &Self| first.reml_score.total_cmp(&second.reml_score);
        let mut start = vec![0.0; spline.penalties.len() + regression.ages];
        let mut grid = Vec::new();
        for ln_smoothing in LN_SMOOTHING.rev().step_by(GRID_STEP) {
            let fit = Self::new(regression, spline, ln_smoothing.into(), &start);
            start.clone_from(&fit.minimum.position);
            grid.push(fit);
        }
        let mut best = grid.into_iter().min_by(by_score)?;
        for halving in 1..=HALVINGS {
            let step = GRID_STEP as f64 * 0.5_f64.powi(halving);
            let rougher = Self::new(regression, spline, best.ln_smoothing - step, &best.minimum.position);
            let smoother = Self::new(regression, spline, best.ln_smoothing + step, &best.minimum.position);
            best = [best, rougher, smoother].into_iter().min_by(by_score)?;
        }
        Some(best)
    }
}

/// The distinct values, in rising order.
fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}

impl SmoothKey {
    /// Fits a key to each fish's length and age. There is none for fewer than two ages or three lengths.
    pub fn fit(fish: &[(f64, usize)]) -> Option<Self> {
        let measured = distinct(fish.iter().map(|&(length, _)| length));
        let shortest = *measured.first()?;
        let step = (measured.last()? - shortest) / MOST_LENGTHS as f64;
        let rounded = |length: f64| {
            if measured.len() > MOST_LENGTHS { shortest + ((length - shortest) / step).round() * step } else { length }
        };
        let lengths = distinct(measured.iter().copied().map(rounded));
        let ages = Vec::from_iter(BTreeSet::from_iter(fish.iter().map(|&(_, age)| age)));
        if ages.len() < 2 || lengths.len() < 3 {
            return None;
        }

        let mut counts = BTreeMap::new();
        for &(length, age) in fish {
            let length_place = lengths.partition_point(|&other| other < rounded(length));
            let age_place = ages.partition_point(|&other| other < age);
            *counts.entry((length_place, age_place)).or_default() += 1.0;
        }
        let spline = Spline::new(&lengths);
        let basis = lengths.iter().map(|&length| spline.basis(length)).collect();
        let regression = OrdinalRegression { basis, counts, ages: ages.len() };
        let Fit { minimum, reml_score, degrees_of_freedom, .. } = Fit::best(&regression, &spline)?;
        Some(Self { spline, ages, parameters: minimum.position, degrees_of_freedom, converged: reml_score.is_finite() })
    }

    /// `P(a | length) = logistic(c(a) - f) - logistic(c(a - 1) - f)`, from age 0. An age that no fish has gets 0.
    pub fn proportions(&self, length: f64, plus_age: usize) -> Vec<f64> {
        let basis = self.spline.basis(length);
        let (coefficients, ln_gaps) = self.parameters.split_at(basis.len());
        let mut above_cut: f64 = basis.iter().zip(coefficients).map(|(value, coefficient)| value * coefficient).sum();
        let mut proportions = vec![0.0; plus_age + 1];
        let mut younger = 0.0;
        for (place, &age) in self.ages.iter().enumerate() {
            let no_older = if place + 1 == self.ages.len() { 1.0 } else { 1.0 / (1.0 + above_cut.exp()) };
            proportions[age] = no_older - younger;
            younger = no_older;
            above_cut -= ln_gaps.get(place).map_or(0.0, |ln_gap| ln_gap.exp());
        }
        proportions
    }
}
