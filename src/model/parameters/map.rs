//! The vector that the optimiser or the sampler moves, and the parameter that each of its coordinates belongs to.

use std::ops::Range;

use autodiff::{Array, Graph};
use priors::Bounds;

use super::reparameterise::catch_gap::CatchGap;
use super::reparameterise::linear_combination::LinearCombination;
use super::reparameterise::r0_tail::R0Tail;
use super::reparameterise::selectivity_levels::SelectivityLevels;
use crate::model::{History, ObjectiveKind, ParameterValues, RecordedModel};
use crate::stock::{LengthForm, ParameterId, Retention, Scale, SelectivityForm, Stock};

/// A logistic's width cannot be 0, so the optimiser keeps it above this. In ages, that is already a knife's edge.
const NARROWEST_WIDTH: f64 = 0.01;

/// How bounds are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// A coordinate is the parameter on its own scale, and the optimiser keeps it within [`ParameterMap::bounds`].
    Bounded,
    /// Coordinates range over all numbers, and a transform keeps the bounds.
    Unconstrained,
}

/// The coordinates of one parameter.
#[derive(Clone, Debug)]
pub struct Block {
    pub id: ParameterId,
    pub coordinates: Range<usize>,
    /// On the parameter's scale.
    pub bounds: Bounds,
    pub sum_to_zero: bool,
    /// Whether a selectivity curve divides by the parameter, and its lower bound is 0.
    pub is_width: bool,
    /// Only for ln R0, in sampling.
    pub r0_tail: Option<R0Tail>,
}

/// The estimated parameters of one phase, laid end to end. A series that sums to zero takes one coordinate fewer
/// than it has values.
#[derive(Clone, Debug)]
pub struct ParameterMap {
    pub(super) space: Space,
    /// The phase of the fit, or the greatest number for the whole model.
    pub phase: u32,
    pub blocks: Vec<Block>,
    /// The values of the parameters that are not estimated in this phase.
    pub(super) held_values: ParameterValues,
    /// The series of deviations whose coordinates are log recruitment itself.
    pub centred_series: Option<ParameterId>,
    pub linear_combinations: Vec<LinearCombination>,
    pub selectivity_levels: Vec<SelectivityLevels>,
    pub catch_gaps: Vec<CatchGap>,
}

impl ParameterMap {
    /// For all estimated parameters.
    pub fn new(stock: &Stock, space: Space) -> Self {
        Self::for_phase(stock, space, u32::MAX, ParameterValues::start(stock))
    }

    /// For the parameters that are estimated by `phase`. The others keep their `held_values`.
    pub fn for_phase(stock: &Stock, space: Space, phase: u32, held_values: ParameterValues) -> Self {
        let widths = selectivity_widths(stock);
        let mut blocks: Vec<Block> = Vec::new();
        for (id, parameter) in stock.estimated().filter(|(_, parameter)| parameter.phase <= Some(phase)) {
            let start = blocks.last().map_or(0, |block| block.coordinates.end);
            let count = parameter.values.len() - usize::from(parameter.sum_to_zero);
            let bounds = parameter.scaled_range();
            blocks.push(Block {
                id,
                coordinates: start..start + count,
                bounds,
                sum_to_zero: parameter.sum_to_zero,
                is_width: widths.contains(&id) && bounds.lower == 0.0 && parameter.scale == Scale::Natural,
                r0_tail: None,
            });
        }
        Self {
            space,
            phase,
            blocks,
            held_values,
            centred_series: None,
            linear_combinations: Vec::new(),
            selectivity_levels: Vec::new(),
            catch_gaps: Vec::new(),
        }
    }

    /// A map with no coordinates: the whole model, held at a point.
    pub fn held(stock: &Stock, point: ParameterValues) -> Self {
        Self { phase: u32::MAX, ..Self::for_phase(stock, Space::Bounded, 0, point) }
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.coordinates.end)
    }

    /// The limits of each coordinate.
    pub fn bounds(&self) -> Vec<Bounds> {
        let mut all = Vec::with_capacity(self.dimension());
        for block in &self.blocks {
            let limits = if self.space == Space::Unconstrained || block.sum_to_zero {
                Bounds::NONE
            } else if block.is_width {
                Bounds { lower: NARROWEST_WIDTH.min(block.bounds.upper), ..block.bounds }
            } else {
                block.bounds
            };
            all.resize(block.coordinates.end, limits);
        }
        all
    }

    /// The parameter that each coordinate belongs to, and the place of the value that it mostly moves.
    pub fn owners(&self) -> Vec<(ParameterId, usize)> {
        self.blocks.iter().flat_map(|block| (0..block.coordinates.len()).map(|place| (block.id, place))).collect()
    }

    /// The parameter values that a position stands for.
    pub fn point(&self, stock: &Stock, position: &[f64]) -> ParameterValues {
        self.points(stock, &[position.to_vec()]).remove(0)
    }

    /// The parameter values at each of several positions, from one recording.
    pub fn points(&self, stock: &Stock, positions: &[Vec<f64>]) -> Vec<ParameterValues> {
        let graph = Graph::new();
        let values = if self.centred_series.is_some() {
            // Only the history turns log recruitment into deviations. Those coordinates serve only in sampling, so it
            // has the bias adjustment for sampling.
            let mut model = RecordedModel::new(stock, &graph, self, ObjectiveKind::Posterior);
            History::new(&mut model);
            model.values
        } else {
            self.record(stock, &graph)
        };
        let outputs: Vec<Array> = self.blocks.iter().map(|block| values.natural(block.id)).collect();
        let mut program = graph.compile(graph.scalar(0.0), &outputs);

        let mut points = Vec::with_capacity(positions.len());
        for position in positions {
            program.value(position);
            let mut point = self.held_values.clone();
            for (place, block) in self.blocks.iter().enumerate() {
                // A bound that has been through a logarithm and back may have moved by a rounding error.
                let range = stock.parameters[block.id].range();
                point.0[block.id.index()] =
                    program.output(place).iter().map(|value| value.clamp(range.lower, range.upper)).collect();
            }
            points.push(point);
        }
        points
    }
}

/// The parameters that a curve of selectivity or retention divides by.
fn selectivity_widths(stock: &Stock) -> Vec<ParameterId> {
    let of_fleets = stock.fleets.iter().map(|fleet| &fleet.selectivity.form);
    let of_blocks = stock.selectivity_blocks.iter().map(|block| &block.form);
    let mut widths = Vec::new();
    for form in of_fleets.chain(of_blocks) {
        let SelectivityForm::Shaped { shape, parts, .. } = form else { continue };
        for (key, part) in parts {
            if shape.divides_by(key) {
                widths.extend(part.levels());
            }
        }
    }
    for selectivity in stock.fleets.iter().flat_map(|fleet| &fleet.length_selectivity) {
        let LengthForm::Shaped { shape, parts, .. } = &selectivity.form else { continue };
        widths.extend(parts.iter().filter(|(key, _)| shape.divides_by(key)).flat_map(|(_, part)| part.levels()));
    }
    for (_, key, part) in stock.fleets.iter().flat_map(|fleet| &fleet.retention).flat_map(Retention::parts) {
        if key.ends_with("width") {
            widths.extend(part.levels());
        }
    }
    widths
}
