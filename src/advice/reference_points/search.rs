//! Finds the fishing rates that the reference points and the harvest rule define.

use autodiff::{Array, Graph, Program};

use super::equilibrium::BenchmarkConditions;
use super::root::{first_root, remembering};
use super::{economics, fixed_steps};
use crate::advice::HarvestControlRule;
use crate::advice::recorded::Recorded;
use crate::model::{History, ObjectiveKind, ParameterMap, RecordedModel};
use crate::stock::{CatchUnits, Constant, FishingEquation, ReferenceRate, Stock};

/// No search goes past this total fishing mortality per year. Selectivity can spare so many spawners that no rate meets
/// a target.
const MAX_TOTAL_F: f64 = 40.0;
/// The slope of yield per recruit with no fishing is taken up to this rate, as Stock Synthesis takes it.
const ORIGIN_RATE: f64 = 0.001;
/// A rate that nothing uses gets this spawning potential ratio, which ends its search at once at an F of 0.
const UNUSED_SPR: f64 = 2.0;
/// Below this share of its ceiling, a search of fixed steps finds the peak of yield as well as any other.
const NEAR_CEILING: f64 = 0.75;

/// Rates of total F: on fully selected ages, summed over fleets and seasons.
#[derive(Clone, Copy, Debug)]
pub struct ReferenceRates<T> {
    pub spr: T,
    pub biomass_target: T,
    pub spr_40: T,
    /// At the harvest rule's `limit_spr`.
    pub rule_limit: T,
    /// At the harvest rule's `target_spr`.
    pub rule_target: T,
    pub f01: T,
    pub msy: T,
    /// It is 0 in a model with no biomass limit.
    pub biomass_limit: T,
}

impl<T: Copy> ReferenceRates<T> {
    pub fn of(&self, rate: ReferenceRate) -> T {
        match rate {
            ReferenceRate::Spr => self.spr,
            ReferenceRate::BiomassTarget => self.biomass_target,
            ReferenceRate::Spr40 => self.spr_40,
            ReferenceRate::F01 => self.f01,
            ReferenceRate::Msy => self.msy,
            ReferenceRate::BiomassLimit => self.biomass_limit,
        }
    }

    /// In the order in which [`ReferenceRates::inputs_of`] takes them.
    pub fn values(&self) -> [T; 8] {
        [
            self.spr,
            self.biomass_target,
            self.spr_40,
            self.rule_limit,
            self.rule_target,
            self.f01,
            self.msy,
            self.biomass_limit,
        ]
    }
}

impl<'g> ReferenceRates<Array<'g>> {
    /// The rates as the graph's next inputs.
    pub fn inputs_of(graph: &'g Graph) -> Self {
        Self {
            spr: graph.input(1),
            biomass_target: graph.input(1),
            spr_40: graph.input(1),
            rule_limit: graph.input(1),
            rule_target: graph.input(1),
            f01: graph.input(1),
            msy: graph.input(1),
            biomass_limit: graph.input(1),
        }
    }
}

/// Finds the rates for any parameter vector.
#[derive(Clone)]
pub struct RateSearch {
    /// From a position to the [`spawner_targets`] and the arrays of the [`BenchmarkConditions`].
    history: Program,
    spawners_per_recruit: Program,
    yield_per_recruit: Program,
    /// What is maximised at MSY.
    equilibrium_yield: Program,
    /// From the total F at MSY to the spawning biomass per recruit at the biomass limit, if the model has one.
    limit_target: Option<Program>,
    /// For the programs of the equilibrium: the total F, and then the benchmark conditions.
    inputs: Vec<f64>,
    gradient: Vec<f64>,
    msy_proxy: Option<ReferenceRate>,
    msy_rate: Option<f64>,
    /// The target beside which the searches take a fixed number of steps, if they do.
    fixed_steps_beside: Option<ReferenceRate>,
    has_msy_ceiling: bool,
    /// Whether the latest search for MSY ended at a ceiling below the peak of yield.
    pub is_msy_capped: bool,
    /// No search goes past this total F.
    pub highest_f: f64,
}

impl RateSearch {
    pub fn new(
        stock: &Stock,
        parameter_map: &ParameterMap,
        objective_kind: ObjectiveKind,
        rule: &HarvestControlRule,
    ) -> Self {
        let history_graph = Graph::new();
        let mut model = RecordedModel::new(stock, &history_graph, parameter_map, objective_kind);
        let history = History::new(&mut model);
        let benchmark = BenchmarkConditions::new(&model, &history);
        let targets = spawner_targets(stock, &benchmark, rule);
        let history_outputs = [history_graph.concat(&targets), history_graph.concat(&benchmark.arrays())];

        let graph = Graph::new();
        let total_f = graph.input(1);
        let benchmark = benchmark.as_inputs_of(&graph);
        let per_recruit = benchmark.per_recruit(stock, total_f);
        let yield_per_recruit = per_recruit.total_catch(CatchUnits::Biomass);
        let at_msy = benchmark.per_recruit_at_msy(stock, total_f);
        // Not cut at zero, so that yield still has a slope past the rate at which the stock is lost.
        let recruits = benchmark.curve.equilibrium_recruits(at_msy.spawning_biomass);
        let equilibrium_yield = graph.compile(economics::maximised(stock, &at_msy, recruits), &[]);
        let limit_target = stock.reference.biomass_limit.map(|limit| {
            let spawners = limit.share * benchmark.anchor(stock, total_f, limit.anchor);
            graph.compile(benchmark.curve.spawners_per_recruit(spawners), &[])
        });
        let inputs = vec![0.0; equilibrium_yield.inputs()];
        Self {
            history: history_graph.compile(history_graph.scalar(0.0), &history_outputs),
            spawners_per_recruit: graph.compile(per_recruit.spawning_biomass, &[]),
            yield_per_recruit: graph.compile(yield_per_recruit, &[]),
            equilibrium_yield,
            limit_target,
            gradient: inputs.clone(),
            inputs,
            msy_proxy: stock.reference.msy_proxy,
            msy_rate: stock.reference.msy_rate,
            fixed_steps_beside: stock.reference.fixed_steps_beside,
            has_msy_ceiling: stock.fishing.equation == FishingEquation::Continuous,
            is_msy_capped: false,
            highest_f: match stock.fishing.equation {
                _ if !stock.has_total_f() => 0.0,
                FishingEquation::Continuous => MAX_TOTAL_F,
                // Fleets that select different ages can each reach the ceiling, in each season.
                FishingEquation::MidSeason => {
                    stock.fishing.max_rate * (stock.calendar.seasons() * stock.fisheries().count().max(1)) as f64
                }
            },
        }
    }

    pub fn rates(&mut self, position: &[f64]) -> ReferenceRates<f64> {
        self.history.value(position);
        self.inputs[1..].copy_from_slice(self.history.output(1));
        let targets = std::array::from_fn(|place| self.history.output(0)[place]);
        let [spr, biomass_target, spr_40, rule_limit, rule_target] = self.f_at_spawners_per_recruit(targets);
        let f01 = self.f01();
        let mut rates =
            ReferenceRates { spr, biomass_target, spr_40, rule_limit, rule_target, f01, msy: 0.0, biomass_limit: 0.0 };
        rates.msy = match self.msy_proxy {
            Some(ReferenceRate::F01) if self.fixed_steps_beside == Some(ReferenceRate::F01) => {
                self.f01_in_fixed_steps(rates.spr).unwrap_or(rates.f01)
            }
            Some(proxy) => rates.of(proxy),
            None => self.msy_rate.unwrap_or_else(|| self.searched_msy(&rates)),
        };
        if let Some(limit_target) = &mut self.limit_target {
            self.inputs[0] = rates.msy;
            let target = limit_target.value(&self.inputs);
            [rates.biomass_limit] = self.f_at_spawners_per_recruit([target]);
        }
        rates
    }

    /// Solves `phi(F) = target` for each target, where `phi` is spawning biomass per recruit.
    fn f_at_spawners_per_recruit<const N: usize>(&mut self, targets: [f64; N]) -> [f64; N] {
        // All the searches try the same brackets.
        let mut phi = remembering(|total_f| value(&mut self.spawners_per_recruit, &mut self.inputs, total_f));
        targets.map(|target| first_root(self.highest_f, |total_f| target / phi(total_f) - 1.0))
    }

    /// `Y'(0)`, where `Y` is yield per recruit.
    fn slope_at_origin(&mut self) -> f64 {
        let bycatch_alone = value(&mut self.yield_per_recruit, &mut self.inputs, 0.0);
        (value(&mut self.yield_per_recruit, &mut self.inputs, ORIGIN_RATE) - bycatch_alone) / ORIGIN_RATE
    }

    /// Absent if the steps lead to no usable rate.
    fn f01_in_fixed_steps(&mut self, spr_rate: f64) -> Option<f64> {
        let at_origin = self.slope_at_origin();
        let yield_at = |total_f| value(&mut self.yield_per_recruit, &mut self.inputs, total_f);
        Some(fixed_steps::f01(yield_at, at_origin, spr_rate)).filter(|&rate| rate > 0.0 && rate < self.highest_f)
    }

    /// Solves `Y'(F) = 0.1 Y'(0)`, where `Y` is yield per recruit (Gulland and Boerema 1973).
    fn f01(&mut self) -> f64 {
        let at_origin = self.slope_at_origin();
        if at_origin <= 0.0 {
            return 0.0;
        }
        first_root(self.highest_f, |total_f| {
            0.1 - slope(&mut self.yield_per_recruit, &mut self.inputs, &mut self.gradient, total_f) / at_origin
        })
    }

    /// The peak of yield, unless the search takes fixed steps under a ceiling that the peak is near to or beyond.
    fn searched_msy(&mut self, rates: &ReferenceRates<f64>) -> f64 {
        let peak = self.f_msy();
        self.is_msy_capped = false;
        let Some(target) = self.fixed_steps_beside.filter(|_| self.has_msy_ceiling) else { return peak };
        let target_rate = rates.of(target);
        let ceiling = fixed_steps::MSY_CEILING * target_rate;
        if peak < NEAR_CEILING * ceiling {
            return peak;
        }
        let yield_at = |total_f| value(&mut self.equilibrium_yield, &mut self.inputs, total_f);
        let rate = fixed_steps::msy(yield_at, target_rate);
        if !(rate > 0.0 && rate < self.highest_f) {
            return peak;
        }
        self.is_msy_capped = peak > ceiling;
        rate
    }

    /// Solves `C'(F) = 0` for the first maximum of the equilibrium catch or profit `C`.
    fn f_msy(&mut self) -> f64 {
        let mut slope_at =
            remembering(|total_f| slope(&mut self.equilibrium_yield, &mut self.inputs, &mut self.gradient, total_f));
        let at_origin = slope_at(0.0);
        if at_origin > 0.0 { first_root(self.highest_f, |total_f| -slope_at(total_f) / at_origin) } else { 0.0 }
    }
}

/// The value of a program at a total F, which is its first input.
fn value(program: &mut Program, inputs: &mut [f64], total_f: f64) -> f64 {
    inputs[0] = total_f;
    program.value(inputs)
}

/// The derivative of a program with respect to the total F, which is its first input.
fn slope(program: &mut Program, inputs: &mut [f64], gradient: &mut [f64], total_f: f64) -> f64 {
    inputs[0] = total_f;
    program.value_and_gradient(inputs, gradient);
    gradient[0]
}

/// The spawning biomass per recruit at which each of the first five [`ReferenceRates`] is reached.
fn spawner_targets<'g>(
    stock: &Stock,
    benchmark: &BenchmarkConditions<'g>,
    rule: &HarvestControlRule,
) -> [Array<'g>; 5] {
    let reference = &stock.reference;
    let used_rates =
        [Some(stock.projection.limit_rate), stock.fishing.relative_to, reference.msy_proxy, rule.rule.limit_rate()];
    let uses_spr_40 = used_rates.contains(&Some(ReferenceRate::Spr40));
    let at_spr = |spr: Option<f64>| benchmark.unfished_spawners_per_recruit(stock) * spr.unwrap_or(UNUSED_SPR);
    [
        at_spr(Some(reference.spr_target)),
        benchmark.curve.spawners_per_recruit(benchmark.target_base * reference.biomass_target),
        at_spr(uses_spr_40.then_some(0.4)),
        at_spr(rule.settings.given(Constant::LIMIT_SPR)),
        at_spr(rule.settings.given(Constant::TARGET_SPR)),
    ]
}
