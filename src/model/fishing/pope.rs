//! Pope's (1972) approximation: each season's catch is taken all at once, at its middle.
//!
//! A fishery's apical F is then the share of fully selected fish that it takes. The ceilings on that share, and their
//! constants, are those of Stock Synthesis v3.30.24.2.

use autodiff::Array;

use super::season_fishing::{AvailableStock, Fished, FishingMortality};
use crate::model::{Tensor, smooth_ceiling};

/// Below this much room under the ceiling, a share is bent away from it.
const MARGIN: f64 = 1e-6;
/// The penalty is this times the square of how far the room falls short of the margin.
const PENALTY: f64 = 0.01;
/// Added to each denominator.
const GUARD: f64 = 1e-7;
/// In an equilibrium, no share below this is cut.
const UNCUT_SHARE: f64 = 0.2;
/// The slope of the logistic with which an equilibrium's cut sets in at the ceiling.
const CUT_SHARPNESS: f64 = 40.0;
/// Makes a logistic the step at [`UNCUT_SHARE`], which is of any size only under a low ceiling.
const STEP_SHARPNESS: f64 = 1e6;

/// The season under the known shares of some fisheries, and those that take the catches C of the others:
///
/// `u = C / sum over a of S(a) w(a) N(a) exp(-M(a) t / 2)`
///
/// Each fleet's share, and their sum at each age, is held under the ceiling. Catches that come with a starting rate are
/// those of a projection with secant passes. Each of their shares is bent towards the ceiling by [`smooth_ceiling`], and
/// their sum is held only under 1.
pub fn fish<'g>(stock: &AvailableStock<'_, 'g>, fishing: &[FishingMortality<'g>]) -> Fished<'g> {
    let ceiling = stock.settings.max_rate;
    let at_middle = stock.numbers * survival_to_middle(stock);
    let mut ceiling_on_sum = ceiling;
    let mut penalties = Vec::new();
    let mut apical_f: Vec<_> = fishing.iter().map(|fishery| fishery.known()).collect();
    for (fishery, fleet) in stock.fleets.iter().enumerate() {
        let FishingMortality::FromCatch(catch) = fishing[fishery] else { continue };
        let vulnerable = at_middle.dot(fleet.selectivity * fleet.catch_per_selected_fish(catch.measure, stock.season));
        let share = catch.amount / (fleet.recorded(vulnerable) + GUARD);
        if catch.starting_f.is_some() {
            apical_f[fishery] = Some(smooth_ceiling(share, ceiling, ceiling));
            ceiling_on_sum = 1.0;
            continue;
        }
        let held = held_under(share, ceiling);
        apical_f[fishery] = Some(held.shares);
        penalties.push(held.penalty);
    }
    let asked = stock.fishing_mortality(&apical_f) * at_middle / (at_middle + GUARD);
    let killed = held_under(asked.values(), ceiling_on_sum);
    let share_killed = Tensor::new(killed.shares, asked.shape());
    let mortality = total_mortality(stock, share_killed);
    let survivors = at_middle * (1.0 - share_killed) * survival_to_middle(stock);
    let crash_penalty = Some(at_middle.graph().total(&penalties) + killed.penalty);
    Fished { fish_years: at_middle, survivors, crash_penalty, ..stock.at_mortality(mortality, apical_f) }
}

/// The season in an equilibrium. It has no penalty, and a smooth cut in place of the ceiling.
pub fn at_equilibrium<'g>(stock: &AvailableStock<'_, 'g>, apical_f: Vec<Option<Array<'g>>>) -> Fished<'g> {
    let asked = stock.fishing_mortality(&apical_f);
    let cut = asked.map(|asked| equilibrium_cut(asked, stock.settings.max_rate));
    let fish_years = stock.numbers * (cut * survival_to_middle(stock));
    Fished { fish_years, ..stock.at_mortality(total_mortality(stock, asked * cut), apical_f) }
}

/// `exp(-M t / 2)`
fn survival_to_middle<'g>(stock: &AvailableStock<'_, 'g>) -> Tensor<'g> {
    (stock.other_mortality * (-0.5 * stock.duration)).exp()
}

/// The constant rate that loses as many fish as natural mortality and a share `u` taken: `Z = M - ln(1 - u) / t`.
fn total_mortality<'g>(stock: &AvailableStock<'_, 'g>, share_taken: Tensor<'g>) -> Tensor<'g> {
    stock.other_mortality - (1.0 - share_taken).ln() / stock.duration
}

struct HeldShares<'g> {
    shares: Array<'g>,
    /// On those that passed the ceiling.
    penalty: Array<'g>,
}

/// Room `x` under the ceiling that is less than the margin `e` becomes `e / (2 - x / e)`, at a penalty of
/// `0.01 (x - e)^2`. This is AD Model Builder's `posfun`.
fn held_under(shares: Array<'_>, ceiling: f64) -> HeldShares<'_> {
    let margin = shares.graph().scalar(MARGIN);
    let room = ceiling - shares;
    let below_margin = room.min(margin);
    let kept_room = room.max(margin) - MARGIN + MARGIN / (2.0 - below_margin / MARGIN);
    HeldShares { shares: ceiling - kept_room, penalty: PENALTY * (below_margin - MARGIN).square().sum() }
}

/// What multiplies the fleets' shares at each age of an equilibrium, so that less than all of it is taken. Past the
/// ceiling `c`, the share `u` gives way to `logistic((u - 0.2) logit(c) / (c - 0.2))`.
fn equilibrium_cut(asked: Array<'_>, ceiling: f64) -> Array<'_> {
    let applies = ((asked - UNCUT_SHARE) * STEP_SHARPNESS).logistic();
    let asked = asked.max(asked.graph().scalar(UNCUT_SHARE));
    let past_ceiling = applies * ((asked - ceiling) * CUT_SHARPNESS).logistic();
    let taken = ((asked - UNCUT_SHARE) * ((ceiling / (1.0 - ceiling)).ln() / (ceiling - UNCUT_SHARE))).logistic();
    1.0 + past_ceiling * (taken / asked - 1.0)
}

/// The sum P of a history's penalties as a term of the objective: `(1 + 1000 P / (1000 + P))^2 - 1`. It levels off,
/// so that a search can recover.
pub fn crash_penalty(total: Array<'_>) -> Array<'_> {
    const LEVEL: f64 = 1000.0;
    (1.0 + LEVEL * total / (LEVEL + total)).square() - 1.0
}
