//! The method and its constants, in ordinary operations.

use autodiff::Array;

use crate::model::fishing::hybrid_f::smooth_ceiling;

/// Below this much room under the ceiling, a share is bent away from it.
pub(super) const MARGIN: f64 = 1e-6;
/// The penalty is this times the square of how far the room falls short of the margin.
pub(super) const PENALTY: f64 = 0.01;
/// Added to each denominator.
pub(super) const GUARD: f64 = 1e-7;

/// A catch to be taken.
pub struct Harvester<'g> {
    pub catch: Array<'g>,
    /// The share that dies at each age, for a share of 1 at full selection.
    pub selectivity: Array<'g>,
    /// `S w`: what a fish of each age then adds to the recorded catch.
    pub yields: Array<'g>,
    /// Whether the catch is that of a projection with secant passes.
    pub is_projected: bool,
}

/// A season's stock, and what is asked of it.
pub struct Harvest<'a, 'g> {
    pub numbers: Array<'g>,
    /// `exp(-M t / 2)`
    pub half_survival: Array<'g>,
    /// The share at age that is taken by any fleets whose share is known.
    pub given: Option<Array<'g>>,
    pub harvesters: &'a [Harvester<'g>],
    pub ceiling: f64,
}

/// What comes of a harvest.
pub struct Taken<'g> {
    /// For each harvester, its share of the fully selected fish.
    pub shares: Vec<Array<'g>>,
    /// For each harvester, the recorded catch at that share.
    pub catches: Vec<Array<'g>>,
    /// Numbers at the middle of the season, before the harvest.
    pub at_middle: Array<'g>,
    /// The share of them that all fleets kill.
    pub killed: Array<'g>,
    pub survivors: Array<'g>,
    /// On shares that pass the ceiling.
    pub penalty: Array<'g>,
}

impl<'g> Harvest<'_, 'g> {
    /// The share that takes a catch C is
    ///
    /// `u = C / sum over a of S(a) w(a) N(a) exp(-M(a) t / 2)`
    ///
    /// Each fleet's share, and their sum at each age, is held under the ceiling. A projected share is bent towards the
    /// ceiling by [`smooth_ceiling`], and the sum is then held only under 1.
    pub fn plain(&self) -> Taken<'g> {
        let graph = self.numbers.graph();
        let at_middle = self.numbers * self.half_survival;
        let mut ceiling_on_sum = self.ceiling;
        let mut penalties = Vec::new();
        let mut shares = Vec::new();
        let mut catches = Vec::new();
        let mut all_fleets = self.given.unwrap_or(graph.scalar(0.0));
        for harvester in self.harvesters {
            let vulnerable = at_middle.dot(harvester.yields);
            let needed = harvester.catch / (vulnerable + GUARD);
            let share = if harvester.is_projected {
                ceiling_on_sum = 1.0;
                smooth_ceiling(needed, self.ceiling, self.ceiling)
            } else {
                let held = held_under(needed, self.ceiling);
                penalties.push(held.penalty);
                held.shares
            };
            all_fleets = all_fleets + share * harvester.selectivity;
            shares.push(share);
            catches.push(share * vulnerable);
        }
        let killed = held_under(all_fleets * at_middle / (at_middle + GUARD), ceiling_on_sum);
        let survivors = at_middle * (1.0 - killed.shares) * self.half_survival;
        let penalty = graph.total(&penalties) + killed.penalty;
        Taken { shares, catches, at_middle, killed: killed.shares, survivors, penalty }
    }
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
