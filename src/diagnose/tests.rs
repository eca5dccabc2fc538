use std::path::Path;

use priors::{Bounds, normal_quantile};

use super::checks::PriorEffect;
use super::kind::Kind;
use super::observation::Source;
use super::{jittered_start, mortality, residuals, reweight};
use crate::formats::{Sources, load};
use crate::model::{
    CompositionSample, Objective, ObjectiveKind, ParameterMap, ParameterValues, Predictions, Predictor, Space,
};
use crate::stock::{Origin, Parameter, Stock};

fn stock(path: &str, settings: &[&str]) -> Stock {
    let settings: Vec<String> = settings.iter().map(|&setting| setting.into()).collect();
    load(&Path::new(env!("CARGO_MANIFEST_DIR")).join(path), &settings, &mut Sources::default()).unwrap()
}

/// At the starting values, each moved by `shift`.
pub(super) fn evaluated(stock: &Stock, shift: f64) -> (Predictions, Vec<(&'static str, f64)>) {
    let coordinates = ParameterMap::new(stock, Space::Bounded);
    let position: Vec<f64> =
        coordinates.locate(stock, &ParameterValues::start(stock)).iter().map(|coordinate| coordinate + shift).collect();
    let components = Objective::new(stock, &coordinates, ObjectiveKind::Posterior).components(&position);
    (Predictor::new(stock, &coordinates, ObjectiveKind::Posterior).at(&position), components)
}

#[test]
fn a_jitter_of_a_tenth_moves_a_central_start_by_a_quarter_of_sigma() {
    let range = Bounds { lower: 0.0, upper: 6.18 };
    assert!((jittered_start::moved(3.09, range, 0.1) - 3.09 - 0.2533).abs() < 1e-3);
    assert!((jittered_start::moved(4.0, range, 0.0) - 4.0).abs() < 1e-9);
    assert!((jittered_start::moved(1.0, range, -0.1) - 0.1).abs() < 1e-12, "a tenth of the way from the bound");
    assert!((jittered_start::moved(5.18, range, 0.1) - 6.08).abs() < 1e-12);
}

#[test]
fn a_jitter_spans_ordinary_bounds_and_takes_distant_ones_as_missing() {
    let span = |name: &str, start: f64, lower: f64, upper: f64| {
        let bounds = Bounds { lower, upper };
        let parameter = Parameter { name: name.into(), bounds, ..Parameter::fixed(start, Origin::default()) };
        let span = jittered_start::span(&parameter, start);
        [span.lower, span.upper]
    };
    assert_eq!(span("ln_r0", 14.0, 3.0, 25.0), [3.0, 25.0]);
    assert_eq!(span("natural_mortality", 0.25, 0.05, 2.0), [0.05, 2.0]);
    assert_eq!(span("ln_r0", 14.0, -1.0, 200.0), [9.0, 19.0]);
    assert_eq!(span("ln_r0", 14.0, f64::NEG_INFINITY, f64::INFINITY), [9.0, 19.0]);
    assert_eq!(span("natural_mortality", 0.25, 0.05, 100.0), [0.05, 0.75]);
}

#[test]
fn the_runs_test_gives_the_share_of_all_orderings_with_no_more_runs() {
    let signs = |bits: u32| (0..11).map(|bit| if bits >> bit & 1 == 1 { 1.0 } else { -1.0 }).collect::<Vec<f64>>();
    let runs = |bits: u32| 1 + ((bits ^ bits >> 1) & 0x3ff).count_ones();
    let orderings: Vec<u32> = (0..1 << 11).filter(|bits: &u32| bits.count_ones() == 4).collect();
    for &bits in &orderings {
        let share =
            orderings.iter().filter(|&&other| runs(other) <= runs(bits)).count() as f64 / orderings.len() as f64;
        let (count, p_value) = residuals::runs_test(&signs(bits));
        assert!(count == runs(bits) as usize && (p_value.unwrap() - share).abs() < 1e-12);
    }
    assert_eq!(residuals::runs_test(&[1.0, 2.0]), (1, None));
    assert_eq!(residuals::runs_test(&[1.0, 2.0, -1.0, -1.0]), (2, None), "no order of four could fail");
    assert_eq!(residuals::runs_test(&[1.0; 7]), (1, Some(1.0 / 64.0)));
}

#[test]
fn the_francis_weight_is_that_of_a_worked_example() {
    let mut definition = stock("examples/simulated", &[]).into_definition();
    definition.ageing.bins = vec![1.0, 2.0, 3.0];
    definition.fleets[1].compositions_mut().unwrap().observations.clear();
    let compositions = definition.fleets[0].compositions_mut().unwrap();
    compositions.added_constant = 0.0;
    compositions.observations.truncate(4);
    let observed =
        [(50.0, [0.2, 0.5, 0.3]), (100.0, [0.4, 0.4, 0.2]), (80.0, [0.1, 0.3, 0.6]), (60.0, [0.3, 0.3, 0.4])];
    for (seen, (size, shares)) in compositions.observations.iter_mut().zip(observed) {
        seen.sample_size = size;
        seen.amounts = shares.into();
    }
    let stock = Stock::new(definition).unwrap();
    let predicted = [[0.25, 0.45, 0.3], [0.3, 0.45, 0.25], [0.15, 0.35, 0.5], [0.3, 0.4, 0.3]];
    let (mut fitted, _) = evaluated(&stock, 0.0);
    fitted.fleets[0].ages.as_mut().unwrap().proportions = predicted.map(Vec::from).into();
    assert!((reweight::francis(&CompositionSample::of_ages(&stock), &fitted).unwrap() - 0.360182).abs() < 1e-6);
    assert_eq!(reweight::francis(&CompositionSample::of_ages(&stock)[..1], &fitted), None);
}

#[test]
fn the_pointwise_likelihoods_and_the_priors_move_as_the_posteriors_own_terms_do() {
    for (path, settings) in [
        ("tests/data/ss3-two-sex", &[][..]),
        (
            "examples/simulated",
            &["index.survey={errors='student_t',degrees_of_freedom=4,weight=2}", "composition.trawl.weight=0.5"],
        ),
        (
            "examples/simulated",
            &["index.survey={errors='lognormal_mean',extra_sd={bounds=[0,1]}}", "composition.trawl.ln_theta.value=1"],
        ),
        (
            "examples/simulated",
            &["composition.survey={saturating=true,ln_theta={value=3}}", "composition.trawl.theta_from='survey'"],
        ),
    ] {
        let stock = stock(path, settings);
        let gaps = [0.0, 0.02].map(|shift| {
            let (fitted, components) = evaluated(&stock, shift);
            let of = |kind: Kind| {
                let sources = Source::all(&stock).into_iter().filter(|source| source.kind == kind);
                sources
                    .flat_map(|source| source.observations)
                    .map(|observation| observation.ln_likelihood(&fitted))
                    .sum::<f64>()
            };
            let ours = [
                ("index", of(Kind::Index)),
                ("age_composition", of(Kind::MeanAge)),
                ("priors", fitted.ln_priors.iter().sum()),
            ];
            ours.map(|(name, value)| value + components.iter().find(|(component, _)| *component == name).unwrap().1)
        });
        assert!((0..3).all(|part| (gaps[0][part] - gaps[1][part]).abs() < 1e-7), "{settings:?}: {gaps:?}");
    }
}

#[test]
fn scaling_a_normal_prior_moves_the_median_as_the_conjugate_formula_says() {
    // A prior of N(10, 1) and a likelihood of N(12, 1) give a mean of (10 power + 12) / (power + 1).
    let draws: Vec<f64> = (0..8000)
        .map(|draw| 11.0 + 0.5_f64.sqrt() * normal_quantile((f64::from(draw * 4931 % 8000) + 0.5) / 8e3))
        .collect();
    let effect =
        PriorEffect::new(String::new(), draws.iter().map(|draw| -0.5 * (draw - 10.0).powi(2)).collect(), 2000, &draws);
    assert!(
        (effect.ofl[0] - 20.0 / 1.8).abs() < 0.002 && (effect.ofl[1] - 24.5 / 2.25).abs() < 0.002,
        "{:?}",
        effect.ofl
    );
}

#[test]
fn lorenzen_mortality_goes_as_the_inverse_cube_root_of_mid_year_weight() {
    let table = mortality::lorenzen(&stock("examples/simulated", &[])).unwrap();
    let row = table.at(2024, 0);
    assert!((row[0] / row[12] - (1.7763_f64 / (0.5 * (0.0216 + 0.1218))).cbrt()).abs() < 1e-9);
}
