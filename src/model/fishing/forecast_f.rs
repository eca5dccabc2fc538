//! Fishing mortality from catch by the secant method, as in the forecast of Stock Synthesis v3.30.24.2.

use autodiff::Array;

use super::hybrid_f::{CatchEquation, Target};

/// Steps that scale each F by its target over its catch.
const PROPORTIONAL_STEPS: usize = 2;
/// The secant steps that follow them.
const SECANT_STEPS: usize = 6;
/// Added to both catches in a proportional step.
const CUSHION: f64 = 1.0;
/// Added to the change in catch, which is 0 once F has settled.
const GUARD: f64 = 1e-6;

pub struct Solution<'g> {
    /// For each target.
    pub apical_f: Array<'g>,
    /// The total mortality at age from which the last step set out.
    pub mortality: Array<'g>,
}

/// With C the catch at F, C* the target, and F' and C' those of the step before, each step sets
///
/// `F = F (C* + 1) / (C + 1)` at first, and then `F = F' + (F - F') (C* - C') / (C - C')`
///
/// under the ceiling on F. `other_mortality` is that from all other causes.
pub fn solve<'g>(
    equation: CatchEquation,
    numbers: Array<'g>,
    other_mortality: Array<'g>,
    targets: &[Target<'g>],
    starting_f: Array<'g>,
) -> Solution<'g> {
    let wanted = Target::catches(targets);
    let mut apical_f = starting_f;
    let mut mortality = other_mortality;
    let mut previous_f = starting_f;
    let mut previous_catches = wanted;
    for step in 0..PROPORTIONAL_STEPS + SECANT_STEPS {
        mortality = other_mortality + Target::fishing(targets, apical_f);
        let catches = apical_f * Target::vulnerable(targets, equation.fish_years(numbers, mortality));
        let next_f = if step < PROPORTIONAL_STEPS {
            apical_f * (wanted + CUSHION) / (catches + CUSHION)
        } else {
            previous_f + (apical_f - previous_f) * (wanted - previous_catches) / (catches - previous_catches + GUARD)
        };
        previous_f = apical_f;
        previous_catches = catches;
        apical_f = equation.limit(next_f);
    }
    Solution { apical_f, mortality }
}
