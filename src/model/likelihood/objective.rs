//! The objective, or the negative log posterior, as a program.

use autodiff::{Array, Graph, Options, Program};

use super::{
    catch, composition, deviations, discards, f_penalties, index, initial_numbers, parameters, recruitment, smoothing,
};
use crate::model::biology::weight_model;
use crate::model::{History, ObjectiveKind, ParameterMap, RecordedModel};
use crate::stock::{COMPONENTS, Stock};

/// A point this far up the wall has `exp(-300)` of the density beside it, so no draw would ever lie there. Counting no
/// more than this keeps a trajectory that passes it from being taken for a divergence, and cut short.
const HIGHEST_WALL: f64 = 300.0;

/// What is minimised, with its components.
#[derive(Clone)]
pub struct Objective {
    program: Program,
    components: Vec<&'static str>,
}

impl Objective {
    /// For a posterior, this is the negative log density of the coordinates, Jacobians included.
    pub fn new(stock: &Stock, coordinates: &ParameterMap, purpose: ObjectiveKind) -> Self {
        Self::with_options(stock, coordinates, purpose, Options::default())
    }

    pub fn with_options(stock: &Stock, coordinates: &ParameterMap, purpose: ObjectiveKind, options: Options) -> Self {
        let graph = Graph::new();
        let mut model = RecordedModel::new(stock, &graph, coordinates, purpose);
        model.fused = options.optimise;
        let history = History::new(&mut model);
        let terms = terms(&model, &history, catch::recorded(&model, &history));
        let program = graph.compile_with(total(&model, &terms), &terms.map(|(_, term)| term), options);
        Self { program, components: terms.map(|(name, _)| name).into() }
    }

    /// The negative log posterior in two parts: the program's value, whose gradient steers the sampler, and its first
    /// output, which holds the steepest part of the wall where the stock cannot yield its catch.
    ///
    /// No practical step size resolves that wall, and a trajectory that met it would blow up. Hamiltonian Monte Carlo
    /// is exact under any smooth force as long as it weighs each point by its true energy, which is the sum of both.
    ///
    /// The second output is above 0 where no draw may lie: where a parameter is past a bound that its coordinates do
    /// not keep, or where that part of the wall is above [`HIGHEST_WALL`], at which the first output stops.
    pub fn steering(stock: &Stock, coordinates: &ParameterMap, purpose: ObjectiveKind) -> Program {
        let graph = Graph::new();
        let mut model = RecordedModel::new(stock, &graph, coordinates, purpose);
        let history = History::new(&mut model);
        let (gentle, exact) = (catch::smoothed(&model, &history), catch::recorded(&model, &history));
        let (rest, highest) = (exact - gentle, graph.scalar(HIGHEST_WALL));
        let excess = model.values.excess + (rest - highest).max(graph.scalar(0.0));
        graph.compile(total(&model, &terms(&model, &history, gentle)), &[rest.min(highest), excess])
    }

    pub fn program(&mut self) -> &mut Program {
        &mut self.program
    }

    /// The weighted components at a position, by name.
    pub fn components(&mut self, position: &[f64]) -> Vec<(&'static str, f64)> {
        self.program.value(position);
        self.components.iter().enumerate().map(|(place, &name)| (name, self.program.output(place)[0])).collect()
    }
}

type Terms<'g> = [(&'static str, Array<'g>); COMPONENTS.len()];

fn terms<'g>(model: &RecordedModel<'g>, history: &History<'g>, catch: Array<'g>) -> Terms<'g> {
    let terms = [
        ("catch", catch),
        ("equilibrium_catch", catch::equilibrium(model, history)),
        ("index", index::total(model, history)),
        ("age_composition", composition::total(model, history)),
        ("recruitment", recruitment::main(model, history)),
        ("initial_regime", recruitment::initial_regime(model, history)),
        ("forecast_recruitment", recruitment::projected(model, history)),
        ("priors", parameters::priors(model, history)),
        ("soft_bounds", parameters::soft_bounds(model)),
        ("deviations", deviations::total(model)),
        ("f_ballpark", f_penalties::ballpark(model, history) + f_penalties::pull(model, history)),
        ("crash_penalty", f_penalties::crash(model, history)),
        ("discards", discards::totals(model, history)),
        ("discard_composition", discards::compositions(model, history)),
        ("initial_numbers", initial_numbers::penalty(model, history)),
        ("max_rate", f_penalties::max_rate(model)),
        ("f_deviations", f_penalties::deviations(model)),
        ("selectivity", smoothing::total(model)),
        ("weight_at_age", weight_model::misfit(model)),
    ];
    let constant =
        |name: &str| model.stock.compatibility.constants.get(name).filter(|_| model.purpose == ObjectiveKind::Mode);
    terms.map(|(name, term)| (name, constant(name).map_or(term, |&value| term + value)))
}

fn total<'g>(model: &RecordedModel<'g>, terms: &Terms<'g>) -> Array<'g> {
    let total = model.graph.total(&terms.map(|(_, term)| term)) - model.values.ln_weight;
    match model.purpose {
        ObjectiveKind::Mode => total,
        _ => total - parameters::ln_prior_jacobian(model) - parameters::ln_series_tilt(model),
    }
}
