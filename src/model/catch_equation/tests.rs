//! The kernel against its plain twin and against finite differences, on every SIMD path.

use autodiff::{Array, Graph, InstructionSet, Options, Program};

use super::{CatchEquation, Target};
use crate::model::smooth_ceiling;

/// The same method in ordinary operations.
fn plain<'g>(equation: CatchEquation, numbers: Array<'g>, mortality: Array<'g>, targets: &[Target<'g>]) -> Array<'g> {
    let CatchEquation { duration, max_rate, refinements } = equation;
    let graph = numbers.graph();
    let vulnerable = |target: &Target<'g>, share: Array<'g>| (numbers * target.selectivity * target.measure).dot(share);
    let dying = |total: Array<'g>| (1.0 - (total * -duration).exp()) / total;
    let pope = |target: &Target<'g>| {
        let exploitation =
            target.catch / (vulnerable(target, (mortality * (-0.5 * duration)).exp()) + 0.1 * target.catch);
        -(1.0 - smooth_ceiling(exploitation, 0.95, 0.95)).ln() / duration
    };
    let mut rates: Vec<Array> = targets.iter().map(pope).collect();
    for _ in 0..refinements {
        let sum = |term: &dyn Fn(&Target<'g>, Array<'g>) -> Array<'g>| {
            graph.total(&targets.iter().zip(&rates).map(|(target, &rate)| term(target, rate)).collect::<Vec<_>>())
        };
        let fishing = sum(&|target, rate| rate * target.selectivity);
        let predicted = sum(&|target, rate| rate * vulnerable(target, dying(mortality + fishing)));
        let scaled = mortality + fishing * sum(&|target, _| target.catch) / (predicted + 1e-4);
        let solved = targets.iter().map(|target| target.catch / (vulnerable(target, dying(scaled)) + 1e-4));
        rates = solved.map(|rate| smooth_ceiling(rate, 0.95 * max_rate, max_rate)).collect();
    }
    graph.concat(&rates)
}

#[derive(Clone, Copy, Debug)]
struct Case {
    ages: usize,
    fleets: usize,
    refinements: usize,
    /// Roughly the share of the stock that the catches ask for.
    pressure: f64,
}

impl Case {
    fn all() -> Vec<Self> {
        let mut cases = Vec::new();
        for (ages, fleets) in [(3, 1), (8, 2), (11, 3), (21, 1)] {
            for refinements in [0, 1, 4, 30] {
                cases.extend([0.001, 0.1, 0.35, 0.5, 3.0].map(|pressure| Self { ages, fleets, refinements, pressure }));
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

    /// Its value is a weighted sum of the rates, and its output the rates.
    fn program(self, fused: bool, instructions: InstructionSet) -> Program {
        let graph = Graph::new();
        let (numbers, mortality) = (graph.input(self.ages), graph.input(self.ages));
        let targets: Vec<Target> = (0..self.fleets)
            .map(|_| Target {
                catch: graph.input(1),
                selectivity: graph.input(self.ages),
                measure: graph.input(self.ages),
            })
            .collect();
        let equation = CatchEquation { duration: 0.5, max_rate: 1.5, refinements: self.refinements };
        let rates = if fused {
            equation.solve(numbers, mortality, &targets)
        } else {
            plain(equation, numbers, mortality, &targets)
        };
        let weights = graph.constant(&[1.0, -0.7, 0.4][..self.fleets]);
        graph.compile_with(rates.dot(weights), &[rates], Options { optimise: true, instructions })
    }
}

fn value_and_gradient(program: &mut Program, inputs: &[f64]) -> (f64, Vec<f64>) {
    let mut gradient = vec![0.0; inputs.len()];
    (program.value_and_gradient(inputs, &mut gradient), gradient)
}

#[test]
fn the_kernel_agrees_with_its_plain_twin_converged_or_not_and_at_the_ceiling() {
    for case in Case::all() {
        let inputs = case.inputs();
        let (expected, slopes) = value_and_gradient(&mut case.program(false, InstructionSet::none()), &inputs);
        for instructions in InstructionSet::available() {
            let (value, gradient) = value_and_gradient(&mut case.program(true, instructions), &inputs);
            for (found, expected) in gradient.iter().chain([&value]).zip(slopes.iter().chain([&expected])) {
                let tolerance = 1e-9 * (1.0 + expected.abs());
                assert!(
                    (found - expected).abs() < tolerance,
                    "{case:?} {}: {found} against {expected}",
                    instructions.name()
                );
            }
        }
    }
}

#[test]
fn the_kernel_agrees_with_finite_differences() {
    for (case, instructions) in
        Case::all().into_iter().flat_map(|c| InstructionSet::available().into_iter().map(move |i| (c, i)))
    {
        let (mut program, inputs) = (case.program(true, instructions), case.inputs());
        for (place, slope) in value_and_gradient(&mut program, &inputs).1.into_iter().enumerate() {
            let mut moved = |step: f64| {
                let mut inputs = inputs.clone();
                inputs[place] += step;
                program.value(&inputs)
            };
            let difference = (moved(1e-6) - moved(-1e-6)) / 2e-6;
            assert!((difference - slope).abs() < 1e-6 * (1.0 + slope.abs()), "{case:?}: {slope} against {difference}");
        }
    }
}

#[test]
fn a_converged_rate_solves_the_baranov_equation() {
    // One age with N = 1000, M = 0.2 and F = 0.3 over half a year yields 1000 * 0.3 / 0.5 * (1 - exp(-0.25)).
    let catch = 600.0 * (1.0 - (-0.25_f64).exp());
    let mut program = Case { ages: 1, fleets: 1, refinements: 30, pressure: 0.0 }.program(true, InstructionSet::best());
    assert!((program.value(&[1000.0, 0.2, catch, 1.0, 1.0]) - 0.3).abs() < 1e-6);
}
