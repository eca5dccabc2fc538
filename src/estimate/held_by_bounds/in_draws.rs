//! Finds the bounds that hold a posterior, by asking what the results would be if each stood half as far away.

use std::collections::{BTreeMap, BTreeSet};

use chains::{quantile, quantiles};
use rayon::prelude::*;

use super::withholding::{
    Headlines, HeldByBound, Limit, NAMED_FACTOR, WITHHELD_FACTOR, Withheld, is_natural_limit, is_on_ramp, rank,
};
use crate::advice::{Quantity, Scalar};
use crate::estimate::Draws;
use crate::stock::{Fleet, Parameter, Stock, Year};

/// Fewer draws say too little of a tail.
const FEWEST_DRAWS: usize = 200;
const QUANTILES: [f64; 3] = [0.025, 0.5, 0.975];
/// A parameter reaches a limit only if this share of its draws lie in the [`LAST_PART`] of the way there.
const REACHING_SHARE: f64 = 0.01;
/// A share of the way from a parameter's far tail to a limit.
const LAST_PART: f64 = 0.25;
/// Draws that reach a limit come as near to it as this many times their mean spacing there.
const NEAREST_SPACINGS: f64 = 5.0;
/// A prior ends, in effect, where this share of it is left.
const PRIOR_TAIL: f64 = 0.025;
/// A prior is flat if its effective ends lie further apart than this: on a log scale, a factor of 22,000.
const FLAT_WIDTH: f64 = 10.0;

/// The draws of a parameter that reaches a limit, sorted by how near they come.
struct Reach {
    scalar: Scalar,
    limit: Limit,
    is_upper: bool,
    /// Where the limit stands, on the natural scale.
    end: f64,
    /// The draws that would remain if the limit stood half as far from the parameter's other tail.
    inner: Vec<usize>,
    /// The draws in the last part of the way.
    outer: Vec<usize>,
}

/// How a quantity follows a parameter to its limit.
struct Dependence {
    /// By what factor each of the [`QUANTILES`] moves if only the inner draws are kept.
    factors: [f64; 3],
    /// By what factor the median of the outer draws differs from that of the inner ones.
    contrast: f64,
}

impl Dependence {
    /// A tail can move by chance, so the contrast must show the dependence too. The tails go with the median.
    fn past(&self, factor: f64) -> Withheld {
        let [lower, median, upper] = self.factors;
        let is_past = |moved: f64| moved > factor && self.contrast > factor;
        if is_past(median) {
            Withheld::ALL
        } else {
            Withheld { lower: is_past(lower), median: false, upper: is_past(upper) }
        }
    }
}

pub fn held_in_draws(stock: &Stock, draws: &Draws, management_year: Year) -> Vec<HeldByBound> {
    if draws.total() < FEWEST_DRAWS || !weighs_data(stock) {
        return Vec::new();
    }
    let values: Vec<(&Parameter, Scalar)> = stock.estimated().flat_map(|(_, parameter)| scalars(parameter)).collect();
    let reaches: Vec<Reach> =
        values.into_par_iter().flat_map_iter(|(parameter, scalar)| reaches(draws, parameter, scalar)).collect();
    if reaches.is_empty() {
        return Vec::new();
    }
    let headlines = Headlines::new(stock, management_year);
    let dependences = dependences(draws, &reaches, &headlines);
    let rule_inputs = draws.chains.iter().flat_map(|chain| &chain.rule_inputs);
    let is_on_ramp = 2 * rule_inputs.filter(|inputs| is_on_ramp(inputs)).count() > draws.total();
    let mut held = Vec::new();
    for (place, reach) in reaches.iter().enumerate() {
        let on_this_limit = dependences.iter().map(|(&scalar, each)| (scalar, &each[place])).collect();
        held.push(reach.consequences(&on_this_limit, &headlines, is_on_ramp));
    }
    rank(&mut held);
    // A parameter that fills its range reaches both ends, and is named once.
    let mut named = BTreeSet::new();
    held.retain(|held| named.insert(held.parameter.clone()));
    held
}

/// How each headline result, and each derived quantity whose interval is wide, follows each of the `reaches`.
fn dependences<'a>(
    draws: &'a Draws,
    reaches: &[Reach],
    headlines: &Headlines,
) -> BTreeMap<&'a Scalar, Vec<Dependence>> {
    let follow = |(place, scalar): (usize, &'a Scalar)| {
        let column = draws.column(place).concat();
        let positive: Vec<f64> = column.iter().copied().filter(|&value| value > 0.0).collect();
        let all = quantiles(&positive, QUANTILES);
        let is_wide = all[2] > WITHHELD_FACTOR * all[0];
        let is_headline = headlines.all().any(|headline| headline == scalar);
        (positive.len() >= FEWEST_DRAWS / 2 && (is_wide || is_headline))
            .then(|| (scalar, reaches.iter().map(|reach| reach.dependence(&column, all)).collect()))
    };
    draws.scalars.par_iter().enumerate().skip(draws.parameters).filter_map(follow).collect()
}

/// Whether any data have a weight. A model without any is sampled to see its priors, which are then meant to hold it.
fn weighs_data(stock: &Stock) -> bool {
    let of_fleet = |fleet: &Fleet| {
        let catches = fleet.catches.as_ref().map(|catches| catches.weight.last);
        fleet.observed.iter().map(|observed| observed.weight().last).chain(catches).any(|weight| weight > 0.0)
    };
    stock.fleets.iter().any(of_fleet)
}

/// A prior on values that cannot be negative is measured on a log scale.
fn has_flat_prior(parameter: &Parameter) -> bool {
    parameter.prior.is_some_and(|prior| {
        let low = prior.distribution.quantile(PRIOR_TAIL);
        let high = prior.distribution.quantile(1.0 - PRIOR_TAIL);
        let is_positive = prior.distribution.support().lower >= 0.0 && parameter.name != "ln_r0";
        (if is_positive { (high / low).ln() } else { high - low }) > FLAT_WIDTH
    })
}

/// A parameter's values, as the draws name them.
fn scalars(parameter: &Parameter) -> impl Iterator<Item = (&Parameter, Scalar)> {
    Quantity::of_parameter(parameter).scalars().into_iter().map(move |scalar| (parameter, scalar))
}

/// The limits that a value's draws reach.
fn reaches(draws: &Draws, parameter: &Parameter, scalar: Scalar) -> Vec<Reach> {
    let natural = draws.pooled(&scalar).unwrap_or_default();
    let values: Vec<f64> = natural.iter().map(|&value| parameter.scale.apply(value)).collect();
    [false, true].into_iter().filter_map(|is_upper| Reach::new(parameter, &scalar, &values, is_upper)).collect()
}

impl Reach {
    /// Absent unless the draws reach the limit on this side. `values` are the draws on the parameter's own scale.
    fn new(parameter: &Parameter, scalar: &Scalar, values: &[f64], is_upper: bool) -> Option<Self> {
        let range = parameter.range();
        let tail = if is_upper { 1.0 - PRIOR_TAIL } else { PRIOR_TAIL };
        let end_of_prior = parameter.prior.map(|prior| prior.scale.undo(prior.distribution.quantile(tail)));
        let (limit, end) = match end_of_prior.filter(|&end| range.contains(end)) {
            Some(end) => (Limit::FlatPrior, end),
            None if is_upper => (Limit::UpperBound, range.upper),
            None => (Limit::LowerBound, range.lower),
        };
        if is_natural_limit(parameter, end) || (limit == Limit::FlatPrior && !has_flat_prior(parameter)) {
            return None;
        }
        let far_tail = quantile(values, 1.0 - tail);
        let span = parameter.scale.apply(end) - far_tail;
        let is_towards = span.is_finite() && span * (tail - 0.5) > 0.0;
        let way = |draw: usize| (values[draw] - far_tail) / span;
        let inner: Vec<usize> = (0..values.len()).filter(|&draw| way(draw) < 0.5).collect();
        let outer: Vec<usize> = (0..values.len()).filter(|&draw| way(draw) > 1.0 - LAST_PART).collect();
        let gap = 1.0 - outer.iter().map(|&draw| way(draw)).fold(0.0, f64::max);
        let comes_near = gap < (NEAREST_SPACINGS / outer.len() as f64).min(0.5) * LAST_PART;
        let is_reached = is_towards && comes_near && outer.len() as f64 >= REACHING_SHARE * values.len() as f64;
        is_reached.then(|| Self { scalar: scalar.clone(), limit, is_upper, end, inner, outer })
    }

    /// What the limit withholds and moves. `is_on_ramp` says whether the harvest rule cuts the catch in most draws.
    fn consequences(
        &self,
        dependences: &BTreeMap<&Scalar, &Dependence>,
        headlines: &Headlines,
        is_on_ramp: bool,
    ) -> HeldByBound {
        let past = |scalar: &Scalar, factor: f64| {
            dependences.get(scalar).map(|dependence| dependence.past(factor)).unwrap_or_default()
        };
        let spoilt =
            dependences.iter().map(|(scalar, dependence)| (scalar.to_string(), dependence.past(WITHHELD_FACTOR)));
        let mut withheld: BTreeMap<String, Withheld> = spoilt.filter(|(_, parts)| parts.any()).collect();
        let spoils_advice = past(&headlines.ofl, WITHHELD_FACTOR).any()
            || (is_on_ramp && past(&headlines.depletion, WITHHELD_FACTOR).median);
        // A prior that merely moves the results is doing its job.
        let is_named = self.limit != Limit::FlatPrior || !withheld.is_empty();
        let moves = headlines.all().filter(|scalar| is_named && past(scalar, NAMED_FACTOR).any());
        if !withheld.is_empty() {
            withheld.insert(self.scalar.to_string(), self.withheld_of_parameter(&withheld));
        }
        HeldByBound {
            parameter: self.scalar.to_string(),
            limit: self.limit,
            bound: (self.limit != Limit::FlatPrior).then_some(self.end),
            moves: moves.map(Scalar::to_string).collect(),
            withheld,
            spoils_advice,
        }
    }

    /// `all` holds the [`QUANTILES`] of a quantity's draws. Only those above 0 count, since a factor compares no others.
    fn dependence(&self, column: &[f64], all: [f64; 3]) -> Dependence {
        let among =
            |draws: &[usize]| draws.iter().map(|&draw| column[draw]).filter(|&value| value > 0.0).collect::<Vec<f64>>();
        let factor = |one: f64, other: f64| (one / other).max(other / one);
        let inner = among(&self.inner);
        let halved = quantiles(&inner, QUANTILES);
        Dependence {
            factors: [0, 1, 2].map(|place| factor(all[place], halved[place])),
            contrast: factor(quantile(&among(&self.outer), 0.5), halved[1]),
        }
    }

    /// What is withheld of the parameter itself: the tail on the limit's side, or all if it spoils a median.
    fn withheld_of_parameter(&self, withheld: &BTreeMap<String, Withheld>) -> Withheld {
        if withheld.values().any(|parts| parts.median) {
            Withheld::ALL
        } else {
            Withheld { lower: !self.is_upper, median: false, upper: self.is_upper }
        }
    }
}
