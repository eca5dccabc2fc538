//! The vector that the optimiser or the sampler moves, and its map to parameter values.

use std::ops::Range;

use autodiff::{Array, Graph};
use priors::Bounds;

use super::recorded::RecordedParameters;
use super::reparameterise::catch_gap::CatchGap;
use super::reparameterise::centred_recruitment::{self, CentredRecruitment};
use super::reparameterise::linear_combination::LinearCombination;
use super::reparameterise::r0_tail::R0Tail;
use super::reparameterise::selectivity_levels::SelectivityLevels;
use super::sum_to_zero;
use crate::model::{History, ObjectiveKind, ParameterValues, RecordedModel};
use crate::stock::{ParameterId, PeriodEffect, Scale, SelectivityForm, Stock};

/// A value exactly on a bound has no free coordinate, so it is moved inside by this share of the range, or by
/// this much where the range is infinite.
const BOUND_MARGIN: f64 = 1e-4;

/// A logistic's width cannot be 0, so the optimiser keeps it above this. In ages, that is already a knife's edge.
const NARROWEST: f64 = 0.01;

/// How bounds are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// A coordinate is the parameter on its own scale, and the optimiser keeps it within [`ParameterMap::bounds`].
    Bounded,
    /// Coordinates range over all numbers, and a transform keeps the bounds.
    Unconstrained,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub id: ParameterId,
    pub coordinates: Range<usize>,
    /// On the parameter's scale.
    pub bounds: Bounds,
    pub sum_to_zero: bool,
    /// Whether a curve divides by it, and its lower bound is 0.
    pub is_width: bool,
    pub stretch: Option<R0Tail>,
}

/// The estimated parameters of one phase, laid end to end. A series that sums to zero takes one coordinate fewer
/// than it has values.
#[derive(Clone, Debug)]
pub struct ParameterMap {
    space: Space,
    /// Of the fit; the greatest number for the whole model.
    pub phase: u32,
    pub blocks: Vec<Block>,
    /// Holds the parameters that are not estimated in this phase.
    rest: ParameterValues,
    /// The series of deviations whose coordinates are the year classes themselves.
    pub by_year_class: Option<ParameterId>,
    pub shears: Vec<LinearCombination>,
    pub ladders: Vec<SelectivityLevels>,
    pub catch_gaps: Vec<CatchGap>,
}

impl ParameterMap {
    /// For all estimated parameters.
    pub fn new(stock: &Stock, space: Space) -> Self {
        Self::for_phase(stock, space, u32::MAX, ParameterValues::start(stock))
    }

    pub fn for_phase(stock: &Stock, space: Space, phase: u32, rest: ParameterValues) -> Self {
        let widths = widths(stock);
        let mut blocks: Vec<Block> = Vec::new();
        for (id, parameter) in stock.estimated().filter(|(_, parameter)| parameter.phase <= Some(phase)) {
            let start = blocks.last().map_or(0, |block| block.coordinates.end);
            let count = parameter.values.len() - usize::from(parameter.sum_to_zero);
            let (bounds, sum_to_zero) = (parameter.scaled_range(), parameter.sum_to_zero);
            let is_width = widths.contains(&id) && bounds.lower == 0.0 && parameter.scale == Scale::Natural;
            blocks.push(Block { id, coordinates: start..start + count, bounds, sum_to_zero, is_width, stretch: None });
        }
        Self {
            space,
            phase,
            blocks,
            rest,
            by_year_class: None,
            shears: Vec::new(),
            ladders: Vec::new(),
            catch_gaps: Vec::new(),
        }
    }

    /// None at all: the whole model, held at a point.
    pub fn held(stock: &Stock, point: ParameterValues) -> Self {
        Self { phase: u32::MAX, ..Self::for_phase(stock, Space::Bounded, 0, point) }
    }

    /// Free coordinates in which a random walk in F stays straight across years without catch.
    pub fn across_catch_gaps(stock: &Stock) -> Self {
        let catch_gaps = stock.fisheries().flat_map(|fishery| CatchGap::of_fishery(stock, fishery.catches)).collect();
        Self { catch_gaps, ..Self::new(stock, Space::Unconstrained) }
    }

    /// The free coordinates that suit sampling around `point`, and its position in them.
    pub fn for_sampling(stock: &Stock, point: &ParameterValues, purpose: ObjectiveKind) -> (Self, Vec<f64>) {
        let mut coordinates = Self::across_catch_gaps(stock);
        let mut position = coordinates.locate(stock, point);
        coordinates.by_year_class = centred_recruitment::suitable(stock, point);
        coordinates
            .shears
            .extend(coordinates.by_year_class.and_then(|_| LinearCombination::of_initial_regime(stock, point)));
        let indices = stock.fleets.iter().filter_map(|fleet| fleet.index());
        coordinates.shears.extend(indices.filter_map(|index| LinearCombination::of_catchability(stock, index, point)));
        coordinates
            .ladders
            .extend(stock.fleets.iter().filter_map(|fleet| SelectivityLevels::of_fleet(stock, fleet, point)));
        let rungs: Vec<_> = coordinates.ladders.iter().flat_map(|ladder| ladder.locate(stock)).collect();
        for Block { id, coordinates: places, .. } in &coordinates.blocks {
            if coordinates.by_year_class == Some(*id) {
                position[places.clone()].copy_from_slice(&centred_recruitment::locate(stock, *id, point, purpose));
            } else if let Some(shear) = coordinates.shears.iter().find(|shear| shear.id == *id) {
                position[places.start] = shear.locate(stock, point);
            } else if let Some(&(_, coordinate)) = rungs.iter().find(|rung| rung.0 == *id) {
                position[places.start] = coordinate;
            }
        }
        (coordinates, position)
    }

    /// Draws in the upper tail of ln R0 about `mode`, which stays where it is. `sd` gives a coordinate's spread there.
    ///
    /// Beside deviations, ln R0 is tightly tied to other coordinates, and is better left straight.
    pub fn stretch_ln_r0(&mut self, stock: &Stock, mode: &[f64], sd: impl Fn(usize) -> f64) {
        let block = self.blocks.iter_mut().find(|block| stock.recruitment.ln_r0.iter().any(|own| own.base == block.id));
        if let Some(block) = block.filter(|_| self.by_year_class.is_some()) {
            let place = block.coordinates.start;
            block.stretch = Some(R0Tail { centre: mode[place], scale: sd(place) });
        }
    }

    pub fn is_rung(&self, id: ParameterId) -> bool {
        self.ladders.iter().flat_map(|ladder| &ladder.0).any(|rung| rung.0 == id)
    }

    pub fn dimension(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.coordinates.end)
    }

    /// The limits of each coordinate.
    pub fn bounds(&self) -> Vec<Bounds> {
        let limits = |block: &Block| {
            let boxed = self.space == Space::Bounded && !block.sum_to_zero;
            let lower = if block.is_width { NARROWEST.min(block.bounds.upper) } else { block.bounds.lower };
            std::iter::repeat_n(
                if boxed { Bounds { lower, ..block.bounds } } else { Bounds::NONE },
                block.coordinates.len(),
            )
        };
        self.blocks.iter().flat_map(limits).collect()
    }

    /// The parameter that each coordinate belongs to, and the place of the value that it mostly moves.
    pub fn owners(&self) -> Vec<(ParameterId, usize)> {
        self.blocks.iter().flat_map(|block| (0..block.coordinates.len()).map(|place| (block.id, place))).collect()
    }

    /// The coordinates of a point. [`Self::for_sampling`] gives its own.
    pub fn locate(&self, stock: &Stock, point: &ParameterValues) -> Vec<f64> {
        let mut point = point.clone();
        self.catch_gaps.iter().for_each(|gap| gap.undo(stock, &mut point));
        let mut position = Vec::with_capacity(self.dimension());
        for block in &self.blocks {
            let scale = stock.parameters[block.id].scale;
            let scaled: Vec<f64> = point.values(block.id).iter().map(|&value| scale.apply(value)).collect();
            match self.space {
                Space::Bounded if block.sum_to_zero => position.extend(sum_to_zero::locate(&scaled, |x| x)),
                Space::Unconstrained if block.sum_to_zero => {
                    position.extend(sum_to_zero::locate(&scaled, |x| free(block.bounds, x)))
                }
                Space::Bounded => {
                    position.extend(scaled.iter().map(|x| x.clamp(block.bounds.lower, block.bounds.upper)))
                }
                Space::Unconstrained => position.extend(scaled.iter().map(|&x| free(block.bounds, x))),
            }
        }
        position
    }

    /// The point that a position stands for.
    pub fn point(&self, stock: &Stock, position: &[f64]) -> ParameterValues {
        self.points(stock, &[position.to_vec()]).remove(0)
    }

    /// The same for each of several positions.
    pub fn points(&self, stock: &Stock, positions: &[Vec<f64>]) -> Vec<ParameterValues> {
        let graph = Graph::new();
        let values = if self.by_year_class.is_some() {
            // Only the history gives these deviations. Year classes serve only in sampling, so it has that bias adjustment.
            let mut model = RecordedModel::new(stock, &graph, self, ObjectiveKind::Posterior);
            History::new(&mut model);
            model.values
        } else {
            self.record(stock, &graph)
        };
        let outputs: Vec<Array> = self.blocks.iter().map(|block| values.natural(block.id)).collect();
        let mut program = graph.compile(graph.scalar(0.0), &outputs);
        let point_at = |position: &Vec<f64>| {
            program.value(position);
            let mut point = self.rest.clone();
            for (place, block) in self.blocks.iter().enumerate() {
                // A bound that has been through a logarithm and back may have moved by a rounding error.
                let range = stock.parameters[block.id].range();
                point.0[block.id.index()] =
                    program.output(place).iter().map(|x| x.clamp(range.lower, range.upper)).collect();
            }
            point
        };
        positions.iter().map(point_at).collect()
    }

    /// Makes the coordinates the graph's next input, and records every parameter's value.
    pub fn record<'g>(&self, stock: &'g Stock, graph: &'g Graph) -> RecordedParameters<'g> {
        let input = graph.input(self.dimension());
        let constant = |id: ParameterId| {
            let scale = stock.parameters[id].scale;
            graph.constant(&self.rest.values(id).iter().map(|&value| scale.apply(value)).collect::<Vec<_>>())
        };
        let mut scaled: Vec<Array> = stock.parameters.ids().map(constant).collect();
        let mut jacobians = Vec::new();
        let mut intervals = Vec::new();
        let mut year_classes = None;
        for block in &self.blocks {
            let mut own = input.slice(block.coordinates.clone());
            if let Some(stretch) = block.stretch {
                let jacobian;
                (own, jacobian) = stretch.apply(own);
                jacobians.push(jacobian);
            }
            if let Some(classes) =
                self.by_year_class.filter(|&id| id == block.id).and_then(|id| CentredRecruitment::new(stock, id, own))
            {
                scaled[block.id.index()] = year_classes.insert(classes).known_deviations();
                continue;
            }
            let (value, jacobian) = match self.space {
                _ if self.is_rung(block.id) || self.shears.iter().any(|shear| shear.id == block.id) => {
                    (own, graph.scalar(0.0))
                }
                Space::Bounded if block.sum_to_zero => sum_to_zero::walled(own, block.bounds),
                Space::Unconstrained if block.sum_to_zero => sum_to_zero::transformed(own, block.bounds),
                Space::Bounded => (own, graph.scalar(0.0)),
                Space::Unconstrained if block.bounds.is_finite() => {
                    intervals.push((block, own));
                    continue;
                }
                Space::Unconstrained => (block.bounds.constrain(own), block.bounds.ln_jacobian(own).sum()),
            };
            scaled[block.id.index()] = value;
            jacobians.push(jacobian);
        }
        jacobians.push(record_intervals(graph, &intervals, &mut scaled));
        jacobians.extend(self.ladders.iter().map(|ladder| ladder.record(stock, &mut scaled)));
        jacobians.extend(self.catch_gaps.iter().map(|gap| gap.record(stock, &mut scaled)));
        let mut values = RecordedParameters::new(stock, scaled, graph.total(&jacobians));
        for &LinearCombination { id, partner, factor } in &self.shears {
            values.replace(id, values.scaled(id) - values.natural(partner) * factor);
        }
        values.centred_recruitment = year_classes;
        values
    }
}

/// The parameters that a selectivity curve divides by.
fn widths(stock: &Stock) -> Vec<ParameterId> {
    let of_fleets = stock.fleets.iter().map(|fleet| &fleet.selectivity.form);
    let mut widths = Vec::new();
    for form in of_fleets.chain(stock.selectivity_blocks.iter().map(|block| &block.form)) {
        if let SelectivityForm::Shaped { shape, parts, .. } = form {
            for (_, part) in parts.iter().filter(|(key, _)| shape.divides_by(key)) {
                let replacing = part.periods.iter().filter(|_| part.period_effect == PeriodEffect::Replace);
                widths.extend(replacing.map(|period| period.parameter).chain([part.base]));
            }
        }
    }
    widths
}

/// Transforms all the parameters with two bounds in one pass, and returns the log Jacobian up to a constant.
fn record_intervals<'g>(graph: &'g Graph, intervals: &[(&Block, Array<'g>)], scaled: &mut [Array<'g>]) -> Array<'g> {
    if intervals.is_empty() {
        return graph.scalar(0.0);
    }
    let each = |part: fn(Bounds) -> f64| {
        let parts = intervals.iter().flat_map(|(block, own)| std::iter::repeat_n(part(block.bounds), own.len()));
        graph.constant(&parts.collect::<Vec<_>>())
    };
    let free = graph.concat(&intervals.iter().map(|&(_, own)| own).collect::<Vec<_>>());
    let unit = Bounds { lower: 0.0, upper: 1.0 };
    let values = unit.constrain(free) * each(|bounds| bounds.upper - bounds.lower) + each(|bounds| bounds.lower);
    let mut start = 0;
    for (block, own) in intervals {
        scaled[block.id.index()] = values.slice(start..start + own.len());
        start += own.len();
    }
    unit.ln_jacobian(free).sum()
}

fn free(bounds: Bounds, value: f64) -> f64 {
    let margin = BOUND_MARGIN * if bounds.is_finite() { bounds.upper - bounds.lower } else { 1.0 };
    let inside = if value <= bounds.lower {
        bounds.lower + margin
    } else if value >= bounds.upper {
        bounds.upper - margin
    } else {
        value
    };
    bounds.unconstrain(inside)
}
