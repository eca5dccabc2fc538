//! Sampler coordinates for a random walk in F across years without catch.
//!
//! The first catch after such a gap fixes the sum of the steps across it, while the steps themselves are free. The
//! transforms that keep each step's bounds would bend that plane into a thin shell. So one coordinate gives the sum,
//! and each of the others places a step within the range that the sum and the later steps leave it.

use autodiff::Array;
use priors::Bounds;

use crate::model::ParameterValues;
use crate::model::parameters::recorded::place_of;
use crate::stock::{Catches, ParameterId, Scale, Stock};

/// The values whose sum is the change in ln F across a gap, each as its parameter and its place in that.
#[derive(Clone, Debug)]
pub struct CatchGap(pub Vec<(ParameterId, usize)>);

impl CatchGap {
    /// The gaps of a fishery whose steps have bounds and no prior.
    pub fn of_fishery(stock: &Stock, catches: &Catches) -> Vec<Self> {
        let is_uniform = |id: ParameterId, scale: Scale| {
            let parameter = &stock.parameters[id];
            let is_plain = parameter.prior.is_none() && !parameter.sum_to_zero && parameter.scale == scale;
            parameter.is_estimated() && is_plain && parameter.scaled_range().is_finite()
        };
        let walk = catches.f_process.filter(|walk| walk.about_mean.is_none() && is_uniform(walk.steps, Scale::Natural));
        let Some(walk) = walk else { return Vec::new() };
        let mut gaps = Vec::new();
        let mut members = Vec::from_iter(is_uniform(walk.first, Scale::Log).then_some((walk.first, 0)));
        for year in stock.calendar.years() {
            members.extend(place_of(stock, walk.steps, year).map(|place| (walk.steps, place)));
            if catches.taken().any(|catch| catch.year == year) {
                let gap = Self(std::mem::take(&mut members));
                gaps.extend((gap.0.len() > 1).then_some(gap));
            }
        }
        gaps
    }

    /// The range of the sum of the first `count` members.
    fn range_of_sum(&self, stock: &Stock, count: usize) -> Bounds {
        let ranges = || self.0[..count].iter().map(|&(id, _)| stock.parameters[id].scaled_range());
        Bounds { lower: ranges().map(|range| range.lower).sum(), upper: ranges().map(|range| range.upper).sum() }
    }

    /// Each member of `scaled` lies some share of the way between its bounds. Moves the sum as far through its range as
    /// the first member says, and each later member as far through the range that is left to it. Returns the log
    /// Jacobian up to a constant.
    pub fn record<'g>(&self, stock: &Stock, scaled: &mut [Array<'g>]) -> Array<'g> {
        let graph = scaled[0].graph();
        let share = |&(id, place): &(ParameterId, usize)| {
            let range = stock.parameters[id].scaled_range();
            (scaled[id.index()].at(place) - range.lower) / (range.upper - range.lower)
        };
        let shares: Vec<Array> = self.0.iter().map(share).collect();
        let mut replace = |(id, place): (ParameterId, usize), value: Array<'g>| {
            let series = scaled[id.index()];
            let places: Vec<usize> = (0..series.len()).map(|at| if at == place { series.len() } else { at }).collect();
            scaled[id.index()] = graph.concat(&[series, value]).gather(&places);
        };
        let whole = self.range_of_sum(stock, self.0.len());
        let mut rest = shares[0] * (whole.upper - whole.lower) + whole.lower;
        let mut widths = Vec::new();
        for (count, &member) in self.0.iter().enumerate().skip(1).rev() {
            let range = stock.parameters[member.0].scaled_range();
            let earlier = self.range_of_sum(stock, count);
            let lower = (rest - earlier.upper).max(graph.scalar(range.lower));
            let width = (rest - earlier.lower).min(graph.scalar(range.upper)) - lower;
            let step = lower + shares[count] * width;
            replace(member, step);
            widths.push(width);
            rest = rest - step;
        }
        replace(self.0[0], rest);
        graph.concat(&widths).ln().sum()
    }

    /// Replaces the members' values by those that [`Self::record`] takes to them.
    pub fn undo(&self, stock: &Stock, point: &mut ParameterValues) {
        let scaled = |&(id, place): &(ParameterId, usize)| stock.parameters[id].scale.apply(point.values(id)[place]);
        let values: Vec<f64> = self.0.iter().map(scaled).collect();
        let mut set = |(id, place): (ParameterId, usize), value: f64, allowed: Bounds| {
            let parameter = &stock.parameters[id];
            let range = parameter.scaled_range();
            let width = allowed.upper - allowed.lower;
            let share = if width > 0.0 { (value - allowed.lower) / width } else { 0.5 };
            point.0[id.index()][place] = parameter.scale.undo(range.lower + share * (range.upper - range.lower));
        };
        let mut rest: f64 = values.iter().sum();
        set(self.0[0], rest, self.range_of_sum(stock, self.0.len()));
        for (count, &member) in self.0.iter().enumerate().skip(1).rev() {
            let range = stock.parameters[member.0].scaled_range();
            let earlier = self.range_of_sum(stock, count);
            let lower = (rest - earlier.upper).max(range.lower);
            let upper = (rest - earlier.lower).min(range.upper);
            set(member, values[count], Bounds { lower, upper });
            rest -= values[count];
        }
    }
}
