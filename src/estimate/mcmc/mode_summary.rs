//! What each mode of a posterior says, and whether the draws went to it.

use chains::quantile;
use serde::{Deserialize, Serialize};

use super::rounds::Run;
use super::{Draws, Posterior, PosteriorMode, Sampling, Start, StoppingRule, Target};
use crate::advice::{Quantities, RuleInputs, Scalar};
use crate::estimate::held_by_bounds::rounded;
use crate::model::{Objective, ParameterMap, Space};

/// A mode changes the advice only if its OFL, biomass or depletion differs from the heaviest mode's by this share.
const LEAST_DIFFERENCE: f64 = 0.02;
/// A mode changes the advice only if its relative difference from the heaviest mode, times its weight, passes this.
const LEAST_EFFECT: f64 = 0.002;
/// The draws have missed a mode if, along some quantity, its side holds under this share of what its weight calls for.
const MISSED_SHARE: f64 = 0.25;
/// A missed mode is sampled by itself, with this many draws for each chain. No fewer give its medians.
const SHORT_RUN: usize = 200;
/// A step in ln R0 that moves depletion by over ten times.
const PLATEAU_STEP: f64 = 3.0;
/// A mode is a plateau along ln R0 if a [`PLATEAU_STEP`] raises the objective by less than this.
const PLATEAU_RISE: f64 = 0.5;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ModeSummary {
    /// The mode's share of the posterior, by Laplace's approximation.
    pub weight: f64,
    /// Whether the run's draws went to the mode about as often as its weight calls for.
    pub sampled: bool,
    /// Whether these numbers are the medians of the mode's draws. If not, they are those at its peak.
    pub from_draws: bool,
    pub ofl: f64,
    /// In the last year.
    pub spawning_biomass: f64,
    /// In the last year. Absent where only the bound of ln R0 holds it.
    pub depletion: Option<f64>,
}

/// A mode, with every quantity at its peak.
struct Peak<'a> {
    mode: &'a PosteriorMode,
    values: Vec<f64>,
    rule_inputs: RuleInputs<f64>,
}

/// The peaks of a run's modes, the heaviest first.
struct Peaks<'a> {
    run: &'a Run<'a>,
    coordinates: ParameterMap,
    all: Vec<Peak<'a>>,
    /// The place of the last year's spawning biomass among the quantities.
    biomass: usize,
    /// The place of the last year's depletion among the quantities.
    depletion: usize,
}

/// The heaviest mode and those that would change its advice. Empty if there are no such others.
pub(super) fn summarise(run: &Run<'_>, draws: &Draws) -> Vec<ModeSummary> {
    let Some(peaks) = Peaks::new(run) else { return Vec::new() };
    let telling: Vec<&Peak<'_>> = peaks.all[1..].iter().filter(|peak| peaks.changes_advice(peak)).collect();
    if telling.is_empty() {
        return Vec::new();
    }
    let summary = |peak: &Peak<'_>| {
        let sampled = peaks.share_of(draws, peak) >= MISSED_SHARE * peak.mode.weight;
        let alone = if sampled { None } else { peaks.sample_alone(peak, draws) };
        let from_draws = peaks.of_draws(peak, alone.as_ref().map_or(draws, |alone| &alone.draws), draws);
        let mut summary = from_draws.unwrap_or_else(|| peaks.at_peak(peak));
        summary.sampled = sampled;
        summary.depletion = summary.depletion.filter(|_| !peaks.is_plateau(peak));
        summary
    };
    peaks.all.first().into_iter().chain(telling).map(summary).collect()
}

impl<'a> Peaks<'a> {
    /// Absent unless the run has several modes.
    fn new(run: &'a Run<'a>) -> Option<Self> {
        let Run { stock, rule, target, .. } = run;
        let coordinates = ParameterMap::new(stock, Space::Bounded);
        if target.modes.len() < 2 || target.modes.iter().any(|mode| mode.position.len() != coordinates.dimension()) {
            return None;
        }
        let mut quantities = Quantities::new(stock, &coordinates, target.purpose, rule);
        let scalars = quantities.scalars();
        let place =
            |name: &str| scalars.iter().position(|scalar| *scalar == Scalar::new(name, stock.calendar.last_year));
        let peak = |mode: &'a PosteriorMode| {
            let row = quantities.at(&mode.position, None);
            Peak { mode, values: row.values.to_vec(), rule_inputs: row.rule_inputs }
        };
        let all = target.modes.iter().map(peak).collect();
        Some(Self { run, coordinates, all, biomass: place("spawning_biomass")?, depletion: place("depletion")? })
    }

    fn changes_advice(&self, peak: &Peak<'_>) -> bool {
        let heaviest = &self.all[0];
        let ratios = [self.biomass, self.depletion].map(|place| peak.values[place] / heaviest.values[place]);
        let differences =
            ratios.into_iter().chain([peak.rule_inputs.ofl / heaviest.rule_inputs.ofl]).map(|ratio| ratio.ln().abs());
        let difference = differences.fold(0.0, f64::max);
        difference > LEAST_DIFFERENCE && difference * peak.mode.weight > LEAST_EFFECT
    }

    /// The share of draws that lie nearer to a peak than to another, along whichever quantity makes that share least. A
    /// quantity counts only if the two peaks differ in it by more than the draws do.
    fn share_of(&self, draws: &Draws, peak: &Peak<'_>) -> f64 {
        let mut least: f64 = 1.0;
        for place in self.compared(draws) {
            let column = draws.column(place).concat();
            let spread = quantile(&column, 0.975) - quantile(&column, 0.025);
            let here = peak.values[place];
            for there in self.all.iter().map(|other| other.values[place]) {
                if spread > 0.0 && (here - there).abs() > 0.5 * spread {
                    let nearer = column.iter().filter(|&&draw| (draw - here).abs() < (draw - there).abs()).count();
                    least = least.min(nearer as f64 / column.len() as f64);
                }
            }
        }
        least
    }

    /// A short run that starts at a peak, unless the `main` run was shorter still. It is part of judging, and so
    /// comes on top of any budget.
    fn sample_alone(&self, peak: &Peak<'_>, main: &Draws) -> Option<Posterior> {
        let Run { stock, rule, target, sampling, .. } = self.run;
        if main.per_chain() < SHORT_RUN || sampling.stopping.is_interrupted() {
            return None;
        }
        let point = self.coordinates.point(stock, &peak.mode.position);
        let alone = Target::at(stock, target.purpose, &point).ok()?;
        let stopping = StoppingRule { draws: Some(SHORT_RUN), ..StoppingRule::default() };
        let short = Sampling { warmup: SHORT_RUN, ..Sampling::new(sampling.seed, stopping) };
        short.run((stock, rule, &alone), Start::New, None, &|_| {}).ok()?
    }

    /// The medians of those of `draws` that belong to a peak, if they are enough. Each other peak is told from it by
    /// the quantity in which the two lie furthest apart, in units of the spread of the `main` draws.
    fn of_draws(&self, peak: &Peak<'_>, draws: &Draws, main: &Draws) -> Option<ModeSummary> {
        let spread = |place: usize| {
            let column = main.column(place).concat();
            (place, quantile(&column, 0.75) - quantile(&column, 0.25))
        };
        let spreads: Vec<(usize, f64)> = self.compared(main).map(spread).filter(|&(_, spread)| spread > 0.0).collect();
        let mut members: Vec<usize> = (0..draws.total()).collect();
        for other in self.all.iter().filter(|other| !std::ptr::eq(*other, peak)) {
            let distance = |&(place, spread): &(usize, f64)| (peak.values[place] - other.values[place]).abs() / spread;
            let &(place, _) = spreads.iter().max_by(|first, second| distance(first).total_cmp(&distance(second)))?;
            let column = draws.column(place).concat();
            members
                .retain(|&draw| (column[draw] - peak.values[place]).abs() < (column[draw] - other.values[place]).abs());
        }
        let median = |column: Vec<f64>| quantile(&members.iter().map(|&draw| column[draw]).collect::<Vec<_>>(), 0.5);
        let ofls = draws.pooled(&Scalar::new("ofl", self.run.rule.year))?;
        (members.len() >= SHORT_RUN).then(|| ModeSummary {
            from_draws: true,
            ofl: median(ofls),
            spawning_biomass: median(draws.column(self.biomass).concat()),
            depletion: Some(median(draws.column(self.depletion).concat())),
            ..self.at_peak(peak)
        })
    }

    /// The places of the quantities that tell modes apart.
    fn compared(&self, draws: &Draws) -> impl Iterator<Item = usize> + use<> {
        (0..draws.parameters).chain([self.biomass, self.depletion])
    }

    fn at_peak(&self, peak: &Peak<'_>) -> ModeSummary {
        let certain = RuleInputs::from_fn(|place| (peak.rule_inputs.values()[place], 0.0));
        ModeSummary {
            weight: peak.mode.weight,
            sampled: false,
            from_draws: false,
            ofl: self.run.rule.at_mode(&certain).limits.ofl,
            spawning_biomass: peak.values[self.biomass],
            depletion: Some(peak.values[self.depletion]),
        }
    }

    /// Whether a far larger unfished stock fits as well as that of a peak.
    fn is_plateau(&self, peak: &Peak<'_>) -> bool {
        let Run { stock, target, .. } = self.run;
        let ln_r0 = stock.recruitment.ln_r0.as_ref().map(|ln_r0| (ln_r0.base, 0));
        let Some(place) = self.coordinates.owners().into_iter().position(|owner| Some(owner) == ln_r0) else {
            return false;
        };
        let mut objective = Objective::new(stock, &self.coordinates, target.purpose);
        let mut larger = peak.mode.position.clone();
        larger[place] += PLATEAU_STEP;
        objective.program().value(&larger) - objective.program().value(&peak.mode.position) < PLATEAU_RISE
    }
}

/// Why the draws are not the whole posterior, if they missed one of these modes.
pub(super) fn missed_modes(modes: &[ModeSummary]) -> Option<String> {
    let describe = |mode: &ModeSummary| {
        let plateau = if mode.depletion.is_none() { ", where only its bound holds ln_r0" } else { "" };
        let source = if mode.from_draws { "" } else { " at its peak" };
        format!("{}{source} (weight {:.0}%{plateau})", rounded(mode.ofl), (100.0 * mode.weight).max(1.0))
    };
    modes.iter().any(|mode| !mode.sampled).then(|| {
        format!(
            "the posterior has {} modes, and the chains do not move between them: their OFLs are {}",
            modes.len(),
            modes.iter().map(describe).collect::<Vec<_>>().join(" and ")
        )
    })
}
