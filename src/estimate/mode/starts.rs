//! Starting values that lie well away from an optimum, from which a search may find another.

use std::ops::Range;

use priors::Bounds;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::model::ParameterValues;
use crate::stock::{Parameter, ParameterId, ParameterShape, Scale, Stock};

/// A start lies within this central share of a parameter's prior.
const PRIOR_SHARE: f64 = 0.98;
/// Where no prior says, a start lies within this distance of the estimate on a log scale: a factor of 12.
const LOG_REACH: f64 = 2.5;
/// Bounds that lie further apart than this, on a parameter's own scale, say nothing of where it may be.
const WIDEST_BOUNDS: f64 = 30.0;
/// A start keeps this share of its range from either end, where a curve may be degenerate.
const EDGE: f64 = 0.1;
/// A value within this share of its range from a bound has run to that bound.
const AT_BOUND: f64 = 0.005;
/// What is added to ln R0 in turn. A stock cannot be much smaller and still yield its catch, but it can be far larger.
const STOCK_SIZES: [f64; 4] = [-2.0, -0.7, 1.0, LOG_REACH];
/// A random start moves about this many parameters, and at most half of all.
const MOVED_AT_ONCE: f64 = 8.0;

/// A point, and the parameters that were moved to make it.
pub struct Start {
    pub point: ParameterValues,
    pub moved: Vec<ParameterId>,
}

impl Start {
    fn new(optimum: &ParameterValues, values: impl IntoIterator<Item = (ParameterId, f64)>) -> Self {
        let mut start = Self { point: optimum.clone(), moved: Vec::new() };
        for (id, value) in values {
            start.point.set_all(id, &[value]);
            start.moved.push(id);
        }
        start
    }
}

/// Starts about an optimum: with a smaller and a larger stock, with low and high M and steepness, and with every value
/// that has run to a bound brought back inside.
pub fn dispersed(stock: &Stock, optimum: &ParameterValues) -> Vec<Start> {
    let is_estimated = |id: &ParameterId| stock.parameters[*id].is_estimated();
    let value_at = |id: ParameterId, share: f64| plausible(&stock.parameters[id], optimum.values(id)[0], share);
    let mut starts = Vec::new();
    if let Some(id) = stock.recruitment.ln_r0.as_ref().map(|ln_r0| ln_r0.base).filter(is_estimated) {
        let sizes = STOCK_SIZES.map(|shift| optimum.values(id)[0] + shift);
        let allowed = sizes.into_iter().filter(|&size| stock.parameters[id].range().contains(size));
        starts.extend(allowed.map(|size| Start::new(optimum, [(id, size)])));
    }
    let productivity = stock.recruitment.shape.iter().chain([&stock.biology.natural_mortality]);
    for id in productivity.map(|parameter| parameter.base).filter(is_estimated) {
        starts.extend([0.0, 1.0].map(|share| Start::new(optimum, [(id, value_at(id, share))])));
    }
    starts.extend(off_the_bounds(stock, optimum));
    starts
}

/// The starts with these `numbers`, of a series in which some parameters take random values. It is the same in every run.
pub fn at_random(stock: &Stock, optimum: &ParameterValues, numbers: Range<usize>) -> Vec<Start> {
    let structural = structural(stock);
    let chance = (MOVED_AT_ONCE / structural.len() as f64).min(0.5);
    let mut generator = ChaCha8Rng::seed_from_u64(0);
    let mut starts = Vec::new();
    for _ in 0..numbers.end {
        let mut values = Vec::new();
        for &id in &structural {
            if generator.random_bool(chance) {
                values.push((id, plausible(&stock.parameters[id], optimum.values(id)[0], generator.random())));
            }
        }
        starts.push(Start::new(optimum, values));
    }
    starts.into_iter().skip(numbers.start).filter(|start| !start.moved.is_empty()).collect()
}

/// A start with each value that has run to a bound, such as a logistic's width at 0, put in the middle of its plausible
/// range. Absent if there is no such value.
pub fn off_the_bounds(stock: &Stock, optimum: &ParameterValues) -> Option<Start> {
    let brought_back = |id: ParameterId| {
        let parameter = &stock.parameters[id];
        let range = parameter.scaled_range();
        let value = parameter.scale.apply(optimum.values(id)[0]);
        let margin = AT_BOUND * (range.upper - range.lower).min(WIDEST_BOUNDS);
        let is_at_bound = value - range.lower <= margin || range.upper - value <= margin;
        is_at_bound.then(|| (id, plausible(parameter, parameter.values[0], 0.5)))
    };
    let start = Start::new(optimum, structural(stock).into_iter().filter_map(brought_back));
    (!start.moved.is_empty()).then_some(start)
}

/// The estimated single values, less the yearly fishing rates and the initial numbers, which follow from the rest.
fn structural(stock: &Stock) -> Vec<ParameterId> {
    let rates = stock.fisheries().flat_map(|fishery| fishery.catches.apical_f.values());
    let numbers = stock.initial_numbers.iter().flat_map(|initial| &initial.numbers);
    let following: Vec<ParameterId> = rates.chain(numbers).copied().collect();
    let scalars = stock.estimated().filter(|(_, parameter)| parameter.shape == ParameterShape::Scalar);
    scalars.map(|(id, _)| id).filter(|id| !following.contains(id)).collect()
}

/// The value that lies a share of the way through a parameter's plausible range: its prior's, or else its bounds, or
/// else one about `value`.
fn plausible(parameter: &Parameter, value: f64, share: f64) -> f64 {
    let scale = parameter.scale;
    let bounds = parameter.scaled_range();
    let centre = scale.apply(value);
    let about = match scale {
        Scale::Natural if bounds.lower == 0.0 && centre > 0.0 && centre < LOG_REACH => {
            Bounds { lower: 0.0, upper: centre * LOG_REACH.exp() }
        }
        _ => Bounds { lower: centre - LOG_REACH, upper: centre + LOG_REACH },
    };
    let of_prior = parameter.prior.map(|prior| {
        let end = |probability: f64| scale.apply(prior.scale.undo(prior.distribution.quantile(probability)));
        Bounds { lower: end(0.5 - PRIOR_SHARE / 2.0), upper: end(0.5 + PRIOR_SHARE / 2.0) }
    });
    let within = |range: Bounds| Bounds { lower: range.lower.max(bounds.lower), upper: range.upper.min(bounds.upper) };
    let is_telling = |range: &Bounds| range.lower < range.upper && range.upper - range.lower <= WIDEST_BOUNDS;
    let range = of_prior.into_iter().chain([bounds]).map(within).find(is_telling).unwrap_or(within(about));
    scale.undo(range.lower + (EDGE + (1.0 - 2.0 * EDGE) * share) * (range.upper - range.lower))
}
