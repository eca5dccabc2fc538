//! The objective, or the negative log posterior, as a program.

use autodiff::{Array, Graph, Options, Program};

use super::{
    catch, deviations, discards, f_penalties, initial_numbers, morphs, observed, parameters, recruitment, smoothing,
    tags,
};
use crate::model::biology::weight_model;
use crate::model::{History, ObjectiveKind, ParameterMap, RecordedModel};
use crate::stock::{COMPONENTS, ObservationKind, Stock};

/// No draw may lie where the exact catch likelihood exceeds the smoothed one by more than this. Such a point has under
/// `exp(-300)` of the density beside it. Counting no more than this keeps a trajectory that passes there from being
/// taken for a divergence, and cut short.
const LARGEST_CORRECTION: f64 = 300.0;

/// What is minimised, with its components.
#[derive(Clone)]
pub struct Objective {
    program: Program,
    components: Vec<&'static str>,
}

impl Objective {
    /// For a posterior, this is the negative log density of the coordinates, Jacobians included.
    pub fn new(stock: &Stock, map: &ParameterMap, kind: ObjectiveKind) -> Self {
        Self::with_options(stock, map, kind, Options::default())
    }

    pub fn with_options(stock: &Stock, map: &ParameterMap, kind: ObjectiveKind, options: Options) -> Self {
        let graph = Graph::new();
        let mut model = RecordedModel::new(stock, &graph, map, kind);
        model.fused = options.optimise;
        let history = History::new(&mut model);
        let terms = terms(&model, &history, catch::recorded(&model, &history));
        let program = graph.compile_with(total(&model, &terms), &terms.map(|(_, term)| term), options);
        Self { program, components: terms.map(|(name, _)| name).into() }
    }

    /// The negative log posterior for the sampler, with a [smoothed](catch::smoothed) catch likelihood.
    ///
    /// Where the stock cannot yield its catch, the exact likelihood is too steep for any practical step size. Hamiltonian
    /// Monte Carlo is exact under any smooth force, as long as it weighs each point by its true energy (Neal 2011).
    ///
    /// - The program's value has the smoothed likelihood, and its gradient is the force.
    /// - The first output is the correction: the exact likelihood less the smoothed one, up to [`LARGEST_CORRECTION`].
    ///   The true energy is the value plus this.
    /// - The second output is above 0 where no draw may lie: where the correction passes that limit, or a parameter is
    ///   past a bound that its coordinates do not keep.
    pub fn smoothed(stock: &Stock, map: &ParameterMap, kind: ObjectiveKind) -> Program {
        let graph = Graph::new();
        let mut model = RecordedModel::new(stock, &graph, map, kind);
        let history = History::new(&mut model);
        let smoothed = catch::smoothed(&model, &history);
        let correction = catch::recorded(&model, &history) - smoothed;
        let largest = graph.scalar(LARGEST_CORRECTION);
        let excess = model.values.excess + (correction - largest).max(graph.scalar(0.0));
        graph.compile(total(&model, &terms(&model, &history, smoothed)), &[correction.min(largest), excess])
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

/// Each weighted component, by name. `catch` is the likelihood of the landings, exact or smoothed.
fn terms<'g>(model: &RecordedModel<'g>, history: &History<'g>, catch: Array<'g>) -> Terms<'g> {
    let tags = tags::total(model, history);
    let terms = [
        ("catch", catch),
        ("equilibrium_catch", catch::equilibrium(model, history)),
        ("index", observed::total(model, history, ObservationKind::Index)),
        ("age_composition", observed::total(model, history, ObservationKind::Ages)),
        ("length_composition", observed::total(model, history, ObservationKind::Lengths)),
        ("recruitment", recruitment::main(model, history)),
        ("initial_regime", recruitment::initial_regime(model, history)),
        ("forecast_recruitment", recruitment::projected(model, history)),
        ("priors", parameters::priors(model, history)),
        ("soft_bounds", parameters::soft_bounds(model)),
        ("deviations", deviations::total(model)),
        ("f_ballpark", f_penalties::ballpark(model, history) + f_penalties::pull(model, history)),
        ("crash_penalty", f_penalties::crash(model, history)),
        ("discards", discards::totals(model, history) + observed::total(model, history, ObservationKind::Discards)),
        ("discard_composition", discards::compositions(model, history)),
        ("initial_numbers", initial_numbers::penalty(model, history)),
        ("max_rate", f_penalties::max_rate(model)),
        ("f_deviations", f_penalties::deviations(model)),
        ("selectivity", smoothing::total(model)),
        ("weight_at_age", weight_model::misfit(model)),
        ("mean_weight", observed::total(model, history, ObservationKind::MeanWeights)),
        ("size_at_age", observed::total(model, history, ObservationKind::SizesAtAge)),
        ("size_composition", observed::total(model, history, ObservationKind::SizeFrequencies)),
        ("tag_recaptures", tags.recaptures),
        ("tag_composition", tags.composition),
        ("morph_composition", morphs::total(model, history)),
    ];
    let constant =
        |name: &str| model.stock.compatibility.constants.get(name).filter(|_| model.purpose == ObjectiveKind::Mode);
    terms.map(|(name, term)| (name, constant(name).map_or(term, |&value| term + value)))
}

/// The sum of the components, less the log Jacobians of a posterior.
fn total<'g>(model: &RecordedModel<'g>, terms: &Terms<'g>) -> Array<'g> {
    let total = model.graph.total(&terms.map(|(_, term)| term)) - model.values.ln_weight;
    match model.purpose {
        ObjectiveKind::Mode => total,
        _ => total - parameters::ln_prior_jacobian(model) - parameters::ln_series_tilt(model),
    }
}
