//! Whole models' gradients against finite differences, on every SIMD path, and the size of their programs.

use autodiff::{InstructionSet, Options, Program};
use baranov::internals::{
    Objective, ObjectiveKind, ParameterMap, ParameterValues, Sources, Space, Stock, load, through_phases,
};

use crate::workspace::{assert_close, case, in_project};

fn stock(path: &str) -> Stock {
    load(path.as_ref(), &[], &mut Sources::default()).unwrap()
}

/// The starting values, each moved a little so that none sits on a tie or a zero.
fn position(stock: &Stock, coordinates: &ParameterMap) -> Vec<f64> {
    let start =
        coordinates.locate(stock, &ParameterValues::start(stock)).into_iter().zip(coordinates.bounds()).enumerate();
    let moved = |(place, (value, bounds)): (usize, (f64, priors::Bounds))| {
        (value + 0.02 * (1.7 * place as f64 + 0.5).sin()).clamp(bounds.lower + 0.01, bounds.upper - 0.01)
    };
    start.map(moved).collect()
}

/// The coordinates that `sample` uses, and a position in them near the mode.
fn for_sampling(stock: &Stock) -> (ParameterMap, Vec<f64>) {
    let mode = through_phases(stock, ObjectiveKind::Posterior).unwrap();
    let (mut coordinates, mode) = ParameterMap::for_sampling(stock, &mode, ObjectiveKind::Posterior);
    coordinates.compress_r0_tail(stock, &mode, |_| 0.1);
    (coordinates, mode.iter().enumerate().map(|(place, value)| value + 0.02 * (1.7 * place as f64).cos()).collect())
}

fn assert_slopes_agree(program: &mut Program, position: &[f64], label: &str) {
    let mut gradient = vec![0.0; position.len()];
    let value = program.value_and_gradient(position, &mut gradient);
    for (place, slope) in gradient.into_iter().enumerate() {
        let mut moved = |step: f64| {
            let mut position = position.to_vec();
            position[place] += step;
            program.value(&position)
        };
        let difference = (moved(4e-6) - moved(-4e-6)) / 8e-6;
        let tolerance = 1e-5 * slope.abs() + 1e-8 * value.abs().max(1e3);
        assert!((difference - slope).abs() < tolerance, "{label}, coordinate {place}: {slope} against {difference}");
    }
}

pub fn check(path: &str) {
    let stock = stock(path);
    let at_start = |space| {
        let coordinates = ParameterMap::new(&stock, space);
        let position = position(&stock, &coordinates);
        (coordinates, position)
    };
    for (purpose, (coordinates, position)) in [
        (ObjectiveKind::Mode, at_start(Space::Bounded)),
        (ObjectiveKind::Posterior, at_start(Space::Unconstrained)),
        (ObjectiveKind::Posterior, for_sampling(&stock)),
    ] {
        let plain = Objective::with_options(&stock, &coordinates, purpose, Options::plain()).program().value(&position);
        for instructions in InstructionSet::available() {
            let mut objective =
                Objective::with_options(&stock, &coordinates, purpose, Options { optimise: true, instructions });
            assert_close(objective.program().value(&position), plain, 1e-8 * plain.abs().max(100.0));
            assert_slopes_agree(
                objective.program(),
                &position,
                &format!("{path}, {purpose:?}, {}", instructions.name()),
            );
        }
    }
}

fn operations(path: &str) -> usize {
    let stock = stock(path);
    Objective::smoothed(&stock, &for_sampling(&stock).0, ObjectiveKind::Posterior).operations()
}

const OWN_MODELS: [&str; 3] = ["examples/sardine-1998", "examples/simulated", "tests/data/ss3-small"];
const CASES: [&str; 3] = ["sardine-2024/model", "hake-2025/model", "hake-2018/model"];

#[test]
fn gradients_of_our_own_models_agree_with_finite_differences() {
    for path in OWN_MODELS.iter() {
        check(&in_project(path));
    }
    for name in ["cansar-tam", "sam"] {
        check(&in_project(&format!("examples/sardine-1998/variants/{name}.toml")));
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn gradients_of_the_cases_agree_with_finite_differences() {
    let others = ["sardine-iberian/model", "two-sex/model", "simulated-dome/model"];
    for path in CASES.iter().chain(&others) {
        check(&case(path));
    }
}

#[test]
fn the_sampler_weighs_points_by_the_true_density_even_where_the_catch_cannot_be_yielded() {
    let settings = ["ln_r0.value=8".to_owned()];
    let stock = load(in_project("examples/simulated").as_ref(), &settings, &mut Sources::default()).unwrap();
    let coordinates = ParameterMap::new(&stock, Space::Unconstrained);
    let position = position(&stock, &coordinates);
    let exact = Objective::new(&stock, &coordinates, ObjectiveKind::Posterior).program().value(&position);
    let mut smoothed = Objective::smoothed(&stock, &coordinates, ObjectiveKind::Posterior);
    let smoothed_value = smoothed.value(&position);
    let rest = smoothed.output(0)[0];
    assert!(exact - smoothed_value > 300.0 && rest == 300.0);
    // What the weight leaves out bars the point from being a draw.
    assert_close(smoothed_value + rest + smoothed.output(1)[0], exact, 1e-9 * exact);
}

// A count that grows is a slow-down, caught without a clock.

#[test]
fn our_own_models_keep_their_operation_counts() {
    assert_eq!(OWN_MODELS.map(|path| operations(&in_project(path))), [774, 849, 560]);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_cases_keep_their_operation_counts() {
    assert_eq!(CASES.map(|path| operations(&case(path))), [1681, 1660, 2030]);
}
