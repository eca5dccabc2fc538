//! Whether the draws can be trusted (Vehtari et al. 2021; Betancourt 2016).

use std::collections::BTreeMap;

use chains::Mixing;
use rayon::prelude::*;
use serde::Serialize;
use statrs::statistics::Statistics;

use super::mode_summary::{ModeSummary, missed_modes, summarise};
use super::sampling::Run;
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
/// Slow chains are stuck if their R-hat is also above this.
const STUCK_RHAT: f64 = 1.5;
/// A posterior says nothing of the stock if, in over this share of draws, a floor sets the first year's numbers.
const MAX_FLOORED_SHARE: f64 = 0.05;

#[derive(Clone, Debug, Serialize)]
pub struct Convergence {
    pub converged: bool,
    pub chains: usize,
    /// Over all chains.
    pub draws: usize,
    /// These four are of every transition, whether or not thinning kept its draw.
    pub transitions: usize,
    pub divergences: usize,
    pub at_max_depth: usize,
    pub min_ebfmi: f64,
    pub max_depth: u32,
    pub max_rhat: f64,
    pub min_ess_bulk: f64,
    pub min_ess_tail: f64,
    /// The criteria that are not met, in words.
    pub failures: Vec<String>,
    /// The parameters that lie furthest from their means in the divergent draws, each marked high or low.
    pub divergences_gather_at: Vec<String>,
    /// The share of draws under each strain.
    pub shares_of_draws: BTreeMap<DrawFlag, f64>,
    /// Empty unless the posterior has several that carry weight.
    pub modes: Vec<ModeSummary>,
    pub held_by_bounds: Vec<HeldByBound>,
}

impl Convergence {
    /// Whether the chains have mixed. `transitions` has an account for each chain.
    pub(super) fn new(run: &Run<'_>, draws: &Draws, transitions: &[Transitions], advice: &AdviceDraws) -> Self {
        let mixing = mixing(run.stock, run.policy, draws, advice);
        // A diagnostic that could not be computed counts as the worst.
        let worst = |measure: fn(&Mixing) -> f64, sign: f64| {
            let badness =
                |mixing: &Mixing| if measure(mixing).is_nan() { f64::INFINITY } else { sign * measure(mixing) };
            let found = mixing.iter().max_by(|a, b| badness(&a.1).total_cmp(&badness(&b.1)));
            found.map_or((f64::NAN, String::new()), |(scalar, mixing)| (measure(mixing), scalar.to_string()))
        };
        let (rhat, bulk, tail) = (worst(|m| m.rhat, 1.0), worst(|m| m.ess_bulk, -1.0), worst(|m| m.ess_tail, -1.0));
        let min_ebfmi = transitions.iter().map(Transitions::ebfmi).fold(f64::NAN, f64::min);
        let total = |part: fn(&Transitions) -> usize| transitions.iter().map(part).sum::<usize>();
        let divergences = total(|chain| chain.divergences);
        let divergent = divergences as f64 / total(|chain| chain.count) as f64;
        let criteria = [
            (rhat.0 <= MAX_RHAT, format!("R-hat is {:.3} for {}, above {MAX_RHAT}", rhat.0, rhat.1)),
            (bulk.0 >= MIN_ESS, format!("bulk ESS is {:.0} for {}, below {MIN_ESS}", bulk.0, bulk.1)),
            (tail.0 >= MIN_ESS, format!("tail ESS is {:.0} for {}, below {MIN_ESS}", tail.0, tail.1)),
            (min_ebfmi >= MIN_EBFMI, format!("E-BFMI is {min_ebfmi:.2} in one chain, below {MIN_EBFMI}")),
            (divergent <= MAX_DIVERGENT_SHARE, format!("{:.1}% of transitions diverged, above 1%", 100.0 * divergent)),
        ];
        let failures: Vec<String> = match rhat.0.is_nan() || bulk.0.is_nan() {
            true => vec![format!("The draws of {} are too few, or not all finite, so they cannot be judged", bulk.1)],
            false => criteria.into_iter().filter(|(met, _)| !met).map(|(_, failure)| failure).collect(),
        };
        Self {
            converged: failures.is_empty(),
            chains: draws.chains.len(),
            draws: draws.total(),
            transitions: total(|chain| chain.count),
            divergences,
            at_max_depth: total(|chain| chain.at_max_depth),
            max_depth: run.sampling.max_depth,
            max_rhat: rhat.0,
            min_ess_bulk: bulk.0,
            min_ess_tail: tail.0,
            min_ebfmi,
            failures,
            divergences_gather_at: gathering_places(draws),
            shares_of_draws: draws.strains(),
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
        graver.extend(DrawFlag::NoInitialStock.in_draws(floored).filter(|_| floored > MAX_FLOORED_SHARE));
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

    pub fn min_ess(&self) -> f64 {
        self.min_ess_bulk.min(self.min_ess_tail)
    }
}

/// With a capital first letter.
fn sentence(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn varies(chains: &[Vec<f64>]) -> bool {
    let mut values = chains.iter().flatten();
    let first = values.next();
    values.any(|value| Some(value) != first)
}

/// Of every parameter, the OFL, the ABC and terminal biomass, constants aside.
fn mixing(stock: &Stock, policy: &HarvestControlRule, draws: &Draws, advice: &AdviceDraws) -> Vec<(Scalar, Mixing)> {
    let judge = |scalar: Scalar, chains: &[Vec<f64>]| varies(chains).then(|| (scalar, chains::mixing(&slices(chains))));
    let terminal =
        draws.scalars.iter().position(|own| *own == Scalar::new("spawning_biomass", stock.calendar.last_year));
    let stored = (0..draws.parameters)
        .into_par_iter()
        .chain(terminal)
        .filter_map(|place| judge(draws.scalars[place].clone(), &draws.column(place)));
    let advised = [("biomass", &advice.biomass), ("ofl", &advice.ofl), ("abc", &advice.abc)];
    stored
        .chain(advised.into_par_iter().filter_map(|(name, values)| judge(Scalar::new(name, policy.year), values)))
        .collect()
}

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
    shifts.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let describe = |&(place, shift): &(usize, f64)| {
        format!("{} {}", if shift > 0.0 { "high" } else { "low" }, draws.scalars[place])
    };
    shifts.iter().take(NAMED).map(describe).collect()
}
