//! Every reported quantity, for every draw so far.

use chains::{Draw, Summary};
use rayon::prelude::*;

use crate::advice::{AdviceDraws, Axis, Policy, Quantities, Scalar, Strain, Variable};

/// One chain's share.
#[derive(Clone, Default)]
pub(super) struct Chain {
    /// By scalar, then draw.
    pub columns: Vec<Vec<f64>>,
    /// Without their positions, which the chain's log holds.
    pub transitions: Vec<Draw>,
    /// The count of draws under each of [`Strain::ALL`].
    pub strains: [usize; Strain::ALL.len()],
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
    pub(super) fn add(&mut self, quantities: &Quantities, new: Vec<Vec<Draw>>) {
        let count = new.iter().map(Vec::len).min().unwrap_or(0);
        self.chains.par_iter_mut().zip(new).for_each(|(chain, draws)| {
            let mut quantities = quantities.clone();
            chain.columns.iter_mut().for_each(|column| column.reserve_exact(count));
            for draw in draws.into_iter().take(count) {
                let row = quantities.at(&draw.position);
                chain.columns.iter_mut().zip(row.values).for_each(|(column, &value)| column.push(value));
                chain.strains.iter_mut().zip(row.strains).for_each(|(count, applies)| *count += usize::from(applies));
                chain.transitions.push(Draw { position: Vec::new(), divergence_start: None, ..draw });
            }
        });
    }

    pub fn per_chain(&self) -> usize {
        self.chains[0].transitions.len()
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
        Some(self.column(self.scalars.iter().position(|own| own == scalar)?).concat())
    }

    pub(super) fn advise(&self, policy: &Policy) -> AdviceDraws {
        policy.over_draws(&policy.basis.map(|scalar| self.named(scalar).into_iter().map(<[f64]>::to_vec).collect()))
    }

    /// Adds each draw's OFL, ABC and sigma to the quantities, once sampling has ended.
    pub(super) fn include(&mut self, advice: &AdviceDraws) {
        let specification = &advice.specification;
        let rule =
            format!("rule {}, category {}, P* {}", specification.rule, specification.category, specification.pstar);
        for (name, values) in [("ofl", &advice.ofl), ("abc", &advice.abc), ("sigma", &advice.sigma)] {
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
