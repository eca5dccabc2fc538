//! The penalised likelihood of ages given lengths, under the proportional odds model (McCullagh 1980):
//!
//! `P(age <= a | length) = logistic(c(a) - f(length))`
//!
//! The parameters are the coefficients of the spline f, and then the logarithm of each gap between the cut points c.
//! The first cut point is 0.

use std::collections::BTreeMap;

use autodiff::{Array, Graph, Program};
use nalgebra::{DMatrix, DVector};

use super::minimum::Minimum;

/// The SD of a vague prior on the spline's line and on the gaps between cut points. It keeps them finite even where
/// length tells two ages apart without fail.
pub(super) const VAGUE_SD: f64 = 1000.0;
/// The step of a central difference in the logarithm of a gap.
const DIFFERENCE_STEP: f64 = 1e-4;

pub(super) struct OrdinalRegression {
    /// The spline's basis functions at each distinct length.
    pub basis: Vec<Vec<f64>>,
    /// The number of fish, by the places of their length and their age among the distinct ones.
    pub counts: BTreeMap<(usize, usize), f64>,
    /// The number of distinct ages, which is at least 2.
    pub ages: usize,
}

impl OrdinalRegression {
    /// Minus the log likelihood, plus `sum of penalty x coefficient^2 / 2`, plus `gap_slopes` times the log gaps.
    ///
    /// The chance of an age is a difference of two logistics. It is taken as a product, which loses no digits:
    ///
    /// `P(a) = logistic(c(a) - f) logistic(f - c(a - 1)) (1 - exp(c(a - 1) - c(a)))`
    pub fn objective(&self, penalties: &[f64], gap_slopes: &[f64]) -> Program {
        let graph = Graph::new();
        let oldest = self.ages - 1;
        let coefficients = graph.input(penalties.len());
        let ln_gaps = (oldest > 1).then(|| graph.input(oldest - 1));
        let gaps = ln_gaps.map(Array::exp);
        let mut steps = vec![graph.scalar(0.0)];
        steps.extend(gaps);
        let cuts = graph.concat(&steps).row_cumsum(oldest);
        let design: Vec<Vec<_>> = self.basis.iter().map(|row| row.iter().copied().enumerate().collect()).collect();
        let spline = coefficients.linear(&design);

        let below_upper_cut = self.logistic_term(spline, cuts, 1.0, |age| (age < oldest).then_some(age));
        let above_lower_cut = self.logistic_term(spline, cuts, -1.0, |age| age.checked_sub(1));
        let mut terms = vec![below_upper_cut, above_lower_cut];
        if let Some((gaps, ln_gaps)) = gaps.zip(ln_gaps) {
            let fish_between_cuts: Vec<f64> = (1..oldest).map(|age| self.fish_of_age(age)).collect();
            let fish_between_cuts = graph.constant(&fish_between_cuts);
            let prior = 0.5 * (gaps / VAGUE_SD).square().sum();
            terms.push(prior - (gaps * (-gaps).exprel()).ln().dot(fish_between_cuts));
            terms.push(ln_gaps.dot(graph.constant(gap_slopes)));
        }
        terms.push(0.5 * coefficients.square().dot(graph.constant(penalties)));
        graph.compile(graph.total(&terms), &[])
    }

    /// The sum of `-ln logistic(sign (c - f))` over the fish for whose age `cut_of` gives a cut point.
    fn logistic_term<'g>(
        &self,
        spline: Array<'g>,
        cuts: Array<'g>,
        sign: f64,
        cut_of: impl Fn(usize) -> Option<usize>,
    ) -> Array<'g> {
        let mut length_places = Vec::new();
        let mut cut_places = Vec::new();
        let mut counts = Vec::new();
        for (&(length, age), &count) in &self.counts {
            if let Some(cut) = cut_of(age) {
                length_places.push(length);
                cut_places.push(cut);
                counts.push(count);
            }
        }
        let excess = spline.gather(&length_places) - cuts.gather(&cut_places);
        (sign * excess).softplus().dot(spline.graph().constant(&counts))
    }

    fn fish_of_age(&self, wanted: usize) -> f64 {
        self.counts.iter().filter(|&(&(_, age), _)| age == wanted).map(|(_, count)| count).sum()
    }

    /// `ln |X' W X + S| / 2`, from the objective's Hessian in the spline's coefficients.
    ///
    /// X is the basis and S holds the penalties. Each fish adds to W the logistic density, `1 / (2 + 2 cosh(f - c))`,
    /// at the cut points on either side of its age.
    fn half_ln_determinant(&self, penalties: &[f64], parameters: &DVector<f64>) -> Option<f64> {
        let (coefficients, ln_gaps) = parameters.as_slice().split_at(penalties.len());
        let cuts: Vec<f64> =
            (0..self.ages - 1).map(|cut| ln_gaps[..cut].iter().map(|ln_gap| ln_gap.exp()).sum()).collect();
        let basis = DMatrix::from_fn(self.basis.len(), penalties.len(), |row, column| self.basis[row][column]);
        let spline = &basis * DVector::from_column_slice(coefficients);
        let mut weights = vec![0.0; spline.len()];
        for (&(length, age), count) in &self.counts {
            let beside = &cuts[age.saturating_sub(1)..cuts.len().min(age + 1)];
            weights[length] +=
                beside.iter().map(|cut| count / (2.0 + 2.0 * (spline[length] - cut).cosh())).sum::<f64>();
        }
        let mut weighted = basis.clone();
        for (mut row, weight) in weighted.row_iter_mut().zip(weights) {
            row *= weight;
        }
        let hessian = basis.tr_mul(&weighted) + DMatrix::from_diagonal(&DVector::from_column_slice(penalties));
        Some(0.5 * hessian.cholesky()?.ln_determinant())
    }

    /// The slope of half the Hessian's log determinant along each log gap, with the coefficients kept at their best.
    pub fn determinant_slopes(&self, penalties: &[f64], minimum: &Minimum) -> Option<Vec<f64>> {
        let coefficients = penalties.len();
        let best = DVector::from_column_slice(&minimum.position);
        let factor = minimum.hessian.view((0, 0), (coefficients, coefficients)).clone_owned().cholesky()?;
        let mut slopes = Vec::new();
        for gap in coefficients..best.len() {
            let coefficient_steps = factor.solve(&minimum.hessian.column(gap).rows(0, coefficients)) * -DIFFERENCE_STEP;
            let mut step = coefficient_steps.resize_vertically(best.len(), 0.0);
            step[gap] = DIFFERENCE_STEP;
            let above = self.half_ln_determinant(penalties, &(&best + &step))?;
            let below = self.half_ln_determinant(penalties, &(&best - &step))?;
            slopes.push((above - below) / (2.0 * DIFFERENCE_STEP));
        }
        Some(slopes)
    }
}
