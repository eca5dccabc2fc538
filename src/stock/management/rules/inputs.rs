//! What a harvest rule takes from the model in one year.

use autodiff::Array;

/// One draw's stock in a year for which a rule sets the catch. Catches are in weight, and biomass is that at the start
/// of the year. Everything is recorded, so that a fit has the errors of whatever a rule makes of it.
pub trait ManagedYear<'g> {
    /// Biomass from the model's summary age upwards.
    fn summary_biomass(&self) -> Array<'g>;

    /// Biomass of age 1 and older.
    fn age1_biomass(&self) -> Array<'g>;

    /// Biomass of age 1 and older, averaged over the last `mean_years` of the history.
    fn mean_age1_biomass(&self) -> Array<'g>;

    /// Biomass as the fisheries together select and weigh it.
    fn fishable_biomass(&self) -> Array<'g>;

    /// EMSY for a rule that uses it. For any other rule, MSY over the fishable biomass at MSY.
    fn exploitation_rate(&self) -> Array<'g>;

    /// The rule's limit rate: F on fully selected ages, summed over fleets and seasons.
    fn limit_f(&self) -> Array<'g>;

    /// What the rule's ramp leaves of the target rate, from 0 to 1. It is 1 for a rule with no ramp.
    fn ramp_multiplier(&self) -> Array<'g>;

    /// The catch at a total F, which the fleets share as in the projection.
    fn catch_at(&self, total_f: Array<'g>) -> Array<'g>;

    /// The catch at a total F that the rule's ramp then lowers.
    fn catch_under_ramp(&self, total_f: Array<'g>) -> Array<'g>;
}

/// One draw's overfishing limit (OFL), and the biomass that the rule goes by.
pub struct OverfishingLimit<'g> {
    pub biomass: Array<'g>,
    pub catch: Array<'g>,
}

/// All that a rule's limits and the stock's status are worked out from.
#[derive(Clone, Copy, Debug, Default)]
pub struct RuleInputs<T> {
    /// The biomass that the rule goes by.
    pub biomass: T,
    pub ofl: T,
    /// The catch at the rule's target rate, under its ramp. For a rule with no ramp, the catch under the model's
    /// control rule.
    pub target: T,
    /// The ramp's multiplier on F: 0 below its lower biomass level, and 1 above its upper.
    pub ramp_multiplier: T,
    /// Spawning biomass less the level at which fishing is closed, in multiples of the ramp's anchor.
    pub above_closure: T,
    /// As [`ManagedYear::exploitation_rate`] gives it.
    pub exploitation: T,
    pub natural_mortality: T,
    /// Biomass at the end of the history, over the level below which the stock is overfished.
    pub biomass_status: T,
    /// The last year's fishing, over its limit.
    pub fishing_status: T,
}

impl<T: Copy> RuleInputs<T> {
    pub const LEN: usize = 9;

    /// From a function of each field's place in [`values`](Self::values).
    pub fn from_fn(mut value: impl FnMut(usize) -> T) -> Self {
        Self {
            biomass: value(0),
            ofl: value(1),
            target: value(2),
            ramp_multiplier: value(3),
            above_closure: value(4),
            exploitation: value(5),
            natural_mortality: value(6),
            biomass_status: value(7),
            fishing_status: value(8),
        }
    }

    pub fn values(&self) -> [T; 9] {
        [
            self.biomass,
            self.ofl,
            self.target,
            self.ramp_multiplier,
            self.above_closure,
            self.exploitation,
            self.natural_mortality,
            self.biomass_status,
            self.fishing_status,
        ]
    }
}
