//! Functions of one number that the recorded operations lack.

use std::f64::consts::{SQRT_2, TAU};

use autodiff::{Adjoints, Array, Inputs, InstructionSet, Kernel};
use statrs::function::erf::erfc;

pub(super) fn tan(angles: Array<'_>) -> Array<'_> {
    apply(angles, |angle| (angle.tan(), angle.cos().powi(-2)))
}

/// The standard normal distribution function.
pub(super) fn normal_cdf(values: Array<'_>) -> Array<'_> {
    apply(values, |value| (0.5 * erfc(-value / SQRT_2), (-0.5 * value * value).exp() / TAU.sqrt()))
}

/// `function` gives a value and its slope.
fn apply(values: Array<'_>, function: fn(f64) -> (f64, f64)) -> Array<'_> {
    values.graph().kernel(Pointwise { len: values.len(), function }, &[values])
}

struct Pointwise {
    len: usize,
    function: fn(f64) -> (f64, f64),
}

impl Kernel for Pointwise {
    fn name(&self) -> &'static str {
        "pointwise"
    }

    fn output_len(&self) -> usize {
        self.len
    }

    fn scratch_len(&self) -> usize {
        self.len
    }

    fn forward(&self, _: InstructionSet, inputs: &Inputs<'_>, output: &mut [f64], slopes: &mut [f64]) {
        for ((value, slope), &input) in output.iter_mut().zip(slopes).zip(inputs.get(0)) {
            (*value, *slope) = (self.function)(input);
        }
    }

    fn backward(&self, _: InstructionSet, _: &Inputs<'_>, slopes: &mut [f64], seeds: &[f64], to: &mut Adjoints<'_>) {
        for ((adjoint, slope), seed) in to.get(0).into_iter().flatten().zip(slopes).zip(seeds) {
            *adjoint += *slope * seed;
        }
    }
}
