//! The transforms between coordinates and parameter values, with their Jacobians.

use autodiff::{Array, Graph};
use priors::Bounds;

use super::map::{Block, ParameterMap, Space};
use super::recorded::RecordedParameters;
use super::reparameterise::centred_recruitment::CentredRecruitment;
use super::reparameterise::linear_combination::LinearCombination;
use super::sum_to_zero;
use crate::model::ParameterValues;
use crate::stock::{ParameterId, Stock};

/// A value exactly on a bound has no free coordinate, so it is moved inside by this share of the range, or by
/// this much where the range is infinite.
const BOUND_MARGIN: f64 = 1e-4;

/// The result of a transform.
pub struct Transformed<'g> {
    pub values: Array<'g>,
    /// What the transform adds to the log density: its log Jacobian up to a constant, or minus a penalty.
    pub ln_weight: Array<'g>,
}

impl ParameterMap {
    /// Makes the coordinates the graph's next input, and records every parameter's value.
    pub fn record<'g>(&self, stock: &'g Stock, graph: &'g Graph) -> RecordedParameters<'g> {
        let input = graph.input(self.dimension());
        let mut scaled: Vec<Array> =
            stock.parameters.ids().map(|id| graph.constant(&self.held_values.scaled(stock, id))).collect();
        let mut ln_weights = Vec::new();
        let mut with_two_bounds = Vec::new();
        let mut centred_recruitment = None;
        for block in &self.blocks {
            let mut coordinates = input.slice(block.coordinates.clone());
            if let Some(tail) = block.r0_tail {
                let expanded = tail.expand(coordinates);
                coordinates = expanded.values;
                ln_weights.push(expanded.ln_weight);
            }
            if self.centred_series == Some(block.id)
                && let Some(centred) = CentredRecruitment::new(stock, block.id, coordinates)
            {
                scaled[block.id.index()] = centred.known_deviations();
                centred_recruitment = Some(centred);
            } else if let Some(transformed) = self.transform(block, coordinates) {
                scaled[block.id.index()] = transformed.values;
                ln_weights.push(transformed.ln_weight);
            } else {
                with_two_bounds.push((block, coordinates));
            }
        }
        ln_weights.push(record_logistic(graph, &with_two_bounds, &mut scaled));
        for levels in &self.selectivity_levels {
            ln_weights.push(levels.record(stock, &mut scaled));
        }
        for gap in &self.catch_gaps {
            ln_weights.push(gap.record(stock, &mut scaled));
        }

        let mut values = RecordedParameters::new(stock, scaled, graph.total(&ln_weights));
        for &LinearCombination { id, partner, factor } in &self.linear_combinations {
            values.replace(id, values.scaled(id) - values.natural(partner) * factor);
        }
        values.centred_recruitment = centred_recruitment;
        values
    }

    /// One block's values on their own scale. `None` leaves the block to [`record_logistic`].
    fn transform<'g>(&self, block: &Block, coordinates: Array<'g>) -> Option<Transformed<'g>> {
        let unchanged = || Transformed { values: coordinates, ln_weight: coordinates.graph().scalar(0.0) };
        if self.is_selectivity_level(block.id) || self.linear_combination_of(block.id).is_some() {
            return Some(unchanged());
        }
        match self.space {
            Space::Bounded if block.sum_to_zero => Some(sum_to_zero::penalised(coordinates, block.bounds)),
            Space::Bounded => Some(unchanged()),
            Space::Unconstrained if block.sum_to_zero => Some(sum_to_zero::transformed(coordinates, block.bounds)),
            Space::Unconstrained if block.bounds.is_finite() => None,
            Space::Unconstrained => Some(Transformed {
                values: block.bounds.constrain(coordinates),
                ln_weight: block.bounds.ln_jacobian(coordinates).sum(),
            }),
        }
    }

    /// The coordinates of a point. [`Self::for_sampling`] gives the position in its own coordinates.
    pub fn locate(&self, stock: &Stock, point: &ParameterValues) -> Vec<f64> {
        let mut point = point.clone();
        for gap in &self.catch_gaps {
            gap.undo(stock, &mut point);
        }
        let mut position = Vec::with_capacity(self.dimension());
        for block in &self.blocks {
            let scaled = point.scaled(stock, block.id);
            let bounds = block.bounds;
            position.extend(match self.space {
                Space::Bounded if block.sum_to_zero => sum_to_zero::locate(&scaled, |value| value),
                Space::Bounded => scaled.iter().map(|value| value.clamp(bounds.lower, bounds.upper)).collect(),
                Space::Unconstrained if block.sum_to_zero => {
                    sum_to_zero::locate(&scaled, |value| unconstrain(bounds, value))
                }
                Space::Unconstrained => scaled.iter().map(|&value| unconstrain(bounds, value)).collect(),
            });
        }
        position
    }

    /// Whether a parameter is a step of selectivity that is sampled through the level that it reaches.
    pub(super) fn is_selectivity_level(&self, id: ParameterId) -> bool {
        self.selectivity_levels.iter().flat_map(|levels| &levels.steps).any(|step| step.id == id)
    }

    pub(super) fn linear_combination_of(&self, id: ParameterId) -> Option<&LinearCombination> {
        self.linear_combinations.iter().find(|combination| combination.id == id)
    }
}

/// `value = lower + (upper - lower) logistic(u)`, for all the parameters with two bounds in one pass. Returns the log
/// Jacobian up to a constant, which is the sum of `ln(logistic(u) (1 - logistic(u)))`.
fn record_logistic<'g>(graph: &'g Graph, blocks: &[(&Block, Array<'g>)], scaled: &mut [Array<'g>]) -> Array<'g> {
    if blocks.is_empty() {
        return graph.scalar(0.0);
    }
    let mut lowers = Vec::new();
    let mut widths = Vec::new();
    for (block, coordinates) in blocks {
        lowers.extend(std::iter::repeat_n(block.bounds.lower, coordinates.len()));
        widths.extend(std::iter::repeat_n(block.bounds.upper - block.bounds.lower, coordinates.len()));
    }
    let unconstrained = graph.concat(&blocks.iter().map(|&(_, coordinates)| coordinates).collect::<Vec<_>>());
    let unit = Bounds { lower: 0.0, upper: 1.0 };
    let values = unit.constrain(unconstrained) * graph.constant(&widths) + graph.constant(&lowers);
    let mut start = 0;
    for (block, coordinates) in blocks {
        scaled[block.id.index()] = values.slice(start..start + coordinates.len());
        start += coordinates.len();
    }
    unit.ln_jacobian(unconstrained).sum()
}

/// The unconstrained coordinate of a value, which is first moved off any bound that it touches.
fn unconstrain(bounds: Bounds, value: f64) -> f64 {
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
