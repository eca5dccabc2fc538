//! The kernel against its plain twin and against finite differences, on every SIMD path.

use autodiff::{Graph, InstructionSet, Options, Program};

use super::{CatchEquation, Target};

#[derive(Clone, Copy, Debug)]
struct Case {
    ages: usize,
    fleets: usize,
    refinements: usize,
    /// Roughly the share of the stock that the catches ask for.
    pressure: f64,
    /// Multiplies the numbers and the catches. Only in a large stock are the guards small enough for Newton's method.
    units: f64,
    /// The apical F of a fleet that fishes beside the targets, if there is one.
    given: Option<f64>,
}

impl Case {
    fn all() -> Vec<Self> {
        let mut cases = Vec::new();
        for (ages, fleets) in [(3, 1), (8, 2), (11, 3), (21, 1), (14, 4), (6, 7), (18, 3), (5, 5)] {
            for refinements in [0, 1, 4, 30] {
                for units in [1.0, 1e6] {
                    for pressure in [0.001, 0.1, 0.2, 0.35, 0.5, 3.0] {
                        cases.push(Self { ages, fleets, refinements, pressure, units, given: None });
                    }
                    // Each takes `Z t` into the reach of another length of polynomial, and the last beyond them all.
                    for given in [0.01, 1.0, 3.0, 8.0] {
                        cases.push(Self { ages, fleets, refinements, pressure: 0.05, units, given: Some(given) });
                    }
                }
            }
        }
        cases
    }

    fn inputs(self) -> Vec<f64> {
        let by_age = |value: &dyn Fn(f64) -> f64| (0..self.ages).map(|age| value(age as f64)).collect::<Vec<_>>();
        let mut inputs = by_age(&|age| 5.0 + (age * 1.7).sin());
        inputs.extend(by_age(&|age| 0.2 + 0.4 / (1.0 + age)));
        for fleet in (0..self.fleets).map(|fleet| fleet as f64) {
            inputs.push(self.pressure * 3.0 * self.ages as f64 / self.fleets as f64);
            inputs.extend(by_age(&|age| 0.6 + 0.3 * (age + 2.0 * fleet).cos()));
            inputs.extend(by_age(&|age| 1.0 + 0.2 * (0.5 * age + fleet).sin()));
        }
        inputs
    }

    /// A program whose value is a weighted sum of every output, or else the first apical F.
    fn program(self, fused: bool, instructions: InstructionSet, f_only: bool) -> Program {
        let graph = Graph::new();
        let numbers = graph.input(self.ages) * self.units;
        let other = graph.input(self.ages);
        let target = |_| {
            let catch = graph.input(1) * self.units;
            let selectivity = graph.input(self.ages);
            Target { catch, selectivity, yields: selectivity * graph.input(self.ages) }
        };
        let targets: Vec<Target> = (0..self.fleets).map(target).collect();
        let equation = CatchEquation { duration: 0.5, max_rate: 1.5, refinements: self.refinements };
        let given = self.given.map(|apical_f| targets[0].yields * apical_f);
        let fished = match given {
            _ if fused => equation.fused(numbers, other, given, &targets),
            Some(given) => equation.beside(numbers, other, given, graph.scalar(1.0), &targets),
            None => equation.plain(numbers, other, &targets),
        };
        let amounts = graph.concat(&[fished.catches, fished.survivors, fished.fish_years]) / self.units;
        let all = graph.concat(&[fished.apical_f, fished.mortality, amounts]);
        let weights: Vec<f64> = (0..all.len()).map(|place| (1.3 * place as f64).cos()).collect();
        let value = if f_only { all.at(0) } else { all.dot(graph.constant(&weights)) };
        graph.compile_with(value, &[], Options { optimise: true, instructions })
    }
}

fn value_and_gradient(program: &mut Program, inputs: &[f64]) -> (f64, Vec<f64>) {
    let mut gradient = vec![0.0; inputs.len()];
    (program.value_and_gradient(inputs, &mut gradient), gradient)
}

fn assert_agrees_with_plain(case: Case, inputs: &[f64]) {
    let (expected, slopes) = value_and_gradient(&mut case.program(false, InstructionSet::none(), false), inputs);
    for instructions in InstructionSet::available() {
        let name = instructions.name();
        let (value, gradient) = value_and_gradient(&mut case.program(true, instructions, false), inputs);
        assert!((value - expected).abs() < 1e-8, "{case:?} {name}: {value} against {expected}");
        for (found, expected) in gradient.iter().zip(&slopes) {
            let tolerance = 1e-8 * (1.0 + expected.abs());
            assert!((found - expected).abs() < tolerance, "{case:?} {name}: {found} against {expected}");
        }
    }
}

#[test]
fn the_kernel_agrees_with_its_plain_twin_converged_or_not_and_at_the_ceiling() {
    for case in Case::all() {
        assert_agrees_with_plain(case, &case.inputs());
    }
}

#[test]
fn the_kernel_agrees_with_its_plain_twin_where_a_catch_is_zero() {
    for case in Case::all().into_iter().filter(|case| case.fleets > 1) {
        let mut inputs = case.inputs();
        inputs[2 * case.ages] = 0.0;
        assert_agrees_with_plain(case, &inputs);
    }
}

#[test]
fn a_result_does_not_depend_on_what_ran_before() {
    let spoiler = Case { ages: 40, fleets: 9, refinements: 2, pressure: f64::NAN, units: 1.0, given: Some(1.0) };
    let mut spoiling = spoiler.program(true, InstructionSet::best(), false);
    for case in Case::all() {
        let mut program = case.program(true, InstructionSet::best(), false);
        let first = value_and_gradient(&mut program, &case.inputs());
        value_and_gradient(&mut spoiling, &vec![f64::NAN; spoiler.inputs().len()]);
        value_and_gradient(&mut program, &Case { pressure: 0.3, ..case }.inputs());
        assert_eq!(value_and_gradient(&mut program, &case.inputs()), first, "{case:?}");
    }
}

#[test]
fn the_kernel_agrees_with_finite_differences() {
    for case in Case::all() {
        for instructions in InstructionSet::available() {
            let mut program = case.program(true, instructions, false);
            let inputs = case.inputs();
            let (_, gradient) = value_and_gradient(&mut program, &inputs);
            for (place, slope) in gradient.into_iter().enumerate() {
                let mut moved = |step: f64| {
                    let mut inputs = inputs.clone();
                    inputs[place] += step;
                    program.value(&inputs)
                };
                let difference = (moved(1e-6) - moved(-1e-6)) / 2e-6;
                assert!(
                    (difference - slope).abs() < 1e-6 * (1.0 + slope.abs()),
                    "{case:?}: {slope} against {difference}"
                );
            }
        }
    }
}

#[test]
fn a_converged_f_solves_the_baranov_equation() {
    // One age with N = 1000, M = 0.2 and F = 0.3 over half a year yields 1000 * 0.3 / 0.5 * (1 - exp(-0.25)).
    let catch = 600.0 * (1.0 - (-0.25_f64).exp());
    let case = Case { ages: 1, fleets: 1, refinements: 30, pressure: 0.0, units: 1.0, given: None };
    let mut program = case.program(true, InstructionSet::best(), true);
    assert!((program.value(&[1000.0, 0.2, catch, 1.0, 1.0]) - 0.3).abs() < 1e-6);
}

#[test]
fn the_kernel_agrees_with_its_plain_twin_where_a_rate_is_negative() {
    // The polynomials for survival hold only from 0 up.
    for case in Case::all().into_iter().filter(|case| case.pressure == 0.1) {
        for place in [case.ages, 2 * case.ages + 1] {
            let mut inputs = case.inputs();
            inputs[place] = -0.9;
            assert_agrees_with_plain(case, &inputs);
        }
    }
}
