//! Every reported quantity, for every draw so far.

use std::collections::BTreeMap;

use chains::{Draw, Summary};
use rayon::prelude::*;

use crate::advice::{AdviceDraws, Axis, Basis, DrawKey, Policy, Quantities, Scalar, Strain, Variable};

/// One chain's share.
#[derive(Clone, Default)]
pub(super) struct Chain {
    /// By scalar, then draw.
    pub columns: Vec<Vec<f64>>,
    pub bases: Vec<Basis<f64>>,
    /// Without their positions, which the chain's log holds.
    pub transitions: Vec<Draw>,
    /// The count of draws under each of [`Strain::ALL`].
    pub strains: [usize; Strain::ALL.len()],
}

impl Chain {
    fn add<'a>(
        &mut self,
        quantities: &Quantities,
        seed: u64,
        chain: usize,
        positions: impl ExactSizeIterator<Item = &'a [f64]>,
    ) {
        let mut quantities = quantities.clone();
        self.columns.iter_mut().for_each(|column| column.reserve_exact(positions.len()));
        for position in positions {
            let row = quantities.at(position, Some(DrawKey { seed, chain, draw: self.bases.len() }));
            self.columns.iter_mut().zip(row.values).for_each(|(column, &value)| column.push(value));
            self.strains.iter_mut().zip(row.strains).for_each(|(count, applies)| *count += usize::from(applies));
            self.bases.push(row.basis);
        }
    }
}

pub struct Draws {
    pub(super) variables: Vec<Variable>,
    pub(super) scalars: Vec<Scalar>,
    /// How many of the leading scalars are parameters.
    pub(super) parameters: usize,
    pub(super) chains: Vec<Chain>,
}

impl Draws {
    pub(super) fn new(quantities: &Quantities, chains: usize) -> Self {
        let scalars = quantities.scalars();
        let chain = Chain { columns: vec![Vec::new(); scalars.len()], ..Chain::default() };
        let variables = quantities.variables().to_vec();
        Self { variables, scalars, parameters: quantities.parameter_ranges().len(), chains: vec![chain; chains] }
    }

    /// Works out the quantities of new draws, in parallel. Chains are cut to the length of the shortest.
    pub(super) fn add(&mut self, quantities: &Quantities, seed: u64, new: Vec<Vec<Draw>>) {
        let count = new.iter().map(Vec::len).min().unwrap_or(0);
        self.chains.par_iter_mut().zip(new).enumerate().for_each(|(number, (chain, draws))| {
            chain.add(quantities, seed, number, draws[..count].iter().map(|draw| &draw.position[..]));
            let kept = draws.into_iter().take(count);
            chain.transitions.extend(kept.map(|draw| Draw { position: Vec::new(), divergence_start: None, ..draw }));
        });
    }

    /// The quantities of stored positions, by chain, whose transitions are not known.
    pub(super) fn of_positions(quantities: &Quantities, seed: u64, positions: &[Vec<Vec<f64>>]) -> Self {
        let mut draws = Self::new(quantities, positions.len());
        let chains = draws.chains.par_iter_mut().zip(positions).enumerate();
        chains.for_each(|(number, (chain, positions))| {
            chain.add(quantities, seed, number, positions.iter().map(Vec::as_slice))
        });
        draws
    }

    /// The share of draws under each strain.
    pub(super) fn strains(&self) -> BTreeMap<Strain, f64> {
        let count = |place: usize| self.chains.iter().map(|chain| chain.strains[place]).sum::<usize>();
        Strain::ALL
            .into_iter()
            .enumerate()
            .map(|(place, strain)| (strain, count(place) as f64 / self.total() as f64))
            .collect()
    }

    pub fn per_chain(&self) -> usize {
        self.chains[0].bases.len()
    }

    pub(super) fn total(&self) -> usize {
        self.per_chain() * self.chains.len()
    }

    pub(super) fn transitions(&self) -> impl Iterator<Item = &Draw> {
        self.chains.iter().flat_map(|chain| &chain.transitions)
    }

    pub(super) fn divergences(&self) -> usize {
        self.transitions().filter(|draw| draw.diverging).count()
    }

    /// One scalar's draws, by chain.
    pub(super) fn column(&self, place: usize) -> Vec<&[f64]> {
        self.chains.iter().map(|chain| chain.columns[place].as_slice()).collect()
    }

    pub(super) fn named(&self, scalar: &Scalar) -> Vec<&[f64]> {
        self.column(self.scalars.iter().position(|own| own == scalar).expect("every model reports what the rules need"))
    }

    /// One scalar's draws, chain after chain, if the model reports it.
    pub fn pooled(&self, scalar: &Scalar) -> Option<Vec<f64>> {
        Some(self.by_chain(scalar)?.concat())
    }

    /// The same, by chain.
    pub fn by_chain(&self, scalar: &Scalar) -> Option<Vec<&[f64]>> {
        Some(self.column(self.scalars.iter().position(|own| own == scalar)?))
    }

    pub fn parameters(&self) -> &[Scalar] {
        &self.scalars[..self.parameters]
    }

    pub(super) fn advise(&self, policy: &Policy) -> AdviceDraws {
        policy.over_draws(&self.chains.iter().map(|chain| &chain.bases[..]).collect::<Vec<_>>())
    }

    /// Adds each draw's OFL, ABC and sigma to the quantities, once sampling has ended.
    pub(super) fn include(&mut self, advice: &AdviceDraws) {
        let specification = &advice.specification;
        let rule = specification.settings();
        let all = [("ofl", Some(&advice.ofl)), ("abc", Some(&advice.abc)), ("sigma", advice.sigma.as_ref())];
        for (name, values) in all.into_iter().filter_map(|(name, values)| Some((name, values?))) {
            let variable = Variable::new(name, Axis::Years("management_year", vec![specification.year]), &rule);
            self.scalars.extend(variable.scalars());
            self.variables.push(variable);
            self.chains.iter_mut().zip(values).for_each(|(chain, values)| chain.columns.push(values.clone()));
        }
    }

    pub fn summaries(&self) -> Vec<(Scalar, Summary)> {
        let summary = |(place, scalar): (usize, &Scalar)| (scalar.clone(), chains::summarise(&self.column(place)));
        self.scalars.par_iter().enumerate().map(summary).collect()
    }
}
