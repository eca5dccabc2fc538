//! Everything that is reported for one parameter vector: parameters, series, reference points and the projection.

use autodiff::{Array, Graph, Program};
use priors::Bounds;

use super::catalogue::Catalogue;
use super::flags::{DrawFlag, MET};
use super::quantity::Quantity;
use super::scalar::Scalar;
use crate::advice::graph::{AdviceGraph, fill_inputs};
use crate::advice::projection::recruitment_noise::RecruitmentNoise;
use crate::advice::reference_points::search::{RateSearch, ReferenceRates};
use crate::advice::rules::inputs::RuleYear;
use crate::advice::rules::terms::RuleTerms;
use crate::advice::{DrawKey, HarvestControlRule};
use crate::model::{ObjectiveKind, ParameterMap};
use crate::stock::{FutureRecruits, ReferenceRate, RuleInputs, Stock};

/// Computes every reported quantity at a position.
#[derive(Clone)]
pub struct Quantities {
    variables: Vec<Quantity>,
    parameter_ranges: Vec<Bounds>,
    search: RateSearch,
    noise: RecruitmentNoise,
    /// From `inputs` to each [`Output`].
    program: Program,
    inputs: Vec<f64>,
}

/// The quantities at one position.
pub struct Row<'a> {
    /// In the order of [`Quantities::scalars`].
    pub values: &'a [f64],
    pub rule_inputs: RuleInputs<f64>,
    pub rates: ReferenceRates<f64>,
    /// Whether each of [`DrawFlag::ALL`] applies.
    pub flags: [bool; DrawFlag::ALL.len()],
}

/// The outputs of the program, in order.
#[derive(Clone, Copy)]
enum Output {
    Values,
    RuleInputs,
    /// The share of each recorded catch that the stock yields.
    CatchYielded,
    /// The share of each fixed projected catch that the stock yields.
    FixedCatchYielded,
    /// The share of the limit rate that the ceiling on F leaves.
    LimitRateKept,
    /// Below 1 if the first year's numbers rest on a floor.
    InitialPersistence,
    SpawnersAtSprTarget,
}

impl Quantities {
    pub fn new(
        stock: &Stock,
        parameter_map: &ParameterMap,
        objective_kind: ObjectiveKind,
        rule: &HarvestControlRule,
    ) -> Self {
        let noise = RecruitmentNoise::new(stock, FutureRecruits::Model);
        let record = || {
            let graph = Graph::new();
            let advice = AdviceGraph::new(stock, &graph, parameter_map, objective_kind, &noise);
            let Catalogue { quantities, values, parameter_ranges, .. } = Catalogue::new(&advice);
            let program = graph.compile(graph.scalar(0.0), &outputs(&advice, &values, rule));
            (program, (quantities, parameter_ranges))
        };
        let ((program, (variables, parameter_ranges)), search) =
            rayon::join(record, || RateSearch::new(stock, parameter_map, objective_kind, rule));
        Self { variables, parameter_ranges, search, noise, inputs: vec![0.0; program.inputs()], program }
    }

    /// Each is one variable of `posterior.nc`.
    pub fn variables(&self) -> &[Quantity] {
        &self.variables
    }

    /// The range of each value of the parameters, which are the leading scalars.
    pub fn parameter_ranges(&self) -> &[Bounds] {
        &self.parameter_ranges
    }

    pub fn scalars(&self) -> Vec<Scalar> {
        self.variables.iter().flat_map(Quantity::scalars).collect()
    }

    /// A draw has a `key`; the mode has none.
    pub fn at(&mut self, position: &[f64], key: Option<DrawKey>) -> Row<'_> {
        let rates = self.search.rates(position);
        fill_inputs(&mut self.inputs, position, &rates, &self.noise, key);
        self.program.value(&self.inputs);
        Row {
            values: self.output(Output::Values),
            rule_inputs: RuleInputs::from_fn(|place| self.output(Output::RuleInputs)[place]),
            rates,
            flags: DrawFlag::ALL.map(|flag| self.applies(flag, &rates)),
        }
    }

    fn output(&self, output: Output) -> &[f64] {
        self.program.output(output as usize)
    }

    /// For the position that the program last ran at.
    fn applies(&self, flag: DrawFlag, rates: &ReferenceRates<f64>) -> bool {
        let falls_short = |output: Output| self.output(output).iter().any(|&share| share < MET);
        let highest_f = self.search.highest_f;
        match flag {
            DrawFlag::ShortOfCatch => falls_short(Output::CatchYielded),
            DrawFlag::ShortOfFixedCatch => falls_short(Output::FixedCatchYielded),
            DrawFlag::LimitRateCapped => falls_short(Output::LimitRateKept),
            DrawFlag::SprTargetUnreached => {
                [rates.spr, rates.spr_40, rates.rule_limit, rates.rule_target].contains(&highest_f)
            }
            DrawFlag::BiomassTargetUnreached => [0.0, highest_f].contains(&rates.biomass_target),
            DrawFlag::MsyUnreached => rates.msy == highest_f || self.search.is_msy_capped,
            DrawFlag::NoInitialStock => falls_short(Output::InitialPersistence),
            DrawFlag::NoStockAtSprTarget => self.output(Output::SpawnersAtSprTarget)[0] <= 0.0,
        }
    }
}

/// Each [`Output`], in order. `values` are those of the quantities.
fn outputs<'g>(advice: &AdviceGraph<'g>, values: &[Array<'g>], rule: &HarvestControlRule) -> [Array<'g>; 7] {
    let stock = advice.model.stock;
    let graph = advice.model.graph;
    let yielded: Vec<_> = advice.projection.iter().flat_map(|year| year.yielded.clone()).collect();
    [
        graph.concat(values),
        first_rule_inputs(advice, rule),
        advice.history.catch_yielded(&advice.model),
        graph.concat(&yielded),
        advice.fishing.limit_f / advice.rates.of(stock.projection.limit_rate),
        advice.history.initial_persistence(stock),
        advice.at(ReferenceRate::Spr).spawning_biomass,
    ]
}

/// What the rule takes from the first management year.
fn first_rule_inputs<'g>(advice: &AdviceGraph<'g>, rule: &HarvestControlRule) -> Array<'g> {
    let place = advice.place(rule.year);
    let terms = RuleTerms::new(advice, rule);
    let year = RuleYear {
        model: &advice.model,
        rule,
        fishing: &advice.fishing,
        terms: &terms,
        year: &advice.forecast_years[place],
        start: advice.projection[place].planned_start,
        basis: advice.model.stock.projection.catch_basis,
    };
    year.inputs()
}
