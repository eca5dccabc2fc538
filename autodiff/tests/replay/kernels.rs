//! A kernel written as another crate would write it.

use autodiff::{Adjoints, Array, Graph, Inputs, InstructionSet, Kernel, simd};
use pulp::{Simd, WithSimd};

use crate::judge::{check, lengths, numbers};

/// `a exp(b)`, for arrays of one length.
struct Growth(usize);

pub fn growth<'g>(a: Array<'g>, b: Array<'g>) -> Array<'g> {
    a.graph().kernel(Growth(a.len()), &[a, b])
}

struct Exponentials<'a>(&'a [f64], &'a mut [f64]);

impl WithSimd for Exponentials<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for (from, to) in self.0.chunks(S::F64_LANES).zip(self.1.chunks_mut(S::F64_LANES)) {
            simd.partial_store_f64s(to, simd::exp(simd, simd.partial_load_f64s(from)));
        }
    }
}

impl Kernel for Growth {
    fn name(&self) -> &'static str {
        "growth"
    }

    fn output_len(&self) -> usize {
        self.0
    }

    fn scratch_len(&self) -> usize {
        self.0
    }

    fn forward(&self, instructions: InstructionSet, inputs: &Inputs<'_>, output: &mut [f64], scratch: &mut [f64]) {
        instructions.dispatch(Exponentials(inputs.get(1), scratch));
        for (index, output) in output.iter_mut().enumerate() {
            *output = inputs.get(0)[index] * scratch[index];
        }
    }

    fn backward(
        &self,
        _: InstructionSet,
        inputs: &Inputs<'_>,
        scratch: &mut [f64],
        output_adjoint: &[f64],
        adjoints: &mut Adjoints<'_>,
    ) {
        for (index, passed) in output_adjoint.iter().zip(scratch).map(|(adjoint, exp)| adjoint * *exp).enumerate() {
            for (input, factor) in [1.0, inputs.get(0)[index]].into_iter().enumerate() {
                if let Some(adjoint) = adjoints.get(input) {
                    adjoint[index] += passed * factor;
                }
            }
        }
    }
}

fn plain(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b.exp()).collect()
}

#[test]
fn a_kernels_inputs_may_overlap_or_be_constant() {
    for n in lengths() {
        check(n, |x| growth(x, x), |x| plain(x, x));
        check(n + 1, |x| growth(x.slice(0..n), x.slice(1..n + 1)), |x| plain(&x[..n], &x[1..]));
        check(n, |x| growth(x.graph().constant(&numbers(n)), x), |x| plain(&numbers(n), x));
        check(n, |x| growth(growth(x, x), x), |x| plain(&plain(x, x), x));
    }
}

#[test]
fn a_kernel_of_constants_is_folded() {
    let graph = Graph::new();
    let mut program = graph.compile(growth(graph.scalar(2.0), graph.scalar(1.0)), &[]);
    assert_eq!(program.operations(), 0);
    assert_eq!(program.value(&[]), 2.0 * std::f64::consts::E);
}

#[test]
fn a_profile_names_kernels_and_counts_every_instruction() {
    let graph = Graph::new();
    let x = graph.input(5);
    let mut program = graph.compile(growth(x, x).sum(), &[]);
    let profile = program.profile(&numbers(5), 2);
    assert_eq!(profile.iter().filter(|kind| kind.0.ends_with("growth")).count(), 2);
    assert_eq!(profile.iter().map(|kind| kind.1).sum::<usize>(), program.operations());
}
