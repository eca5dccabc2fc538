//! What a quasi-Newton search knows of the inverse Hessian: a first guess, and the past steps that correct it.

use std::collections::VecDeque;

use nalgebra::DVector;

use super::Curvature;
use super::cholesky::{add_multiple, dot};
use super::curvature::Restricted;

/// How many past steps shape the next.
const SECANTS: usize = 60;
/// With nothing to go by, the coordinate with the largest slope moves this far.
const FIRST_STEP: f64 = 0.1;
/// Added to each curvature of a distant point, since a coordinate that is flat there need not be flat here.
const DISTANT_CURVATURE: f64 = 1.0;
/// One step leaves at least this share of a coordinate's curvature, which keeps it positive through rounding errors.
const LEAST_SHARE_KEPT: f64 = 1e-8;

/// What a search knows of the curvature as it begins.
#[derive(Clone, Copy)]
pub enum Preconditioner<'a> {
    None,
    /// That of a distant point, of which only the scale of each coordinate still holds.
    Distant(&'a Curvature),
    /// That of a nearby point, which saves most of the steps.
    Near(&'a Curvature),
}

/// A past step `s`, and the change `y` in the gradient over it.
struct Secant {
    step: DVector<f64>,
    change: DVector<f64>,
    /// `s . y`
    curvature: f64,
}

/// The inverse Hessian that the past steps correct.
enum Guess<'a> {
    None,
    /// A variance for each coordinate, which every step refines.
    Diagonal(DVector<f64>),
    /// The inverse of a curvature, times the factor that suits the last step (Oren and Spedicato 1976).
    Full(Restricted<'a>, f64),
}

pub(super) struct Memory<'a> {
    guess: Guess<'a>,
    /// The newest comes first.
    secants: VecDeque<Secant>,
}

impl<'a> Memory<'a> {
    pub fn new(preconditioner: Preconditioner<'a>) -> Self {
        let guess = match preconditioner {
            Preconditioner::None => Guess::None,
            Preconditioner::Distant(curvature) => {
                Guess::Diagonal(curvature.diagonal().map(|curvature| 1.0 / (curvature + DISTANT_CURVATURE)))
            }
            Preconditioner::Near(curvature) => Guess::Full(Restricted::new(curvature), 1.0),
        };
        Self { guess, secants: VecDeque::new() }
    }

    /// Forgets what the steps have taught, and says whether there was anything to forget.
    pub fn forget(&mut self) -> bool {
        let had_learnt = !self.secants.is_empty() || matches!(self.guess, Guess::Diagonal(_));
        self.secants.clear();
        match &mut self.guess {
            Guess::Full(_, factor) => *factor = 1.0,
            guess => *guess = Guess::None,
        }
        had_learnt
    }

    /// Learns from a step and the change in the gradient over it, unless the objective bends down along it.
    pub fn learn(&mut self, step: DVector<f64>, change: DVector<f64>) {
        let secant = Secant { curvature: step.dot(&change), step, change };
        if secant.curvature <= 1e-10 * secant.step.norm() * secant.change.norm() {
            return;
        }
        match &mut self.guess {
            Guess::None => {
                let variance = secant.curvature / secant.change.norm_squared();
                self.guess = Guess::Diagonal(DVector::repeat(secant.step.len(), variance));
            }
            Guess::Diagonal(variances) => refine(variances, &secant),
            Guess::Full(inverse, factor) => *factor = secant.curvature / inverse.whiten(&secant.change).norm_squared(),
        }
        self.secants.truncate(SECANTS - 1);
        self.secants.push_front(secant);
    }

    /// The inverse Hessian of the coordinates that are not `held`, times their gradient: the two-loop recursion of
    /// Nocedal (1980).
    pub fn solve(&mut self, mut vector: DVector<f64>, held: &[usize]) -> DVector<f64> {
        let mut weights = Vec::with_capacity(self.secants.len());
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for secant in &self.secants {
                    let weight = dot(secant.step.as_slice(), vector.as_slice()) / secant.curvature;
                    add_multiple(vector.as_mut_slice(), -weight, secant.change.as_slice());
                    weights.push(weight);
                }
            },
        );
        vector = match &mut self.guess {
            Guess::None => &vector * (FIRST_STEP / vector.amax()),
            Guess::Diagonal(variances) => vector.component_mul(variances),
            Guess::Full(inverse, factor) => {
                inverse.hold(held);
                inverse.solve(&vector) * *factor
            }
        };
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (secant, weight) in self.secants.iter().zip(weights).rev() {
                    let correction = weight - dot(secant.change.as_slice(), vector.as_slice()) / secant.curvature;
                    add_multiple(vector.as_mut_slice(), correction, secant.step.as_slice());
                }
            },
        );
        vector
    }
}

/// The diagonal of a BFGS update, after the variances `d` are scaled to suit the step (Gilbert and Lemaréchal 1989):
///
/// `1 / new d = (y' D y / s' y) (1 - s^2 / (d s' D^-1 s)) / d + y^2 / s' y`
///
/// The curvatures of an assessment's parameters differ by a factor of a million or more. Learning them saves most steps.
fn refine(variances: &mut DVector<f64>, secant: &Secant) {
    let Secant { step, change, curvature } = secant;
    let rescaling = change.dot(&change.component_mul(variances)) / curvature;
    let squared_length = step.dot(&step.component_div(variances));
    for ((variance, step), change) in variances.iter_mut().zip(step).zip(change) {
        let share_kept = (1.0 - step * step / (*variance * squared_length)).max(LEAST_SHARE_KEPT);
        *variance = 1.0 / (rescaling * share_kept / *variance + change * change / curvature);
    }
}
