//! Whether the draws can be trusted (Vehtari et al. 2021; Betancourt 2016).

use std::collections::BTreeMap;

use chains::Mixing;
use rayon::prelude::*;
use serde::Serialize;
use statrs::statistics::Statistics;

use super::mode_summary::{ModeSummary, missed_modes, summarise};
use super::rounds::Run;
use super::transitions::Transitions;
use super::{Draws, slices};
use crate::advice::{AdviceDraws, DrawFlag, HarvestControlRule, Scalar};
use crate::estimate::HeldByBound;
use crate::stock::Stock;

pub const MAX_RHAT: f64 = 1.01;
pub const MIN_ESS: f64 = 400.0;
pub const MIN_EBFMI: f64 = 0.3;
pub const MAX_DIVERGENT_SHARE: f64 = 0.01;
/// How many parameters are named as the places where divergences gather.
const NAMED: usize = 3;
/// Sampling is slow if over this share of transitions reach the maximum tree depth.
const SLOW_SHARE: f64 = 0.5;
/// Chains that sample slowly are stuck if their R-hat is also above this.
const STUCK_RHAT: f64 = 1.5;
/// A posterior says nothing of the stock if, in over this share of draws, a floor sets the first year's numbers.
const MAX_FLOORED_SHARE: f64 = 0.05;

#[derive(Clone, Debug, Serialize)]
pub struct Convergence {
    pub converged: bool,
    pub chains: usize,
    /// The count of draws over all chains.
    pub draws: usize,
    /// The count of transitions, whether or not thinning kept their draws.
    pub transitions: usize,
    /// How many of all the transitions diverged.
    pub divergences: usize,
    /// How many of all the transitions reached the maximum tree depth.
    pub at_max_depth: usize,
    /// The least estimated Bayesian fraction of missing information of any chain, over all its transitions.
    pub min_ebfmi: f64,
    pub max_depth: u32,
    pub max_rhat: f64,
    pub min_ess_bulk: f64,
    pub min_ess_tail: f64,
    /// The criteria that are not met, in words.
    pub failures: Vec<String>,
    /// The parameters that lie furthest from their means in the divergent draws, each marked high or low.
    pub divergences_gather_at: Vec<String>,
    /// The share of draws under each flag.
    pub shares_of_draws: BTreeMap<DrawFlag, f64>,
    /// Empty unless the posterior has several modes that carry weight.
    pub modes: Vec<ModeSummary>,
    pub held_by_bounds: Vec<HeldByBound>,
}

impl Convergence {
    /// Whether the chains have mixed. `transitions` has the totals of each chain.
    pub(super) fn new(run: &Run<'_>, draws: &Draws, transitions: &[Transitions], advice: &AdviceDraws) -> Self {
        let mixing = mixing(run.stock, run.rule, draws, advice);
        let rhat = Worst::among(&mixing, |mixing| mixing.rhat, 1.0);
        let bulk = Worst::among(&mixing, |mixing| mixing.ess_bulk, -1.0);
        let tail = Worst::among(&mixing, |mixing| mixing.ess_tail, -1.0);
        let min_ebfmi = transitions.iter().map(Transitions::ebfmi).fold(f64::NAN, f64::min);
        let total = |part: fn(&Transitions) -> usize| transitions.iter().map(part).sum::<usize>();
        let count = total(|chain| chain.count);
        let divergences = total(|chain| chain.divergences);
        let failures = unmet_criteria(&rhat, &bulk, &tail, min_ebfmi, divergences as f64 / count as f64);
        Self {
            converged: failures.is_empty(),
            chains: draws.chains.len(),
            draws: draws.total(),
            transitions: count,
            divergences,
            at_max_depth: total(|chain| chain.at_max_depth),
            max_depth: run.sampling.max_depth,
            max_rhat: rhat.value,
            min_ess_bulk: bulk.value,
            min_ess_tail: tail.value,
            min_ebfmi,
            failures,
            divergences_gather_at: gathering_places(draws),
            shares_of_draws: draws.flag_shares(),
            modes: Vec::new(),
            held_by_bounds: Vec::new(),
        }
    }

    /// Adds what mixed chains cannot show, once sampling has ended: a mode that they missed, and advice that rests on a
    /// bound or a floor.
    pub(super) fn conclude(&mut self, run: &Run<'_>, draws: &Draws) {
        if !self.converged && self.is_slow() {
            self.failures.push(sentence(&run.target.why_slow(run.stock, self.max_depth)));
        }
        self.modes = summarise(run, draws);
        self.held_by_bounds = draws.held_by_bounds().to_vec();
        let mut graver = Vec::from_iter(missed_modes(&self.modes));
        let floored = self.shares_of_draws[&DrawFlag::NoInitialStock];
        if floored > MAX_FLOORED_SHARE {
            graver.extend(DrawFlag::NoInitialStock.in_draws(floored));
        }
        graver.extend(self.held_by_bounds.iter().filter_map(HeldByBound::failure));
        self.failures.splice(0..0, graver.iter().map(|words| sentence(words)));
        self.converged = self.failures.is_empty();
    }

    fn is_slow(&self) -> bool {
        self.at_max_depth as f64 > SLOW_SHARE * self.transitions as f64
    }

    pub(super) fn is_stuck(&self) -> bool {
        self.is_slow() && self.max_rhat > STUCK_RHAT
    }

    /// The factor by which the draws must grow for the chains to mix. The ESS grows in proportion to the draws, and
    /// R-hat's excess over 1 falls likewise.
    pub(super) fn growth_needed(&self) -> f64 {
        (MIN_ESS / self.min_ess()).max((self.max_rhat - 1.0) / (MAX_RHAT - 1.0))
    }

    pub fn min_ess(&self) -> f64 {
        self.min_ess_bulk.min(self.min_ess_tail)
    }
}

/// The worst value of one diagnostic, and the quantity that has it.
struct Worst {
    value: f64,
    quantity: String,
}

impl Worst {
    /// `sign` is 1 if a high value is bad, and -1 if a low one is. A value that could not be computed is the worst.
    fn among(all: &[(Scalar, Mixing)], diagnostic: fn(&Mixing) -> f64, sign: f64) -> Self {
        let badness =
            |mixing: &Mixing| if diagnostic(mixing).is_nan() { f64::INFINITY } else { sign * diagnostic(mixing) };
        match all.iter().max_by(|(_, first), (_, second)| badness(first).total_cmp(&badness(second))) {
            Some((scalar, mixing)) => Self { value: diagnostic(mixing), quantity: scalar.to_string() },
            None => Self { value: f64::NAN, quantity: String::new() },
        }
    }
}

/// Each criterion of convergence that is not met, in words.
fn unmet_criteria(rhat: &Worst, bulk: &Worst, tail: &Worst, ebfmi: f64, divergent: f64) -> Vec<String> {
    if rhat.value.is_nan() || bulk.value.is_nan() {
        return vec![format!(
            "The draws of {} are too few, or not all finite, so they cannot be judged",
            bulk.quantity
        )];
    }
    let criteria = [
        (rhat.value <= MAX_RHAT, format!("R-hat is {:.3} for {}, above {MAX_RHAT}", rhat.value, rhat.quantity)),
        (bulk.value >= MIN_ESS, format!("bulk ESS is {:.0} for {}, below {MIN_ESS}", bulk.value, bulk.quantity)),
        (tail.value >= MIN_ESS, format!("tail ESS is {:.0} for {}, below {MIN_ESS}", tail.value, tail.quantity)),
        (ebfmi >= MIN_EBFMI, format!("E-BFMI is {ebfmi:.2} in one chain, below {MIN_EBFMI}")),
        (divergent <= MAX_DIVERGENT_SHARE, format!("{:.1}% of transitions diverged, above 1%", 100.0 * divergent)),
    ];
    criteria.into_iter().filter(|(is_met, _)| !is_met).map(|(_, failure)| failure).collect()
}

/// The words with a capital first letter.
fn sentence(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn varies(chains: &[Vec<f64>]) -> bool {
    let mut values = chains.iter().flatten();
    let first = values.next();
    values.any(|value| Some(value) != first)
}

/// The mixing of every parameter, the OFL, the ABC and terminal biomass, constants aside.
fn mixing(stock: &Stock, rule: &HarvestControlRule, draws: &Draws, advice: &AdviceDraws) -> Vec<(Scalar, Mixing)> {
    let judge = |scalar: Scalar, chains: &[Vec<f64>]| varies(chains).then(|| (scalar, chains::mixing(&slices(chains))));
    let terminal =
        draws.scalars.iter().position(|scalar| *scalar == Scalar::new("spawning_biomass", stock.calendar.last_year));
    let stored = (0..draws.parameters)
        .into_par_iter()
        .chain(terminal)
        .filter_map(|place| judge(draws.scalars[place].clone(), &draws.column(place)));
    let advised = [("biomass", &advice.biomass), ("ofl", &advice.ofl), ("abc", &advice.abc)];
    stored
        .chain(advised.into_par_iter().filter_map(|(name, values)| judge(Scalar::new(name, rule.year), values)))
        .collect()
}

/// The parameters with the largest `|mean in divergent draws - mean in all| / SD`, each marked high or low.
fn gathering_places(draws: &Draws) -> Vec<String> {
    if draws.divergences() == 0 {
        return Vec::new();
    }
    let shift = |place: usize| {
        let column = draws.column(place);
        let all = || column.iter().flatten();
        let divergent = all().zip(draws.transitions()).filter(|(_, draw)| draw.diverging).map(|(value, _)| value);
        varies(&column).then(|| (place, (divergent.mean() - all().mean()) / all().std_dev()))
    };
    let mut shifts: Vec<(usize, f64)> = (0..draws.parameters).into_par_iter().filter_map(shift).collect();
    shifts.sort_by(|(_, first), (_, second)| second.abs().total_cmp(&first.abs()));
    let describe = |&(place, shift): &(usize, f64)| {
        format!("{} {}", if shift > 0.0 { "high" } else { "low" }, draws.scalars[place])
    };
    shifts.iter().take(NAMED).map(describe).collect()
}
