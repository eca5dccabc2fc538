//! Every reported quantity, for every draw so far.

use std::collections::BTreeMap;
use std::path::Path;

use chains::{Draw, Summary};
use rayon::prelude::*;

use super::columns::Columns;
use crate::advice::{
    AdviceDraws, Axis, DrawFlag, DrawKey, HarvestControlRule, Quantities, Quantity, ReferenceRates, RuleInputs, Scalar,
    Unit,
};
use crate::estimate::Spread;
use crate::estimate::held_by_bounds::{HeldByBound, held_in_draws, withheld};
use crate::stock::Stock;

/// Over all chains, so many values (64 MB) stay in memory.
const HELD_VALUES: usize = 8_000_000;
/// Quantities are worked out and stored for up to so many draws at a time.
const BLOCK_DRAWS: usize = 500;
/// About this many positions are kept, which is enough for the median of a prediction.
const KEPT_POSITIONS: usize = 100;

/// One chain's draws.
pub struct Chain {
    columns: Columns,
    /// What the harvest rule works from, in each draw.
    pub rule_inputs: Vec<RuleInputs<f64>>,
    /// The reference rates of each draw.
    pub rates: Vec<ReferenceRates<f64>>,
    /// The statistics of each draw, without its position, which the chain's log holds.
    pub transitions: Vec<Draw>,
    /// The positions of the first draw, and of one in every `stride` after it.
    positions: Vec<Vec<f64>>,
    stride: usize,
    /// The count of draws under each of [`DrawFlag::ALL`].
    flag_counts: [usize; DrawFlag::ALL.len()],
}

impl Chain {
    /// Keeps the next draw's position if its turn has come, and drops every other one when they grow too many.
    fn keep(&mut self, position: &[f64]) {
        if self.rule_inputs.len().is_multiple_of(self.stride) {
            self.positions.push(position.to_vec());
        }
        if self.positions.len() > KEPT_POSITIONS {
            self.positions = std::mem::take(&mut self.positions).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
    }

    fn add(&mut self, quantities: &Quantities, seed: u64, chain: usize, positions: &[&[f64]]) {
        let mut quantities = quantities.clone();
        for block in positions.chunks(BLOCK_DRAWS) {
            let mut values = Vec::new();
            for (draw, position) in block.iter().enumerate() {
                let row = quantities.at(position, Some(DrawKey { seed, chain, draw: self.rule_inputs.len() }));
                values.resize(row.values.len() * block.len(), 0.0);
                for (column, &value) in values.chunks_mut(block.len()).zip(row.values) {
                    column[draw] = value;
                }
                for (count, applies) in self.flag_counts.iter_mut().zip(row.flags) {
                    *count += usize::from(applies);
                }
                self.keep(position);
                self.rule_inputs.push(row.rule_inputs);
                self.rates.push(row.rates);
            }
            self.columns.push(block.len(), values);
        }
    }
}

pub struct Draws {
    pub variables: Vec<Quantity>,
    pub scalars: Vec<Scalar>,
    /// How many of the leading scalars are parameters.
    pub parameters: usize,
    pub chains: Vec<Chain>,
    /// The last scalars, which the rule gives once all draws are known: by scalar, then chain.
    advised: Vec<Vec<Vec<f64>>>,
    /// Empty until sampling has ended.
    held_by_bounds: Vec<HeldByBound>,
}

impl Draws {
    /// What does not fit in memory goes to a temporary file, in `folder` if it can.
    pub(super) fn new(quantities: &Quantities, chains: usize, folder: Option<&Path>) -> Self {
        let chain = |_| Chain {
            columns: Columns::new(HELD_VALUES / chains, folder),
            rule_inputs: Vec::new(),
            rates: Vec::new(),
            transitions: Vec::new(),
            positions: Vec::new(),
            stride: 1,
            flag_counts: Default::default(),
        };
        let variables = quantities.variables().to_vec();
        let scalars = quantities.scalars();
        let parameters = quantities.parameter_ranges().len();
        Self {
            variables,
            scalars,
            parameters,
            chains: (0..chains).map(chain).collect(),
            advised: Vec::new(),
            held_by_bounds: Vec::new(),
        }
    }

    /// Takes `count` draws from the front of each chain's `new` ones, and works out their quantities in parallel.
    pub(super) fn add(&mut self, quantities: &Quantities, seed: u64, new: &mut [Vec<Draw>], count: usize) {
        self.chains.par_iter_mut().zip(new).enumerate().for_each(|(number, (chain, draws))| {
            let positions: Vec<&[f64]> = draws[..count].iter().map(|draw| &draw.position[..]).collect();
            chain.add(quantities, seed, number, &positions);
            for draw in draws.drain(..count) {
                chain.transitions.push(Draw { position: Vec::new(), divergence_start: None, ..draw });
            }
        });
    }

    /// The quantities of stored positions, by chain, whose transitions are not known.
    pub fn of_positions(
        quantities: &Quantities,
        seed: u64,
        scratch_folder: &Path,
        positions: &[Vec<Vec<f64>>],
    ) -> Self {
        let mut draws = Self::new(quantities, positions.len(), Some(scratch_folder));
        draws.chains.par_iter_mut().zip(positions).enumerate().for_each(|(number, (chain, positions))| {
            chain.add(quantities, seed, number, &slices(positions));
        });
        draws
    }

    /// The share of draws under each flag.
    pub fn flag_shares(&self) -> BTreeMap<DrawFlag, f64> {
        let count = |place: usize| self.chains.iter().map(|chain| chain.flag_counts[place]).sum::<usize>();
        DrawFlag::ALL
            .into_iter()
            .enumerate()
            .map(|(place, flag)| (flag, count(place) as f64 / self.total() as f64))
            .collect()
    }

    /// The positions of some evenly spaced draws.
    pub fn some_positions(&self) -> Vec<Vec<f64>> {
        let kept: Vec<&Vec<f64>> = self.chains.iter().flat_map(|chain| &chain.positions).collect();
        let stride = kept.len().div_ceil(KEPT_POSITIONS).max(1);
        kept.into_iter().step_by(stride).cloned().collect()
    }

    pub fn per_chain(&self) -> usize {
        self.chains[0].rule_inputs.len()
    }

    pub fn total(&self) -> usize {
        self.per_chain() * self.chains.len()
    }

    pub fn transitions(&self) -> impl Iterator<Item = &Draw> {
        self.chains.iter().flat_map(|chain| &chain.transitions)
    }

    pub(super) fn divergences(&self) -> usize {
        self.transitions().filter(|draw| draw.diverging).count()
    }

    /// One scalar's draws, by chain.
    pub fn column(&self, place: usize) -> Vec<Vec<f64>> {
        match (place + self.advised.len()).checked_sub(self.scalars.len()) {
            Some(advised) => self.advised[advised].clone(),
            None => self.chains.iter().map(|chain| chain.columns.column(place)).collect(),
        }
    }

    /// One scalar's draws, chain after chain, if the model reports it.
    pub fn pooled(&self, scalar: &Scalar) -> Option<Vec<f64>> {
        Some(self.by_chain(scalar)?.concat())
    }

    /// One scalar's draws by chain, if the model reports it.
    pub fn by_chain(&self, scalar: &Scalar) -> Option<Vec<Vec<f64>>> {
        Some(self.column(self.scalars.iter().position(|reported| reported == scalar)?))
    }

    pub fn parameters(&self) -> &[Scalar] {
        &self.scalars[..self.parameters]
    }

    pub fn advise(&self, rule: &HarvestControlRule) -> AdviceDraws {
        rule.over_draws(&self.chains.iter().map(|chain| &chain.rule_inputs[..]).collect::<Vec<_>>())
    }

    /// Adds each draw's OFL, ABC and sigma to the quantities, once sampling has ended, and finds what bounds hold.
    pub fn include(&mut self, advice: &AdviceDraws, stock: &Stock) {
        let specification = &advice.specification;
        let settings = specification.settings();
        let all = [("ofl", Some(&advice.ofl)), ("abc", Some(&advice.abc)), ("sigma", advice.sigma.as_ref())];
        for (name, values) in all.into_iter().filter_map(|(name, values)| Some((name, values?))) {
            let units = if name == "sigma" { Unit::Ratio } else { Unit::Mass };
            let year = Axis::years([specification.year]).shared_as("management_year");
            let variable = Quantity::new(name, units, &settings).over(&year);
            self.scalars.extend(variable.scalars());
            self.variables.push(variable);
            self.advised.push(values.clone());
        }
        self.held_by_bounds = held_in_draws(stock, self, specification.year);
    }

    pub fn held_by_bounds(&self) -> &[HeldByBound] {
        &self.held_by_bounds
    }

    /// A quantity's median and intervals, less what only a bound holds.
    pub fn spread(&self, scalar: &Scalar) -> Option<Spread> {
        Some(Spread::of(&self.pooled(scalar)?).without(withheld(&self.held_by_bounds, scalar)))
    }

    /// The summary of every scalar. What only a bound holds is NaN.
    pub fn summaries(&self) -> Vec<(Scalar, Summary)> {
        let summary = |(place, scalar): (usize, &Scalar)| {
            let summary = chains::summarise(&slices(&self.column(place)));
            (scalar.clone(), withheld(&self.held_by_bounds, scalar).taken_from(summary))
        };
        self.scalars.par_iter().enumerate().map(summary).collect()
    }
}

pub fn slices(chains: &[Vec<f64>]) -> Vec<&[f64]> {
    chains.iter().map(Vec::as_slice).collect()
}
