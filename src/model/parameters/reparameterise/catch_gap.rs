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

/// The values whose sum is the change in ln F across a gap.
#[derive(Clone, Debug)]
pub struct CatchGap {
    pub members: Vec<Member>,
}

/// One step of the walk, or its first value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub id: ParameterId,
    /// Among the values of the parameter.
    pub place: usize,
}

impl Member {
    /// On the parameter's scale.
    fn range(self, stock: &Stock) -> Bounds {
        stock.parameters[self.id].scaled_range()
    }

    /// Replaces this one value among the recorded parameters.
    fn replace<'g>(self, scaled: &mut [Array<'g>], value: Array<'g>) {
        let series = scaled[self.id.index()];
        let mut places = Vec::from_iter(0..series.len());
        places[self.place] = series.len();
        scaled[self.id.index()] = series.graph().concat(&[series, value]).gather(&places);
    }

    /// Puts the member as far through its own range as `value` lies through `allowed`.
    fn set_share(self, stock: &Stock, point: &mut ParameterValues, value: f64, allowed: Bounds) {
        let range = self.range(stock);
        let width = allowed.upper - allowed.lower;
        let share = if width > 0.0 { (value - allowed.lower) / width } else { 0.5 };
        let scaled = range.lower + share * (range.upper - range.lower);
        point.0[self.id.index()][self.place] = stock.parameters[self.id].scale.undo(scaled);
    }
}

impl CatchGap {
    /// The gaps of a fishery whose steps have bounds and no prior.
    pub fn of_fishery(stock: &Stock, catches: &Catches) -> Vec<Self> {
        let Some(walk) = catches.f_process else { return Vec::new() };
        if walk.about_mean.is_some() || !is_uniform(stock, walk.steps, Scale::Natural) {
            return Vec::new();
        }
        let mut gaps = Vec::new();
        let mut members = Vec::new();
        if is_uniform(stock, walk.first, Scale::Log) {
            members.push(Member { id: walk.first, place: 0 });
        }
        for year in stock.calendar.years() {
            if let Some(place) = place_of(stock, walk.steps, year) {
                members.push(Member { id: walk.steps, place });
            }
            if catches.taken().any(|catch| catch.year == year) {
                let members = std::mem::take(&mut members);
                if members.len() > 1 {
                    gaps.push(Self { members });
                }
            }
        }
        gaps
    }

    /// The range of the sum of the first `count` members.
    fn range_of_sum(&self, stock: &Stock, count: usize) -> Bounds {
        let ranges = || self.members[..count].iter().map(|member| member.range(stock));
        Bounds { lower: ranges().map(|range| range.lower).sum(), upper: ranges().map(|range| range.upper).sum() }
    }

    /// Each member in `scaled` lies a share `p(i)` of the way between its bounds. The first share places the sum within
    /// its range. Then, from the last member back, with `rest` the sum that is still to be shared out:
    ///
    /// `step(i) = low + p(i) (high - low)`, where `low` and `high` are the limits at which both `step(i)` and
    /// `rest - step(i)` stay within their ranges.
    ///
    /// Returns the log Jacobian up to a constant, which is the sum of `ln(high - low)`.
    pub fn record<'g>(&self, stock: &Stock, scaled: &mut [Array<'g>]) -> Array<'g> {
        let graph = scaled[0].graph();
        let mut shares = Vec::new();
        for member in &self.members {
            let range = member.range(stock);
            shares.push((scaled[member.id.index()].at(member.place) - range.lower) / (range.upper - range.lower));
        }
        let whole = self.range_of_sum(stock, self.members.len());
        let mut rest = shares[0] * (whole.upper - whole.lower) + whole.lower;
        let mut widths = Vec::new();
        for (count, member) in self.members.iter().enumerate().skip(1).rev() {
            let range = member.range(stock);
            let earlier = self.range_of_sum(stock, count);
            let lower = (rest - earlier.upper).max(graph.scalar(range.lower));
            let width = (rest - earlier.lower).min(graph.scalar(range.upper)) - lower;
            let step = lower + shares[count] * width;
            member.replace(scaled, step);
            widths.push(width);
            rest = rest - step;
        }
        self.members[0].replace(scaled, rest);
        graph.concat(&widths).ln().sum()
    }

    /// Replaces the members' values by those that [`Self::record`] takes to them.
    pub fn undo(&self, stock: &Stock, point: &mut ParameterValues) {
        let scaled = |member: &Member| stock.parameters[member.id].scale.apply(point.values(member.id)[member.place]);
        let values: Vec<f64> = self.members.iter().map(scaled).collect();
        let mut rest: f64 = values.iter().sum();
        self.members[0].set_share(stock, point, rest, self.range_of_sum(stock, self.members.len()));
        for (count, member) in self.members.iter().enumerate().skip(1).rev() {
            let range = member.range(stock);
            let earlier = self.range_of_sum(stock, count);
            let lower = (rest - earlier.upper).max(range.lower);
            let upper = (rest - earlier.lower).min(range.upper);
            member.set_share(stock, point, values[count], Bounds { lower, upper });
            rest -= values[count];
        }
    }
}

/// Whether a parameter is estimated, and is uniform between two bounds on the given scale.
fn is_uniform(stock: &Stock, id: ParameterId, scale: Scale) -> bool {
    let parameter = &stock.parameters[id];
    let is_flat = parameter.prior.is_none() && !parameter.sum_to_zero && parameter.scale == scale;
    parameter.is_estimated() && is_flat && parameter.scaled_range().is_finite()
}
