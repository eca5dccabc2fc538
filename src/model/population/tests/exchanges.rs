//! Movement and sex change neither add nor remove a fish, and areas that are alike behave as one.

use autodiff::{Array, Graph};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::fixed_point::{RECRUITS, state_of};
use super::generated_areas::{exchanges, stock_with_exchanges};
use super::generated_stock::{GeneratedStock, generated_stock};
use crate::model::{
    CatchMeasure, FishingMortality, ObjectiveKind, ParameterMap, ParameterValues, RecordedModel, Tensor, YearResult,
    per_recruit, step,
};
use crate::stock::Dimension::{Age, Area};
use crate::stock::{CatchUnits, Stock};

/// The ways of solving for F agree to 1 part in 10^8.
const RELATIVE_TOLERANCE: f64 = 1e-6;

fn recorded<'g>(stock: &'g Stock, graph: &'g Graph) -> RecordedModel<'g> {
    RecordedModel::new(stock, graph, &ParameterMap::held(stock, ParameterValues::start(stock)), ObjectiveKind::Mode)
}

fn evaluate(arrays: &[Array<'_>]) -> Vec<f64> {
    let graph = arrays[0].graph();
    let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(arrays)]);
    program.value(&[]);
    program.output(0).to_vec()
}

fn are_close(found: &[f64], expected: &[f64]) -> bool {
    let is_close =
        |(found, expected): (&f64, &f64)| (found - expected).abs() <= RELATIVE_TOLERANCE * expected.abs() + 1e-15;
    found.len() == expected.len() && found.iter().zip(expected).all(is_close)
}

/// The equilibrium in which each copy of a fishery has that fishery's F.
fn equilibrium<'g>(model: &RecordedModel<'g>, generated: &GeneratedStock) -> YearResult<'g> {
    let apical_f = |copy: usize, season: usize| generated.apical_f(copy % generated.fisheries.len(), season);
    per_recruit(model.stock, model.initial_conditions(), |copy, season| {
        Some(model.graph.scalar(apical_f(copy, season)?))
    })
}

/// For each season, the fish of each age that it leaves, and those that open the next, with no recruits.
fn left_and_carried(generated: &GeneratedStock) -> [Vec<f64>; 2] {
    let stock = generated.load();
    let graph = Graph::new();
    let model = recorded(&stock, &graph);
    let equilibrium = equilibrium(&model, generated);
    let mut start = state_of(&stock, &equilibrium, graph.scalar(0.0));
    start.numbers = state_of(&stock, &equilibrium, graph.scalar(RECRUITS)).numbers;
    // Far from any equilibrium.
    let shape = start.numbers.shape();
    let unevenness: Vec<f64> = (0..shape.count()).map(|place| 1.1 + (place as f64).sin()).collect();
    start.numbers = start.numbers * Tensor::new(graph.constant(&unevenness), shape);
    let passed = step(&model, start, model.initial_conditions(), |_, _| FishingMortality::None, |_| graph.scalar(0.0));

    let seasons = &passed.result.seasons;
    let mut left = Vec::new();
    let mut carried = Vec::new();
    for pair in seasons.windows(2) {
        left.push(pair[0].survivors.sum_keeping(&[Age]).values());
        carried.push(pair[1].numbers.sum_keeping(&[Age]).values());
    }
    left.push(seasons[seasons.len() - 1].survivors.sum());
    carried.push(passed.next.numbers.sum());
    [evaluate(&left), evaluate(&carried)]
}

/// The equilibrium and two years that leave it, in totals over areas. In those years F is solved from half the equilibrium's
/// catches. `divided` is the stock in its areas, each of which has a copy of the fisheries of `generated`.
fn totals(divided: &GeneratedStock, generated: &GeneratedStock) -> Vec<f64> {
    let stock = divided.load();
    let graph = Graph::new();
    let model = recorded(&stock, &graph);
    let equilibrium = equilibrium(&model, generated);
    let measure = CatchMeasure::dead(CatchUnits::Biomass);
    let fishing = |fishery: usize, season: usize| match equilibrium.catch(fishery, season, measure) {
        Some(catch) => FishingMortality::from_catch(0.5 * RECRUITS * catch, measure, None),
        None => FishingMortality::None,
    };

    let mut state = state_of(&stock, &equilibrium, graph.scalar(RECRUITS));
    let mut totals = vec![equilibrium.spawning_biomass, equilibrium.total_catch(CatchUnits::Biomass)];
    for _ in 0..2 {
        let passed = step(&model, state, model.initial_conditions(), fishing, |spawners| {
            spawners / equilibrium.spawning_biomass
        });
        let year = &passed.result;
        totals.extend([year.spawning_biomass, year.total_catch(CatchUnits::Numbers), year.spr(&stock)]);
        totals.extend(year.seasons.iter().map(|season| season.numbers.sum_over(Area).values()));
        totals.extend((0..year.seasons.len()).filter_map(|season| year.apical_f(0, season)));
        state = passed.next;
    }
    evaluate(&totals)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn movement_and_sex_change_keep_every_fish(mut generated in stock_with_exchanges(), is_late in any::<bool>()) {
        for (section, habit) in [("areas", "moves_at_new_age"), ("hermaphroditism", "lagged_sex_change")] {
            if generated.more_keys.iter().any(|key| key.starts_with(section)) {
                generated.more_keys.push(format!("{section}.{habit} = {is_late}"));
            }
        }
        let [left, carried] = left_and_carried(&generated);
        prop_assert!(are_close(&carried, &left), "{:?} against {:?}", carried, left);
    }

    #[test]
    fn two_areas_that_are_alike_give_the_result_of_one(generated in generated_stock(), exchanges in exchanges()) {
        let in_one = totals(&exchanges.in_one_area(&generated), &generated);
        let in_two = totals(&exchanges.in_twin_areas(&generated), &generated);
        prop_assert!(are_close(&in_two, &in_one), "{:?} against {:?}", in_two, in_one);
    }
}
