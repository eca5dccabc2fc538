//! The rows of the decision tables: quantiles, states of nature and risks.

use chains::quantile;
use serde::Serialize;

use super::projection_step::{Amount, Taken};
use crate::advice::outputs::flags::MET;
use crate::advice::rules::harvest_control_rule::HarvestControlRule;
use crate::stock::Year;

/// The states of nature, and the shares of the ranked draws that each spans.
pub const STATES: [(&str, f64, f64); 3] = [("low", 0.0, 0.25), ("base", 0.25, 0.75), ("high", 0.75, 1.0)];
const QUANTILES: [f64; 3] = [0.05, 0.5, 0.95];
/// A catch that is met to a solver's tolerance is not below or above its own limit.
const TIE: f64 = 1e-6;

/// One stream's year, by draw.
pub struct StreamYear {
    pub year: Year,
    /// All fishing of the stock.
    pub amount: Amount,
    /// The catch that the rule manages, and any from the rest of the stock.
    pub catch: f64,
    pub other_catch: Option<f64>,
    pub taken: Vec<Taken>,
    /// What the rule would allow.
    pub allowed: Vec<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct DecisionRow {
    pub stream: String,
    pub year: Year,
    /// As asked, or the median under a rate. The last row of a stream only shows where it leaves the stock.
    pub catch: Option<f64>,
    /// What is also taken from the share of the stock that the rule does not manage, if the model says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_catch: Option<f64>,
    /// The 5%, 50% and 95% quantiles. The mode stands in the middle, between two NaNs.
    pub depletion: [f64; 3],
    pub spawning_biomass: [f64; 3],
    pub fishing_intensity: Option<[f64; 3]>,
    /// The medians within each of the [`STATES`].
    pub depletion_by_state: [f64; 3],
    pub spawning_biomass_by_state: [f64; 3],
    pub risks: Option<Risks>,
}

/// Shares of the draws. Those of biomass are of the next year's spawning. The mode gives no probabilities, so there
/// `short_of_catch` is 0 or 1, and the others are NaN.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Risks {
    pub short_of_catch: f64,
    pub decline: f64,
    pub below_b40: f64,
    pub below_b25: f64,
    pub below_b10: f64,
    pub intensity_above_100: f64,
    /// That the rule allows less in the next year than this year's catch.
    pub lower_catch_next: f64,
    pub above_bmsy: f64,
    pub above_80_bmsy: f64,
    pub above_40_bmsy: f64,
}

impl DecisionRow {
    /// Leaves out all that is measured against the unfished stock or the stock at MSY.
    pub fn withhold_status(&mut self) {
        self.depletion = [f64::NAN; 3];
        self.depletion_by_state = [f64::NAN; 3];
        if let Some(risks) = &mut self.risks {
            [risks.below_b40, risks.below_b25, risks.below_b10] = [f64::NAN; 3];
            [risks.above_bmsy, risks.above_80_bmsy, risks.above_40_bmsy] = [f64::NAN; 3];
        }
    }
}

pub fn rows(policy: &HarvestControlRule, stream: &str, years: &[StreamYear], ranks: &[f64]) -> Vec<DecisionRow> {
    let mut order: Vec<usize> = (0..ranks.len()).collect();
    order.sort_by(|&a, &b| ranks[a].total_cmp(&ranks[b]));
    let count = order.len() as f64;
    let states = STATES.map(|(_, from, to)| &order[(from * count) as usize..(to * count).ceil() as usize]);
    let is_mode = ranks.len() == 1;
    let outer_if_sampled = |values: [f64; 3]| if is_mode { [f64::NAN, values[1], f64::NAN] } else { values };
    let row = |(place, year): (usize, &StreamYear)| {
        let column = |part: fn(&Taken) -> f64| year.taken.iter().map(part).collect::<Vec<_>>();
        let spread = |values: &[f64]| outer_if_sampled(QUANTILES.map(|probability| quantile(values, probability)));
        let by_state = |values: &[f64]| {
            let median = |state: &[usize]| quantile(&state.iter().map(|&draw| values[draw]).collect::<Vec<_>>(), 0.5);
            outer_if_sampled(states.map(median))
        };
        let (depletion, spawners, next) =
            (column(|draw| draw.depletion), column(|draw| draw.spawning_biomass), years.get(place + 1));
        DecisionRow {
            stream: stream.to_owned(),
            year: year.year,
            catch: next.map(|_| year.catch),
            other_catch: next.and(year.other_catch),
            depletion: spread(&depletion),
            spawning_biomass: spread(&spawners),
            fishing_intensity: next.map(|_| spread(&column(|draw| draw.intensity))),
            depletion_by_state: by_state(&depletion),
            spawning_biomass_by_state: by_state(&spawners),
            risks: next.map(|next| risks(policy, year, next)),
        }
    };
    years.iter().enumerate().map(row).collect()
}

fn risks(policy: &HarvestControlRule, now: &StreamYear, next: &StreamYear) -> Risks {
    let count = now.taken.len();
    let share = |holds: &dyn Fn(usize) -> bool| (0..count).filter(|&draw| holds(draw)).count() as f64 / count as f64;
    let risk = |holds: &dyn Fn(usize) -> bool| if count == 1 { f64::NAN } else { share(holds) };
    let below = |level: f64| risk(&|draw| next.taken[draw].depletion < level);
    let above = |level: f64| risk(&|draw| next.taken[draw].over_msy > level);
    let asked = |draw: usize| if let Amount::Catch(catch) = now.amount { catch } else { now.taken[draw].catch };
    Risks {
        short_of_catch: share(&|draw| now.taken[draw].capped || now.taken[draw].catch < MET * asked(draw)),
        decline: risk(&|draw| next.taken[draw].spawning_biomass < now.taken[draw].spawning_biomass),
        below_b40: below(0.4),
        below_b25: below(0.25),
        below_b10: below(0.1),
        intensity_above_100: risk(&|draw| now.taken[draw].intensity > 1.0 + TIE),
        lower_catch_next: risk(&|draw| next.allowed[draw] < (1.0 - TIE) * policy.managed_catch(asked(draw))),
        above_bmsy: above(1.0),
        above_80_bmsy: above(0.8),
        above_40_bmsy: above(0.4),
    }
}
