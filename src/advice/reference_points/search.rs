//! Finds the fishing rates that the reference points and the harvest rule define.

use autodiff::{Graph, Program};
use roots::{SimpleConvergency, find_root_brent};

use super::equilibrium::BenchmarkConditions;
use crate::advice::rules::harvest_control_rule::HarvestControlRule;
use crate::model::{History, ObjectiveKind, ParameterMap, RecordedModel};
use crate::stock::{CatchUnits, Constant, FishingEquation, ReferenceRate, Stock};

/// No search goes past this total fishing mortality per year. Selectivity can spare enough spawners that no rate
/// meets a target.
const MAX_MULTIPLIER: f64 = 40.0;
/// The slope of yield per recruit with no fishing is taken up to this rate, as Stock Synthesis takes it.
const ORIGIN_RATE: f64 = 0.001;

/// One value for each [`ReferenceRate`], and for the SPR of the rule's limit and of its target.
#[derive(Clone, Copy, Debug)]
pub struct ByRate<T>(pub [T; RATES]);

pub const RATES: usize = 7;
/// So many of them, from the first, are reached at a spawning biomass per recruit.
const BY_SPAWNERS: usize = 5;

impl<T: Copy> ByRate<T> {
    pub fn of(&self, rate: ReferenceRate) -> T {
        self.0[match rate {
            ReferenceRate::Spr => 0,
            ReferenceRate::BiomassTarget => 1,
            ReferenceRate::Spr40 => 2,
            ReferenceRate::F01 => 5,
            ReferenceRate::Msy => 6,
        }]
    }

    pub fn rule_limit(&self) -> T {
        self.0[3]
    }

    pub fn rule_target(&self) -> T {
        self.0[4]
    }
}

/// Finds the rates for any parameter vector, without allocating.
#[derive(Clone)]
pub struct Search {
    /// From coordinates to the targets for spawning biomass per recruit, and the [`BenchmarkConditions`].
    history: Program,
    /// From the multiplier and the setting to spawning biomass per recruit, yield per recruit, and yield.
    spawners: Program,
    per_recruit: Program,
    equilibrium: Program,
    inputs: Vec<f64>,
    gradient: Vec<f64>,
    msy_proxy: Option<ReferenceRate>,
    /// No search goes past this multiplier.
    pub most: f64,
}

impl Search {
    pub fn new(stock: &Stock, coordinates: &ParameterMap, purpose: ObjectiveKind, policy: &HarvestControlRule) -> Self {
        let (whole, small) = (Graph::new(), Graph::new());
        let mut model = RecordedModel::new(stock, &whole, coordinates, purpose);
        let history = History::new(&mut model);
        let (setting, msy_proxy) = (BenchmarkConditions::new(&model, &history), stock.reference.msy_proxy);
        let spr_40 = [Some(stock.projection.limit_rate), stock.fishing.relative_to, msy_proxy]
            .contains(&Some(ReferenceRate::Spr40));
        // A rate that nothing uses gets a target that is met with no fishing.
        let at = |spr: Option<f64>| setting.unfished_per_recruit(stock) * spr.unwrap_or(2.0);
        let targets: [_; BY_SPAWNERS] = [
            at(Some(stock.reference.spr_target)),
            setting.curve.spawners_per_recruit(setting.target_base * stock.reference.biomass_target),
            at(spr_40.then_some(0.4)),
            at(policy.given(Constant::LimitSpr)),
            at(policy.given(Constant::TargetSpr)),
        ];
        let (multiplier, mut handed_over) = (small.input(1), Vec::new());
        let copy = setting.map(&mut |array| {
            handed_over.push(array);
            small.input(array.len())
        });
        let outcome = copy.fished(stock, multiplier);
        let catch = outcome.total_catch(CatchUnits::Biomass);
        // Not cut at zero, so that yield still has a slope past the rate at which the stock is lost.
        let equilibrium = small.compile(catch * copy.curve.equilibrium_recruits(outcome.spawning_biomass), &[]);
        let inputs = vec![0.0; equilibrium.inputs()];
        Self {
            history: whole.compile(whole.scalar(0.0), &[whole.concat(&targets), whole.concat(&handed_over)]),
            spawners: small.compile(outcome.spawning_biomass, &[]),
            per_recruit: small.compile(catch, &[]),
            equilibrium,
            gradient: inputs.clone(),
            inputs,
            msy_proxy,
            most: match stock.fishing.equation {
                FishingEquation::Continuous => MAX_MULTIPLIER,
                FishingEquation::MidSeason => stock.fishing.max_rate * stock.calendar.seasons() as f64,
            },
        }
    }

    /// The multiplier of each rate: total fishing mortality per year, before it is shared out.
    pub fn multipliers(&mut self, position: &[f64]) -> ByRate<f64> {
        let Self { history, spawners, per_recruit, equilibrium, inputs, gradient, msy_proxy, most } = self;
        history.value(position);
        inputs[1..].copy_from_slice(history.output(1));
        let mut found = ByRate([0.0; RATES]);
        for (found, &target) in found.0.iter_mut().zip(history.output(0)) {
            *found = first_root(*most, |multiplier| {
                inputs[0] = multiplier;
                target / spawners.value(inputs) - 1.0
            });
        }
        inputs[0] = ORIGIN_RATE;
        let at_origin = per_recruit.value(inputs) / ORIGIN_RATE;
        let mut slope = |program: &mut Program, multiplier: f64| {
            inputs[0] = multiplier;
            program.value_and_gradient(inputs, gradient);
            gradient[0]
        };
        found.0[BY_SPAWNERS] = first_root(*most, |multiplier| 0.1 - slope(per_recruit, multiplier) / at_origin);
        let at_origin = slope(equilibrium, 0.0);
        found.0[BY_SPAWNERS + 1] = match msy_proxy {
            Some(proxy) => found.of(*proxy),
            None if at_origin > 0.0 => first_root(*most, |multiplier| -slope(equilibrium, multiplier) / at_origin),
            None => 0.0,
        };
        found
    }
}

/// Where a function of order 1 first rises through zero, from 0 up to `most`.
pub fn first_root(most: f64, mut function: impl FnMut(f64) -> f64) -> f64 {
    if function(0.0) >= 0.0 {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, most.min(0.25));
    while function(high) < 0.0 {
        if high == most {
            return high;
        }
        (low, high) = (high, (2.0 * high).min(most));
    }
    find_root_brent(low, high, function, &mut SimpleConvergency { eps: 1e-12, max_iter: 200 }).unwrap_or(f64::NAN)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_found_or_the_search_stops_at_an_end() {
        assert!((first_root(40.0, |x| x * x - 9.0) - 3.0).abs() < 1e-10);
        assert_eq!(first_root(40.0, |x| x + 1.0), 0.0);
        assert_eq!(first_root(40.0, |_| -1.0), 40.0);
    }
}
