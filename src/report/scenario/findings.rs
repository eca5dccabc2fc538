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
    /// The advice from the first management year on, if the catch that the rule allows is taken in each.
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
    /// The level below which the stock is overfished, in words.
    #[serde(skip)]
    pub overfished_level: String,
    /// "spawning biomass", or "spawning output" if that is in eggs.
    #[serde(skip)]
    pub spawning_name: &'static str,
    /// What the projection's F measures, if it is relative to a reference rate.
    #[serde(skip)]
    pub relative_fishing_basis: Option<String>,
    /// What later years take from the rest of the stock, in words.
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
    /// The probability that the OFL lies below this ABC.
    pub probability_overfishing: f64,
}

impl AbcRow {
    /// A row for each year, category and P*. There are none under a rule that has no P*.
    pub fn table(control_rule: &HarvestControlRule, years: &[&YearlyAdvice]) -> Vec<Self> {
        if !control_rule.rule.uses_pstar() {
            return Vec::new();
        }
        let mut pstars = [&PSTARS[..], &[control_rule.pstar]].concat();
        pstars.sort_by(|first, second| second.total_cmp(first));
        pstars.dedup();
        let categories =
            if control_rule.sigma.is_some() { control_rule.category..=control_rule.category } else { 1..=3 };
        let mut rows = Vec::new();
        for advice in years {
            let ofls = advice.ofls();
            for category in categories.clone() {
                for &pstar in &pstars {
                    let Specification { year, sigma, buffer, limits, .. } = advice.under(control_rule, category, pstar);
                    let abc = limits.abc;
                    let below_abc = ofls.iter().filter(|&&ofl| ofl < abc).count();
                    let probability_overfishing = below_abc as f64 / ofls.len() as f64;
                    rows.push(Self {
                        year,
                        category,
                        pstar,
                        sigma,
                        buffer,
                        ofl: limits.ofl,
                        abc,
                        probability_overfishing,
                    });
                }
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
