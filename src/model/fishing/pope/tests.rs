//! The kernel against its plain twin, on every SIMD path.

use autodiff::{Graph, InstructionSet, Options};

use super::plain::{Harvest, Harvester};

#[derive(Clone, Copy, Debug)]
struct Case {
    ages: usize,
    fleets: usize,
    /// Roughly the share of the stock that the catches ask for.
    pressure: f64,
    /// Multiplies the numbers and the catches. In a small stock the guards matter.
    units: f64,
    has_given: bool,
}

impl Case {
    /// A weighted sum of every output, and its gradient.
    fn value_and_gradient(self, fused: bool, instructions: InstructionSet) -> Vec<f64> {
        let by_age = |value: &dyn Fn(f64) -> f64| (0..self.ages).map(|age| value(age as f64)).collect::<Vec<_>>();
        let graph = Graph::new();
        let mut inputs = Vec::new();
        let mut input = |values: Vec<f64>| {
            inputs.extend(&values);
            graph.input(values.len())
        };
        let numbers = input(by_age(&|age| 5.0 + (age * 1.7).sin())) * self.units;
        let half_survival = input(by_age(&|age| 0.9 - 0.2 / (1.0 + age)));
        let given = self.has_given.then(|| input(by_age(&|age| 0.1 + 0.05 * age.cos())));
        let harvesters = (0..self.fleets).map(|fleet| Harvester {
            catch: input(vec![self.pressure * 3.0 * self.ages as f64 / self.fleets as f64]) * self.units,
            selectivity: input(by_age(&|age| 0.6 + 0.3 * (age + 0.5 * fleet as f64).cos())),
            yields: input(by_age(&|age| 0.7 + 0.2 * (0.5 * age + fleet as f64).sin())),
            is_projected: false,
        });
        let harvesters: Vec<Harvester> = harvesters.collect();
        let harvest = Harvest { numbers, half_survival, given, harvesters: &harvesters, ceiling: 0.9 };
        let taken = if fused { harvest.fused() } else { harvest.plain() };
        let amounts = graph.concat(&[graph.concat(&taken.catches), taken.at_middle, taken.survivors]) / self.units;
        let all = graph.concat(&[graph.concat(&taken.shares), taken.killed, taken.penalty, amounts]);
        let weights: Vec<f64> = (0..all.len()).map(|place| (1.3 * place as f64).cos()).collect();
        let options = Options { optimise: true, instructions };
        let mut program = graph.compile_with(all.dot(graph.constant(&weights)), &[], options);
        let mut results = vec![0.0; inputs.len()];
        let value = program.value_and_gradient(&inputs, &mut results);
        results.push(value);
        results
    }
}

#[test]
fn the_kernel_agrees_with_its_plain_twin_under_and_at_each_ceiling() {
    for (ages, fleets) in [(3, 1), (8, 2), (11, 3), (21, 4), (6, 5), (18, 7)] {
        for pressure in [0.0, 0.1, 0.7, 1.5, 20.0] {
            for (units, has_given) in [(1e-6, false), (1.0, true), (1e6, false)] {
                let case = Case { ages, fleets, pressure, units, has_given };
                let expected = case.value_and_gradient(false, InstructionSet::none());
                for instructions in InstructionSet::available() {
                    for (found, expected) in case.value_and_gradient(true, instructions).iter().zip(&expected) {
                        let tolerance = 1e-11 * (1.0 + expected.abs());
                        assert!((found - expected).abs() < tolerance, "{case:?}: {found} against {expected}");
                    }
                }
            }
        }
    }
}
