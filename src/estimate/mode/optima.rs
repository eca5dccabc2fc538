//! The optima of an objective: the one that the model's phases lead to, and any that other starts find.

use std::sync::atomic::{AtomicU64, Ordering};

use autodiff::Program;
use nalgebra::{DMatrix, DVector};
use priors::Bounds;
use rayon::prelude::*;

use super::phases::{Phasing, inside, search_in_phases};
use super::starts::{Start, dispersed, off_the_bounds};
use crate::estimate::optimise::{Curvature, Optimiser, within_bounds};
use crate::model::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Space};
use crate::stock::Stock;

/// The largest slope that Newton steps aim for.
pub const TOLERANCE: f64 = 1e-7;
/// A search whose largest slope is above this has not converged.
pub const ACCEPTED_GRADIENT: f64 = 1e-3;
const QUASI_NEWTON_ITERATIONS: usize = 1500;
/// An optimum this far above the lowest has no weight beside it, even if it is far wider.
const HIGHEST_KEPT: f64 = 12.0;
/// The objectives of two points that belong to one optimum differ by less than this.
const SAME_VALUE: f64 = 0.25;
/// Two points that belong to one optimum lie closer than this, in standard deviations by its Hessian.
const SAME_PLACE: f64 = 1.0;
/// A lower objective counts only if it is lower by this much, so that rounding error never chooses the optimum.
const TIE: f64 = 1e-5;
/// The moved parameters of a start are held for this many steps, while the others follow them. Freed at once, they
/// would step straight back.
const HELD_STEPS: usize = 25;
/// The progress of a search from a start is judged after each span of this many steps.
const JUDGED_STEPS: usize = 20;
/// A search from a start ends after this many steps.
const MOST_STEPS: usize = 400;
/// A search is given up if, at its present pace, it needs over this many more spans to come near the lowest optimum.
const PATIENCE: f64 = 8.0;
/// A search has stalled if a span of steps gains less than this.
const STALLED_GAIN: f64 = 0.01;
/// So many of the lowest places where searches end are brought to convergence.
const MOST_POLISHED: usize = 3;
/// A search steps down from so many saddles at most.
const MOST_SADDLES: usize = 3;
/// Each lower optimum is a new centre for the starts, so many times at most.
const MOST_ROUNDS: usize = 4;

/// Where a search ended.
pub struct Optimum {
    pub position: DVector<f64>,
    pub value: f64,
    pub converged: bool,
    pub hessian: DMatrix<f64>,
}

impl Optimum {
    /// Whether a search has come to this optimum.
    fn holds(&self, position: &DVector<f64>, value: f64) -> bool {
        (value - self.value).abs() < SAME_VALUE && {
            let offset = position - &self.position;
            offset.dot(&(&self.hessian * &offset)) < SAME_PLACE.powi(2)
        }
    }

    /// One that has converged is better than one that is a hair lower and has not.
    fn is_better_than(&self, other: &Self) -> bool {
        match (self.converged, other.converged) {
            (true, false) => self.value < other.value + STALLED_GAIN,
            (false, true) => self.value < other.value - STALLED_GAIN,
            _ => self.value < other.value - TIE,
        }
    }
}

/// The search for a model's optima.
pub struct Optima<'a> {
    stock: &'a Stock,
    purpose: ObjectiveKind,
    coordinates: ParameterMap,
    bounds: Vec<Bounds>,
    program: Program,
    gradients: AtomicU64,
}

impl<'a> Optima<'a> {
    pub fn new(stock: &'a Stock, purpose: ObjectiveKind, coordinates: ParameterMap) -> Self {
        let program = Objective::new(stock, &coordinates, purpose).program().clone();
        Self { stock, purpose, bounds: coordinates.bounds(), coordinates, program, gradients: AtomicU64::new(0) }
    }

    /// How many gradients its searches have taken.
    pub fn gradients(&self) -> u64 {
        self.gradients.load(Ordering::Relaxed)
    }

    pub fn point(&self, optimum: &Optimum) -> ParameterValues {
        self.coordinates.point(self.stock, optimum.position.as_slice())
    }

    /// The best optimum, and after it the others that have converged and lie near it in height. The search begins at
    /// `first`, and goes on from starts about the best so far, of which `random` are drawn at random. It gives nothing
    /// if the objective is not finite at `first`.
    pub fn find(&self, first: &ParameterValues, random: usize) -> Vec<Optimum> {
        let (phased, all_at_once) =
            rayon::join(|| self.polish(self.locate(first)), || self.afresh(Space::Unconstrained, Phasing::AllAtOnce));
        let mut found = Vec::from_iter(phased);
        if found.is_empty() || self.bounds.is_empty() {
            return found;
        }
        let mut others = Vec::from_iter(all_at_once);
        if !found[0].converged {
            self.restart(&mut found, std::mem::take(&mut others));
        }
        for _ in 0..MOST_ROUNDS {
            let lowest = found[0].value;
            self.explore(&mut found, std::mem::take(&mut others), random);
            if found[0].value > lowest - STALLED_GAIN {
                break;
            }
        }
        let best = found.remove(0);
        found.retain(|other| other.converged && other.value < best.value + HIGHEST_KEPT);
        found.sort_by(|first, second| first.value.total_cmp(&second.value));
        found.insert(0, best);
        found
    }

    /// After a stall: from the other ways through the phases, and from the stall itself with its values taken off their
    /// bounds.
    fn restart(&self, found: &mut Vec<Optimum>, mut starts: Vec<DVector<f64>>) {
        let ways = [(Space::Unconstrained, Phasing::AsGiven), (Space::Bounded, Phasing::AllAtOnce)];
        starts.par_extend(ways.into_par_iter().filter_map(|(space, phasing)| self.afresh(space, phasing)));
        starts.extend(off_the_bounds(self.stock, &self.point(&found[0])).map(|start| self.locate(&start.point)));
        let ends: Vec<Optimum> = starts.into_par_iter().filter_map(|start| self.polish(start)).collect();
        for end in ends {
            keep(found, end);
        }
    }

    /// Searches from `others`, and from starts about the best optimum.
    fn explore(&self, found: &mut Vec<Optimum>, others: Vec<DVector<f64>>, random: usize) {
        let best = &found[0];
        let mut program = self.program.clone();
        let at_best = Optimiser::new(&mut program, self.bounds.clone(), best.position.as_slice().to_vec());
        let Some(curvature) = at_best.curvatures(&best.hessian).next() else { return };
        let starts = dispersed(self.stock, &self.point(best), random);
        let followed = starts.par_iter().with_max_len(1).map(|start| self.follow(start, &curvature));
        let mut ends: Vec<(DVector<f64>, f64)> =
            followed.chain(others).filter_map(|start| self.descend(start, &curvature, found)).collect();
        ends.sort_by(|(_, first), (_, second)| first.total_cmp(second));
        let mut polished = 0;
        for (position, value) in ends {
            if polished < MOST_POLISHED && is_new(found, &position, value) {
                polished += 1;
                if let Some(end) = self.polish(position) {
                    keep(found, end);
                }
            }
        }
    }

    fn locate(&self, point: &ParameterValues) -> DVector<f64> {
        within_bounds(DVector::from_vec(self.coordinates.locate(self.stock, point)), &self.bounds)
    }

    /// Where a search from the model's own starting values ends.
    fn afresh(&self, space: Space, phasing: Phasing) -> Option<DVector<f64>> {
        let (point, gradients) = search_in_phases(self.stock, self.purpose, space, phasing).ok()?;
        self.gradients.fetch_add(gradients, Ordering::Relaxed);
        Some(self.locate(&point))
    }

    /// Runs a search on a copy of the program, unless the objective is not finite at its start.
    fn search<T>(
        &self,
        start: &DVector<f64>,
        bounds: Vec<Bounds>,
        run: impl FnOnce(&mut Optimiser<'_>) -> T,
    ) -> Option<T> {
        let mut program = self.program.clone();
        let mut search = Optimiser::new(&mut program, bounds, start.as_slice().to_vec());
        let result = search.is_finite().then(|| run(&mut search));
        self.gradients.fetch_add(search.evaluations, Ordering::Relaxed);
        result
    }

    /// Lets the other parameters follow those that a start has moved.
    fn follow(&self, start: &Start, curvature: &Curvature) -> DVector<f64> {
        let position = DVector::from_vec(inside(self.coordinates.locate(self.stock, &start.point), &self.bounds));
        let mut bounds = self.bounds.clone();
        for (place, (id, _)) in self.coordinates.owners().into_iter().enumerate() {
            if start.moved.contains(&id) {
                bounds[place] = Bounds { lower: position[place], upper: position[place] };
            }
        }
        let followed = self.search(&position, bounds, |search| {
            search.descend(Some(curvature), ACCEPTED_GRADIENT, |step, _| step >= HELD_STEPS);
            search.position.clone()
        });
        followed.unwrap_or(position)
    }

    /// Where a search from `start` ends, with its objective, if that may be a new optimum.
    fn descend(&self, start: DVector<f64>, curvature: &Curvature, found: &[Optimum]) -> Option<(DVector<f64>, f64)> {
        let reach = found[0].value + HIGHEST_KEPT;
        let mut earlier = f64::INFINITY;
        let is_done = |step: usize, search: &Optimiser<'_>| {
            if step.is_multiple_of(JUDGED_STEPS) {
                let gain = std::mem::replace(&mut earlier, search.value) - search.value;
                if step >= MOST_STEPS || gain < STALLED_GAIN || PATIENCE * gain < search.value - reach {
                    return true;
                }
            }
            is_known(found, &search.position, search.value)
        };
        let end = self.search(&start, self.bounds.clone(), |search| {
            search.descend(Some(curvature), ACCEPTED_GRADIENT, is_done);
            (search.position.clone(), search.value)
        });
        end.filter(|(position, value)| is_new(found, position, *value))
    }

    /// Brings a search to convergence, if it can.
    fn polish(&self, start: DVector<f64>) -> Option<Optimum> {
        self.search(&start, self.bounds.clone(), |search| {
            search.quasi_newton(ACCEPTED_GRADIENT, QUASI_NEWTON_ITERATIONS);
            search.newton(TOLERANCE);
            let mut hessian = search.hessian();
            for _ in 0..MOST_SADDLES {
                if !search.leave_saddle(&hessian) {
                    break;
                }
                search.newton(TOLERANCE);
                hessian = search.hessian();
            }
            let converged = search.max_gradient() <= ACCEPTED_GRADIENT;
            Optimum { hessian, position: search.position.clone(), value: search.value, converged }
        })
    }
}

fn is_known(found: &[Optimum], position: &DVector<f64>, value: f64) -> bool {
    found.iter().any(|optimum| optimum.converged && value > optimum.value - TIE && optimum.holds(position, value))
}

fn is_new(found: &[Optimum], position: &DVector<f64>, value: f64) -> bool {
    value < found[0].value + HIGHEST_KEPT && !is_known(found, position, value)
}

/// Adds an optimum unless it is known, and keeps the best first.
fn keep(found: &mut Vec<Optimum>, new: Optimum) {
    let place = found.iter().position(|known| known.holds(&new.position, new.value)).unwrap_or(found.len());
    match found.get_mut(place) {
        Some(known) if new.is_better_than(known) => *known = new,
        Some(_) => return,
        None => found.push(new),
    }
    if found[place].is_better_than(&found[0]) {
        found.swap(0, place);
    }
}
