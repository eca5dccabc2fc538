//! Fishing mortality from catch by the secant method, starting from given rates.

use autodiff::Array;

use super::hybrid_f::{CatchEquation, Target};

/// Steps that scale each rate by its target over its catch, and the secant steps that follow them.
const PROPORTIONAL_STEPS: usize = 2;
const SECANT_STEPS: usize = 6;
/// Added to both catches in a proportional step.
const CUSHION: f64 = 1.0;
/// Added to the change in catch, which is 0 once the rates have settled.
const GUARD: f64 = 1e-6;

/// The rates, and the total mortality from which the last step set out. `other` is the mortality from other causes.
pub fn solve<'g>(
    equation: CatchEquation,
    numbers: Array<'g>,
    other: Array<'g>,
    targets: &[Target<'g>],
    start: Array<'g>,
) -> (Array<'g>, Array<'g>) {
    let wanted = Target::catches(targets);
    let (mut rates, mut mortality, mut before) = (start, other, (start, wanted));
    for step in 0..PROPORTIONAL_STEPS + SECANT_STEPS {
        mortality = other + Target::fishing(targets, rates);
        let catches = rates * Target::vulnerable(targets, equation.fish_years(numbers, mortality));
        let (rates_before, catches_before) = std::mem::replace(&mut before, (rates, catches));
        rates = equation.limit(if step < PROPORTIONAL_STEPS {
            rates * (wanted + CUSHION) / (catches + CUSHION)
        } else {
            rates_before + (rates - rates_before) * (wanted - catches_before) / (catches - catches_before + GUARD)
        });
    }
    (rates, mortality)
}
