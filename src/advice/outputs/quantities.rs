//! Everything that is reported for one parameter vector: parameters, series, reference points and the projection.

use autodiff::{Graph, Program};
use priors::Bounds;

use super::catalogue::Catalogue;
use super::flags::{DrawFlag, MET};
use super::quantity::Quantity;
use super::scalar::Scalar;
use crate::advice::graph::{AdviceGraph, Inputs, basis};
use crate::advice::projection::forecast_year::{DrawKey, RecruitmentNoise};
use crate::advice::reference_points::search::Search;
use crate::advice::{HarvestControlRule, RuleInputs};
use crate::model::{ObjectiveKind, ParameterMap};
use crate::stock::{FutureRecruits, ReferenceRate, Stock};

/// Computes every reported quantity at a position, without allocating.
#[derive(Clone)]
pub struct Quantities {
    variables: Vec<Quantity>,
    ranges: Vec<Bounds>,
    source: Inputs,
    /// From those to the values, the rule's basis, four lists of shares to compare with [`MET`], and the
    /// spawning biomass at the SPR target.
    program: Program,
    inputs: Vec<f64>,
}

/// The quantities at one position.
pub struct Row<'a> {
    /// In the order of [`Quantities::scalars`].
    pub values: &'a [f64],
    pub basis: RuleInputs<f64>,
    /// Whether each of [`DrawFlag::ALL`] applies.
    pub strains: [bool; DrawFlag::ALL.len()],
}

impl Quantities {
    pub fn new(stock: &Stock, coordinates: &ParameterMap, purpose: ObjectiveKind, policy: &HarvestControlRule) -> Self {
        let (graph, shocks) = (
            Graph::new(),
            RecruitmentNoise::new(stock, stock.projection.recruitment.clone().unwrap_or(FutureRecruits::Model)),
        );
        let recording = AdviceGraph::new(stock, &graph, coordinates, purpose, &shocks);
        let catalogue = Catalogue::new(&recording);
        let AdviceGraph { model, history, fishing, futures, projection, multipliers, .. } = &recording;
        let (place, settings) = (recording.place(policy.year), &stock.projection);
        let outputs = [
            graph.concat(&catalogue.values),
            basis(
                model,
                policy,
                (fishing, &recording.rule_terms(policy)),
                &futures[place],
                projection[place].planned,
                settings.catch_basis,
            ),
            history.catch_yielded(model),
            graph.concat(&projection.iter().flat_map(|year| year.yielded.clone()).collect::<Vec<_>>()),
            fishing.limit / multipliers.of(settings.limit_rate),
            history.initial_persistence(stock),
            recording.at(ReferenceRate::Spr).spawning_biomass,
        ];
        let program = graph.compile(graph.scalar(0.0), &outputs);
        let source = Inputs { search: Search::new(stock, coordinates, purpose, policy), shocks };
        Self {
            variables: catalogue.quantities,
            ranges: catalogue.parameter_ranges,
            source,
            inputs: vec![0.0; program.inputs()],
            program,
        }
    }

    pub fn variables(&self) -> &[Quantity] {
        &self.variables
    }

    /// The range of each parameter. They are the leading scalars.
    pub fn parameter_ranges(&self) -> &[Bounds] {
        &self.ranges
    }

    pub fn scalars(&self) -> Vec<Scalar> {
        self.variables.iter().flat_map(Quantity::scalars).collect()
    }

    /// A draw has a `key`; the mode has none.
    pub fn at(&mut self, position: &[f64], key: Option<DrawKey>) -> Row<'_> {
        let multipliers = self.source.fill(&mut self.inputs, position, key);
        self.program.value(&self.inputs);
        let short = |output: usize| self.program.output(output).iter().any(|&share| share < MET);
        let unreached = |rate| multipliers.of(rate) == self.source.search.most;
        let by_spr = [
            multipliers.of(ReferenceRate::Spr),
            multipliers.of(ReferenceRate::Spr40),
            multipliers.rule_limit(),
            multipliers.rule_target(),
        ];
        let strains = DrawFlag::ALL.map(|strain| match strain {
            DrawFlag::ShortOfCatch => short(2),
            DrawFlag::ShortOfFixedCatch => short(3),
            DrawFlag::LimitRateCapped => short(4),
            DrawFlag::SprTargetUnreached => by_spr.contains(&self.source.search.most),
            DrawFlag::BiomassTargetUnreached => {
                [0.0, self.source.search.most].contains(&multipliers.of(ReferenceRate::BiomassTarget))
            }
            DrawFlag::MsyUnreached => unreached(ReferenceRate::Msy),
            DrawFlag::NoInitialStock => short(5),
            DrawFlag::NoStockAtSprTarget => self.program.output(6)[0] <= 0.0,
        });
        Row {
            values: self.program.output(0),
            basis: RuleInputs::from_fn(|place| self.program.output(1)[place]),
            strains,
        }
    }
}
