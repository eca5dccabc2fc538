//! The rows of the decision tables: quantiles, states of nature and risks.

use chains::quantile;
use serde::Serialize;

use super::projection_step::{Amount, DrawYear};
use crate::advice::HarvestControlRule;
use crate::advice::outputs::flags::MET;
use crate::stock::Year;

/// A part of the draws, which are ranked from low to high.
pub struct StateOfNature {
    pub name: &'static str,
    /// The share of the draws that rank below this state.
    from: f64,
    /// The share of the draws that rank in this state or below it.
    to: f64,
}

pub const STATES: [StateOfNature; 3] = [
    StateOfNature { name: "low", from: 0.0, to: 0.25 },
    StateOfNature { name: "base", from: 0.25, to: 0.75 },
    StateOfNature { name: "high", from: 0.75, to: 1.0 },
];
const QUANTILES: [f64; 3] = [0.05, 0.5, 0.95];
/// A catch that is met to a solver's tolerance is not below or above its own limit.
const TIE: f64 = 1e-6;

/// One year of one stream.
pub struct StreamYear {
    pub year: Year,
    /// All fishing of the stock.
    pub amount: Amount,
    /// The catch that the rule manages.
    pub catch: f64,
    /// Any catch from the rest of the stock.
    pub other_catch: Option<f64>,
    pub draws: Vec<DrawYear>,
    /// What the rule would allow in each draw.
    pub allowed: Vec<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct DecisionRow {
    pub stream: String,
    pub year: Year,
    /// As asked, or the median under a rate or where bycatch alone passes what is asked.
    /// The last row of a stream only shows where it leaves the stock.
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

/// Shares of the draws. Biomass is that of the next year's spawning. The mode gives no probabilities, so there
/// `short_of_catch` is 0 or 1, and the others are NaN.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Risks {
    pub short_of_catch: f64,
    pub decline: f64,
    pub below_b40: f64,
    pub below_b25: f64,
    pub below_b10: f64,
    pub intensity_above_100: f64,
    /// The risk that the rule allows less in the next year than this year's catch.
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
            risks.below_b40 = f64::NAN;
            risks.below_b25 = f64::NAN;
            risks.below_b10 = f64::NAN;
            risks.above_bmsy = f64::NAN;
            risks.above_80_bmsy = f64::NAN;
            risks.above_40_bmsy = f64::NAN;
        }
    }
}

impl StreamYear {
    fn column(&self, part: fn(&DrawYear) -> f64) -> Vec<f64> {
        self.draws.iter().map(part).collect()
    }

    /// The catch from the whole stock that was asked of a draw. Under a rate, it is the catch that the draw yields.
    fn asked_catch(&self, draw: usize) -> f64 {
        if let Amount::Catch(catch) = self.amount { catch } else { self.draws[draw].catch }
    }
}

/// One stream's rows. `ranks` orders the draws into states of nature.
pub fn rows(rule: &HarvestControlRule, stream: &str, years: &[StreamYear], ranks: &[f64]) -> Vec<DecisionRow> {
    let mut ranked_draws: Vec<usize> = (0..ranks.len()).collect();
    ranked_draws.sort_by(|&first, &second| ranks[first].total_cmp(&ranks[second]));
    let mut rows = Vec::new();
    for (place, year) in years.iter().enumerate() {
        let next = years.get(place + 1);
        let depletion = year.column(|draw| draw.depletion);
        let spawners = year.column(|draw| draw.spawning_biomass);
        rows.push(DecisionRow {
            stream: stream.to_owned(),
            year: year.year,
            catch: next.map(|_| year.catch),
            other_catch: next.and(year.other_catch),
            depletion: quantiles(&depletion),
            spawning_biomass: quantiles(&spawners),
            fishing_intensity: next.map(|_| quantiles(&year.column(|draw| draw.intensity))),
            depletion_by_state: medians_by_state(&depletion, &ranked_draws),
            spawning_biomass_by_state: medians_by_state(&spawners, &ranked_draws),
            risks: next.map(|next| risks(rule, year, next)),
        });
    }
    rows
}

fn quantiles(values: &[f64]) -> [f64; 3] {
    if let [mode] = *values {
        return [f64::NAN, mode, f64::NAN];
    }
    QUANTILES.map(|probability| quantile(values, probability))
}

fn medians_by_state(values: &[f64], ranked_draws: &[usize]) -> [f64; 3] {
    if let [mode] = *values {
        return [f64::NAN, mode, f64::NAN];
    }
    let count = ranked_draws.len() as f64;
    STATES.map(|state| {
        let members = &ranked_draws[(state.from * count) as usize..(state.to * count).ceil() as usize];
        quantile(&members.iter().map(|&draw| values[draw]).collect::<Vec<_>>(), 0.5)
    })
}

fn risks(rule: &HarvestControlRule, now: &StreamYear, next: &StreamYear) -> Risks {
    let count = now.draws.len();
    let share = |holds: &dyn Fn(usize) -> bool| (0..count).filter(|&draw| holds(draw)).count() as f64 / count as f64;
    let risk = |holds: &dyn Fn(usize) -> bool| if count == 1 { f64::NAN } else { share(holds) };
    let below_depletion = |level: f64| risk(&|draw| next.draws[draw].depletion < level);
    let above_msy_share = |level: f64| risk(&|draw| next.draws[draw].over_msy > level);
    Risks {
        short_of_catch: share(&|draw| now.draws[draw].capped || now.draws[draw].catch < MET * now.asked_catch(draw)),
        decline: risk(&|draw| next.draws[draw].spawning_biomass < now.draws[draw].spawning_biomass),
        below_b40: below_depletion(0.4),
        below_b25: below_depletion(0.25),
        below_b10: below_depletion(0.1),
        intensity_above_100: risk(&|draw| now.draws[draw].intensity > 1.0 + TIE),
        lower_catch_next: risk(&|draw| next.allowed[draw] < (1.0 - TIE) * rule.managed_catch(now.asked_catch(draw))),
        above_bmsy: above_msy_share(1.0),
        above_80_bmsy: above_msy_share(0.8),
        above_40_bmsy: above_msy_share(0.4),
    }
}
