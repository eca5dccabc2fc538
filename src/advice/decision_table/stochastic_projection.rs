//! All draws through the coming years, under each stream of catches.

use autodiff::Graph;
use chains::quantile;
use rayon::prelude::*;

use super::catch_stream::{CatchStream, StreamFishing};
use super::draw_history::{self, Draw, DrawHistory};
use super::projection_step::{Amount, DrawState, DrawYear, ProjectionStep};
use super::rows::{DecisionRow, StreamYear, rows};
use super::year_conditions::{YearConditions, years_from_inputs};
use crate::advice::graph::AdviceGraph;
use crate::advice::outputs::flags::MET;
use crate::advice::projection::forecast_year::ForecastYear;
use crate::advice::projection::recruitment_noise::RecruitmentNoise;
use crate::advice::reference_points::root::{first_root, remembering};
use crate::advice::{HarvestControlRule, ReferenceRates, Specification, lognormal_quantiles};
use crate::model::{ObjectiveKind, ParameterMap};
use crate::stock::{FutureRecruits, RuleInputs, Stock, Year};

/// One year under the rule, when the catches that it allowed before have been taken.
pub struct YearlyAdvice {
    pub specification: Specification,
    draws: Vec<RuleInputs<f64>>,
}

impl YearlyAdvice {
    pub fn new(specification: Specification, draws: Vec<RuleInputs<f64>>) -> Self {
        Self { specification, draws }
    }

    /// The draws of the OFL or, at the mode, quantiles of its lognormal.
    pub fn ofls(&self) -> Vec<f64> {
        match &self.draws[..] {
            [mode] => lognormal_quantiles(mode.ofl, self.specification.model_sigma),
            draws => draws.iter().map(|draw| draw.ofl).collect(),
        }
    }

    /// This year's specification under another category or P*.
    pub fn under(&self, rule: &HarvestControlRule, category: u8, pstar: f64) -> Specification {
        let Specification { year, centre, spread, .. } = self.specification;
        HarvestControlRule { category, pstar, ..rule.clone() }.specify(year, &[centre], spread)
    }
}

pub struct StochasticProjection<'a> {
    pub stock: &'a Stock,
    pub parameter_map: &'a ParameterMap,
    pub objective_kind: ObjectiveKind,
    pub rule: &'a HarvestControlRule,
    /// The specification of the first management year.
    pub first: &'a Specification,
    pub draws: &'a [Draw],
    /// One for each draw.
    pub rates: &'a [ReferenceRates<f64>],
}

/// One stream's years so far.
struct Trajectory<'a> {
    fishing: &'a StreamFishing,
    /// Each draw's state at the start of the next year.
    states: Vec<DrawState>,
    years: Vec<StreamYear>,
}

/// What a stream sets in one year.
#[derive(Clone, Copy)]
enum YearFishing {
    /// The catch from the share of the stock that the rule manages.
    Managed(f64),
    /// All fishing of the stock.
    Whole(Amount),
}

/// The model, and every draw's history in it.
struct Replayed<'a, 'g> {
    advice: &'a AdviceGraph<'g>,
    histories: &'a [DrawHistory],
    /// Under density dependence, the years as they follow from any stream.
    linked_years: Option<Vec<ForecastYear<'g>>>,
}

impl<'a> Replayed<'a, '_> {
    fn step(&self, rule: &HarvestControlRule, year: Year) -> ProjectionStep<'a> {
        let conditions = YearConditions::new(self.advice, self.linked_years.as_deref(), year, self.histories);
        ProjectionStep::new(self.advice, rule, year, self.histories, conditions)
    }

    fn median_last_catch(&self) -> f64 {
        quantile(&self.histories.iter().map(|history| history.last_catch).collect::<Vec<_>>(), 0.5)
    }
}

fn median_catch(draws: &[DrawYear]) -> f64 {
    quantile(&draws.iter().map(|draw| draw.catch).collect::<Vec<_>>(), 0.5)
}

impl StochasticProjection<'_> {
    /// The rule's advice for `years` years, and the table of `streams`, which needs a projection one year longer.
    /// `ranks` orders the draws into states of nature.
    pub fn run(&self, years: usize, streams: &[CatchStream], ranks: &[f64]) -> (Vec<YearlyAdvice>, Vec<DecisionRow>) {
        let &Self { stock, parameter_map, objective_kind, rule, .. } = self;
        let graph = Graph::new();
        let noise = RecruitmentNoise::new(stock, FutureRecruits::Curve);
        let advice_graph = AdviceGraph::new(stock, &graph, parameter_map, objective_kind, &noise);
        let histories = draw_history::replay(&advice_graph, rule, &noise, self.draws, self.rates);
        let linked_years = years_from_inputs(&advice_graph, rule.year);
        let replayed = Replayed { advice: &advice_graph, histories: &histories, linked_years };

        // The advice comes from the stream that follows the rule, which is added if the table lacks it.
        let by_rule = CatchStream::rule().fishing;
        let mut trajectories: Vec<_> =
            streams.iter().map(|stream| Trajectory::new(&stream.fishing, &histories)).collect();
        let rule_place = streams.iter().position(|stream| stream.fishing == by_rule).unwrap_or(streams.len());
        if rule_place == streams.len() {
            trajectories.push(Trajectory::new(&by_rule, &histories));
        }

        let mut advice = Vec::new();
        for elapsed in 0..years + usize::from(!streams.is_empty()) {
            let step = replayed.step(rule, rule.year + elapsed as Year);
            for (place, trajectory) in trajectories.iter_mut().enumerate() {
                let year_advice = self.advance(&replayed, &step, trajectory);
                if place == rule_place && elapsed < years {
                    advice.push(year_advice);
                }
            }
        }
        let by_stream = streams.par_iter().zip(&trajectories);
        let table = by_stream.flat_map_iter(|(stream, trajectory)| rows(rule, &stream.name, &trajectory.years, ranks));
        (advice, table.collect())
    }

    /// Takes a stream through one more year, and returns what the rule advised at the start of that year.
    fn advance(&self, replayed: &Replayed, step: &ProjectionStep, trajectory: &mut Trajectory) -> YearlyAdvice {
        let rule = self.rule;
        let inputs = step.rule_inputs(&trajectory.states);
        let specification = if trajectory.years.is_empty() {
            self.first.clone()
        } else {
            rule.specify(step.year, &inputs, self.first.spread)
        };
        let fishing = self.year_fishing(replayed, step, trajectory, &specification);
        let amount = match fishing {
            YearFishing::Managed(catch) => Amount::Catch(rule.whole_catch(catch)),
            YearFishing::Whole(amount) => amount,
        };
        let (draws, next_states) = step.fish(&trajectory.states, amount);
        // Bycatch at a rate of its own is taken even where it alone passes the catch that is asked for.
        let has_own_bycatch = self.stock.fisheries().any(|fishery| !fishery.catches.follow_total_f());
        let is_passed = |asked: f64| has_own_bycatch && MET * median_catch(&draws) > asked;
        let asked =
            if let Amount::Catch(catch) = amount { Some(catch).filter(|&catch| !is_passed(catch)) } else { None };
        let whole_catch = asked.unwrap_or_else(|| median_catch(&draws));
        let catch = match fishing {
            YearFishing::Managed(catch) if asked.is_some() => catch,
            _ => rule.managed_catch(whole_catch),
        };
        let other_catch = rule.other_catch.map(|_| whole_catch - catch);
        let allowed = inputs.par_iter().map(|draw| rule.for_draw(&specification, draw).limits.allowed_catch).collect();
        trajectory.states = next_states;
        trajectory.years.push(StreamYear { year: step.year, amount, catch, other_catch, draws, allowed });
        YearlyAdvice::new(specification, inputs)
    }

    fn year_fishing(
        &self,
        replayed: &Replayed,
        step: &ProjectionStep,
        trajectory: &Trajectory,
        specification: &Specification,
    ) -> YearFishing {
        let elapsed = trajectory.years.len();
        let listed = |values: &[f64]| values[elapsed.min(values.len() - 1)];
        match trajectory.fishing {
            StreamFishing::Catches(catches) => YearFishing::Managed(listed(catches)),
            StreamFishing::Rule(limit, multiple) => YearFishing::Managed(multiple * limit.of(&specification.limits)),
            StreamFishing::Stable if elapsed == 0 => {
                let next_step = replayed.step(self.rule, step.year + 1);
                YearFishing::Managed(self.stable_catch(step, &next_step, &trajectory.states))
            }
            StreamFishing::Stable => YearFishing::Managed(specification.limits.allowed_catch),
            StreamFishing::Rates(rates) => YearFishing::Whole(Amount::Rate(listed(rates))),
            StreamFishing::LastCatch => YearFishing::Whole(Amount::Catch(replayed.median_last_catch())),
            StreamFishing::Intensity(wanted) => {
                let (draws, _) = step.fish(&trajectory.states, Amount::Intensity(*wanted));
                YearFishing::Whole(Amount::Catch(median_catch(&draws)))
            }
        }
    }

    /// Solves `C = allowed(C)`, where `allowed` is what the rule allows in the second year after a catch `C` in the
    /// first.
    fn stable_catch(&self, first: &ProjectionStep, second: &ProjectionStep, states: &[DrawState]) -> f64 {
        let mut allowed_after = remembering(|catch: f64| {
            let (_, next_states) = first.fish(states, Amount::Catch(self.rule.whole_catch(catch)));
            self.rule.specify(second.year, &second.rule_inputs(&next_states), self.first.spread).limits.allowed_catch
        });
        let highest = allowed_after(0.0);
        if highest > 0.0 {
            highest * first_root(1.0, |share| share - allowed_after(share * highest) / highest)
        } else {
            0.0
        }
    }
}

impl<'a> Trajectory<'a> {
    fn new(fishing: &'a StreamFishing, histories: &[DrawHistory]) -> Self {
        let states = histories.iter().map(|history| history.first_state.clone()).collect();
        Self { fishing, states, years: Vec::new() }
    }
}
