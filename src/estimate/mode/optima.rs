//! The optima of an objective: the one that the model's phases lead to, and any that other starts find.

use std::sync::atomic::{AtomicU64, Ordering};

use nalgebra::DVector;
use priors::Bounds;
use rayon::prelude::*;

use super::descent::{descend, follow};
use super::optimum::{ACCEPTED_GRADIENT, Optimum, SLIGHT_GAIN, is_known, is_new, keep};
use super::phases::{Phasing, holding, inside, search_in_phases, search_recorded_phases};
use super::starts::{Start, at_random, dispersed, off_the_bounds};
use crate::estimate::optimise::{Curvature, Optimiser, within_bounds};
use crate::model::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Space};
use crate::stock::{InputError, Stock};

/// The largest slope that Newton steps aim for.
pub const TOLERANCE: f64 = 1e-7;
const QUASI_NEWTON_ITERATIONS: usize = 500;
/// Added to each curvature of the best optimum as it steers other searches, which may be off its plateaus.
const STEERING_CURVATURE: f64 = 0.1;
/// So many of the lowest places where searches end are brought to convergence.
const MOST_POLISHED: usize = 3;
/// A search steps down from so many saddles at most.
const MOST_SADDLES: usize = 3;
/// Each lower optimum is a new centre for the starts, so many times at most.
const MOST_CENTRES: usize = 4;
/// While the starts about a centre find other optima, more are drawn at random, up to so many in all.
const MOST_RANDOM_STARTS: usize = 24;

/// How far a search for optima goes.
#[derive(Clone, Copy)]
pub struct Effort {
    /// So many starts are drawn at random at a time, beside those of a larger or smaller stock.
    pub random_starts: usize,
    /// No optimum is kept that lies further than this above the lowest.
    pub highest_kept: f64,
}

/// The search for a model's optima.
pub struct Optima<'a> {
    stock: &'a Stock,
    purpose: ObjectiveKind,
    coordinates: ParameterMap,
    effort: Effort,
    bounds: Vec<Bounds>,
    objective: Objective,
    gradients: AtomicU64,
}

impl<'a> Optima<'a> {
    pub fn new(stock: &'a Stock, purpose: ObjectiveKind, coordinates: ParameterMap, effort: Effort) -> Self {
        let objective = Objective::new(stock, &coordinates, purpose);
        let bounds = coordinates.bounds();
        Self { stock, purpose, coordinates, effort, bounds, objective, gradients: AtomicU64::new(0) }
    }

    /// A copy of what is minimised.
    pub fn objective(&self) -> Objective {
        self.objective.clone()
    }

    /// How many gradients its searches have taken.
    pub fn gradients(&self) -> u64 {
        self.gradients.load(Ordering::Relaxed)
    }

    pub fn point(&self, optimum: &Optimum) -> ParameterValues {
        self.coordinates.point(self.stock, optimum.position.as_slice())
    }

    /// The best optimum, and after it the others that have converged and lie near it in height. The search begins at
    /// `first`, and goes on from starts about the best so far. It gives nothing if the objective is not finite at `first`.
    pub fn find(&self, first: &ParameterValues) -> Vec<Optimum> {
        let (optimum, all_at_once) = rayon::join(|| self.polish(self.locate(first), &[]), || self.all_at_once());
        self.find_others(optimum, all_at_once)
    }

    /// The values that the model's phases lead to, and what [`Self::find`] gives from there. The coordinates must be
    /// those of [`Space::Bounded`].
    pub fn find_through_phases(&self) -> Result<(ParameterValues, Vec<Optimum>), InputError> {
        let through_phases = || {
            let (first, gradients) =
                search_recorded_phases(self.stock, self.purpose, Space::Bounded, Phasing::AsGiven, &self.objective)?;
            self.gradients.fetch_add(gradients, Ordering::Relaxed);
            Ok((self.polish(self.locate(&first), &[]), first))
        };
        let (phased, all_at_once) = rayon::join(through_phases, || self.all_at_once());
        phased.map(|(optimum, first)| (first, self.find_others(optimum, all_at_once)))
    }

    /// Goes on from the `first` optimum, and from where the search with all parameters at once ended.
    fn find_others(&self, first: Option<Optimum>, all_at_once: Option<DVector<f64>>) -> Vec<Optimum> {
        let mut found = Vec::from_iter(first);
        if found.is_empty() || self.bounds.is_empty() {
            return found;
        }
        let mut others = Vec::from_iter(all_at_once);
        if !found[0].converged {
            self.restart(&mut found, std::mem::take(&mut others));
        }
        for centre in 0..MOST_CENTRES {
            if !self.explore(&mut found, std::mem::take(&mut others), centre * MOST_RANDOM_STARTS) {
                break;
            }
        }
        let best = found.remove(0);
        found.retain(|other| other.converged && other.value < best.value + self.effort.highest_kept);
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
        let finish = |start: DVector<f64>| {
            let near = self.search(&start, self.bounds.clone(), |search| {
                search.quasi_newton(ACCEPTED_GRADIENT, QUASI_NEWTON_ITERATIONS);
            });
            self.polish(near?.position, &[])
        };
        let ends: Vec<Optimum> = starts.into_par_iter().filter_map(finish).collect();
        for end in ends {
            keep(found, end);
        }
    }

    /// Searches from `others`, and from starts about the best optimum, of which the random ones are numbered from
    /// `first_random`. Says whether it has found a lower optimum.
    ///
    /// An objective that has two optima often has more, so starts that find another are followed by further starts.
    fn explore(&self, found: &mut Vec<Optimum>, mut others: Vec<DVector<f64>>, first_random: usize) -> bool {
        let best = &found[0];
        let lowest = best.value;
        let centre = self.point(best);
        let mut objective = self.objective();
        let at_best = Optimiser::new(objective.program(), self.bounds.clone(), best.position.as_slice().to_vec());
        let curvature = at_best.curvature(&best.hessian, STEERING_CURVATURE);
        let mut starts = dispersed(self.stock, &centre);
        let converged = |found: &[Optimum]| found.iter().filter(|optimum| optimum.converged).count();
        for first in (first_random..first_random + MOST_RANDOM_STARTS).step_by(self.effort.random_starts) {
            let known = converged(found);
            starts.extend(at_random(self.stock, &centre, first..first + self.effort.random_starts));
            self.try_starts(found, std::mem::take(&mut starts), std::mem::take(&mut others), &curvature);
            if found[0].value < lowest - SLIGHT_GAIN {
                return true;
            }
            if converged(found) <= known {
                break;
            }
        }
        false
    }

    /// Searches from `starts` and from `others`, and keeps the optima that the lowest of those searches lead to.
    fn try_starts(
        &self,
        found: &mut Vec<Optimum>,
        starts: Vec<Start>,
        others: Vec<DVector<f64>>,
        curvature: &Curvature,
    ) {
        let followed = starts.par_iter().with_max_len(1).map(|start| self.followed(start, curvature));
        let from = |start| self.search(&start, self.bounds.clone(), |search| descend(search, curvature, found));
        let mut ends: Vec<End> = followed.chain(others).filter_map(from).collect();
        ends.sort_by(|first, second| first.value.total_cmp(&second.value));
        let mut polished = 0;
        for End { position, value } in ends {
            if polished < MOST_POLISHED && is_new(found, &position, value) {
                polished += 1;
                if let Some(optimum) = self.polish(position, found) {
                    keep(found, optimum);
                }
            }
        }
    }

    fn locate(&self, point: &ParameterValues) -> DVector<f64> {
        within_bounds(DVector::from_vec(self.coordinates.locate(self.stock, point)), &self.bounds)
    }

    fn all_at_once(&self) -> Option<DVector<f64>> {
        self.afresh(Space::Unconstrained, Phasing::AllAtOnce)
    }

    /// Where a search from the model's own starting values ends.
    fn afresh(&self, space: Space, phasing: Phasing) -> Option<DVector<f64>> {
        let (point, gradients) = search_in_phases(self.stock, self.purpose, space, phasing).ok()?;
        self.gradients.fetch_add(gradients, Ordering::Relaxed);
        Some(self.locate(&point))
    }

    /// Runs a search on a copy of the program, unless the objective is not finite at its start.
    fn search(&self, start: &DVector<f64>, bounds: Vec<Bounds>, run: impl FnOnce(&mut Optimiser<'_>)) -> Option<End> {
        let mut objective = self.objective();
        let mut search = Optimiser::new(objective.program(), bounds, start.as_slice().to_vec());
        let is_finite = search.is_finite();
        if is_finite {
            run(&mut search);
        }
        self.gradients.fetch_add(search.evaluations, Ordering::Relaxed);
        is_finite.then_some(End { position: search.position, value: search.value })
    }

    /// A start's position, once the other parameters have followed those that it has moved.
    fn followed(&self, start: &Start, curvature: &Curvature) -> DVector<f64> {
        let position = DVector::from_vec(inside(self.coordinates.locate(self.stock, &start.point), &self.bounds));
        let bounds = holding(&self.coordinates, position.as_slice(), |id| start.moved.contains(&id));
        self.search(&position, bounds, |search| follow(search, curvature)).map_or(position, |end| end.position)
    }

    /// Brings a search to convergence, if it can. It gives nothing if it comes to an optimum that has been `found`, or
    /// ends too far above the best of them.
    fn polish(&self, start: DVector<f64>, found: &[Optimum]) -> Option<Optimum> {
        let is_back = |search: &Optimiser<'_>| is_known(found, &search.position, search.value);
        let highest = found.first().map_or(f64::INFINITY, |best| best.value + self.effort.highest_kept);
        let mut optimum = None;
        self.search(&start, self.bounds.clone(), |search| {
            for saddles in 0..=MOST_SADDLES {
                search.newton_until(TOLERANCE, is_back);
                if is_back(search) || search.value > highest {
                    return;
                }
                let hessian = search.hessian();
                if saddles == MOST_SADDLES || !search.leave_saddle(&hessian) {
                    let converged = search.max_gradient() <= ACCEPTED_GRADIENT;
                    optimum =
                        Some(Optimum { position: search.position.clone(), value: search.value, converged, hessian });
                    return;
                }
            }
        });
        optimum
    }
}

/// Where a search stopped, which need not be an optimum.
struct End {
    position: DVector<f64>,
    value: f64,
}
