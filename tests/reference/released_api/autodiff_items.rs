//! The released items of `autodiff`.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Range, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use autodiff::{Adjoints, Array, Graph, Inputs, InstructionSet, Kernel, Options, Program, Value, simd};
use pulp::{Simd, WithSimd};

use super::pins::{AutoTraits, implements, signatures};
use crate::workspace::assert_close;

/// A kernel that doubles one number.
struct Double;

impl Kernel for Double {
    fn name(&self) -> &'static str {
        "double"
    }

    fn output_len(&self) -> usize {
        1
    }

    fn scratch_len(&self) -> usize {
        0
    }

    fn forward(&self, _: InstructionSet, inputs: &Inputs<'_>, output: &mut [f64], _: &mut [f64]) {
        output[0] = 2.0 * inputs.get(0)[0];
    }

    fn backward(&self, _: InstructionSet, _: &Inputs<'_>, _: &mut [f64], seed: &[f64], adjoints: &mut Adjoints<'_>) {
        if let Some(adjoint) = adjoints.get(0) {
            adjoint[0] += 2.0 * seed[0];
        }
    }
}

/// A caller's number, with exactly the operators that `Value` requires.
#[derive(Clone, Copy)]
struct Number(f64);

macro_rules! operators {
    ($($Trait:ident $method:ident),*) => {$(
        impl $Trait for Number {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.$method(other.0)
            }
        }

        impl $Trait<f64> for Number {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(other))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Number {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Value for Number {
    fn exp(self) -> Self {
        Self(Value::exp(self.0))
    }

    fn ln(self) -> Self {
        Self(Value::ln(self.0))
    }

    fn logistic(self) -> Self {
        Self(Value::logistic(self.0))
    }

    fn softplus(self) -> Self {
        Self(Value::softplus(self.0))
    }
}

/// The sum of the released SIMD functions at 1.
struct SumAtOne;

impl WithSimd for SumAtOne {
    type Output = f64;

    fn with_simd<S: Simd>(self, lanes: S) -> f64 {
        signatures! {
            simd::exp: fn(S, S::f64s) -> S::f64s;
            simd::ln: fn(S, S::f64s) -> S::f64s;
            simd::exprel: fn(S, S::f64s) -> S::f64s;
            simd::exprel_and_slope: fn(S, S::f64s) -> (S::f64s, S::f64s);
            simd::ln_gamma: fn(S, S::f64s) -> S::f64s;
            simd::ln_gamma_and_digamma: fn(S, S::f64s) -> (S::f64s, S::f64s);
        }
        let one = lanes.splat_f64s(1.0);
        let terms = [simd::exp(lanes, one), simd::ln(lanes, one), simd::exprel(lanes, one), simd::ln_gamma(lanes, one)];
        terms.into_iter().map(|term| lanes.reduce_max_f64s(term)).sum()
    }
}

fn pin_graph<'g, K: Kernel>(graph: &'g Graph) -> &'g Graph {
    implements!(Graph: Default + Send + Unpin);
    implements!(K: Send + Sync + 'static);
    signatures! {
        Graph::new: fn() -> Graph;
        Graph::input: fn(&Graph, usize) -> Array<'_>;
        Graph::constant: fn(&'g Graph, &[f64]) -> Array<'g>;
        Graph::scalar: fn(&Graph, f64) -> Array<'_>;
        Graph::concat: fn(&'g Graph, &[Array<'g>]) -> Array<'g>;
        Graph::total: fn(&'g Graph, &[Array<'g>]) -> Array<'g>;
        Graph::kernel: fn(&'g Graph, K, &[Array<'g>]) -> Array<'g>;
        Graph::compile: fn(&Graph, Array<'_>, &[Array<'_>]) -> Program;
        Graph::compile_with: fn(&Graph, Array<'_>, &[Array<'_>], Options) -> Program;
    }
    graph
}

/// Gives the array back with a shorter lifetime, which pins its variance.
fn pin_array<'short, 'g: 'short>(array: Array<'g>) -> Array<'short> {
    implements!(Array<'g>: Copy + Debug + Value + Unpin);
    signatures! {
        Array::graph: fn(Array<'g>) -> &'g Graph;
        Array::len: fn(Array<'g>) -> usize;
        Array::is_empty: fn(Array<'g>) -> bool;
        Array::exp: fn(Array<'g>) -> Array<'g>;
        Array::ln: fn(Array<'g>) -> Array<'g>;
        Array::sqrt: fn(Array<'g>) -> Array<'g>;
        Array::square: fn(Array<'g>) -> Array<'g>;
        Array::abs: fn(Array<'g>) -> Array<'g>;
        Array::logistic: fn(Array<'g>) -> Array<'g>;
        Array::softplus: fn(Array<'g>) -> Array<'g>;
        Array::ln_gamma: fn(Array<'g>) -> Array<'g>;
        Array::exprel: fn(Array<'g>) -> Array<'g>;
        Array::powf: fn(Array<'g>, Array<'g>) -> Array<'g>;
        Array::min: fn(Array<'g>, Array<'g>) -> Array<'g>;
        Array::max: fn(Array<'g>, Array<'g>) -> Array<'g>;
        Array::sum: fn(Array<'g>) -> Array<'g>;
        Array::dot: fn(Array<'g>, Array<'g>) -> Array<'g>;
        Array::at: fn(Array<'g>, usize) -> Array<'g>;
        Array::slice: fn(Array<'g>, Range<usize>) -> Array<'g>;
        Array::gather: fn(Array<'g>, &[usize]) -> Array<'g>;
        Array::linear: fn(Array<'g>, &[Vec<(usize, f64)>]) -> Array<'g>;
        Array::row_sums: fn(Array<'g>, usize) -> Array<'g>;
        Array::row_max: fn(Array<'g>, usize) -> Array<'g>;
        Array::row_cumsum: fn(Array<'g>, usize) -> Array<'g>;
        Array::repeat_each: fn(Array<'g>, usize) -> Array<'g>;
        Array::tile: fn(Array<'g>, usize) -> Array<'g>;
        Array::map_rows: fn(Array<'g>, usize, &[Vec<f64>], &[usize]) -> Array<'g>;
        Array::shift_in: fn(Array<'g>, Array<'g>) -> Array<'g>;
        Add::add: fn(f64, Array<'g>) -> Array<'g>;
        Sub::sub: fn(f64, Array<'g>) -> Array<'g>;
        Mul::mul: fn(f64, Array<'g>) -> Array<'g>;
        Div::div: fn(f64, Array<'g>) -> Array<'g>;
    }
    array
}

fn pin_program<Operation: WithSimd>() {
    implements!(Program: Clone + Debug + Send + Sync + Unpin);
    implements!(Options: Copy + Debug + Default + Eq + AutoTraits);
    implements!(InstructionSet: Copy + Debug + Eq + AutoTraits);
    signatures! {
        Options::plain: fn() -> Options;
        Program::inputs: fn(&Program) -> usize;
        Program::operations: fn(&Program) -> usize;
        Program::bytes: fn(&Program) -> usize;
        Program::value: fn(&mut Program, &[f64]) -> f64;
        Program::value_and_gradient: fn(&mut Program, &[f64], &mut [f64]) -> f64;
        Program::output: fn(&Program, usize) -> &[f64];
        Program::profile: fn(&mut Program, &[f64], usize) -> Vec<(String, usize, Duration)>;
        InstructionSet::best: fn() -> InstructionSet;
        InstructionSet::none: fn() -> InstructionSet;
        InstructionSet::available: fn() -> Vec<InstructionSet>;
        InstructionSet::name: fn(InstructionSet) -> &'static str;
        InstructionSet::dispatch: fn(InstructionSet, Operation) -> Operation::Output;
    }
}

fn pin_kernel_arguments<'a>(kernel: &'a dyn Kernel) -> &'a dyn Kernel {
    implements!(Inputs<'a>: Unpin + UnwindSafe + RefUnwindSafe);
    implements!(Adjoints<'a>: Unpin + RefUnwindSafe);
    signatures! {
        Inputs::get: fn(&Inputs<'a>, usize) -> &'a [f64];
    }
    let _: for<'lent> fn(&'lent mut Adjoints<'a>, usize) -> Option<&'lent mut [f64]> = Adjoints::get;
    kernel
}

/// Uses every operator and method that `Value` promises.
fn formula<X: Value>(x: X) -> X {
    let line = -((x + 1.0 - 3.0) * 2.0 / 4.0) + x * x / x - x;
    line.exp().ln() + x.logistic() + x.softplus()
}

#[test]
fn a_callers_kernel_gives_its_value_and_gradient() {
    let graph = Graph::default();
    pin_program::<SumAtOne>();
    assert_eq!(pin_kernel_arguments(&Double).name(), "double");

    let doubled = graph.kernel(Double, &[pin_array(pin_graph::<Double>(&graph).input(1))]);
    let Options { optimise, instructions } = Options::default();
    let mut program = graph.compile_with(doubled.square(), &[doubled], Options { optimise, instructions });
    let mut gradient = [0.0];
    assert_eq!(program.value_and_gradient(&[3.0], &mut gradient), 36.0);
    assert_eq!(gradient, [24.0]);
    assert_eq!(program.output(0), [6.0]);
}

#[test]
fn one_formula_runs_on_plain_numbers_on_arrays_and_on_a_callers_type() {
    let expected = 0.5 + 1.0 / (1.0 + (-1.0_f64).exp()) + 1.0_f64.exp().ln_1p();
    let graph = Graph::new();
    assert_close(formula(1.0), expected, 1e-14);
    assert_close(formula(Number(1.0)).0, expected, 1e-14);
    assert_close(graph.compile(formula(graph.input(1)), &[]).value(&[1.0]), expected, 1e-14);
}

#[test]
fn a_callers_simd_code_runs_on_every_instruction_set() {
    for instructions in InstructionSet::available() {
        assert_close(instructions.dispatch(SumAtOne), 2.0 * std::f64::consts::E - 1.0, 1e-13);
    }
}
