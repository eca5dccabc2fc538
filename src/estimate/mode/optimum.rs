//! Where a search ended, and whether another has come to the same place.

use nalgebra::{DMatrix, DVector};

/// A search whose largest slope is above this has not converged.
pub const ACCEPTED_GRADIENT: f64 = 1e-3;
/// An optimum this far above the lowest is not worth a search.
pub const REACH: f64 = 12.0;
/// Objectives that differ by less than this are as good as each other.
pub const SLIGHT_GAIN: f64 = 0.01;
/// The objectives of two points that belong to one optimum differ by less than this.
const SAME_VALUE: f64 = 0.25;
/// Two points that belong to one optimum lie closer than this, in standard deviations by its Hessian.
const SAME_PLACE: f64 = 1.0;
/// A lower objective counts only if it is lower by this much, so that rounding error never chooses the optimum.
const TIE: f64 = 1e-5;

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
            (true, false) => self.value < other.value + SLIGHT_GAIN,
            (false, true) => self.value < other.value - SLIGHT_GAIN,
            _ => self.value < other.value - TIE,
        }
    }
}

/// Whether a search has come to an optimum that has been `found`, and is no lower.
pub fn is_known(found: &[Optimum], position: &DVector<f64>, value: f64) -> bool {
    found.iter().any(|optimum| optimum.converged && value > optimum.value - TIE && optimum.holds(position, value))
}

/// Whether a search may have come to another optimum that counts. The best of those `found` comes first.
pub fn is_new(found: &[Optimum], position: &DVector<f64>, value: f64) -> bool {
    value < found[0].value + REACH && !is_known(found, position, value)
}

/// Adds an optimum unless it is known, and keeps the best first.
pub fn keep(found: &mut Vec<Optimum>, new: Optimum) {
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
