//! The fleets' catches, or their known shares, as a season of Pope's approximation.

use autodiff::Array;

use super::plain::{Harvest, Harvester};
use crate::model::Tensor;
use crate::model::fishing::season_fishing::{AvailableStock, Fished, FishingMortality};

/// In an equilibrium, no share below this is cut.
const UNCUT_SHARE: f64 = 0.2;
/// The slope of the logistic with which an equilibrium's cut sets in at the ceiling.
const CUT_SHARPNESS: f64 = 40.0;
/// Makes a logistic the step at [`UNCUT_SHARE`], which is of any size only under a low ceiling.
const STEP_SHARPNESS: f64 = 1e6;

/// The season under the known shares of some fisheries, and those that take the catches of the others. Catches that
/// come with a starting rate are those of a projection with secant passes. With `fused`, any others are taken by one
/// kernel.
pub fn fish<'g>(stock: &AvailableStock<'_, 'g>, fishing: &[FishingMortality<'g>], fused: bool) -> Fished<'g> {
    let shape = stock.numbers.shape();
    let mut apical_f: Vec<_> = fishing.iter().map(|fishery| fishery.known()).collect();
    let catches = FishingMortality::catch_targets(fishing);
    let harvesters = catches.iter().map(|&(fishery, catch)| {
        let fleet = &stock.fleets[fishery];
        Harvester {
            catch: catch.amount,
            selectivity: fleet.dead_selectivity(stock.season).broadcast(shape).values(),
            yields: fleet.recorded(stock.yields(fishery, catch.measure)),
            is_projected: catch.starting_f.is_some(),
        }
    });
    let harvesters: Vec<Harvester> = harvesters.collect();
    let has_known = apical_f.iter().any(Option::is_some);
    let harvest = Harvest {
        numbers: stock.numbers.values(),
        half_survival: survival_to_middle(stock).broadcast(shape).values(),
        given: has_known.then(|| stock.fishing_mortality(&apical_f).broadcast(shape).values()),
        harvesters: &harvesters,
        ceiling: stock.settings.max_rate,
    };
    let suits_kernel = !harvesters.is_empty() && !harvesters.iter().any(|harvester| harvester.is_projected);
    let taken = if fused && suits_kernel { harvest.fused() } else { harvest.plain() };

    let mut solved_catches = vec![None; fishing.len()];
    for (place, &(fishery, catch)) in catches.iter().enumerate() {
        apical_f[fishery] = Some(taken.shares[place]);
        if stock.fleets[fishery].multiplier.is_none() {
            solved_catches[fishery] = Some((taken.catches[place], catch.measure));
        }
    }
    Fished {
        apical_f,
        solved_catches,
        mortality: total_mortality(stock, Tensor::new(taken.killed, shape)),
        fish_years: Tensor::new(taken.at_middle, shape),
        survivors: Tensor::new(taken.survivors, shape),
        crash_penalty: Some(taken.penalty),
    }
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
