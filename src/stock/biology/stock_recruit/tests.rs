//! What every curve in the list must satisfy, so that a new one is tested as soon as it is listed.

use autodiff::{Array, Graph};

use super::{CURVES, CurveForm, CurveParameter, StockRecruit};
use crate::stock::Allowed;

const UNFISHED_RECRUITS: f64 = 1000.0;
const UNFISHED_PER_RECRUIT: f64 = 4.0;

fn typical_value(parameter: &CurveParameter) -> f64 {
    match parameter.allowed {
        Allowed::Between(lower, f64::INFINITY) => lower + 0.5,
        Allowed::Between(lower, upper) => lower.midpoint(upper),
        Allowed::Positive => 0.9,
        _ => 0.3,
    }
}

fn typical_curve(graph: &Graph, form: CurveForm) -> StockRecruit<'_> {
    let parameters: Vec<Array> =
        form.parameters().iter().map(|declared| graph.scalar(typical_value(declared))).collect();
    let per_recruit = graph.scalar(UNFISHED_PER_RECRUIT);
    let unfished_recruits = match form.implied_r0() {
        Some(implied_r0) => implied_r0(&parameters, per_recruit),
        None => graph.scalar(UNFISHED_RECRUITS),
    };
    let unfished_spawners = unfished_recruits * per_recruit;
    StockRecruit { form, unfished_recruits, unfished_spawners, shape: form.shape(parameters, per_recruit) }
}

#[track_caller]
fn assert_ratio_is_one(ratio: Array<'_>, form: CurveForm) {
    let found = ratio.graph().compile(ratio, &[]).value(&[]);
    assert!((found - 1.0).abs() < 1e-9, "{}: the ratio is {found}", form.word());
}

#[test]
fn every_curve_passes_through_its_unfished_point() {
    for &form in CURVES {
        let graph = Graph::new();
        let curve = typical_curve(&graph, form);
        assert_ratio_is_one(curve.recruits(curve.unfished_spawners) / curve.unfished_recruits, form);
    }
}

#[test]
fn the_equilibrium_recruits_of_every_curve_replace_themselves() {
    for &form in CURVES {
        let graph = Graph::new();
        let curve = typical_curve(&graph, form);
        let per_recruit = graph.scalar(0.7 * UNFISHED_PER_RECRUIT);
        let recruits = curve.equilibrium_recruits(per_recruit);
        assert_ratio_is_one(curve.recruits(recruits * per_recruit) / recruits, form);
    }
}

#[test]
fn a_lifted_curve_is_a_multiple_of_the_original() {
    for &form in CURVES {
        let Some(lift) = form.lift() else { continue };
        for depletion in [0.1, 0.6, 1.3] {
            let graph = Graph::new();
            let curve = typical_curve(&graph, form);
            let spawners = depletion * curve.unfished_spawners;
            let lifted = lift(&curve, graph.scalar(1.2));
            assert_ratio_is_one(lifted.recruits(spawners) / (1.2 * curve.recruits(spawners)), form);
        }
    }
}
