//! Age given length, as an ordered logistic regression on a penalised spline of length.

use std::collections::BTreeMap;

use autodiff::{Array, Graph, Program};
use nalgebra::{DMatrix, DVector};

use super::minimum::Minimum;
use super::spline::Spline;

/// Lengths are taken to the nearest of so many steps over their range, if more of them are distinct.
const MOST_LENGTHS: usize = 2000;
/// Of a faint prior on the line and the cuts, which stay finite even where length tells two ages apart without fail.
const FAINT_SD: f64 = 1000.0;
/// The smoothing parameter is sought on a grid of logarithms, and then in halving steps.
const LN_SMOOTHING: [i32; 2] = [-18, 10];
const GRID_STEP: usize = 2;
const HALVINGS: i32 = 5;
const MOST_TILTS: usize = 4;
const LEAST_GAIN: f64 = 1e-5;

pub(super) struct SmoothKey {
    spline: Spline,
    /// Those that any fish has.
    ages: Vec<usize>,
    /// The spline's coefficients, and then the logarithm of each gap between cuts. The first cut is at 0.
    position: Vec<f64>,
    pub degrees_of_freedom: f64,
    pub converged: bool,
}

/// Fish, counted by the places of their length and their age.
struct Counts {
    basis: Vec<Vec<f64>>,
    cells: BTreeMap<(usize, usize), f64>,
    ages: usize,
}

impl Counts {
    /// The objective has a slope of `tilt` added along the gaps.
    fn program(&self, penalties: &[f64], tilt: &[f64]) -> Program {
        let graph = Graph::new();
        let (coefficients, last) = (graph.input(penalties.len()), self.ages - 1);
        let ln_gaps = (last > 1).then(|| graph.input(last - 1));
        let gaps = ln_gaps.map(Array::exp);
        let cuts = graph.concat(&Vec::from_iter([graph.scalar(0.0)].into_iter().chain(gaps))).row_cumsum(last);
        let rows: Vec<Vec<_>> = self.basis.iter().map(|row| row.iter().copied().enumerate().collect()).collect();
        let latent = coefficients.linear(&rows);
        // The chance of an age is that of lying below one cut, times that of lying above the one before, times a part
        // that only their gap sets.
        let side = |sign: f64, cut: &dyn Fn(usize) -> Option<usize>| -> Array {
            let cells = self.cells.iter().filter_map(|(&(length, age), &count)| Some((length, cut(age)?, count)));
            let (lengths, places, counts): (Vec<_>, Vec<_>, Vec<_>) = cells.collect();
            (sign * (latent.gather(&lengths) - cuts.gather(&places))).softplus().dot(graph.constant(&counts))
        };
        let mut terms = vec![side(1.0, &|age| (age < last).then_some(age)), side(-1.0, &|age| age.checked_sub(1))];
        let of_age = |age: usize| self.cells.iter().filter(|own| own.0.1 == age).map(|own| own.1).sum();
        let between = graph.constant(&(1..last.max(2)).map(of_age).collect::<Vec<f64>>());
        terms.extend(
            gaps.map(|gaps| 0.5 * (gaps / FAINT_SD).square().sum() - (gaps * (-gaps).exprel()).ln().dot(between)),
        );
        terms.extend(ln_gaps.map(|own| own.dot(graph.constant(tilt))));
        terms.push(0.5 * coefficients.square().dot(graph.constant(penalties)));
        graph.compile(graph.total(&terms), &[])
    }

    /// Half the log determinant of the objective's curvature in the coefficients.
    fn volume(&self, penalties: &[f64], position: &DVector<f64>) -> Option<f64> {
        let (coefficients, ln_gaps) = position.as_slice().split_at(penalties.len());
        let cuts: Vec<f64> = (0..self.ages - 1).map(|cut| ln_gaps[..cut].iter().map(|own| own.exp()).sum()).collect();
        let basis = DMatrix::from_fn(self.basis.len(), penalties.len(), |row, column| self.basis[row][column]);
        let (latent, mut weighted) = (&basis * DVector::from_column_slice(coefficients), basis.clone());
        let mut weights = vec![0.0; latent.len()];
        for (&(length, age), count) in &self.cells {
            let beside = &cuts[age.saturating_sub(1)..cuts.len().min(age + 1)];
            weights[length] +=
                beside.iter().map(|cut| count / (2.0 + 2.0 * (latent[length] - cut).cosh())).sum::<f64>();
        }
        weighted.row_iter_mut().zip(weights).for_each(|(mut row, weight)| row *= weight);
        let curvature = basis.tr_mul(&weighted) + DMatrix::from_diagonal(&DVector::from_column_slice(penalties));
        Some(0.5 * curvature.cholesky()?.ln_determinant())
    }

    /// The volume's slope along each gap, as the coefficients follow their best values.
    fn tilt(&self, penalties: &[f64], minimum: &Minimum) -> Option<Vec<f64>> {
        const STEP: f64 = 1e-4;
        let (count, at) = (penalties.len(), DVector::from_column_slice(&minimum.position));
        let factor = minimum.hessian.view((0, 0), (count, count)).clone_owned().cholesky()?;
        let slope = |gap: usize| {
            let mut step =
                (factor.solve(&minimum.hessian.column(gap).rows(0, count)) * -STEP).resize_vertically(at.len(), 0.0);
            step[gap] = STEP;
            Some((self.volume(penalties, &(&at + &step))? - self.volume(penalties, &(&at - &step))?) / (2.0 * STEP))
        };
        (count..at.len()).map(slope).collect()
    }
}

/// A fit at one amount of smoothing.
struct Trial {
    ln_smoothing: f64,
    minimum: Minimum,
    /// Minus the log of the restricted likelihood, by Laplace's approximation.
    score: f64,
    degrees_of_freedom: f64,
}

impl Trial {
    /// The gaps belong to the restricted likelihood too. Its volume term reaches them as a slope, renewed while that pays.
    fn new(counts: &Counts, spline: &Spline, ln_smoothing: f64, start: &[f64]) -> Self {
        let curved = spline.penalties.iter().map(|own| own * ln_smoothing.exp());
        let penalties: Vec<f64> = [FAINT_SD.powi(-2); 2].into_iter().chain(curved).collect();
        let mut best = Self::tilted(counts, &penalties, ln_smoothing, &vec![0.0; counts.ages - 2], start);
        for _ in 0..MOST_TILTS {
            let Some(tilt) = counts.tilt(&penalties, &best.minimum) else { break };
            let next = Self::tilted(counts, &penalties, ln_smoothing, &tilt, &best.minimum.position);
            if next.score > best.score - LEAST_GAIN || next.score.is_infinite() {
                break;
            }
            best = next;
        }
        best
    }

    fn tilted(counts: &Counts, penalties: &[f64], ln_smoothing: f64, tilt: &[f64], start: &[f64]) -> Self {
        let (minimum, count) =
            (Minimum::unbounded(&mut counts.program(penalties, tilt), start.to_vec()), penalties.len());
        let added: f64 = tilt.iter().zip(&minimum.position[count..]).map(|(slope, own)| slope * own).sum();
        let own: DMatrix<f64> = minimum.hessian.view((0, 0), (count, count)).into();
        let found = own.cholesky().filter(|_| minimum.converged).map(|factor| {
            let shrunk: f64 =
                factor.inverse().diagonal().iter().zip(penalties).map(|(variance, own)| variance * own).sum();
            let volume = factor.ln_determinant() - (count - 2) as f64 * ln_smoothing;
            (minimum.value - added + 0.5 * volume, count as f64 - 1.0 - shrunk)
        });
        let (score, degrees_of_freedom) = found.unwrap_or((f64::INFINITY, f64::NAN));
        Self { ln_smoothing, minimum, score, degrees_of_freedom }
    }
}

fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}

impl SmoothKey {
    /// From each fish's length and age. Absent with fewer than two ages or three lengths.
    pub fn fit(fish: &[(f64, usize)]) -> Option<Self> {
        let exact = distinct(fish.iter().map(|own| own.0));
        let (lowest, step) = (*exact.first()?, (exact.last()? - exact.first()?) / MOST_LENGTHS as f64);
        let near = |length: f64| {
            if exact.len() > MOST_LENGTHS { lowest + ((length - lowest) / step).round() * step } else { length }
        };
        let lengths = distinct(exact.iter().copied().map(near));
        let ages = Vec::from_iter(std::collections::BTreeSet::from_iter(fish.iter().map(|own| own.1)));
        let spline = (ages.len() > 1 && lengths.len() > 2).then(|| Spline::new(&lengths))?;
        let mut counts = Counts {
            basis: lengths.iter().map(|&own| spline.basis(own)).collect(),
            cells: BTreeMap::new(),
            ages: ages.len(),
        };
        for &(length, age) in fish {
            let cell = (lengths.partition_point(|&own| own < near(length)), ages.partition_point(|&own| own < age));
            *counts.cells.entry(cell).or_default() += 1.0;
        }

        let mut start = vec![0.0; spline.penalties.len() + ages.len()];
        let grid = (LN_SMOOTHING[0]..=LN_SMOOTHING[1]).rev().step_by(GRID_STEP).map(|ln_smoothing| {
            let trial = Trial::new(&counts, &spline, ln_smoothing.into(), &start);
            start.clone_from(&trial.minimum.position);
            trial
        });
        let by_score = |a: &Trial, b: &Trial| a.score.total_cmp(&b.score);
        let mut best = grid.min_by(by_score)?;
        for step in (1..=HALVINGS).map(|halving| GRID_STEP as f64 * 0.5_f64.powi(halving)) {
            let [below, above] =
                [-step, step].map(|own| Trial::new(&counts, &spline, best.ln_smoothing + own, &best.minimum.position));
            best = [best, below, above].into_iter().min_by(by_score)?;
        }
        let Trial { minimum, score, degrees_of_freedom, .. } = best;
        Some(Self { spline, ages, position: minimum.position, degrees_of_freedom, converged: score.is_finite() })
    }

    /// From age 0.
    pub fn shares(&self, length: f64, plus_age: usize) -> Vec<f64> {
        let basis = self.spline.basis(length);
        let (coefficients, ln_gaps) = self.position.split_at(basis.len());
        let mut above: f64 = basis.iter().zip(coefficients).map(|(own, coefficient)| own * coefficient).sum();
        let (mut shares, mut younger) = (vec![0.0; plus_age + 1], 0.0);
        for (place, &age) in self.ages.iter().enumerate() {
            let up_to = if place + 1 == self.ages.len() { 1.0 } else { 1.0 / (1.0 + above.exp()) };
            (shares[age], younger) = (up_to - younger, up_to);
            above -= ln_gaps.get(place).map_or(0.0, |own| own.exp());
        }
        shares
    }
}
