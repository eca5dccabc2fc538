//! The equilibrium is a fixed point of the yearly step.

use autodiff::{Array, Graph};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::generated_areas::stock_with_exchanges;
use super::generated_stock::{GeneratedStock, generated_stock};
use crate::model::population::settlement::Waiting;
use crate::model::{
    CatchMeasure, Fate, FishingMortality, ObjectiveKind, ParameterMap, ParameterValues, RecordedModel, State,
    YearResult, per_recruit, step,
};
use crate::stock::{CatchUnits, Stock};

/// So many that the constant which guards the denominators of Pope's approximation has no effect.
pub const RECRUITS: f64 = 1e12;
const RELATIVE_TOLERANCE: f64 = 1e-8;

/// A value per recruit, at equilibrium and after steps from it.
struct Comparison {
    name: String,
    at_equilibrium: Vec<f64>,
    stepped: Vec<f64>,
}

/// Spawning biomass, and each season's numbers at age and catches in every measure.
fn named_results<'g>(year: &YearResult<'g>) -> Vec<(String, Array<'g>)> {
    let mut results = vec![("spawning biomass".to_owned(), year.spawning_biomass)];
    for (season, passed) in year.seasons.iter().enumerate() {
        results.push((format!("numbers in season {season}"), passed.numbers.values()));
        for fishery in 0..year.conditions.fleets.len() {
            for fate in [Fate::Retained, Fate::DeadDiscards, Fate::Dead] {
                for units in [CatchUnits::Numbers, CatchUnits::Biomass] {
                    let Some(catch) = year.catch(fishery, season, CatchMeasure { fate, units }) else { continue };
                    results.push((format!("{fate:?} {units:?} of fishery {fishery} in season {season}"), catch));
                }
            }
        }
    }
    results
}

/// The state in which an equilibrium with some recruits starts a year.
pub fn state_of<'g>(stock: &Stock, equilibrium: &YearResult<'g>, recruits: Array<'g>) -> State<'g> {
    let calendar = &stock.calendar;
    let spawning = Waiting {
        recruits: equilibrium.conditions.by_area_and_settlement(recruits),
        settlers: equilibrium.conditions.equilibrium_settlers(calendar) * recruits,
    };
    let waiting = Waiting::in_turn(&vec![spawning; calendar.longest_delay().max(1)]);
    State { numbers: equilibrium.numbers_at_start() * recruits, waiting }
}

/// Takes two steps from the equilibrium, with recruits in proportion to spawning biomass. The first shows what happens
/// within a year, and the second the state that a step leaves.
fn step_from_equilibrium(generated: &GeneratedStock) -> Vec<Comparison> {
    let stock = generated.load();
    let calendar = &stock.calendar;
    let graph = Graph::new();
    let held = ParameterMap::held(&stock, ParameterValues::start(&stock));
    let model = RecordedModel::new(&stock, &graph, &held, ObjectiveKind::Mode);
    let apical_f = |fishery: usize, season: usize| generated.apical_f(fishery, season).map(|rate| graph.scalar(rate));
    let fishing = |fishery, season| apical_f(fishery, season).map_or(FishingMortality::None, FishingMortality::Given);
    let equilibrium = per_recruit(&stock, model.initial_conditions(), apical_f);

    let mut state = state_of(&stock, &equilibrium, graph.scalar(RECRUITS));
    let mut names = Vec::new();
    let mut outputs = Vec::new();
    let mut previous = None;
    for year in calendar.years() {
        let conditions = model.conditions(year, previous.as_ref());
        let passed = step(&model, state, conditions, fishing, |spawners| spawners / equilibrium.spawning_biomass);
        let stepped = named_results(&passed.result);
        assert_eq!(stepped.len(), named_results(&equilibrium).len());
        for ((name, at_equilibrium), (_, stepped)) in named_results(&equilibrium).into_iter().zip(stepped) {
            names.push(format!("{name}, {year}"));
            outputs.extend([at_equilibrium, stepped / RECRUITS]);
        }
        state = passed.next;
        previous = Some(passed.result);
    }

    let mut program = graph.compile(graph.scalar(0.0), &outputs);
    program.value(&[]);
    let comparison = |(place, name): (usize, String)| Comparison {
        name,
        at_equilibrium: program.output(2 * place).to_vec(),
        stepped: program.output(2 * place + 1).to_vec(),
    };
    names.into_iter().enumerate().map(comparison).collect()
}

fn check_fixed_point(generated: &GeneratedStock) -> Result<(), TestCaseError> {
    for Comparison { name, at_equilibrium, stepped } in step_from_equilibrium(generated) {
        prop_assert_eq!(stepped.len(), at_equilibrium.len());
        for (found, expected) in stepped.iter().zip(&at_equilibrium) {
            // The absolute term is for ages that fishing has all but emptied.
            let is_close = (found - expected).abs() <= RELATIVE_TOLERANCE * expected.abs() + 1e-15;
            prop_assert!(is_close, "{}: {:?} against {:?}", name, stepped, at_equilibrium);
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_year_leaves_the_equilibrium_where_it_is(generated in generated_stock()) {
        check_fixed_point(&generated)?;
    }

    #[test]
    fn a_year_leaves_the_equilibrium_of_movement_and_sex_change_where_it_is(generated in stock_with_exchanges()) {
        check_fixed_point(&generated)?;
    }
}
