//! The results of a scenario. Their fields are keys of `advise --json`, beside those of the specification.

use serde::Serialize;

use crate::advice::{CatchTarget, DecisionRow, HarvestControlRule, Specification, YearlyAdvice};
use crate::estimate::Estimate;
use crate::stock::Year;

/// The columns of a table of buffers, beside any P* that is asked for.
pub const PSTARS: [f64; 5] = [0.45, 0.40, 0.35, 0.30, 0.25];

#[derive(Serialize)]
pub struct Findings {
    #[serde(flatten)]
    pub first: Specification,
    pub converged: bool,
    /// From the first management year on, if the catch that the rule allows is taken in each.
    pub years: Vec<Specification>,
    pub abc_table: Vec<AbcRow>,
    pub catch_target: Option<CatchTarget>,
    /// What the reference points' `f` measures.
    pub fishing_basis: String,
    /// The reference points, and the model's own projection.
    pub estimates: Vec<Estimate>,
    pub selectivity: Vec<Alternative>,
    pub states_by: String,
    pub decision_table: Vec<DecisionRow>,
    pub warnings: Vec<String>,
    /// In words: the level below which the stock is overfished, and what later years take from the rest of the stock.
    #[serde(skip)]
    pub overfished_level: String,
    #[serde(skip)]
    pub other_catch: Option<String>,
}

#[derive(Serialize)]
pub struct AbcRow {
    pub year: Year,
    pub category: u8,
    pub pstar: f64,
    pub sigma: Option<f64>,
    pub buffer: f64,
    pub ofl: f64,
    pub abc: f64,
    /// That the OFL lies below this ABC.
    pub probability_overfishing: f64,
}

impl AbcRow {
    /// For each year, category and P*; none under a rule that has no P*.
    pub fn table(policy: &HarvestControlRule, years: &[&YearlyAdvice]) -> Vec<Self> {
        let mut pstars = [&PSTARS[..], &[policy.pstar]].concat();
        pstars.sort_by(|a, b| b.total_cmp(a));
        pstars.dedup();
        let categories = if policy.sigma.is_some() { policy.category..=policy.category } else { 1..=3 };
        let mut rows = Vec::new();
        for year in years.iter().filter(|_| policy.rule.uses_pstar()) {
            let ofls = year.ofls();
            for (category, &pstar) in
                categories.clone().flat_map(|category| pstars.iter().map(move |pstar| (category, pstar)))
            {
                let Specification { year, sigma, buffer, limits, .. } = year.under(policy, category, pstar);
                let probability_overfishing =
                    ofls.iter().filter(|&&ofl| ofl < limits.abc).count() as f64 / ofls.len() as f64;
                rows.push(Self {
                    year,
                    category,
                    pstar,
                    sigma,
                    buffer,
                    ofl: limits.ofl,
                    abc: limits.abc,
                    probability_overfishing,
                });
            }
        }
        rows
    }
}

/// The advice with selectivity averaged over other years.
#[derive(Serialize)]
pub struct Alternative {
    pub first_year: Year,
    pub last_year: Year,
    pub biomass: f64,
    pub ofl: f64,
    pub abc: f64,
    /// The year after the last one of advice, and the stock then if each year's allowed catch is taken.
    pub final_year: Year,
    pub final_spawning_biomass: Option<f64>,
    pub final_depletion: Option<f64>,
}
